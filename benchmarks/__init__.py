"""Speed measurements. Each figure is a ratio within one run, since machines differ."""
