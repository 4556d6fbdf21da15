"""`tabu-memetic` on small, dated, flexible and huge shops, a core a run. Name some parts to run only those."""

import json
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from random import Random
from statistics import fmean
from time import perf_counter, sleep

import psutil

import fjsp
from benchmarks.public import TWELVE, public, verdict
from benchmarks.records import record
from fjsp.model.due import DueDate

DATED = {"objective": "ai_avg", "due_dates": "total-work"}
# The expected values of Wang, Wang, Xu and Liu's (2013) best makespans, and ScheduleOpt's upper bounds.
LEI = {"LD1": 29, "LD2": 45.25, "LD3": 45.75, "LD4": 35.75, "LD5": 54.75}
BRANDIMARTE = {f"mk{n:02}": best for n, best in enumerate([40, 26, 204, 60, 172, 57, 139, 523, 307, 193], 1)}


def _solve_all(runs: list[tuple[str, dict[str, object]]]) -> list[fjsp.Result]:
    with ProcessPoolExecutor(2) as pool:
        results = [run.result() for run in [pool.submit(fjsp.solve, public(name), **own) for name, own in runs]]
    for result in results * ("--record" in sys.argv):
        if result.problem.objective.ranks_makespan:
            record(result)
    return results


def sakawa() -> dict[str, bool]:
    counts = []
    for name in (f"S{size}.{number}" for size in (6, 10) for number in range(1, 5)):
        for rule in ("componentwise", "rank"):
            results = _solve_all([(name, {"max": rule, "seed": seed, "seconds": 2}) for seed in range(1, 21)])
            counts.append(sum(result.optimal for result in results))
            print(
                f"{name} {rule}: {counts[-1]} of 20 optimal, the slowest in {max(own.seconds for own in results):.3f} s"
            )
    return {"Sakawa's optima in 19 of 20 runs": min(counts) >= 19}


def due_dates() -> dict[str, bool]:
    seeds, means = range(1, 11), []
    print(f"{'ai_avg':8}{'memetic':>9}{'its s':>7}{'in a fifth':>12}{'in as long':>12}")
    for name in TWELVE:
        theirs = _solve_all([(name, DATED | {"algorithm": "memetic", "seed": seed}) for seed in seeds])
        seconds = fmean(result.seconds for result in theirs)
        ours = [
            _solve_all([(name, DATED | {"seed": seed, "seconds": seconds / by}) for seed in seeds]) for by in (5, 1)
        ]
        means.append(row := [fmean(result.value for result in own) for own in (theirs, *ours)])
        print(f"{name:8}{row[0]:9.4f}{seconds:7.2f}{row[1]:12.4f}{row[2]:12.4f}", flush=True)
    theirs, fifth, equal = map(fmean, zip(*means, strict=True))
    matched, better = sum(row[1] >= row[0] for row in means), sum(row[2] > row[0] for row in means)
    print(
        f"{'mean':8}{theirs:9.4f}{'':7}{fifth:12.4f}{equal:12.4f}\nAs good on {matched}, and better in equal time"
        f" on {better}"
    )
    return {"memetic's mean in a fifth of its time": fifth >= theirs, "better on 10": better >= 10}


def plateau() -> dict[str, bool]:
    """Each due date ends just where a near-optimal schedule still agrees with it a little."""
    left = []
    for name in TWELVE:
        witness = fjsp.solve(public(name), generations=100, seed=99)
        ends = {row.job: row.end for row in witness.schedule}
        dates = {job: DueDate((end.low, end.mode + 1)) for job, end in ends.items()}
        shop = replace(
            public(name), jobs=tuple(replace(job, due=dates[n]) for n, job in enumerate(public(name).jobs, 1))
        )
        theirs, ours = (
            fjsp.solve(shop, own, objective="ai_min", **stop) for own, stop in (("memetic", {}), (None, {"seconds": 2}))
        )
        print(f"{name:8} ai_min: memetic {theirs.value:.3f}, ours {ours.value:.3f}", flush=True)
        left += [ours.value > 0] * (theirs.value == 0)
    return {f"off the plateau ({sum(left)} of {len(left)})": bool(left) and all(left)}


def flexible() -> dict[str, bool]:
    runs = [(name, {"seconds": 30, "max": "rank"}) for name in LEI | BRANDIMARTE]
    values = {name: result.value for (name, _), result in zip(runs, _solve_all(runs), strict=True)}
    gap = 100 * fmean(values[name] / best - 1 for name, best in BRANDIMARTE.items())
    print(values, f"\nBrandimarte's: {gap:.2f}% above the best known")
    return {
        "Lei's published": all(values[name] <= best for name, best in LEI.items()),
        "Brandimarte's within 1%": gap <= 1,
    }


def huge() -> dict[str, bool]:
    rng, seconds = Random(1), 10

    def route() -> list[object]:
        times = [(machine, rng.randint(5, 99)) for machine in rng.sample(range(1, 51), 50)]
        return [
            [{"machine": m, "duration": [time - rng.randint(0, 4), time, time + rng.randint(0, 9)]}]
            for m, time in times
        ]

    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "huge.json")).write_text(
            json.dumps({"machines": 50, "jobs": [{"operations": route()} for _ in range(200)]})
        )
        command = [sys.executable, "-m", "fjsp", "solve", path, "--seconds", str(seconds), "--json"]
        fjsp.solve("ft06")
        began, peak = perf_counter(), 0
        with Path(folder, "out").open("w") as out, psutil.Popen(command, stdout=out) as process:
            while process.poll() is None:
                with suppress(psutil.Error):
                    peak = max(peak, process.memory_info().rss)
                sleep(0.02)
        wall, result = perf_counter() - began, json.loads(Path(folder, "out").read_text())
    print(
        f"200x50: {result['seconds']:.2f} s of search, {wall:.1f} s in all, {peak / 1e6:.0f} MB, gap"
        f" {100 * result['gap']:.2f}%"
    )
    return {"within 1% of its time": result["seconds"] <= 1.01 * seconds, "under 500 MB": peak < 500e6}


if __name__ == "__main__":
    parts = [
        part
        for part in (sakawa, due_dates, plateau, flexible, huge)
        if part.__name__ in sys.argv or not set(sys.argv[1:]) - {"--record"}
    ]
    sys.exit(max([verdict(part()) for part in parts]))
