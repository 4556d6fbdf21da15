"""The caution about timed runs that did not have their CPU to themselves."""

from collections.abc import Iterable

from fjsp.analysis.summary import RunSummary
from fjsp.analysis.tables.wording import counted, listed


def cpu_shortage(summaries: Iterable[RunSummary]) -> str:
    """Return the caution. It is empty if there were no such runs."""
    short = [summary for summary in summaries if summary.short_of_cpu]
    if not short:
        return ""
    runs = counted(sum(summary.short_of_cpu for summary in short), "timed run")
    algorithms = listed(list(dict.fromkeys(summary.algorithm for summary in short)))
    return (
        f"{runs} of {algorithms} got clearly less processor time than the clock allowed, as on a busy machine. Such"
        " runs do not compare with others; the column short_of_cpu of summary.csv counts them."
    )
