"""What every method needs to score a schedule: the shop, the goals and a timetable to fill."""

from fjsp.inputs.garbage import without_collecting
from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.rows import Scores
from fjsp.kernels.schedule.callback import ObjectiveCallback, build_callback, score_own
from fjsp.kernels.schedule.goals import GoalArrays, build_goals
from fjsp.kernels.schedule.scoring import score
from fjsp.kernels.schedule.shop import Shop, TickScale, build_shop
from fjsp.kernels.schedule.timetable import Timetable, build_timetable
from fjsp.model.problem import Problem


class ScoringContext(Struct):
    """A problem as arrays, with a timetable to fill."""

    shop: Shop
    goals: GoalArrays
    table: Timetable
    callback: ObjectiveCallback | None


@without_collecting()
def build_context(problem: Problem, ticks: TickScale) -> ScoringContext:
    shop = build_shop(problem.instance, ticks)
    goals, table = build_goals(problem, shop, ticks), build_timetable(shop, ticks)
    return ScoringContext(shop, goals, table, build_callback(problem))


@step
def score_table(context: ScoringContext, row: Scores) -> None:
    score(context.goals, context.table, row)
    if context.callback is not None:
        score_own(context.callback, context.goals, context.table, row)
