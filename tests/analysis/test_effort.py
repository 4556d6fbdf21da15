"""The cautions about evaluations and clock times that do not compare."""

from dataclasses import replace

import pytest
from openpyxl import load_workbook

from fjsp import analysis
from fjsp.analysis.report import writing
from fjsp.analysis.tables.study_tables import tabulate
from fjsp.cli.tables_display import print_tables
from fjsp.study.loading import load_study
from tests.helpers import outcome_of, runs_of, store_study, write_study

UNLIKE, SLOWED = "Equal evaluations are not equal work", "took far longer than the same work"
IDLE, BUSY, SLOW_MACHINE = (0.28, 0.28), (1.75, 0.29), (1.75, 1.75)


def stored(place, algorithms, times=lambda run: IDLE, evaluations=lambda run: 1000, **study):
    """Store made-up efforts. The schedules are those of rkga, with fewer generations for the last algorithm."""

    def sample(generations):
        path = write_study(place, instances=["ft06"], runs=1, algorithms=["rkga"], stop={"generations": generations})
        return outcome_of(runs_of(load_study(path))[0])

    good, poor = sample(30), sample(0)
    path = write_study(
        place, **{"instances": ["ft06"], "runs": 4, "stop": {"evaluations": 1000}} | study, algorithms=algorithms
    )
    last = load_study(path).drafts[-1].group.label

    def outcome(run):
        found, (seconds, cpu_seconds) = poor if run.group.label == last else good, times(run)
        effort = {"seconds": seconds, "cpu_seconds": cpu_seconds, "evaluations": evaluations(run)}
        return replace(found, result=replace(found.result, **effort))

    return analysis.load(store_study(path, place / "out", outcome).path)


def cautions(results):
    return " ".join(tabulate(results.run_sets, None).cautions[""])


@pytest.mark.parametrize(
    ("algorithms", "stop", "is_unfair"),
    [
        (["tabu-memetic", "rkga"], {"evaluations": 1000}, True),
        (["annealing", "rkga"], {"evaluations": 1000}, True),
        (["memetic", "rkga"], {"generations": 9}, True),
        (["memetic", "multistart"], {"evaluations": 1000}, False),
        ([{"name": "memetic", "local_search": False}, "rkga"], {"evaluations": 1000}, False),
        (["tabu-memetic", {"name": "tabu-memetic", "label": "4", "population": 4}], {"evaluations": 1000}, False),
        (["tabu-memetic", "rkga"], {"seconds": 0.28}, False),
        (["tabu-memetic", "rkga"], {"seconds": 0.28, "evaluations": 10**9}, False),
    ],
)
def test_equal_evaluations_get_a_caution_only_where_they_are_other_work(tmp_path, algorithms, stop, is_unfair):
    assert (UNLIKE in cautions(stored(tmp_path, algorithms, stop=stop))) == is_unfair


def test_a_run_that_meets_a_bound_early_still_had_the_same_limit(tmp_path):
    results = stored(
        tmp_path, ["tabu-memetic", "rkga"], evaluations=lambda run: 1000 if run.group.label == "rkga" else 9
    )
    assert UNLIKE in cautions(results)


@pytest.mark.parametrize(
    ("times", "slowed"),
    [
        ([IDLE, IDLE, BUSY, BUSY], 2),
        ([IDLE, IDLE, SLOW_MACHINE, SLOW_MACHINE], 2),
        ([BUSY] * 4, 4),
        ([SLOW_MACHINE] * 4, 0),
        ([IDLE, IDLE, IDLE, (0.36, 0.3)], 0),
        ([(0.004, 0.004)] * 3 + [(0.04, 0.004)], 0),
    ],
)
def test_slowed_runs_are_counted(tmp_path, times, slowed):
    results = stored(tmp_path, ["rkga"], lambda run: times[run.replication - 1])
    assert analysis.summary_table(results).slowed.tolist() == [slowed] and (SLOWED in cautions(results)) == bool(slowed)


def test_more_work_is_no_slowed_clock(tmp_path):
    results = stored(tmp_path, ["rkga"], lambda run: (run.replication,) * 2, lambda run: 1000 * run.replication)
    assert cautions(results) == ""


@pytest.mark.usefixtures("without_charts")
def test_both_cautions_stand_wherever_the_figures_do(tmp_path, capsys):
    def times(run):
        return BUSY if run.group.label == "tabu-memetic" and run.replication > 2 else IDLE

    results = stored(tmp_path, ["tabu-memetic", "rkga"], times)
    print_tables(writing.write_report(results, report := tmp_path / "report"))
    page, book = (report / "index.html").read_text(), load_workbook(report / "tables.xlsx")
    texts = [capsys.readouterr().out, page.partition("</section>")[0]]
    texts += [(report / f"latex/{name}.tex").read_text() for name in ("wide", "results", "effort", "tests")]
    texts += [str(list(book[name].values)) for name in ("wide", "results", "effort", "tests-instances")]
    assert all(UNLIKE in text and SLOWED in text for text in texts) and UNLIKE in analysis.method_paragraph(results)
    claims = [line for line in page.splitlines() if "better than rkga" in line]
    assert len(claims) == 2 and all("not equal work" in each and "more time" not in each for each in claims)
    assert r"1.015\rlap{*}" in texts[3] and r"0.280\rlap" not in texts[3]
    for by, remark in (("evaluations", "not the same work"), ("seconds", "were slowed")):
        assert remark in analysis.plot_convergence(results, by=by).axes[0].texts[0].get_text()
