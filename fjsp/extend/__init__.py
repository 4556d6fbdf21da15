"""For users' own algorithms and objectives. The names in `__all__` are public."""

from typing import TYPE_CHECKING

from fjsp.exports import on_first_use

if TYPE_CHECKING:
    from fjsp.extend.algorithm import Algorithm
    from fjsp.extend.arrays import ShopData, Timing, expected
    from fjsp.extend.evaluator import Evaluator
    from fjsp.extend.objective import Objective

__all__ = ["Algorithm", "Evaluator", "Objective", "ShopData", "Timing", "expected"]

__getattr__ = on_first_use(
    __name__,
    {
        "extend.evaluator": "Evaluator",
        "extend.algorithm": "Algorithm",
        "extend.arrays": "ShopData Timing expected",
        "extend.objective": "Objective",
    },
)


def __dir__() -> list[str]:
    return __all__
