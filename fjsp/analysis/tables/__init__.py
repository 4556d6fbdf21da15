"""The tables of figures and of test results, as rows, CSV files and data frames."""
