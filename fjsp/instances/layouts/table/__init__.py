"""The table layout, in CSV or xlsx: its columns, units, labels and lists."""
