"""The moves that local searches can make."""
