"""The compiled inner loops. Everything here is numbered from 0, and times are whole ticks."""
