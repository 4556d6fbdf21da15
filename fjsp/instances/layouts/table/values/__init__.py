"""What a table's cells hold: labels, lists of machines, and times with their units."""
