from dataclasses import replace
from itertools import combinations

import fjsp
from fjsp.analysis.plots.gantt import save_gantt
from tests.helpers import instance_of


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
    labels = figure.axes[0].texts
    assert len(labels) == 150 and min(label.get_size() for label in labels) >= 6
    boxes = [label.get_window_extent() for label in labels]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_a_name_is_not_read_as_mathematics_and_a_makespan_may_be_zero(tmp_path):
    shop = instance_of({"machines": 1, "jobs": [{"operations": [[{"machine": 1, "duration": 0}]]}]})
    save_gantt(fjsp.evaluate(replace(shop, name=r"$\nonsense{$"), "1"), tmp_path / "chart.pdf")
    assert (tmp_path / "chart.pdf").read_bytes().startswith(b"%PDF")


def test_the_windows_within_the_schedule_are_drawn_on_their_machines():
    shop = fjsp.generate("maintenance", "gonzalez-3x2", settings={"period": 20, "duration": 4})
    result = fjsp.evaluate(shop, "1 2 3 2 3 1")
    hatched = [own for own in fjsp.plot_gantt(result).axes[0].collections if own.get_hatch()]
    drawn = [[tuple(path.get_extents().intervalx) for path in own.get_paths()] for own in hatched]
    assert drawn == [[span for span in shop.windows[machine] if span[0] < result.makespan.high] for machine in (1, 2)]
