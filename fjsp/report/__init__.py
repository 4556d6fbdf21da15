"""Summaries and charts of results."""
