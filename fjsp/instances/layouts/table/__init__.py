"""Tables, in CSV files or workbooks: their headers, shapes, labels, times and further sheets."""
