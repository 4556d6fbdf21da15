"""One or more results folders, sorted into what may be compared, with their tables."""
