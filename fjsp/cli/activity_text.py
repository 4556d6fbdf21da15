"""A running study's activity in words, which are the same under the bar, in a log and in `fjsp status`."""

from fjsp.cli.display import clock_text, time_left_text
from fjsp.results.activity import LongRun, StudyActivity


def left_text(activity: StudyActivity) -> str:
    """Return the time that is left by now, or nothing if it is not known."""
    now = activity.counted_down()
    if (text := time_left_text(now.seconds_left, now.is_lower_bound)) and now.most_seconds_left:
        return f"{clock_text(now.least_seconds_left or 0)} to {clock_text(now.most_seconds_left)} left"
    return text


def step_text(activity: StudyActivity) -> str:
    """Return what the study does other than running, if anything."""
    return f"Compiling {', '.join(activity.compiling)}" if activity.compiling else activity.step or ""


def long_run_lines(activity: StudyActivity, width: int | None = None) -> list[str]:
    """Return a line for each long run. To fit a width, titles are cut short, and never figures."""
    lines = []
    for run in activity.long_runs:
        reached, title = f" #{run.replication}: {_reached(run)}", run.title
        if width and len(title) > (room := max(4, width - 2 - len(reached))):
            title = f"{title[: room - 3]}..."
        lines.append(f"  {title}{reached}")
    return lines + [f"  and {activity.further_long_runs} more under way"] * bool(activity.further_long_runs)


def _reached(run: LongRun) -> str:
    share = "under way" if run.share is None else f"{int(100 * run.share)}% done"
    return share if run.best is None else f"{share}, best {run.best:.8g}"
