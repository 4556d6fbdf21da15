"""Generates an instance."""

from collections.abc import Mapping
from typing import Any

from fjsp.api.problems import InstanceSource, as_instance
from fjsp.inputs.settings import Settings
from fjsp.instances.generators.registry import generate_instance
from fjsp.model.instance import Instance
from fjsp.study.schema import Seed


class _Arguments(Settings):
    seed: Seed


def generate(
    kind: str, instance: InstanceSource | None = None, *, settings: Mapping[str, Any] | None = None, seed: int = 1
) -> Instance:
    """A `flow-shop`, `work-centre` or `random-shop`; or `instance` after `fuzzify`, `due-dates` or `maintenance`."""
    base = None if instance is None else as_instance(instance)
    return generate_instance(kind, base, settings or {}, _Arguments.parse({"seed": seed}).seed)
