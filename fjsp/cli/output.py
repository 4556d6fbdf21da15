"""How `solve` and `evaluate` show a result."""

import json
import math
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from fjsp.inputs.errors import InputError
from fjsp.inputs.files import write_atomically
from fjsp.instances.catalogue.best_known import best_known
from fjsp.instances.layouts.schedule_files import check_schedule_path, schedule_file
from fjsp.model.metrics import title_of
from fjsp.model.result import Front, Result
from fjsp.model.schedule import machine_orders
from fjsp.model.short_tables import cell_text


def check_outputs(instance: str, gantt: Path | None, out: Path | None) -> None:
    """Check the output paths before the search, so that a typo does not cost its result."""
    if gantt:
        from fjsp.analysis.plots.gantt.files import check_chart_path

        check_chart_path(gantt)
    if out:
        check_schedule_path(out)
        if any(
            os.path.exists(each) and out.exists() and out.samefile(each)
            for each in (instance, instance.rpartition(":")[0])
        ):
            raise InputError(f"{out}: this is the instance's own file; give --out another")


def show_result(
    result: Result, as_json: bool, gantt: Path | None, out: Path | None, point: int = 1, **gantt_arguments: Any
) -> None:
    """Print a result, and write its schedule. Of a front, that is the schedule of one point."""
    print(json.dumps(result.to_dict()) if as_json else _describe(result))
    if result.front and point > len(result.front):
        raise InputError(f"--point {point}: the front has only {len(result.front)} point(s)")
    chosen, whose = (result.front[point - 1], f" of point {point}") if result.front else (result, "")
    if out:
        write_atomically(out, schedule_file(chosen, out.suffix.lower()))
        if not as_json:
            print(f"\nThe schedule{whose} is in {out}")
    if gantt:
        from fjsp.analysis.plots.gantt.files import save_gantt

        save_gantt(chosen, gantt, **gantt_arguments)
        if not as_json:
            print(f"\nThe Gantt chart{whose} is in {gantt}")


def _front_table(result: Result) -> list[str]:
    table = Front(result.front).short_table()
    caption = table.caption + "; --json has all" * (len(table.rows) < len(result.front)) + ":"
    return [table._replace(caption=caption).text(), "", "--point N, with --out or --gantt, writes a point's schedule."]


def _standing(result: Result) -> Iterator[str]:
    problem, measure = result.problem, result.problem.objective.goals[0].measure
    name = title_of(measure)
    if result.optimal:
        yield f"The {name} is optimal: it meets a bound."
    elif result.bound is not None:
        percent = math.ceil(10_000 * (result.gap or 0)) / 100
        gap = "" if result.gap is None else f", so the gap to the optimum is at most {percent:.2f}%"
        yield f"No schedule's {name} is better than {round(result.bound, 6)}{gap}."
        if measure == "makespan" and (known := best_known(problem.instance, problem.rule)):
            yield f"The best in fjsp's table is {float(known.value)}."


def _describe(result: Result) -> str:
    problem = result.problem
    lines = [f"{problem.instance.name}: {result.algorithm}, objective {problem.objective}, max {problem.rule}"]
    lines[0] += ", one job order" * problem.instance.permutation
    if result.seed is not None:
        effort = f"{result.generations:,} generations, {result.evaluations:,} evaluations, {result.seconds:.2f} s"
        lines.append(f"seed {result.seed}, {effort}")
    if result.front:
        return "\n".join([*lines, "", *_front_table(result)])
    figures = {name: cell_text(value) for name, value in result.metrics.items() if name != "makespan"}
    lines += ["", *(f"{name:<18} {value}" for name, value in {"makespan": result.makespan, **figures}.items())]
    lines += ["", *_standing(result)] * (result.bound is not None)
    lines += ["", "The order on each machine, as job.operation (--json has the times):"]
    shop, orders = problem.instance, machine_orders(result.schedule)
    width, between = max(3, *(len(shop.machine_label(machine)) for machine in orders)), ", " if shop.job_names else " "
    for machine, order in sorted(orders.items()):
        names = (f"{shop.job_label(job)}.{operation}" for job, operation in order)
        lines.append(f"{shop.machine_label(machine):<{width}}  {between.join(names)}")
    return "\n".join(lines)
