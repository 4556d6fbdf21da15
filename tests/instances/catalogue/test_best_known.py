from dataclasses import replace

import pytest

import fjsp
from fjsp.instances.catalogue import shipped
from fjsp.instances.catalogue.best_known import best_known, read_orders
from fjsp.instances.catalogue.bounds import COMPUTED, LARGEST_LISTED, known_bound
from fjsp.instances.catalogue.shipped import table
from fjsp.model.bounds import makespan_bound
from fjsp.model.metrics import measure
from fjsp.model.schedule import time_orders
from tests.helpers import outside_material

ROWS = shipped.table("best.csv")


@pytest.mark.parametrize("are_shipped", [True, False])
def test_each_best_known_value_has_a_schedule_and_lies_above_its_bounds(are_shipped):
    rows = [row for row in ROWS if (row["name"] in shipped.entries()) == are_shipped]
    files = {} if are_shipped else {path.stem.lower(): path for path in outside_material("instances").glob("*/*.txt")}
    assert rows
    for row in rows:
        shop, rule = fjsp.load_instance(files.get(row["name"], row["name"])), row["max"] or "rank"
        value, orders = best_known(shop, rule)
        assert measure(shop, time_orders(shop, orders, rule), rule).makespan.expected == value
        assert makespan_bound(shop, rule) <= known_bound(shop, rule).value <= value


def test_they_go_by_the_data_and_never_by_the_name(cli):
    ft10 = fjsp.load_instance("ft10")
    assert (
        known_bound(replace(ft10, name="mine"), "rank").value == 930
        and "best makespan 930" in cli("instances", "show", "ft10").out
    )
    shorter = replace(ft10, jobs=ft10.jobs[1:])
    assert known_bound(shorter, "rank").source == COMPUTED and best_known(shorter, "rank") is None
    assert best_known(fjsp.generate("maintenance", ft10), "rank") is None


def test_no_listed_shop_is_too_large_to_be_looked_up():
    sizes = [sum(map(len, read_orders(row["orders"]).values())) for row in table("best.csv")]
    assert max(sizes) == LARGEST_LISTED
