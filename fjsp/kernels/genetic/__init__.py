"""The generations of the genetic algorithms."""
