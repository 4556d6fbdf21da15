"""Intervals, significance tests and relative measures on plain arrays. A lower value is always the better one."""
