"""`tabu-memetic` beside CP-SAT, on two cores each. It takes most of an hour, and exits with 1 if a target is missed."""

import sys
from statistics import fmean

import fjsp
from benchmarks.public import TWELVE, public, verdict
from benchmarks.records import record
from fjsp.cluster.connection import ray_session

NAMES = ["Lei01", "Lei02", "LP01", *TWELVE, "Ta21_F", "Ta41_F", "Ta71_F"]
SEEDS, SECONDS, CORES = (1, 2, 3), 30, 2


def _runs(algorithm: str, **arguments: object) -> dict[str, list[fjsp.Result]]:
    results = {}
    for name in NAMES:
        results[name] = [fjsp.solve(public(name), algorithm, seed=seed, seconds=SECONDS, **arguments) for seed in SEEDS]
        print(algorithm, name, [(own.value, round(own.seconds, 1)) for own in results[name]], flush=True)
        for result in results[name] * ("--record" in sys.argv):
            record(result)
    return results


def main() -> int:
    with ray_session(None, CORES):
        ours = _runs("tabu-memetic", islands=CORES)
    # Ray is gone by now, and takes nothing from the peer.
    theirs = _runs("cpsat", settings={"workers": CORES})
    means = {name: [fmean(result.value for result in own[name]) for own in (ours, theirs)] for name in NAMES}
    print(f"\n{'':8}{'ours':>10}{'CP-SAT':>10}{'bound':>10}")
    for name, (our, their) in means.items():
        print(f"{name:8}{our:10.2f}{their:10.2f}{max(result.bound for result in theirs[name]):10.2f}")
    # For these twelve, the known bound is the crisp optimum.
    gaps = [100 * fmean(means[name][side] / ours[name][0].bound - 1 for name in TWELVE) for side in (0, 1)]
    wins, losses = (sum(sign * (their - our) > 0 for our, their in means.values()) for sign in (1, -1))
    print(f"{wins} wins and {losses} losses. Gap to the crisp optimum: ours {gaps[0]:.2f}%, CP-SAT {gaps[1]:.2f}%")
    return verdict({"never worse": not losses, "better on 14": wins >= 14, "a gap of at most 1%": gaps[0] <= 1})


if __name__ == "__main__":
    sys.exit(main())
