"""The report: one HTML page, with its tables and charts also as files for a paper."""
