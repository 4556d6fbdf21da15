"""How far a study has come, from its folder alone."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal

from fjsp.results.activity import StudyActivity, is_running, read_activity
from fjsp.results.checkpoints import CheckpointStore
from fjsp.results.copies import read_runs
from fjsp.results.folder import ResultsFolder
from fjsp.results.run_index import COLUMNS, RunIndex
from fjsp.study.plan import split_run_id


@dataclass
class StatusRow:
    """The counts of runs for one algorithm on one instance, or on a family."""

    title: str
    planned: int = 0
    done: int = 0
    failed: int = 0
    checkpointed: int = 0


@dataclass(frozen=True)
class StudyStatus:
    """What `fjsp status` shows: a study's state, and its counts of planned, done and failed runs."""

    study: str
    state: Literal["running", "finished", "failed", "stopped"]
    planned: int
    done: int
    failed: int
    activity: StudyActivity | None
    lines: list[StatusRow]
    errors: dict[str, int]
    """How many runs failed with each."""
    lost: int
    """The runs that the folder once had, and now lacks."""


def read_status(folder: ResultsFolder) -> StudyStatus:
    running, study, run_index = (
        is_running(folder.path),
        folder.study(),
        RunIndex(read_runs(folder.parts, COLUMNS).values()),
    )
    groups = study.groups(run_index)
    failures = run_index.planned_failures(study)
    failed = Counter(run.group.id for run, _ in failures)
    checkpointed = Counter(split_run_id(run_id)[0] for run_id in CheckpointStore(folder.path).run_ids)
    lines: dict[tuple[str, ...], StatusRow] = {}
    for draft in study.drafts:
        line = lines.setdefault(draft.group.kind, StatusRow(draft.group.kind_title))
        line.planned += study.replications(draft.group)
        if group := groups.get(draft):
            line.done += run_index.done(study, [group])
            line.failed += failed[group.id]
            line.checkpointed += checkpointed[group.id]
    done, is_through = sum(line.done for line in lines.values()), not any(run_index.lacking(study, groups.values()))
    return StudyStatus(
        study=study.name,
        state="running" if running else "stopped" if not is_through else "failed" if failures else "finished",
        planned=study.size,
        done=done,
        failed=len(failures),
        activity=read_activity(folder.path) if running else None,
        lines=list(lines.values()),
        errors=dict(Counter(error for _, error in failures).most_common()),
        lost=len(folder.record.lost(groups.values(), run_index)),
    )
