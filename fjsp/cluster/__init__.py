"""Runs searches on Ray: it is given runs and gives back outcomes. No other package imports Ray."""
