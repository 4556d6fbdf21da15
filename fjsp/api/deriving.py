"""Generates an instance from another."""

from collections.abc import Mapping
from typing import Any

from fjsp.api.problems import InstanceSource, as_instance
from fjsp.inputs.settings import Settings
from fjsp.instances.generators import derive
from fjsp.model.instance import Instance
from fjsp.study.schema import Seed


class _Arguments(Settings):
    seed: Seed


def generate(
    kind: str, instance: InstanceSource, *, settings: Mapping[str, Any] | None = None, seed: int = 1
) -> Instance:
    """The instance with fuzzy durations (`fuzzify`), due dates (`due-dates`) or periodic `maintenance`."""
    return derive(kind, as_instance(instance), settings or {}, _Arguments.parse({"seed": seed}).seed)
