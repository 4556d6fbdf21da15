"""The built-in algorithms, with a module for each method, and the registry of their names."""
