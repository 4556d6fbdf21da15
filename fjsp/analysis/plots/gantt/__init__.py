"""The fuzzy Gantt chart, as a Matplotlib figure and as a page for the browser."""
