"""Results as data frames, tables and charts. The names in `__all__` are public."""

from fjsp.api.reporting import write_report
from fjsp.frames.results import Results, load
from fjsp.frames.tables import (
    instance_tests,
    missing_table,
    overall_tests,
    ranking_table,
    robustness_table,
    summary_table,
)
from fjsp.pages.method import method_paragraph
from fjsp.plots.distributions import plot_distributions
from fjsp.plots.gantt import plot_gantt
from fjsp.plots.heat_map import plot_heat_map
from fjsp.plots.islands import plot_islands
from fjsp.plots.outcomes import plot_due_dates, plot_simulation
from fjsp.plots.progress import plot_convergence, plot_time_to_target
from fjsp.plots.ranks import plot_critical_difference

__all__ = [
    "Results",
    "instance_tests",
    "load",
    "method_paragraph",
    "missing_table",
    "overall_tests",
    "plot_convergence",
    "plot_critical_difference",
    "plot_distributions",
    "plot_due_dates",
    "plot_gantt",
    "plot_heat_map",
    "plot_islands",
    "plot_simulation",
    "plot_time_to_target",
    "ranking_table",
    "robustness_table",
    "summary_table",
    "write_report",
]
