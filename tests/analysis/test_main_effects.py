"""Main effects, held to an example that is worked out step by step."""

from dataclasses import replace
from datetime import UTC, datetime
from math import log10

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from matplotlib.figure import Figure
from ruamel.yaml import YAML

from fjsp import InputError, analysis
from fjsp.analysis.report.charts import overall_charts
from fjsp.analysis.report.main_effects import main_effect_tables
from fjsp.analysis.statistics.responses import responses
from fjsp.analysis.tables.main_effects import main_effects
from fjsp.inputs.errors import InputWarning
from fjsp.results.outcome import RunOutcome
from fjsp.study.loading import load_study
from tests.helpers import groups_of, outcome_of, store_study, write_study

GRID = {"population": [4, 8], "crossover": ["dx", "tpx"], "mutation_probability": [0.3, 0.1]}
L4 = {"name": "rkga", "grid": GRID, "design": "L4"}
RUNS = {
    "rkga 4 dx 0.3": {"lei01": [10, 10], "lei02": [120, 120]},
    "rkga 4 tpx 0.1": {"lei01": [10, 30], "lei02": [100, 100]},
    "rkga 8 dx 0.1": {"lei01": [12, 12], "lei02": [150, 150]},
    "rkga 8 tpx 0.3": {"lei01": [40, 40], "lei02": [110, 110]},
}


def stored(folder, outcome=outcome_of, **changes):
    study = write_study(folder, **{"runs": 2, "stop": {"generations": 1}} | changes)
    return analysis.load(store_study(study, folder / "out", outcome).path)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """An L4 beside the defaults, with the values of `RUNS`."""

    def with_values(run_set):
        values = pa.array(RUNS.get(run_set.algorithm, {}).get(run_set.instance, [1, 1]), pa.float64())
        return replace(run_set, rows=run_set.rows.drop_columns("value").append_column("value", values))

    real = stored(tmp_path_factory.mktemp("l4"), instances=["lei01", "lei02"], algorithms=["rkga", L4])
    return analysis.Results(list(map(with_values, real.run_sets)))


def note_of(results):
    (table,) = main_effect_tables(main_effects(results.comparison()))
    return table.note


def test_one_instance_gives_taguchis_response_table(results):
    table = analysis.main_effects_table(results.only(instance="lei01"))
    assert table.level.tolist() == ["4", "8", "dx", "tpx", "0.1", "0.3"]
    # The rows' means are 10, 20, 12 and 40, and their mean squares 100, 500, 144 and 1600.
    assert table["mean"].tolist() == [15, 26, 11, 30, 16, 25]
    assert table.mean_delta.tolist()[::2] == [11, 19, 9] and table.mean_rank.tolist()[::2] == [2, 1, 3]
    assert table.sn_ratio.tolist() == pytest.approx([-23.495, -26.812, -20.792, -29.515, -24.287, -26.021], abs=1e-3)
    assert table.sn_delta.tolist()[::2] == pytest.approx([3.318, 8.724, 1.734], abs=1e-3)
    assert table.mean_is_best.tolist() == table.sn_is_best.tolist() == [True, False] * 3


def test_several_instances_are_put_on_one_scale(results):
    table = analysis.main_effects_table(results)
    # The rows' RPDs are 0, 100, 20 and 300 on lei01, and 20, 0, 50 and 10 on lei02.
    assert table["mean"].tolist() == pytest.approx([30, 95, 22.5, 102.5, 42.5, 82.5])
    assert table.sn_ratio[0] == pytest.approx(-5 * (log10((1 + 1.2**2) / 2) + log10((5 + 1) / 2)))
    assert set(table.response) == {"RPD %"} and set(table.caveats) == {""}


def test_larger_is_better_and_zeros():
    def ratios(rows, measure):
        return responses([list(map(np.array, rows))], measure, measure == "ai_min").sn_ratios.tolist()

    assert ratios([[0.5, 1.0], [0.1, 0.1]], "ai_min") == pytest.approx([-10 * log10(2.5), -20])
    assert ratios([[0.0, 1.0], [0.5, 0.5]], "ai_min") == pytest.approx([-10 * log10(2.5), -10 * log10(2.25)])
    assert ratios([[0.0, 0.0], [0.0, 8.0]], "max_tardiness") == pytest.approx([0, -10 * log10(2.5)])
    tardy = responses([[np.zeros(2), np.zeros(2)], [np.zeros(2), np.full(2, 7.0)]], "max_tardiness", False)
    assert tardy.means.tolist() == [0, 50] and tardy.sn_ratios.tolist() == pytest.approx([0, -10 * log10(2.5)])


def test_the_note_has_an_entry_that_confirms_the_best_levels(results, tmp_path):
    note = note_of(results)
    assert "confounded" in note and "Not among the rows: rkga." in note
    entry = YAML(typ="safe").load(note[note.index("{") : note.rindex("}") + 1])
    (group,) = groups_of(load_study(write_study(tmp_path, algorithms=[entry])))
    assert [group.parameters[key] for key in GRID] == [4, "dx", 0.1]


