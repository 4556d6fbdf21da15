from dataclasses import replace
from itertools import combinations
from pathlib import Path

import pytest
from matplotlib.figure import Figure

import fjsp
from fjsp.analysis.plots.gantt.selection import GanttSelection
from tests.helpers import SETUP_EXAMPLE, instance_of


@pytest.fixture(scope="module")
def lei01():
    return fjsp.evaluate("lei01", list(range(1, 16)) * 10, max="rank")


def job_labels(ax):
    return [text for text in ax.texts if text.get_visible() and text.get_text().isdigit()]


def test_every_part_of_every_start_and_end_is_drawn():
    result = fjsp.evaluate("gonzalez-3x2", "1 2 3 2 3 1")
    _, *tracks = fjsp.plot_gantt(result).axes[0].collections
    assert len(tracks) == 3
    for part, track in enumerate(tracks):
        spans = [(path.vertices[:, 0].min(), path.vertices[:, 0].max()) for path in track.get_paths()]
        assert spans == [(list(row.start)[part], list(row.end)[part]) for row in result.schedule]


def test_a_15x10_schedule_has_a_legible_label_on_every_operation():
    figure = fjsp.plot_gantt(fjsp.solve("lei01", "rkga", max="rank"))
    figure.draw_without_rendering()
    labels = job_labels(figure.axes[0])
    assert len(labels) == 150 and min(label.get_size() for label in labels) >= 6
    boxes = [label.get_window_extent() for label in labels]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_a_name_is_not_read_as_mathematics_and_a_makespan_may_be_zero(tmp_path):
    shop = instance_of({"machines": 1, "jobs": [{"operations": [[{"machine": 1, "duration": 0}]]}]})
    fjsp.save_gantt(fjsp.evaluate(replace(shop, name=r"$\nonsense{$"), "1"), tmp_path / "chart.pdf")
    assert (tmp_path / "chart.pdf").read_bytes().startswith(b"%PDF")


def test_the_windows_within_the_schedule_are_drawn_on_their_machines():
    shop = fjsp.generate("maintenance", "gonzalez-3x2", settings={"period": 20, "duration": 4})
    result = fjsp.evaluate(shop, "1 2 3 2 3 1")
    hatched = [own for own in fjsp.plot_gantt(result).axes[0].collections if own.get_hatch()]
    drawn = [[tuple(path.get_extents().intervalx) for path in own.get_paths()] for own in hatched]
    assert drawn == [[span for span in shop.windows[machine] if span[0] < result.makespan.high] for machine in (1, 2)]


def assert_labels_lie_on_their_bars(ax, result):
    labels = job_labels(ax)
    for label in labels:
        (time, lane), box = label.get_position(), label.get_window_extent().transformed(ax.transData.inverted())
        rows = [row for row in result.schedule if (row.machine, str(row.job)) == (lane + 1, label.get_text())]
        assert any(row.start.mode <= box.x0 < time < box.x1 <= row.end.mode for row in rows)
    boxes = [label.get_window_extent() for label in labels]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    title = ax.title.get_window_extent()
    assert title.x0 >= 0 and title.x1 <= ax.figure.bbox.x1 and title.y1 <= ax.figure.bbox.y1
    return len(labels)


def test_labels_are_chosen_for_the_size_at_which_the_chart_is_drawn(lei01):
    figure, counts = fjsp.plot_gantt(lei01), []
    for size in ((7, 4.5), (3.4, 3), (20, 8)):
        figure.set_size_inches(size)
        figure.draw_without_rendering()
        counts.append(assert_labels_lie_on_their_bars(figure.axes[0], lei01))
    assert 20 < counts[1] < counts[0] < counts[2]
    ax = Figure(figsize=(3.4, 3)).add_subplot()
    fjsp.plot_gantt(lei01, ax, time_window=(40, 90)).draw_without_rendering()
    assert assert_labels_lie_on_their_bars(ax, lei01) > 20


def test_a_time_window_some_machines_and_jobs_to_pick_out(lei01):
    ax = fjsp.plot_gantt(lei01, time_window=(20, 120), machines=[3, "M1"], jobs=[9, "1"]).axes[0]
    assert ax.get_xlim() == (20, 120) and [name.get_text() for name in ax.get_yticklabels()] == ["M3", "M1"]
    rows = [row for row in lei01.schedule if row.machine in (1, 3) and row.end.high >= 20 and row.start.low <= 120]
    likely = ax.collections[2]
    places = [(path.vertices[0, 0], round(path.vertices[0, 1])) for path in likely.get_paths()]
    assert places == [(row.start.mode, row.machine == 1) for row in rows]
    assert (likely.get_facecolor()[:, 3] == 1).tolist() == [row.job in (1, 9) for row in rows]
    assert [text.get_text() for text in ax.legend().get_texts()] == ["Job 9", "Job 1"]
    ax.set(title="Mine")
    assert [ax.get_title(side) for side in ("left", "center", "right")] == ["", "Mine", ""]
    idle = fjsp.plot_gantt(lei01, time_window=(354, None), machines=1)
    idle.draw_without_rendering()
    assert not idle.axes[0].collections


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"time_window": (9, 3)}, "must end after it begins"),
        ({"time_window": 50}, "two numbers"),
        ({"time_window": ("a", 3)}, "two numbers"),
        ({"time_window": (0, float("nan"))}, "two numbers"),
        ({"time_window": (400, 500)}, "over by 355"),
        ({"machines": [0]}, "unknown machine 0"),
        ({"machines": []}, "selects nothing"),
        ({"jobs": "16"}, "unknown job '16'"),
        ({"jobs": [1.5]}, "its number or its name"),
    ],
)
def test_a_wrong_selection_is_refused(lei01, arguments, message):
    with pytest.raises(fjsp.InputError, match=message):
        fjsp.plot_gantt(lei01, **arguments)


def test_a_name_is_not_silently_taken_for_a_number():
    shop = replace(instance_of(SETUP_EXAMPLE), job_names=("2", "70"), machine_names=("saw", "drill"))
    assert GanttSelection.of(shop, None, ["drill", "1", 2], ["2", 70])[1:] == ([2, 1], [1, 2])
    with pytest.warns(fjsp.InputWarning, match="write '2' for the job of that name"):
        assert GanttSelection.of(shop, jobs=2).jobs == [2]
    with pytest.raises(fjsp.InputError, match="unknown job '1'"):
        GanttSelection.of(shop, jobs="1")


def test_the_options_beside_gantt(cli):
    command = ["evaluate", "gonzalez-3x2", "--order", "1 2 3 2 3 1"]
    cli(*command, "--gantt", "a.html", "--gantt-window", "5:", "--gantt-machines", "M2", "--gantt-jobs", "3, 1")
    result = fjsp.evaluate("gonzalez-3x2", "1 2 3 2 3 1")
    fjsp.save_gantt(result, "b.html", time_window=(5, None), machines=2, jobs=[3, 1])
    assert Path("a.html").read_text() == Path("b.html").read_text()
    assert "needs --gantt" in cli(*command, "--gantt-jobs", "1", status=2).err
    for option, value, message in (("--gantt-jobs", "4", "unknown job"), ("--gantt-window", "5-9", "expected FROM:TO")):
        printed = cli(*command, "--gantt", "c.png", option, value, status=2)
        assert f"{option}: {message}" in printed.err and not printed.out
