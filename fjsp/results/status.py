"""How far a study has come, from its folder alone."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal

from fjsp.results.activity import Activity, is_running, read_activity
from fjsp.results.checkpoints import Checkpoints
from fjsp.results.folder import ResultsFolder
from fjsp.results.ledger import Ledger
from fjsp.study.plan import split_run_id


@dataclass
class Line:
    """An algorithm on an instance, or on a family."""

    title: str
    planned: int = 0
    done: int = 0
    failed: int = 0
    checkpointed: int = 0


@dataclass(frozen=True)
class Status:
    study: str
    state: Literal["running", "finished", "failed", "stopped"]
    planned: int
    done: int
    failed: int
    activity: Activity | None
    lines: list[Line]
    errors: dict[str, int]
    """How many runs failed with each."""


def read_status(folder: ResultsFolder) -> Status:
    running, study, ledger = is_running(folder.path), folder.study(), Ledger.of(folder.parts)
    groups = study.groups(ledger)
    current = {group.id for group in groups.values()}
    failures = {key: error for key, error in ledger.failures.items() if key[0] in current and key[1] <= study.runs}
    failed = Counter(group for group, _ in failures)
    checkpointed = Counter(split_run_id(run_id)[0] for run_id in Checkpoints(folder.path).run_ids)
    lines: dict[tuple[str, ...], Line] = {}
    for draft in study.drafts:
        line = lines.setdefault(draft.group.kind, Line(draft.group.kind_title))
        line.planned += study.replications(draft.group)
        if group := groups.get(draft):
            line.done += ledger.done(study, [group])
            line.failed += failed[group.id]
            line.checkpointed += checkpointed[group.id]
    done, is_through = sum(line.done for line in lines.values()), not any(ledger.lacking(study, groups.values()))
    return Status(
        study=study.name,
        state="running" if running else "stopped" if not is_through else "failed" if failures else "finished",
        planned=study.size,
        done=done,
        failed=len(failures),
        activity=read_activity(folder.path) if running else None,
        lines=list(lines.values()),
        errors=dict(Counter(failures.values()).most_common()),
    )
