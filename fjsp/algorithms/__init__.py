"""The algorithms, all behind one Search protocol, and what runs them."""
