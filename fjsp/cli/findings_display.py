"""The tables at the end of a study."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from statistics import fmean
from typing import TypeVar

from fjsp.cli.display import print_table
from fjsp.frames.wording import decimals_for
from fjsp.model.metrics import MAXIMISED, MEASURES, title_of
from fjsp.model.objective import Objective
from fjsp.report.families import SIMULATED_MEASURES, FamilyFigure
from fjsp.report.findings import Findings
from fjsp.report.simulation import LOWER_BOUND
from fjsp.report.summary import Summary

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)
_HEADINGS = {"me_percent": "ME %", "f_percent": "F %"}
_COARSE = {*MEASURES, *SIMULATED_MEASURES} - {*MAXIMISED}


def print_findings(findings: Findings) -> None:
    """An instance of a family shows only in the family's means."""
    alone = [summary for summary in findings.summary if not summary.family]
    for block, summaries in _grouped(alone, lambda summary: summary.block).items():
        _print_block(summaries, findings.objectives[block])
    _print_families(findings.families)
    _print_simulated_instances(findings)
    _print_notes([*alone, *findings.families], findings)


def print_simulation(findings: Findings) -> None:
    figures = [figure for figure in findings.families if figure.measure in SIMULATED_MEASURES]
    _print_families(figures)
    _print_simulated_instances(findings)
    _print_notes(figures, findings)


def _grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    groups: dict[Key, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def _label(row: Summary | FamilyFigure) -> str:
    return row.algorithm + " *" * (row.published_setup is False)


def _print_block(summaries: list[Summary], objective: Objective) -> None:
    first, goal = summaries[0], objective.goals[0]
    notes = [f"max: {first.max}"] + [f"due dates: {first.due_dates}"] * objective.needs_due_dates
    if first.objective != goal.measure:
        notes.insert(
            0,
            f"goals {first.objective}"
            + f" on {first.instance}" * any(s.objective != first.objective for s in summaries),
        )
    title = f"{title_of(goal.measure)}, {'higher' if goal.maximised else 'lower'} is better"
    print(f"\n{f'{first.block}: ' if first.block else ''}{title} ({'; '.join(notes)})\n")
    columns = {"runs": "runs", "failed": "failed", "best": "best", "mean": "mean", "std": "std"}
    columns |= {"paper best": "published_best", "paper mean": "published_mean"}
    optional = ("failed", "published_best", "published_mean")
    shown = {h: key for h, key in columns.items() if key not in optional or any(getattr(s, key) for s in summaries)}
    decimals = max(decimals_for([s.mean]) for s in summaries)

    def cell(value: float | None) -> str:
        return "-" if value is None else str(value) if isinstance(value, int) else f"{value:.{decimals}f}"

    rows = [(s.instance, _label(s), *(cell(getattr(s, key)) for key in shown.values())) for s in summaries]
    print_table(("instance", "algorithm", *shown), rows, text_columns=2)


def _print_families(figures: Sequence[FamilyFigure]) -> None:
    def number(figure: FamilyFigure, value: float | None) -> str:
        return (
            "-"
            if value is None
            else f"{value:.{2 if figure.measure in _COARSE else max(4, decimals_for([figure.mean]))}f}"
        )

    def cell(figure: FamilyFigure) -> str:
        paper = "" if figure.published_mean is None else f" ({number(figure, figure.published_mean)})"
        return number(figure, figure.mean) + paper

    for block, own in _grouped(figures, lambda figure: figure.block).items():
        brackets = ", with the paper's in brackets" * any(figure.published_source for figure in own)
        print(f"\n{f'{block}: ' if block else ''}means over each family's instances{brackets} (max: {own[0].max})\n")
        measures, rows = list(dict.fromkeys(figure.measure for figure in own)), []
        # With several measures, each would have a best algorithm of its own; families.csv has those.
        compares = len(measures) == 1 and any(figure.diff_sd is not None for figure in own)
        for (family, _), line in _grouped(own, lambda figure: (figure.family, figure.algorithm)).items():
            cells, label = {figure.measure: cell(figure) for figure in line}, max(map(_label, line), key=len)
            numbers = [cells.get(measure, "-") for measure in measures]
            numbers += [number(line[0], value) for value in (line[0].diff_mean, line[0].diff_sd)] * compares
            rows.append((family, label, str(line[0].runs), *numbers))
        headings = [_HEADINGS.get(measure, title_of(measure)) for measure in measures] + [
            "behind best",
            "its sd",
        ] * compares
        print_table(("family", "algorithm", "runs", *headings), rows, text_columns=2)


def _print_simulated_instances(findings: Findings) -> None:
    alone = {(s.block, s.instance, s.algorithm) for s in findings.summary if not s.family}
    rows = []
    for key, runs in _grouped(findings.simulated, lambda run: (run.block, run.instance, run.algorithm)).items():
        if key in alone:
            missed = [run.f_percent for run in runs if run.f_percent is not None]
            means = (fmean(run.makespan for run in runs), fmean(run.me_percent for run in runs))
            figures = (*(f"{mean:.2f}" for mean in means), f"{fmean(missed):.2f}" if missed else "-")
            rows.append((" ".join(filter(None, key[:2])), key[2], str(len(runs)), *figures))
    if rows:
        print("\nmeans under sampled durations\n")
        print_table(("instance", "algorithm", "runs", "makespan", "ME %", "F %"), rows, text_columns=2)


def _print_notes(rows: Sequence[Summary | FamilyFigure], findings: Findings) -> None:
    notes = [f"Paper: {source}" for source in sorted({row.published_source for row in rows if row.published_source})]
    if any(row.published_setup is False for row in rows):
        notes.append(
            "* The paper's figure is for one population with the paper's settings and budget; these runs differ."
        )
    if findings.simulated:
        notes.append(f"ME: the makespan's excess over a lower bound: {LOWER_BOUND}.")
        notes.append(
            f"F: the share of due dates missed. Both are means over {findings.simulated[0].samples:,} samples."
        )
    if notes:
        print("\n" + "\n".join(notes))
