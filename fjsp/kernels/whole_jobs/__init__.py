"""Searches whose moves take a whole job out of a schedule and put it back."""
