"""Readers and writers of instance files, and the catalogue."""
