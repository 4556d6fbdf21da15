"""Users' own Python: finding it, carrying it to workers, and the arrays that it is given."""
