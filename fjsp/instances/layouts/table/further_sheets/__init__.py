"""The sheets beside that of the operations: set-ups, transport times, powers and data of the jobs."""
