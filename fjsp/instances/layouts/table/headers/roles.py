"""The roles that a table's columns can have."""

from fjsp.inputs.tables import KEYS

PARTS = ("low", "mode", "high")
DURATIONS = (*PARTS, "duration")
DUE = ("due_earliest", "due_from", "due", "due_latest")
OF_JOB = ("release", *DUE)
TIMES = (*DURATIONS, *OF_JOB, "setup")
COLUMNS = (*KEYS, *TIMES, "weight", "kind")
"""Those of a table of operations."""
ROLES = (*COLUMNS, "from", "to", "transport", "active", "idle", "note")
