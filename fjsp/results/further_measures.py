"""Works out the further measures for runs that were stored before their study had columns for them."""

from operator import itemgetter

import pyarrow as pa

from fjsp.model.metrics import FURTHER_MEASURES, measure
from fjsp.model.schedule import orders_of, time_orders
from fjsp.results.datasets import PLAIN_FORMAT, SCHEMAS, Row, identity_of
from fjsp.results.run_index import RunIndex
from fjsp.results.writer import ResultsWriter
from fjsp.study.plan import Run, Study

_KEY = ("block", "instance", "instance_hash", "max", "due_dates", "algorithm")
_ALWAYS_MEASURED = ("total_workload", "max_workload")
_key = itemgetter(*_KEY)


def fill_in_further_measures(writer: ResultsWriter, study: Study) -> None:
    """A later block may take its target from their mean, so this must come before the study's groups are worked out."""
    if writer.parts.format <= PLAIN_FORMAT:
        return
    groups = (draft.group for draft in study.drafts)
    problems = {_key(identity_of(Run(group, 1))): group.task.problem for group in groups}

    def is_lacking(row: Row) -> bool:
        is_empty = row["status"] == "ok" and all(row[name] is None for name in _ALWAYS_MEASURED)
        return is_empty and _key(row) in problems

    parts, columns = writer.parts, ("status", *_KEY, *_ALWAYS_MEASURED)
    names = [name for name in parts.names() if any(map(is_lacking, parts.read("runs", name, columns).to_pylist()))]
    for name in names:
        rows, schedules = parts.read("runs", name).to_pylist(), parts.by_run("schedules", name)
        for row in (row for row in rows if is_lacking(row) and row["run_id"] in schedules):
            problem = problems[_key(row)]
            places = schedules[row["run_id"]].select(["position", "machine", "job", "operation"]).to_pydict().values()
            schedule = time_orders(problem.instance, orders_of(zip(*places, strict=True)), problem.rule)
            values = measure(problem.instance, schedule, problem.rule).values
            own = problem.objective.own
            row |= {key: float(values[key]) for key in FURTHER_MEASURES if key in values and key != (own and own.name)}
        writer.replace_runs(name, pa.Table.from_pylist(rows, SCHEMAS["runs"]))
    if names:
        writer.run_index = RunIndex.of(parts)
