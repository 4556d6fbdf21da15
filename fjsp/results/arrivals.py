"""What the cluster gives back, for the driver to store."""

from dataclasses import dataclass, field

from fjsp.results.checkpoints import RunProgress
from fjsp.results.datasets import tables_of
from fjsp.results.outcome import RunOutcome
from fjsp.results.writer import Tables
from fjsp.study.plan import Run


@dataclass
class Arrivals:
    """What has come back from the workers in a moment. It is often nothing."""

    batches: list[Tables] = field(default_factory=list)
    """The rows of the runs that have ended in tasks."""
    outcomes: list[tuple[Run, RunOutcome]] = field(default_factory=list)
    """The runs that have ended on islands, or have failed too often."""
    checkpoints: list[tuple[Run, RunProgress]] = field(default_factory=list)
    hosts: dict[str, int] = field(default_factory=dict)
    """The CPUs that each of the island runs among these has held, by its id."""

    def ended(self) -> list[Tables]:
        """Return the rows of all the runs that have ended."""
        if self.outcomes:
            self.batches, self.outcomes = [*self.batches, tables_of(self.outcomes)], []
        return [tables for tables in self.batches if len(tables["runs"])]
