"""What a problem and a schedule are, in exact plain Python. Everything here is numbered from 1."""
