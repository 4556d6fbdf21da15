"""Try it with: fjsp solve lei01 --objective total_completion.py:TotalCompletion"""

from fjsp.extend import Objective, ShopData, Timing, expected


class TotalCompletion(Objective):
    """The sum of the jobs' expected completion times."""

    def value(self, shop: ShopData, timing: Timing) -> float:
        return expected(timing.completion).sum()
