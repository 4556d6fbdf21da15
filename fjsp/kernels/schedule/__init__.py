"""A shop and its schedules as arrays: the only kernels that know when an operation starts and what a schedule scores."""
