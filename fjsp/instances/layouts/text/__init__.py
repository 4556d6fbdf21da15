"""Layouts that are lines of text, with a module for each. `choosing` tells which one a file has."""
