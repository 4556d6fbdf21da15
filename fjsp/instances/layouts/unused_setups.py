"""Warns of set-ups that look as if they were meant to apply, and never do."""

from fjsp.inputs.errors import brief
from fjsp.instances.layouts.numbers import NumberReader
from fjsp.model.instance import Instance
from fjsp.model.setups import Before


def warn_of_unused_setups(instance: Instance, numbers: NumberReader) -> None:
    """A plant's table may well list kinds that no job has today, so those alone get no warning."""
    if not instance.setups:
        return
    kinds = set(instance.kinds)
    named = dict.fromkeys(kind for _, *pair in instance.setups for kind in pair if not isinstance(kind, Before))
    lacking = {str(kind).strip().casefold(): kind for kind in kinds - named.keys()}
    for kind in named:
        if kind not in kinds and (similar := lacking.get(str(kind).strip().casefold())) is not None:
            numbers.warn(
                f"the set-ups of the kind {brief(kind)} do not apply to the operations of the kind {brief(similar)}"
            )
    if kinds.isdisjoint(named):
        numbers.warn_always(
            f"no set-up applies: they name kinds such as {brief(next(iter(named)))}, and the operations have kinds such"
            f" as {brief(instance.kind(1, 1))}"
        )
