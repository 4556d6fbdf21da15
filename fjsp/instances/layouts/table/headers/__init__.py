"""Finds a table's delimiter and its header, and the role of each column."""
