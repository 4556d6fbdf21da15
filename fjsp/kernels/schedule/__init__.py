"""A shop and its schedules as arrays: when an operation starts, and what a schedule scores."""
