"""Simulators that build a schedule with dispatching rules."""
