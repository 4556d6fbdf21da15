"""Intervals and tests on plain arrays. Everywhere here, a lower value is the better one."""
