"""What the writers of line-based layouts share."""

from collections.abc import Iterable

from fjsp.instances.layouts.numbers import number_text
from fjsp.model.instance import Instance
from fjsp.model.tfn import TFN, Exact

Rows = Iterable[Iterable[Exact | str]]
NEEDS_SQUARE_SHOP = "each needs one machine and a crisp duration, and each job as many as there are machines"


def text_of(*blocks: Rows) -> bytes:
    rows = ([word if isinstance(word, str) else number_text(word) for word in row] for one in blocks for row in one)
    return "".join(" ".join(row) + "\n" for row in rows).encode()


def routes_of(shop: Instance) -> list[list[tuple[int, TFN]]]:
    """Return each operation's first machine and its duration there."""
    return [[next(iter(options.items())) for options in job.operations] for job in shop.jobs]


def has_crisp_durations(shop: Instance) -> bool:
    return all(time.low == time.high for time in shop.durations)
