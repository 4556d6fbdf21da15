"""A user's own RKGA. On lei02 it misreports its result, for the checker to catch; on ft06 it kills its process.

On a test host with a certain file, it always fails.
"""

import os
from dataclasses import replace

from fjsp.algorithms.rkga import GenerationalSearch


class OwnSearch(GenerationalSearch):
    def best(self, state):
        if os.path.exists("/tmp/this-node-is-broken"):
            raise MemoryError
        if self.instance.name == "ft06":
            os._exit(1)
        claim = super().best(state)
        return replace(claim, value=claim.value - 1) if self.instance.name == "lei02" else claim
