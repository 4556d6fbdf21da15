"""`fjsp status`"""

import json
from dataclasses import asdict

from fjsp.cli.options import FolderArgument, JsonOption

_ERRORS_SHOWN = 5


def status(folder: FolderArgument, as_json: JsonOption = False) -> None:
    """Show how far a study has come, also while it runs."""
    from fjsp.cli.activity_text import left_text, long_run_lines, step_text
    from fjsp.cli.display import print_table
    from fjsp.results.folder import STUDY, ResultsFolder
    from fjsp.results.status import read_status

    found = read_status(ResultsFolder(folder))
    activity = found.activity
    if as_json:
        print(json.dumps(asdict(found) | {"activity": activity and activity.to_dict()}))
        return
    counts = ("planned", "done", "failed", "checkpointed")
    rows = [(line.title, *(str(getattr(line, count)) for count in counts)) for line in found.lines]
    print_table(("instance and algorithm", *counts), rows, text_columns=1)
    failed = f", {found.failed} failed" * bool(found.failed) + f", {found.lost} lost" * bool(found.lost)
    print(f"\nStudy {found.study}: {found.state}, with {found.done} of {found.planned} runs done{failed}.")
    if activity:
        left = left_text(activity)
        nodes = ", ".join(activity.nodes) or "no node"
        print(f"Process {activity.pid} on {activity.host} has {activity.cpus} CPU(s) on {nodes}{left and ', '}{left}.")
        if step := step_text(activity):
            print(f"{step}.")
        for line in long_run_lines(activity):
            print(line)
    for error, count in list(found.errors.items())[:_ERRORS_SHOWN]:
        print(f"  {count} failed with {error}")
    if found.state in ("stopped", "failed"):
        print(f"'fjsp run' with {folder / STUDY} does the rest.")
