"""The response table of each design, as a reader sees it."""

import math
from collections.abc import Iterable, Iterator, Mapping

from fjsp.analysis.report.report_table import ReportTable, TableCell, make_table
from fjsp.analysis.tables.caveats import joined
from fjsp.analysis.tables.designs import Design
from fjsp.analysis.tables.main_effects import FactorEffect, MainEffects
from fjsp.analysis.tables.wording import counted, decimals_for, decimals_to_show_best, listed, number


def main_effect_tables(designs: Iterable[MainEffects]) -> Iterator[ReportTable]:
    for effects in designs:
        caption = f"Main effects of {effects.design.name} on {counted(len(effects.instances), 'instance')}"
        yield from make_table("main-effects", caption, _rows(effects), 2, _note(effects), "main_effects.csv")


def _rows(effects: MainEffects) -> Iterator[Mapping[str, str | TableCell]]:
    factors = effects.design.factors
    if not effects.instances:
        yield from ({"factor": each.name, "level": name} for each in factors for name in each.level_names)
        return
    means, ratios = effects.of("mean"), effects.of("sn_ratio")
    decimals = decimals_for(effects.responses.means.tolist())
    for factor, mean, ratio in zip(factors, means, ratios, strict=True):
        for level, name in enumerate(factor.level_names):
            yield (
                {"factor": factor.name, "level": name}
                | _cells(mean, level, decimals, f"mean {effects.responses.name}", "delta", "rank")
                | _cells(ratio, level, 4, "S/N (dB)", "S/N delta", "S/N rank")
            )


def _cells(
    effect: FactorEffect, level: int, decimals: int, figure: str, delta: str, rank: str
) -> dict[str, str | TableCell]:
    figures = [(float(value), effect.is_best(place)) for place, value in enumerate(effect.figures)]
    decimals = decimals_to_show_best(figures, decimals)
    return {
        figure: TableCell(number(effect.figures[level], decimals), effect.is_best(level)),
        delta: number(effect.delta, decimals) * (level == 0),
        rank: str(effect.rank) * (level == 0),
    }


def _note(effects: MainEffects) -> str:
    if not effects.instances:
        return effects.caveats
    design, responses = effects.design, effects.responses
    size = math.prod(len(factor.levels) for factor in design.factors)
    by_mean, by_ratio = ([each.best for each in effects.of(kind)] for kind in ("mean", "sn_ratio"))
    return joined(
        effects.caveats,
        f"Means over the rows that have each level, of {len(design.rows):,} rows for {size:,} combinations.",
        f"Not among the rows: {listed(design.left_out)}." * bool(design.left_out),
        "Bold: the best level. Delta is the range over the levels, and rank 1 has the largest; neither is a test.",
        f"{responses.name[0].upper()}{responses.name[1:]}: {responses.meaning}.",
        f"S/N, of which higher is better: {responses.sn_formula}.",
        "Interactions between factors are confounded with these effects."
        if len(design.rows) < size
        else "Main effects do not show interactions between factors.",
        _confirmation(design, by_mean, "The best levels" if by_mean == by_ratio else "The best levels by the mean"),
        _confirmation(design, by_ratio, "The best levels by S/N") * (by_mean != by_ratio),
    )


def _confirmation(design: Design, levels: list[int], which: str) -> str:
    settings = design.settings_at(levels)
    if label := next((label for label, row in design.rows.items() if row == settings), None):
        return f"{which} have run together, as {label}."
    return f"{which} are no row of the design; to confirm them, run {design.entry_at(levels)}."
