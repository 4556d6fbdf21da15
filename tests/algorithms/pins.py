"""Seeded runs of every algorithm over a spread of shops, and their recorded results.

`python -m tests.algorithms.pins` records the runs that `pinned.json` lacks. The name of a run has its algorithm's
revision, so a result can be recorded anew only by raising that.
"""

import hashlib
import json
import random
import warnings
from pathlib import Path
from typing import NamedTuple

import fjsp
from fjsp.algorithms.registry import ALGORITHMS
from tests.helpers import instance_of, with_lags

FILE = Path(__file__).with_name("pinned.json")


def _shop(jobs, stages, *, flow=False, parallel=1, release=0, unit=1):
    rng = random.Random(f"{jobs} {stages} {flow} {parallel}")
    machines = stages * parallel if flow else stages

    def option(machine):
        mode = rng.randint(4, 30)
        times = mode - rng.randint(0, 3), mode, mode + rng.randint(0, 5)
        return {"machine": machine + 1, "duration": [time * unit for time in times]}

    def job():
        route = range(stages) if flow else rng.sample(range(stages), stages)
        steps = [[at * parallel + k if flow else (at + k) % stages for k in range(parallel)] for at in route]
        due = rng.randint(17 * stages, 17 * (stages + jobs // parallel))
        dates = {"release": rng.randint(0, release) * unit, "due": [due * unit, (due + 30) * unit]}
        return dates | {"operations": [list(map(option, step)) for step in steps]}

    return {"machines": machines, "jobs": [job() for _ in range(jobs)]}


def _maintained(data, resumable=False):
    windows = [{"machine": m, "start": 9 * m, "end": 9 * m + 6, "period": 70} for m in range(1, data["machines"] + 1)]
    return data | {"maintenance": windows, "resumable": resumable}


_ONE_ORDER = {"permutation": True}
SHOPS = {
    "job shop": (_shop(10, 7, release=20), "componentwise"),
    "job shop by rank": (_shop(10, 7), "rank"),
    "job shop of long times": (_shop(8, 6, unit=10**6), "rank"),
    "many jobs": (_shop(30, 6), "componentwise"),
    "large shop": (_shop(75, 20), "componentwise"),
    "maintenance": (_maintained(_shop(10, 6)), "rank"),
    "resumable maintenance": (_maintained(_shop(10, 6), resumable=True), "rank"),
    "flexible shop": (_shop(10, 6, parallel=3, release=20), "componentwise"),
    "flow shop": (_shop(24, 5, flow=True), "componentwise"),
    "hybrid flow shop": (_shop(24, 3, flow=True, parallel=2, release=30), "componentwise"),
    "one job order": (_shop(24, 5, flow=True) | _ONE_ORDER, "componentwise"),
    "set-ups": (with_lags(_shop(9, 5, parallel=2), 2), "componentwise"),
    "set-ups in one job order": (with_lags(_shop(22, 4, flow=True), 3) | _ONE_ORDER, "componentwise"),
    "set-ups and maintenance": (_maintained(with_lags(_shop(22, 3, flow=True, parallel=2), 4)), "rank"),
}
_JOB_SHOPS = ("job shop", "job shop by rank", "maintenance", "resumable maintenance")
_WITH_LOADS = ("set-ups", "set-ups in one job order", "set-ups and maintenance")
_OF_TIMES = ("makespan", "ai_min", "ai_avg", "max_tardiness", "mean_tardiness", "max_idleness", "mean_flow_time")
_OF_LOADS = ("makespan", "weighted_tardiness", "max_workload", "energy", "makespan<=260,total_workload")
_GOALS = "makespan<=200,ai_avg>=0.9,max_idleness"
_SMALL = {"population": 12}


class Pin(NamedTuple):
    algorithm: str
    shop: str
    objective: str
    settings: dict
    generations: int

    @property
    def name(self):
        settings = "".join(f" {key}={value}" for key, value in self.settings.items())
        return f"{self.algorithm} r{ALGORITHMS[self.algorithm].revision}{settings}: {self.shop}, {self.objective}"

    def run(self):
        """The value, the evaluations, and a digest of every schedule and of the trace."""
        data, rule = SHOPS[self.shop]
        aim = {"pareto": self.objective} if ALGORITHMS[self.algorithm].needs_front else {"objective": self.objective}
        run = {"settings": self.settings, "seed": 5, "generations": self.generations, "max": rule}
        with warnings.catch_warnings(action="ignore", category=fjsp.InputWarning):
            result = fjsp.solve(instance_of(data), self.algorithm, **run, **aim)
        rows = [(row.machine, row.position) for point in result.front or [result] for row in point.schedule]
        trace = [(point.generation, point.evaluations, round(point.value, 9)) for point in result.trace]
        digest = hashlib.sha256(repr((rows, trace)).encode()).hexdigest()[:12]
        return f"{result.value:.10g} {result.evaluations} {digest}"


def _pins(algorithm, shops, objectives, generations=8, **settings):
    return [Pin(algorithm, shop, objective, settings, generations) for shop in shops for objective in objectives]


_FLOW, _ALTERNATIVES = ["hybrid flow shop"], ["flexible shop", "hybrid flow shop"]
_FEW = ("makespan", "mean_tardiness")
_FOR_FRONTS = ("job shop", "flexible shop", "one job order")
PINS = [
    *_pins("rkga", [shop for shop in SHOPS if shop not in _WITH_LOADS], ("makespan", "ai_avg", _GOALS), **_SMALL),
    *_pins("rkga", _WITH_LOADS, _OF_LOADS, **_SMALL),
    *_pins("rkga", ["job shop"], _OF_TIMES, crossover="tpx"),
    *(pin for name in ("gox", "ppx") for pin in _pins("opga", _JOB_SHOPS, _FEW, crossover=name, **_SMALL)),
    *(pin for name in ("smga", "goal-ga") for pin in _pins(name, _JOB_SHOPS, ("makespan", _GOALS), **_SMALL)),
    *_pins("memetic", _JOB_SHOPS, (*_OF_TIMES, _GOALS), **_SMALL),
    *_pins("memetic", _JOB_SHOPS, _FEW, local_search=False, **_SMALL),
    *_pins("multistart", _JOB_SHOPS, _FEW),
    *_pins("annealing", _JOB_SHOPS, _OF_TIMES, moves=300),
    *(pin for name in ("flow-ga", "flow-memetic", "flow-rkga") for pin in _pins(name, _FLOW, _OF_TIMES, **_SMALL)),
    *_pins("dispatch", _ALTERNATIVES, _FEW, 0),
    *_pins("dispatch", _ALTERNATIVES, _FEW, 0, job_rule="atc", machine_rule="min-total-atc"),
    *_pins("rule-ga", _ALTERNATIVES, (*_FEW, "max_workload"), **_SMALL),
    *(
        pin
        for name, settings, generations in [("nsga2", _SMALL, 8), ("moead", _SMALL, 8), ("pareto-memetic", {}, 40)]
        for shops, measures in [(_FOR_FRONTS, "makespan,mean_tardiness"), (["set-ups"], "makespan,energy")]
        for pin in _pins(name, shops, [measures], generations, **settings)
    ),
    *_pins("tabu-memetic", ["job shop", "flexible shop", "maintenance"], (*_OF_TIMES, _GOALS), 40),
    *_pins("tabu-memetic", ["many jobs", "large shop", "flow shop", *_FLOW, "one job order"], (*_FEW, "ai_avg"), 60),
    *_pins("tabu-memetic", _WITH_LOADS, _OF_LOADS, 60),
]


def recorded():
    return json.loads(FILE.read_text()) if FILE.exists() else {}


if __name__ == "__main__":
    known = recorded()
    FILE.write_text(json.dumps({pin.name: known.get(pin.name) or pin.run() for pin in PINS}, indent=0) + "\n")
