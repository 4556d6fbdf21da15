"""Generates an instance."""

from collections.abc import Mapping
from typing import Any

from fjsp.api.problems import InstanceSource, as_instance
from fjsp.inputs.settings import Settings
from fjsp.instances.generators.registry import generate_instance
from fjsp.model.instance import Instance
from fjsp.study.schema import Seed


class _Arguments(Settings):
    """The arguments of `generate` that need a check."""

    seed: Seed


def generate(
    kind: str, instance: InstanceSource | None = None, *, settings: Mapping[str, Any] | None = None, seed: int = 1
) -> Instance:
    """Draw a random shop, or derive an instance from another.

    Args:
        kind: `flow-shop`, `work-centre` or `random-shop` for a whole shop; `fuzzify`, `due-dates`, `weights`,
            `setups` or `maintenance` to add those to `instance`.
        instance: The instance to start from, or its path or name. The generators of whole shops take none.
        settings: The generator's settings that differ from its defaults, such as `{"jobs": 40}`.
        seed: The same seed gives the same instance.

    Returns:
        The new instance.

    Raises:
        InputError: The kind is unknown, a setting is wrong, or `instance` is missing, unwanted or cannot be read.
    """
    base = None if instance is None else as_instance(instance)
    return generate_instance(kind, base, settings or {}, _Arguments.parse({"seed": seed}).seed)
