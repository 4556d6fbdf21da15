"""The tables that only a comparison of fronts has, as a reader sees them."""

from collections.abc import Iterator, Sequence
from statistics import fmean

from fjsp.analysis.comparison import Comparison
from fjsp.analysis.fronts import RunFronts
from fjsp.analysis.report.marks import effort_note
from fjsp.analysis.report.report_table import ReportTable, make_table
from fjsp.analysis.statistics.indicators import FrontScale
from fjsp.analysis.tables.caveats import joined
from fjsp.analysis.tables.indicators import MOST_RUNS_PAIRED, coverage_rows, scales_of
from fjsp.analysis.tables.wording import counted, listed, number
from fjsp.model.metrics import title_of
from fjsp.study.front_reference import FRONT, IDEAL, REFERENCE_FILE, REFERENCE_POINT

_FIXABLE = {IDEAL: "ideal and nadir", REFERENCE_POINT: "reference point", FRONT: "reference front"}


def indicator_tables(comparison: Comparison) -> Iterator[ReportTable]:
    def figures(fronts: RunFronts) -> dict[str, str]:
        cells = {"points": number(fmean(map(len, fronts.points)), 1)}
        cells |= {name: number(fmean(values), 4) for name, values in fronts.indicators.items()}
        for goal, best, mean_best in fronts.extremes():
            name = title_of(goal.measure)
            cells |= {f"best {name}": number(best), f"mean best {name}": number(mean_best)}
        return cells

    rows = (
        {"instance": each.instance, "algorithm": each.algorithm, **figures(each.fronts)}
        for on_instance in comparison.finished
        for each in on_instance.run_sets
        if each.fronts
    )
    note = "Points and indicators are means over the runs. A higher hypervolume is better, and a lower igd_plus (IGD+)"
    note += " and additive epsilon. A measure's best is of all the runs, and its mean best is the mean of each run's."
    note = joined(note, effort_note(comparison))
    yield from make_table("indicators", "The fronts' indicators and extremes", rows, 2, note, "indicators.csv")


def coverage_tables(comparison: Comparison) -> Iterator[ReportTable]:
    rows = (
        {"instance": each.instance, "A": each.first, "B": each.second}
        | {"C(A, B)": number(each.first_covers_second, 3), "C(B, A)": number(each.second_covers_first, 3)}
        for each in coverage_rows([comparison])
    )
    note = "C(A, B) is the share of the points of a run of B that a run of A matches or beats in every measure. It is"
    note += f" the mean over all pairs of runs, of up to {MOST_RUNS_PAIRED} runs each."
    note = joined(note, effort_note(comparison))
    yield from make_table("coverage", "Coverage", rows, 3, note, "coverage.csv")


def scale_tables(comparison: Comparison) -> Iterator[ReportTable]:
    scales = scales_of(comparison.run_sets)
    rows = (
        {
            "instance": run_set.instance,
            "measure": title_of(goal.measure),
            "fixed": ", ".join(name for kind, name in _FIXABLE.items() if kind in scale.fixed),
            "ideal": number(scale.ideal[place]),
            "nadir": number(scale.nadir[place]),
            "reference point": number(scale.reference_point[place]),
            "reference front": counted(len(scale.reference_front), "point") * (place == 0),
        }
        for scale, run_set in scales.items()
        for place, goal in enumerate(scale.goals)
    )
    note = " ".join([*how_scaled(list(scales)), "Indicators compare only with others on the same scale."])
    yield from make_table("scale", "What the fronts are measured against", rows, 3, note, REFERENCE_FILE)


def how_scaled(scales: Sequence[FrontScale]) -> Iterator[str]:
    """Say where the ideal, nadir and reference points and the reference front come from."""

    def source(kind: str, usual: str) -> str:
        fixed = sum(kind in scale.fixed for scale in scales)
        if 0 < fixed < len(scales):
            return f"fixed beforehand on {counted(fixed, 'instance')}, and otherwise {usual}"
        return "fixed beforehand" if fixed else usual

    extremes = "its best and worst value in the fronts of all runs on the instance with those measures and rules"
    yield f"Each measure was scaled from 0 at its ideal to 1 at its nadir, which were {source(IDEAL, extremes)}."
    if any(any(scale.ideal == scale.nadir) for scale in scales):
        yield "A measure whose ideal equals its nadir kept its own unit."
    places = listed(list(dict.fromkeys(f"{scale.scaled_reference_point:g}" for scale in scales)))
    yield f"The hypervolume's reference point was {source(REFERENCE_POINT, f'{places} in every scaled measure')}."
    front = source(FRONT, "the non-dominated points of all runs on the instance")
    yield f"The reference front of IGD+ and epsilon was {front}."
