"""Results as data frames, tables and charts. The names in `__all__` are public."""

from typing import TYPE_CHECKING

from fjsp.exports import on_first_use

if TYPE_CHECKING:
    from fjsp.analysis.plots.distributions import plot_distributions
    from fjsp.analysis.plots.gantt import plot_gantt
    from fjsp.analysis.plots.heat_map import plot_heat_map
    from fjsp.analysis.plots.islands import plot_islands
    from fjsp.analysis.plots.outcomes import plot_due_dates, plot_simulation
    from fjsp.analysis.plots.progress import plot_convergence, plot_time_to_target
    from fjsp.analysis.plots.ranks import plot_critical_difference
    from fjsp.analysis.report.method import method_paragraph
    from fjsp.analysis.report.reporting import write_report
    from fjsp.analysis.results import Results, load
    from fjsp.analysis.tables.frames import (
        instance_tests,
        missing_table,
        overall_tests,
        ranking_table,
        robustness_table,
        summary_table,
    )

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

__getattr__ = on_first_use(
    __name__,
    {
        "analysis.report.reporting": "write_report",
        "analysis.results": "Results load",
        "analysis.tables.frames": "instance_tests missing_table overall_tests"
        " ranking_table robustness_table summary_table",
        "analysis.report.method": "method_paragraph",
        "analysis.plots.distributions": "plot_distributions",
        "analysis.plots.gantt": "plot_gantt",
        "analysis.plots.heat_map": "plot_heat_map",
        "analysis.plots.islands": "plot_islands",
        "analysis.plots.outcomes": "plot_due_dates plot_simulation",
        "analysis.plots.progress": "plot_convergence plot_time_to_target",
        "analysis.plots.ranks": "plot_critical_difference",
    },
)


def __dir__() -> list[str]:
    return __all__
