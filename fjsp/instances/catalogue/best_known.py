"""The best schedules that we have found for public instances. They go by the data, never by the name."""

from fractions import Fraction
from functools import cache
from typing import NamedTuple

from fjsp.instances.catalogue.bounds import LARGEST_LISTED, bare, shop_key
from fjsp.instances.catalogue.shipped import table
from fjsp.model.instance import Instance
from fjsp.model.schedule import Orders
from fjsp.model.tfn import MaxRule


class BestKnownSchedule(NamedTuple):
    """The value and the machine orders of the best schedule that we have found for an instance."""

    value: Fraction
    """The expected makespan."""
    orders: Orders


def best_known(instance: Instance, rule: MaxRule) -> BestKnownSchedule | None:
    row = _rows().get((_key(instance), "" if instance.is_crisp else rule))
    return BestKnownSchedule(Fraction(row["value"]), read_orders(row["orders"])) if row else None


def best_published(instance: Instance) -> Fraction | None:
    """Return the best makespan that others have published for a crisp shop."""
    return _published().get(_key(instance))


def _key(instance: Instance) -> str:
    """Empty for a shop that no table lists."""
    is_listed = not instance.features - {"alternative machines"} and instance.operation_count <= LARGEST_LISTED
    return shop_key(bare(instance)) if is_listed else ""


@cache
def _published() -> dict[str, Fraction]:
    return {row["data"]: Fraction(row["upper"]) for row in table("bounds.csv") if row["upper"]}


@cache
def _rows() -> dict[tuple[str, str], dict[str, str]]:
    return {(row["data"], row["max"]): row for row in table("best.csv")}


def write_orders(orders: Orders) -> str:
    """Write machine orders as `1: 2.1 1.2; 2: 1.1 2.2`: each machine, with its operations as job.operation."""
    return "; ".join(f"{machine}: {' '.join(f'{j}.{o}' for j, o in each)}" for machine, each in sorted(orders.items()))


def read_orders(text: str) -> Orders:
    machines = (part.split(": ") for part in text.split("; "))
    return {int(m): [(int(j), int(o)) for j, o in (each.split(".") for each in one.split())] for m, one in machines}
