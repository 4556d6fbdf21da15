"""Alternative machines. A kernel picks one for each operation, and from there on the shop is a job shop."""

from typing import NamedTuple

import numpy as np

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.schedule.shop import Indices, ShopArrays, TickScale
from fjsp.kernels.schedule.times import Times, get, pack, put
from fjsp.model.instance import Instance


class MachineOptions(NamedTuple):
    """Each operation's alternative machines.

    An option is an operation on one of its machines, and options are numbered through as the instance lists them.
    """

    first: Indices
    """By operation, and one more for the end."""
    machine: Indices
    duration: Times


def build_options(instance: Instance, ticks: TickScale) -> MachineOptions:
    index_of = {machine: index for index, machine in enumerate(instance.used_machines)}
    return MachineOptions(
        first=np.cumsum([0, *map(len, instance.operations)]).astype(np.uint32),
        machine=np.array([index_of[machine] for operation in instance.operations for machine in operation], np.uint32),
        duration=pack(ticks.layout, list(map(ticks.parts, instance.durations))),
    )


@step
def assign(shop: ShopArrays, options: MachineOptions, operation: int, option: int) -> None:
    shop.machine[operation] = options.machine[option]
    put(shop.duration, operation, get(options.duration, option))
