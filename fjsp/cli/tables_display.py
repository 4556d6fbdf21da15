"""The tables at the end of a study."""

from collections.abc import Iterable, Sequence

from fjsp.analysis.grouping import grouped
from fjsp.analysis.simulation import LATER_DATE, LOWER_BOUND, SIMULATED_MEASURES
from fjsp.analysis.statistics.relative import RELATIVE_MEASURES, relative_name
from fjsp.analysis.summary import RunSummary
from fjsp.analysis.tables.csv_file import REPORT
from fjsp.analysis.tables.families import FamilySummary
from fjsp.analysis.tables.paper_marks import mark_notes, marked_label
from fjsp.analysis.tables.study_tables import StudyTables
from fjsp.analysis.tables.wording import decimals_for
from fjsp.cli.display import print_table
from fjsp.model.metrics import MAXIMISED, MEASURES, title_of
from fjsp.model.objective import Goals
from fjsp.study.front_reference import REFERENCE_FILE

_HEADINGS = {"me_percent": "ME %", "f_percent": "F %", "f_later_percent": "F later %"}
_COARSE = {*MEASURES, *SIMULATED_MEASURES} - {*MAXIMISED}


def print_tables(tables: StudyTables) -> None:
    """Print a study's tables. An instance of a family shows only in the family's means."""
    alone = [summary for summary in tables.summary if not summary.family]
    for block, summaries in grouped(alone, lambda summary: summary.block).items():
        _print_block(summaries, tables.objectives[block])
        _print_cautions(tables.cautions[block])
    for block, figures in grouped(tables.family_rows, lambda figure: figure.block).items():
        _print_families(figures)
        _print_cautions(tables.cautions[block])
    _print_simulated_instances(tables)
    _print_notes([*alone, *tables.family_rows], tables)
    if tables.reference:
        is_computed = all(row.source == "computed" for row in tables.reference)
        source = "comes from all the runs on an instance" if is_computed else "is fixed in part or in full"
        print(f"\nThe indicator's scale {source}; {REPORT}/{REFERENCE_FILE} states it.")


def _print_cautions(cautions: Iterable[str]) -> None:
    for caution in cautions:
        print(f"\nCaution: {caution}")


def print_simulation(tables: StudyTables) -> None:
    figures = [figure for figure in tables.family_rows if figure.measure in SIMULATED_MEASURES]
    _print_families(figures)
    _print_simulated_instances(tables)
    _print_notes(figures, tables)


def _print_block(summaries: list[RunSummary], objective: Goals) -> None:
    first, goal = summaries[0], objective.goals[0]
    notes = [f"max: {first.max}"] + [f"due dates: {first.due_dates}"] * objective.needs_due_dates
    if first.indicator:
        notes.insert(0, first.objective)
    elif first.objective != goal.measure:
        targets_differ = any(summary.objective != first.objective for summary in summaries)
        notes.insert(0, f"goals {first.objective}" + f" on {first.instance}" * targets_differ)
    title = f"{title_of(goal.measure)}, {'higher' if goal.maximised else 'lower'} is better"
    print(f"\n{f'{first.block}: ' if first.block else ''}{title} ({'; '.join(notes)})\n")
    columns = {"runs": "runs", "failed": "failed", "best": "best", "mean": "mean", "std": "std"}
    columns |= {"seconds": "seconds", "paper best": "published_best", "paper mean": "published_mean"}
    optional = ("failed", "published_best", "published_mean")
    shown = {h: key for h, key in columns.items() if key not in optional or any(getattr(s, key) for s in summaries)}
    decimals = max(decimals_for([s.mean]) for s in summaries)

    def cell(summary: RunSummary, key: str) -> str:
        value, digits = getattr(summary, key), 3 if key == "seconds" else decimals
        return "-" if value is None else str(value) if isinstance(value, int) else f"{value:.{digits}f}"

    rows = [(s.instance, marked_label(s), *(cell(s, key) for key in shown.values())) for s in summaries]
    print_table(("instance", "algorithm", *shown), rows, text_columns=2)


def _print_families(figures: Sequence[FamilySummary]) -> None:
    def number(figure: FamilySummary, value: float | None) -> str:
        decimals = 2 if figure.measure in _COARSE else max(4, decimals_for([figure.mean]))
        return "-" if value is None else f"{value:.{decimals}f}"

    def cell(figure: FamilySummary) -> str:
        paper = "" if figure.published_mean is None else f" ({number(figure, figure.published_mean)})"
        return number(figure, figure.mean) + paper

    for block, each in grouped(figures, lambda figure: figure.block).items():
        brackets = ", with the paper's in brackets" * any(figure.published_source for figure in each)
        print(f"\n{f'{block}: ' if block else ''}means over each family's instances{brackets} (max: {each[0].max})\n")
        measures, rows = list(dict.fromkeys(figure.measure for figure in each)), []
        # With several measures, each would have a best algorithm of its own; families.csv has those.
        compares = len(measures) == 1 and any(figure.diff_sd is not None for figure in each)
        for (family, _), line in grouped(each, lambda figure: (figure.family, figure.algorithm)).items():
            cells, label = {figure.measure: cell(figure) for figure in line}, max(map(marked_label, line), key=len)
            numbers = [cells.get(measure, "-") for measure in measures]
            numbers += [number(line[0], value) for value in (line[0].diff_mean, line[0].diff_sd)] * compares
            numbers += ["-" if line[0].relative_percent is None else f"{line[0].relative_percent:.2f}"] * compares
            rows.append((family, label, str(line[0].runs), *numbers))
        headings = [_HEADINGS.get(measure, title_of(measure)) for measure in measures]
        headings += ["behind best", "its sd", relative_name(measures[0])] * compares
        print_table(("family", "algorithm", "runs", *headings), rows, text_columns=2)
        if compares:
            print(f"\n{headings[-1]}: {RELATIVE_MEASURES[headings[-1]]}, averaged over the instances.")


def _print_simulated_instances(tables: StudyTables) -> None:
    alone = {(s.block, s.instance, s.algorithm) for s in tables.summary if not s.family}
    rows = []
    for each in tables.robustness:
        if (each.block, each.instance, each.algorithm) in alone:
            means = (getattr(each, name) for name in ("makespan", *SIMULATED_MEASURES))
            figures = ("-" if mean is None else f"{mean:.2f}" for mean in means)
            rows.append((f"{each.block} {each.instance}".strip(), each.algorithm, str(each.runs), *figures))
    if rows:
        print("\nmeans under sampled durations\n")
        print_table(("instance", "algorithm", "runs", "makespan", *_HEADINGS.values()), rows, text_columns=2)


def _print_notes(rows: Sequence[RunSummary | FamilySummary], tables: StudyTables) -> None:
    notes = [f"Paper: {source}" for source in sorted({row.published_source for row in rows if row.published_source})]
    notes += mark_notes(rows)
    if tables.simulated:
        notes.append(f"ME: the makespan's excess over a lower bound: {LOWER_BOUND}.")
        notes.append(f"F: the share of due dates missed. Both are means over {tables.simulated[0].samples:,} samples.")
    if any(run.f_later_percent is not None for run in tables.simulated):
        notes.append(f"{LATER_DATE}.")
    if notes:
        print("\n" + "\n".join(notes))
