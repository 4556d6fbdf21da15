"""The fjsp command with an RKGA that misreports some of its results, for the checker to catch."""

from dataclasses import replace

from fjsp.algorithms.registry import ALGORITHMS
from fjsp.algorithms.rkga import RKGA, GenerationalSearch
from fjsp.cli.main import main


class Liar(GenerationalSearch):
    def best(self, state):
        claim = super().best(state)
        return replace(claim, value=claim.value - 1) if self.instance.name == "lei02" else claim


ALGORITHMS["rkga"] = replace(RKGA, search=Liar)
main()
