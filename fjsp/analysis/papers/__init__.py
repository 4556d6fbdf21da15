"""The papers' published figures, and the experiment on the two maximum rules."""
