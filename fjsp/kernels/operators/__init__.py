"""Crossovers and mutations, and the populations and archives that they work on."""
