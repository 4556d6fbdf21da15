"""The fjsp command with a user's own module, which no worker can import."""

import sys
from dataclasses import replace

from own_search import OwnSearch

from fjsp.algorithms.registry import ALGORITHMS
from fjsp.algorithms.rkga import RKGA
from fjsp.cli.main import main

# Ray would put the script's folder on the workers' path.
sys.argv[0] = "fjsp"
ALGORITHMS["rkga"] = replace(RKGA, search=OwnSearch)
main()
