"""The main effects of a design's factors: Taguchi's response table."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from scipy.stats import rankdata

from fjsp.analysis.comparison import Comparison, InstanceComparison, has_one_number
from fjsp.analysis.statistics.responses import Responses, plain_responses, responses
from fjsp.analysis.statistics.verdicts import Values, tidy
from fjsp.analysis.tables.columns import JudgedColumns, judged_columns
from fjsp.analysis.tables.designs import Design, designs_of
from fjsp.analysis.tables.wording import counted, listed

EffectOf = Literal["mean", "sn_ratio"]


class FactorEffect(NamedTuple):
    """A factor's figure at each level, the range of those, that range's rank among the factors, and the best level."""

    figures: Values
    delta: float
    rank: int
    best: int
    """The first, if several are as good."""

    def is_best(self, level: int) -> bool:
        return bool(self.figures[level] == self.figures[self.best])


@dataclass(frozen=True, eq=False)
class MainEffects:
    """What the runs of a design show of its factors."""

    comparison: Comparison
    design: Design

    @cached_property
    def entered(self) -> list[InstanceComparison]:
        """The design's run sets on each instance that has any, in the order of its rows."""
        named = {
            name: {one.algorithm: one for one in each.entered} for name, each in self.comparison.by_instance.items()
        }
        rows = {name: [each[row] for row in self.design.rows if row in each] for name, each in named.items()}
        return [InstanceComparison(name, run_sets) for name, run_sets in rows.items() if run_sets]

    @cached_property
    def instances(self) -> list[InstanceComparison]:
        """The instances on which every row has a finished run. On any other, the factors are not orthogonal."""
        return [each for each in self.entered if len(each.run_sets) == len(self.design.rows)]

    @cached_property
    def responses(self) -> Responses:
        if not has_one_number(self.comparison.objective):
            ranks = [[100 * losses for losses in each.losses] for each in self.instances]
            return plain_responses(ranks, "percentile rank by all goals", maximised=False)
        runs = [[run_set.values for run_set in each.run_sets] for each in self.instances]
        return responses(runs, self.comparison.goal.measure, self.comparison.goal.maximised)

    def of(self, kind: EffectOf) -> list[FactorEffect]:
        """Average the rows' means or S/N ratios at each level of each factor."""
        by_row = self.responses.means if kind == "mean" else self.responses.sn_ratios
        best = np.argmin if kind == "mean" and not self.responses.is_maximised else np.argmax
        figures = [tidy(np.bincount(each.column, by_row) / np.bincount(each.column)) for each in self.design.factors]
        # The figures have twelve digits, so their differences are tied if they agree in the digits that remain.
        unit = abs(by_row).max() or 1
        ranks = rankdata([-round(np.ptp(each) / unit, 10) for each in figures], method="min")
        return [
            FactorEffect(each, float(np.ptp(each)), int(rank), int(best(each)))
            for each, rank in zip(figures, ranks, strict=True)
        ]

    @property
    def caveats(self) -> str:
        """Say what the figures lack. It is empty if all of the design's runs have finished."""
        lacking = [each for each in self.entered if each not in self.instances]
        rows = [row for row in self.design.rows if any(row not in each.algorithms for each in lacking)]
        cause = f"{listed(rows)} {'has' if len(rows) == 1 else 'have'} no finished run"
        if not self.instances:
            return f"There are no main effects, since they need every row on one instance, and {cause}."
        summaries = [run_set.summary for each in self.instances for run_set in each.run_sets]
        absent = sum(summary.failed + summary.missing for summary in summaries)
        sentences = [f"Left out: {listed([each.instance for each in lacking])}, where {cause}."] * bool(lacking)
        sentences += [f"With {counted(absent, 'run')} failed or missing, some rows rest on fewer runs."] * bool(absent)
        return " ".join(sentences)


def main_effects(*comparisons: Comparison) -> list[MainEffects]:
    return [MainEffects(comparison, design) for comparison in comparisons for design in designs_of(comparison)]


@dataclass(frozen=True, kw_only=True)
class MainEffectRow(JudgedColumns):
    """A row of `main_effects.csv`: one level of one factor. Without a complete instance, it has no figures."""

    design: str
    factor: str
    level: str
    rows: int
    instances: int
    response: str | None = None
    mean: float | None = None
    mean_delta: float | None = None
    mean_rank: int | None = None
    mean_is_best: bool | None = None
    sn_ratio: float | None = None
    sn_delta: float | None = None
    sn_rank: int | None = None
    sn_is_best: bool | None = None
    caveats: str


def main_effect_rows(designs: Iterable[MainEffects]) -> Iterator[MainEffectRow]:
    return (row for effects in designs for row in _rows(effects))


def _rows(effects: MainEffects) -> Iterator[MainEffectRow]:
    shared = judged_columns(effects.comparison) | {"design": effects.design.name, "caveats": effects.caveats}
    shared |= {"instances": len(effects.instances)}
    means, ratios = (effects.of("mean"), effects.of("sn_ratio")) if effects.instances else ([], [])
    for place, factor in enumerate(effects.design.factors):
        for level, name in enumerate(factor.level_names):
            cells = shared | {"factor": factor.name, "level": name, "rows": int((factor.column == level).sum())}
            if effects.instances:
                mean, ratio = means[place], ratios[place]
                cells |= {"response": effects.responses.name, "mean": float(mean.figures[level])}
                cells |= {"mean_delta": mean.delta, "mean_rank": mean.rank, "mean_is_best": mean.is_best(level)}
                cells |= {"sn_ratio": float(ratio.figures[level])}
                cells |= {"sn_delta": ratio.delta, "sn_rank": ratio.rank, "sn_is_best": ratio.is_best(level)}
            yield MainEffectRow(**cells)
