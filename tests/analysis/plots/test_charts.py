"""The charts draw the stored numbers."""

import numpy as np
import pytest

from fjsp import analysis
from fjsp.analysis.plots.style import LineStyle
from fjsp.analysis.report.charts import overall_charts
from tests.helpers import store_study, write_study


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    place = tmp_path_factory.mktemp("charts")
    grid = {"name": "rkga", "grid": {"population": [2, 8, 40], "crossover": ["dx", "tpx"]}}
    study = write_study(
        place, runs=5, instances=[{"generate": "fuzzify", "from": "lei01", "count": 2}], algorithms=[grid]
    )
    return analysis.load(store_study(study, place / "out").path)


def curves(figure):
    ax = figure.axes[0]
    return dict(zip((text.get_text() for text in ax.get_legend().get_texts()), ax.lines, strict=True))


@pytest.mark.parametrize("by", ["evaluations", "seconds"])
def test_convergence_ends_at_the_median_in_each_algorithms_own_colour(results, by):
    some = results.only(instance=results.instances[0], algorithm=results.algorithms[2:])
    for name, line in curves(analysis.plot_convergence(some, by=by)).items():
        runs = some.runs[some.runs.algorithm == name]
        assert line.get_ydata()[-1] == runs.value.median() and (np.diff(line.get_ydata()) <= 0).all()
        assert line.get_color() == LineStyle.of(results.algorithms.index(name)).colour
    assert len({LineStyle.of(style)[:2] for style in range(30)}) == 30


def test_runs_that_miss_the_target_count(results):
    some = results.only(instance=results.instances[0])
    target = some.runs.value.quantile(0.3)
    for label, line in curves(analysis.plot_time_to_target(some, target=target)).items():
        share = (some.runs[some.runs.algorithm == label.rpartition(" (")[0]].value <= target).mean()
        assert line.get_ydata()[-1] == pytest.approx(100 * share)


def test_the_heat_map_has_each_mean_in_its_place(results):
    ax = analysis.plot_heat_map(results).axes[0]
    means = results.runs.groupby("algorithm").value.mean()
    expected = [
        [means[f"rkga {x.get_text()} {y.get_text()}"] for x in ax.get_xticklabels()] for y in ax.get_yticklabels()
    ]
    assert np.asarray(ax.collections[0].get_array()) == pytest.approx(np.array(expected)) and len(expected) == 2


def test_the_diagram_has_each_mean_rank_and_one_bar_where_nothing_can_be_shown(results):
    ax = analysis.plot_critical_difference(results).axes[0]
    ranks = results.runs.groupby(["instance", "algorithm"]).value.mean().unstack().rank(axis=1).mean()
    labels = [text.get_text() for text in ax.texts]
    assert all({f"{name} ({rank:.2f})", f"({rank:.2f}) {name}"} & set(labels) for name, rank in ranks.items())
    assert [list(line.get_xdata()) for line in ax.lines if line.get_linewidth() > 3] == [[ranks.min(), ranks.max()]]


def test_the_larger_shop_does_not_decide_the_heat_map(tmp_path):
    grid = {"name": "rkga", "grid": {"population": [2, 40], "crossover": ["dx", "tpx"]}}
    study = write_study(tmp_path, instances=["lei01", "la21"], algorithms=[grid])
    results = analysis.load(store_study(study, tmp_path / "out").path)
    means = results.runs.groupby(["algorithm", "instance"]).value.mean().unstack()
    behind = (100 * (means / means.min() - 1)).mean(axis=1)
    ax = analysis.plot_heat_map(results).axes[0]
    assert sorted(ax.collections[0].get_array().ravel()) == pytest.approx(sorted(behind)) and "RPD" in ax.get_title()
    ranking = analysis.ranking_table(results).set_index("algorithm")
    assert ranking.relative_percent.to_dict() == pytest.approx(behind.to_dict())


def test_convergence_draws_nothing_inside_a_long_first_generation(tmp_path):
    study = write_study(tmp_path, algorithms=["tabu-memetic"])
    results = analysis.load(store_study(study, tmp_path / "out").path)
    ax, traces = analysis.plot_convergence(results).axes[0], results.traces
    first_two = traces[traces.generation < 2].groupby("generation")[["evaluations", "value"]].median()
    assert ax.collections[0].get_offsets()[:2].tolist() == first_two.to_numpy().tolist()
    assert ax.lines[0].get_xdata()[0] > first_two.evaluations[1] > 100 * first_two.evaluations[0]


def test_the_chart_of_what_islands_buy_has_a_line_for_each_way_to_spend_the_work(tmp_path):
    counts = {"islands.count": [2, 4, 8]}
    algorithms = [
        {"name": "rkga", "label": "linked", "population": 4, "grid": counts},
        {"name": "rkga", "label": "$apart$", "population": 4, "islands": {"migrants": 0}, "grid": counts},
        {"name": "rkga", "label": "one of", "grid": {"population": [4, 32]}},
    ]
    results = analysis.load(store_study(write_study(tmp_path, algorithms=algorithms), tmp_path / "out").path)
    (chart,) = (each for each in overall_charts(results, results.comparison(), []) if each.name == "island-scaling")
    (ax,) = chart.draw().axes
    assert [text.get_text() for text in ax.get_legend().texts] == ["linked", r"\$apart\$", "one of"]
    assert [line.get_xdata().tolist() for line in ax.lines] == [[2, 4, 8], [2, 4, 8], [1, 8]]
    means = results.runs.groupby("algorithm").value.mean()
    assert ax.lines[0].get_ydata().tolist() == pytest.approx([means[f"linked {count}"] for count in (2, 4, 8)])
