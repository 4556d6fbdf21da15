"""Instances by name: those that are shipped, fetched or added, with their known bounds and best schedules."""
