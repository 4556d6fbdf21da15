"""Study files, and their expansion into runs."""