@pytest.mark.parametrize(("of", "width"), [("mean", 3.4), ("sn_ratio", 7)])
def test_the_chart_draws_the_table_and_no_names_overlap(results, of, width):
    ax = Figure(figsize=(width, 2.8), layout="constrained").add_subplot()
    analysis.plot_main_effects(results, of=of, ax=ax).draw_without_rendering()
    assert [y for line in ax.lines[:3] for y in line.get_ydata()] == analysis.main_effects_table(results)[of].tolist()
    boxes = [text.get_window_extent() for each in (ax, *ax.child_axes) for text in each.get_xticklabels()]
    assert len(boxes) == 9 and all(box.count_overlaps(boxes) == 1 for box in boxes)


def test_an_array_gets_no_heat_map_that_hides_a_factor(results):
    comparison = results.only(algorithm=RUNS).comparison()
    names = [chart.name for chart in overall_charts(results, comparison, main_effects(comparison))]
    assert names == ["ranks", "main-effects", "main-effects-sn"]


def test_part_of_an_array_has_no_effects(results):
    part = results.only(algorithm=results.algorithms[:-1])
    assert analysis.main_effects_table(part).empty
    with pytest.raises(InputError, match="all rows of its design"):
        analysis.plot_main_effects(part)


def test_failed_runs_never_bias_the_effects_in_silence(tmp_path):
    def outcome(run):
        fails = run.group.label == "rkga 8 dx 0.1" and (run.group.instance == "lei02" or run.replication == 1)
        return RunOutcome(datetime.now(UTC), error="broken") if fails else outcome_of(run)

    results = stored(tmp_path, outcome, instances=["lei01", "lei02"], algorithms=[L4])
    table = analysis.main_effects_table(results)
    assert table["mean"].tolist() == analysis.main_effects_table(results.only(instance="lei01"))["mean"].tolist()
    assert note_of(results).startswith("Left out: lei02, where rkga 8 dx 0.1 has no finished run. With 1 run failed")
    with pytest.warns(InputWarning, match="Left out: lei02"):
        analysis.plot_main_effects(results)
    broken = results.only(instance="lei02")
    assert analysis.main_effects_table(broken)["mean"].isna().all() and "no main effects" in note_of(broken)
    with pytest.raises(InputError, match="no main effects"):
        analysis.plot_main_effects(broken)


def test_designs_are_told_from_each_other_and_from_other_entries(tmp_path):
    mixed = {"population": [4, 6, 8], "islands.count": [2, 3], "stop.generations": [1, 2, 3]}
    twin = {"name": "rkga", "label": "twin", "population": 8, "crossover": "tpx", "mutation_probability": 0.3}
    entries = [twin, L4, {"name": "rkga", "label": "linked", "grid": mixed, "design": "taguchi"}, "rkga"]
    results = stored(tmp_path, runs=1, algorithms=entries)
    table = analysis.main_effects_table(results)
    assert table[table.design == "rkga"].rows.tolist() == [2] * 6
    islands = table[(table.design == "rkga #2") & (table.factor == "islands.count")]
    runs = results.runs[results.runs.algorithm.str.startswith("linked")]
    assert islands.rows.tolist() == [6, 3]
    assert islands["mean"].tolist() == pytest.approx(runs.groupby(runs.algorithm.str[9]).value.mean().tolist())
    with pytest.raises(InputError, match="several designs: rkga, rkga #2"):
        analysis.plot_main_effects(results)
    assert analysis.plot_main_effects(results, design="rkga #2").axes[0].get_title() == "rkga #2 on lei01"


def test_a_program_goes_by_its_label(tmp_path):
    (tmp_path / "s.sh").write_text(
        """awk 'BEGIN {print "job,operation,machine,position"} NR > 1 && NF > 2 {j++; for (i = 1; i < NF; i += 2)"""
        """ print j "," (i + 1) / 2 "," $i + 1 "," j}' "$1" > "$2"\n"""
    )
    command, grid = ["sh", "s.sh", "{instance}", "{out}", "{a}", "{b}"], {"a": [1, 2], "b": [3, 4]}
    entry = {"label": "their GA", "command": command, "files": ["s.sh"], "layout": "orlib", "grid": grid}
    results = stored(tmp_path, runs=1, instances=["ft06"], stop={"seconds": 20}, algorithms=[entry])
    assert set(analysis.main_effects_table(results).design) == {"their GA"}
    assert "own code was their GA (revision " in analysis.method_paragraph(results)


def test_the_report_has_the_table_in_each_form_and_the_charts(tmp_path):
    blocks = [{"name": "goals", "objective": "makespan<=1,max_idleness"}]
    results = stored(tmp_path, algorithms=[L4], blocks=blocks)
    page = analysis.write_report(tmp_path / "out")
    table = pd.read_csv(page.parent / "main_effects.csv")
    assert table["mean"].tolist() == pytest.approx(analysis.main_effects_table(results)["mean"].tolist())
    assert set(table.response) == {"percentile rank by all goals"} and "Main effects of rkga" in page.read_text()
    assert r"mutation\_probability" in (page.parent / "latex/main-effects.tex").read_text()
    assert (page.parent / "figures/main-effects-sn.svg").exists()
