"""The default beside CP-SAT on shops with set-ups and on the weighted tardiness, and with one job order on Taillard's
flow shops. Name `against_cpsat` or `one_job_order` to run only that part.
"""

import os
import re
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import fmean

import fjsp
from benchmarks.public import field, verdict

SECONDS, CORES = 30, 2


def _with_setups(name: str, **settings: float) -> fjsp.Instance:
    return fjsp.generate("setups", name, settings=settings)


def _weighted(name: str, factor: float) -> fjsp.Instance:
    return fjsp.generate("weights", name, settings={"due_date_factor": factor})


def _cases() -> dict[str, tuple[fjsp.Instance, str, bool]]:
    """Each shop with its objective, and whether the default must be ahead."""
    public = {f"Fattahi {number}": field(f"setups/Fattahi_setup_{number}.fjs") for number in ("01", "10", "15", "20")}
    larger = {
        "20x15, set-ups": _with_setups("ta11", setup=0.5),
        "50x10, set-ups, transport": _with_setups("swv16", setup=1, transport=0.25),
    }
    return {
        **{name: (shop, "makespan", False) for name, shop in public.items()},
        **{name: (shop, "makespan", True) for name, shop in larger.items()},
        "10x10, weights": (_weighted("abz5", 1.3), "weighted_tardiness", False),
        "20x15, fuzzy, weights": (field("layouts/abz7_13-fuzzy-weighted.txt"), "weighted_tardiness", True),
        "50x10, weights": (_weighted("swv16", 2), "weighted_tardiness", True),
    }


def against_cpsat() -> dict[str, bool]:
    never_behind = ahead = True
    print(f"{'':28}{'default':>10}{'CP-SAT':>10}{'bound':>10}")
    for name, (shop, objective, is_large) in _cases().items():
        theirs = fjsp.solve(shop, "cpsat", settings={"workers": CORES}, seconds=SECONDS, objective=objective)
        # A proven optimum cannot be beaten, so the default gets only a tenth of the time to reach it.
        seconds = SECONDS / 10 if theirs.optimal else SECONDS
        ours = fjsp.solve(shop, islands=CORES, seconds=seconds, objective=objective)
        print(f"{name:28}{ours.value:10.2f}{theirs.value:10.2f}{theirs.bound:10.2f}", flush=True)
        never_behind &= ours.value <= theirs.value
        ahead &= ours.value < theirs.value or not is_large
    return {"never behind CP-SAT": never_behind, "ahead on the larger": ahead}


def _with_one_order(shop: fjsp.Instance) -> float:
    return fjsp.solve(shop, permutation=True, seconds=SECONDS).value


def one_job_order() -> dict[str, bool]:
    targets = {}
    for size, name in (("50x20", "ta051"), ("100x20", "ta081")):
        text = Path(os.environ.get("FJSP_TEST_MATERIAL", "."), "field/flow-shop", name).read_text()
        upper_bounds = [int(line.split()[3]) for line in re.findall(r"upper bound.*\n(.*)", text)]
        with ProcessPoolExecutor(CORES) as pool:
            values = pool.map(_with_one_order, [field(f"flow-shop/{name}:{number}") for number in range(1, 11)])
        gaps = [100 * (value / bound - 1) for value, bound in zip(values, upper_bounds, strict=True)]
        print(f"{size}: {fmean(gaps):+.2f}% on average, from {min(gaps):+.2f}% to {max(gaps):+.2f}%", flush=True)
        targets[f"every {size} within 1%"] = max(gaps) <= 1
    return targets


if __name__ == "__main__":
    parts = [against_cpsat, one_job_order]
    sys.exit(max([verdict(part()) for part in [part for part in parts if part.__name__ in sys.argv] or parts]))
