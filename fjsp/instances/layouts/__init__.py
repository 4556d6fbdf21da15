"""Readers and writers of instance and schedule files, with a module for each layout. `reading` chooses among them."""
