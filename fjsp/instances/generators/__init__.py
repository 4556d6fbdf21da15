"""Generators that draw a random shop, or derive an instance from another."""
