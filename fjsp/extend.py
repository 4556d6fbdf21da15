"""For users' own algorithms and objectives. The names in `__all__` are public."""

from fjsp.algorithms.evaluator import Evaluator
from fjsp.algorithms.own import Algorithm
from fjsp.own.arrays import ShopData, Timing, expected
from fjsp.own.objective import Objective

__all__ = ["Algorithm", "Evaluator", "Objective", "ShopData", "Timing", "expected"]
