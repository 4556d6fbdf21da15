"""Fits a chart's texts and legend to the room that it has, whenever it is drawn."""
