"""What `fjsp run --dry-run` shows."""

from collections import defaultdict
from pathlib import Path

from rich.progress import MofNCompleteColumn

from fjsp.analysis.study_size import size_notes
from fjsp.analysis.tables.wording import counted
from fjsp.cli.display import print_table, progress_bar
from fjsp.results.changes import FolderChanges, RunChange, foresee_changes
from fjsp.results.claiming import existing_folder
from fjsp.results.run_index import RunIndex
from fjsp.results.superseding import SUPERSEDED
from fjsp.study.estimate import estimate_runs
from fjsp.study.plan import GroupDraft, Study

_MOST_CHANGES = 30


def print_plan(study: Study, folder: Path) -> None:
    results = existing_folder(folder, study)
    changes = foresee_changes(results, study) if results else FolderChanges(study, RunIndex(), [], [])
    study, stored = changes.study, changes.run_index
    groups, kinds = study.groups(stored), defaultdict(list)
    with progress_bar(MofNCompleteColumn()) as bar:
        task = bar.add_task("Compiling, and timing short trials")
        estimates = estimate_runs(study, groups, lambda tried, of: bar.update(task, completed=tried, total=of))
    missing = {
        d: study.replications(d.group) - stored.done(study, [groups[d]] if d in groups else []) for d in study.drafts
    }
    for draft in study.drafts:
        kinds[draft.group.kind].append(draft)

    def cost(drafts: list[GroupDraft]) -> str:
        hours = sum(missing[draft] * estimates[draft].core_seconds for draft in drafts) / 3600
        is_floor = any(missing[draft] and estimates[draft].is_floor for draft in drafts)
        text = f"{hours:,.0f}" if hours >= 10 else f"{hours:.2g}" if hours >= 1e-4 or not hours else "< 0.0001"
        return "over " * is_floor + text

    rows = []
    for first, *others in kinds.values():
        stop = str(groups[first].task.stop) if first in groups else f"waits for mean({', '.join(first.sources)})"
        islands, to_do = first.group.islands, sum(missing[draft] for draft in (first, *others))
        title = first.group.kind_title
        rows.append((title, stop, str(islands.count if islands else "-"), str(to_do), cost([first, *others])))
    print_table(("instance and algorithm", "stop", "islands", "runs to do", "core-hours"), rows, text_columns=2)
    print(
        f"\nStudy {study.name}: {study.size} runs, {sum(missing.values())} to do, into {folder}. Nothing was written."
    )
    print(f"Estimated core-hours: {cost(list(study.drafts))}, from a short trial of each line on this machine.")
    for note in size_notes(study):
        print(f"Note: {note}")
    _print_changes("would be kept", changes.kept)
    _print_changes(f"would be set aside, in {folder / SUPERSEDED}", changes.set_aside)


def _print_changes(fate: str, changes: list[RunChange]) -> None:
    if changes:
        print(f"\n{counted(sum(change.runs for change in changes), 'stored run')} {fate}:")
    for change in changes[:_MOST_CHANGES]:
        where = ", ".join(change.instances) if len(change.instances) <= 3 else f"{len(change.instances)} instances"
        print(f"  {change.label} on {where}, {counted(change.runs, 'run')}: {change.reason}")
    if len(changes) > _MOST_CHANGES:
        print(f"  and those of {len(changes) - _MOST_CHANGES} more labels")
