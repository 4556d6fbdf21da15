"""The shapes of a sheet of operations. Each becomes a row for each operation and machine."""
