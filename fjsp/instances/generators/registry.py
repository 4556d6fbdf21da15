"""The generators by name. Some draw a whole shop, and some start from another instance."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fjsp.inputs.errors import InputError, located, unknown
from fjsp.inputs.settings import Settings
from fjsp.instances.generators import derived, random_shops
from fjsp.instances.layouts.json_writing import fingerprint
from fjsp.model.instance import Instance


class InstanceGenerator(NamedTuple):
    """A generator's settings and function, and the tag that it adds to an instance's name."""

    settings: type[Settings]
    make: Callable[..., Instance]
    tag: str | None = None
    """What it adds to the name of the instance that it starts from. None if it starts from none."""
    is_random: bool = True


GENERATORS = {
    "fuzzify": InstanceGenerator(derived.FuzzifySettings, derived.fuzzify, "fuzzy"),
    "due-dates": InstanceGenerator(Settings, derived.add_due_dates, "due"),
    "weights": InstanceGenerator(derived.WeightSettings, derived.add_weights, "weights"),
    "setups": InstanceGenerator(derived.SetupSettings, derived.add_setups, "setups"),
    "maintenance": InstanceGenerator(
        derived.MaintenanceSettings, derived.add_maintenance, "maintenance", is_random=False
    ),
    "flow-shop": InstanceGenerator(random_shops.FlowShopSettings, random_shops.flow_shop),
    "work-centre": InstanceGenerator(random_shops.WorkCentreSettings, random_shops.work_centres),
    "random-shop": InstanceGenerator(random_shops.RandomShopSettings, random_shops.random_shop),
}


def find_generator(kind: str) -> InstanceGenerator:
    if kind not in GENERATORS:
        raise unknown("generator", kind, GENERATORS)
    return GENERATORS[kind]


def generate_instance(kind: str, base: Instance | None, settings: Mapping[str, Any], seed: int) -> Instance:
    """Run a generator by its name. One seed gives unrelated draws for different instances."""
    generator = find_generator(kind)
    parsed = generator.settings.parse(settings)
    if generator.tag is None:
        if base is not None:
            raise InputError(f"{kind} draws a whole shop, and takes no instance to start from")
        made = generator.make(parsed, np.random.default_rng(seed))
        return replace(made, name=f"{made.name}-{seed}")
    if base is None:
        raise InputError(f"{kind} needs an instance to start from: '--from INSTANCE', or 'from:' in a study")
    with located(f"{kind} of {base.name}"):
        made = generator.make(base, parsed, np.random.default_rng([seed, int(fingerprint(base)[:8], 16)]))
    return replace(made, name=f"{base.name}-{generator.tag}{seed if generator.is_random else ''}", family=None)
