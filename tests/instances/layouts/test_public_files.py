"""Holds what is read from other people's files against the numbers in them."""

import gzip
import re
import warnings
from fractions import Fraction

import pytest

import fjsp
from fjsp.instances.layouts.reading import read_all
from fjsp.model.tfn import TFN
from tests.helpers import outside_material

pytestmark = pytest.mark.filterwarnings("ignore:.*this is read as")


def files(*patterns):
    found = [path for pattern in patterns for path in sorted(outside_material("field").glob(pattern))]
    assert found
    return found


def rows_of(path):
    text = (gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()).decode("latin-1")
    lines = (line for line in text.splitlines() if not re.search(r"[A-Za-z#]", line))
    return [row for line in lines if (row := [int(Fraction(word)) for word in re.findall(r"[0-9.]+", line)])]


def parts(time, is_crisp):
    return [time.mode] if is_crisp else list(time)


def pairs(job, is_crisp):
    return [n for options in job.operations for m, time in options.items() for n in (m - 1, *parts(time, is_crisp))]


def fjs_row(job, is_crisp):
    listed = ([len(each), *(n for m in each for n in (m, *parts(each[m], is_crisp)))] for each in job.operations)
    return [len(job.operations), *(n for each in listed for n in each)]


def test_shops_with_a_route_on_each_line():
    for path in files("job-shop/*", "large/bel*", "large/*100_m*", "large/*-js-*", "*/VFR*", "*/abz7-fuzzy.txt"):
        shop, (size, *rows) = fjsp.load_instance(path), rows_of(path)
        is_crisp, end = shop.is_crisp, [1, 1] * ("-js-" in path.name)
        assert [len(shop.jobs), shop.machines] == size and [pairs(job, is_crisp) + end for job in shop.jobs] == rows


def test_flexible_shops():
    for path in files("flexible/*", "fuzzy-flexible/*", "setups/*"):
        shop, (size, *rows) = fjsp.load_instance(path), rows_of(path)
        assert shop.is_crisp != path.name.startswith("FMk") and [len(shop.jobs), shop.machines] == size[:2]
        assert [fjs_row(job, path.name[:3] != "FMk") for job in shop.jobs] == rows[: size[0]]


def test_set_ups():
    for path in files("setups/*"):
        shop = fjsp.load_instance(path)
        matrices, steps = rows_of(path)[1 + len(shop.jobs) :], list(shop.options_by_step().items())
        for row, (before, options) in enumerate(steps):
            for column, (after, others) in enumerate(steps):
                for machine in options.keys() & others.keys() if before[0] != after[0] or before < after else ():
                    assert shop.setup(machine, before, after).mode == matrices[(machine - 1) * len(steps) + row][column]
                    assert shop.setup(machine, None, after).high == 0
        assert shop.longest_delay < 100


def test_flow_shops():
    for path in files("flow-shop/ta*"):
        rows = []
        for shop in read_all(path):
            by_machine = [[job.operations[m][m + 1].mode for job in shop.jobs] for m in range(shop.machines)]
            rows += [[len(shop.jobs), shop.machines], *by_machine]
        assert rows == [row[: len(read)] for row, read in zip(rows_of(path), rows, strict=True)]


def test_hybrid_flow_shops():
    for path in files("flow-shop/j10*", "flow-shop/instancia*"):
        shop, (_, sizes, *times) = fjsp.load_instance(path), rows_of(path)
        assert shop.why_no_flow_shop is None and shop.machines == sum(sizes)
        for job, column in zip(shop.jobs, zip(*times, strict=True), strict=True):
            expected = [[TFN.crisp(time)] * size for time, size in zip(column, sizes, strict=True)]
            assert [list(options.values()) for options in job.operations] == expected


def test_due_dates_with_weights():
    (path,) = files("layouts/abz7_13*")
    rows = [[*job.due.numbers, job.weight, *pairs(job, False)] for job in fjsp.load_instance(path).jobs]
    assert rows == rows_of(path)[1:]


def test_the_copy_of_ft06_with_weights_lacks_its_last_job():
    (path,) = files("layouts/ft06_13*")
    with pytest.raises(fjsp.InputError, match=r"ends before job 6 of 6.*a due date and then a weight"):
        fjsp.load_instance(path)


def test_intervals_and_json_give_the_catalogues_shops():
    intervals, as_json = files("layouts/tai15*", "layouts/abz5.json")
    shop = fjsp.load_instance(intervals)
    assert (
        shop.without_due_dates().with_durations(lambda time: TFN.crisp(time.mode)).jobs
        == fjsp.load_instance("ta01").jobs
    )
    assert [end for time in shop.durations for end in (time.low, time.high)] == [
        end for row in rows_of(intervals)[17:32] for end in row
    ]
    assert fjsp.load_instance(as_json) == fjsp.load_instance("abz5")


def test_no_public_file_is_said_to_have_stand_ins_or_to_be_cut_off():
    paths = [*files("*/*"), *outside_material("instances").glob("*/*")]
    with warnings.catch_warnings(record=True, action="always") as caught:
        for path in paths:
            if not any(part in str(path) for part in ("mistyped", "ft06_13", "j1000", "richer")):
                read_all(path)
    assert [str(each.message) for each in caught if "this is read as" not in str(each.message)] == []
