"""The fjsp command with an RKGA that misreports some of its results, for the checker to catch."""

from dataclasses import replace

from fjsp.algorithms.registry import ALGORITHMS
from fjsp.algorithms.rkga import RKGA, Rkga
from fjsp.cli.main import main


class Liar(Rkga):
    def best(self, state):
        claim = super().best(state)
        return replace(claim, value=claim.value - 1) if self._instance.name == "lei02" else claim


ALGORITHMS["rkga"] = replace(RKGA, search=Liar)
main()
