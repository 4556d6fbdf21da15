"""Try it with: fjsp solve lei01 --objective weighted_tardiness.py:WeightedTardiness"""

import csv
from pathlib import Path

import numpy as np

from fjsp.extend import Objective, ShopData, Timing, expected

DATA_FILES = ["weights.csv"]
with Path(__file__).with_name("weights.csv").open(encoding="utf-8") as file:
    WEIGHTS = {row["job"]: float(row["weight"]) for row in csv.DictReader(file)}


class WeightedTardiness(Objective):
    """Jobs that the file does not list have the weight 1."""

    needs_due_dates = True

    def value(self, shop: ShopData, timing: Timing) -> float:
        # For a job with no due date the difference is NaN, which fmax passes over.
        delays = expected(np.fmax(timing.completion - shop.due_dates[:, :1], 0))
        return np.sum(delays * [WEIGHTS.get(name, 1) for name in shop.job_names])
