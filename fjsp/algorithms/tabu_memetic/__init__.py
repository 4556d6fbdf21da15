"""Our own method, and the default. `search` joins its parts."""
