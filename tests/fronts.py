"""Results folders whose fronts have measures that a test chooses, so that their indicators can be worked by hand."""

import json
from dataclasses import replace
from datetime import UTC, datetime
from fractions import Fraction

import fjsp
from fjsp.model.metrics import Metrics
from fjsp.model.result import FrontSnapshot, TracePoint
from fjsp.model.tfn import TFN
from fjsp.results.outcome import RunOutcome
from tests.helpers import store_study

# Scaled, these are (0, 1), (0.25, 0.5), (1, 0) and (0.5, 0.75), (0.75, 0.25).
FRONTS = {"nsga2": [(10, 0), (15, 0.5), (30, 1)], "moead": [(20, 0.25), (25, 0.75)], "rkga": [(12, 0.125)]}
HYPERVOLUMES = {"nsga2": 0.585, "moead": 0.385}
STUDY = {
    "name": "small",
    "runs": 5,
    "instances": ["gonzalez-3x2"],
    "pareto": ["makespan", "ai_min"],
    "stop": {"generations": 2},
    "algorithms": ["nsga2", "moead"],
}


def store_fronts(out, points=lambda run: FRONTS[run.group.task.algorithm.name], **changes):
    """`points` gives a run's pairs of makespan and ai_min, or None for a failure."""
    schedule = fjsp.evaluate("gonzalez-3x2", "1 2 3 2 3 1")

    def outcome(run):
        if (pairs := points(run)) is None:
            return RunOutcome(datetime.now(UTC), error="it failed")
        problem = run.group.task.problem

        def point(makespan, ai_min):
            values = schedule.exact.values | {"makespan": Fraction(makespan), "ai_min": Fraction(ai_min)}
            values |= {problem.objective.own.name: Fraction(makespan)} if problem.objective.own else {}
            exact = Metrics(TFN(*[makespan] * 3), values)
            return replace(schedule, problem=problem, exact=exact, generations=2, evaluations=20, seconds=1.0)

        front = sorted((point(*pair) for pair in pairs), key=lambda each: problem.objective.key(each.exact))
        result = replace(front[0], trace=(TracePoint(0, 10, 0.5, front[0].value),))
        if problem.objective.is_front:
            keys = [list(map(float, problem.objective.key(each.exact))) for each in front]
            snapshots = FrontSnapshot(0, 10, 0.5, keys[:1]), FrontSnapshot(2, 20, 1.0, keys)
            result = replace(result, front=tuple(front), front_trace=snapshots)
        return RunOutcome(datetime.now(UTC), result)

    path = out.with_suffix(".yaml")
    path.write_text(json.dumps({key: value for key, value in (STUDY | changes).items() if value is not None}))
    return store_study(path, out, outcome).path
