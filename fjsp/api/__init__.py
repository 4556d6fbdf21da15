"""The functions that `fjsp` exports and that the commands call."""
