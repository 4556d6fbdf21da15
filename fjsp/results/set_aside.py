"""Opens a folder's `superseded` as a results folder of its own, so that earlier runs compare with the present ones."""

import json
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fjsp.inputs.errors import InputError, warn
from fjsp.results.folder import MANIFEST, ResultsFolder
from fjsp.results.parts import DatasetParts
from fjsp.results.rebuilding import GroupRebuilder
from fjsp.results.run_index import RunIndex
from fjsp.results.stored_groups import StoredGroup, stored_groups
from fjsp.results.superseding import SUPERSEDED
from fjsp.study.plan import GroupDraft, RunGroup, Study


def open_results(path: Path) -> ResultsFolder:
    """Open a results folder, or the runs that were set aside in one."""
    whole = path.resolve()
    if whole.name == SUPERSEDED and (whole.parent / MANIFEST).exists() and not (whole / MANIFEST).exists():
        return SetAsideFolder(path)
    return ResultsFolder(path)


@dataclass(frozen=True)
class _EarlierGroup(RunGroup):
    """A group that was set aside. Its label says so, and its id is still that of its rows."""

    stored: StoredGroup = field(kw_only=True)

    @property
    def id(self) -> str:
        return self.stored.id


class _EarlierStudy(Study):
    """The groups that were set aside. Each was planned up to its last stored run."""

    def replications(self, group: RunGroup) -> int:
        assert isinstance(group, _EarlierGroup)
        return group.stored.last_replication


class SetAsideFolder(ResultsFolder):
    """The runs that were set aside in a results folder. Their study is pieced together from their rows."""

    def __init__(self, path: Path) -> None:
        self._present = ResultsFolder(path.resolve().parent)
        self.path, self.parts, self.manifest = path, DatasetParts(path), self._present.manifest

    def study(self, with_code: bool = False) -> Study:
        present = self._present.study()
        if not (stored := stored_groups(self.parts, RunIndex.of(self.parts).group_ids)):
            raise InputError(f"{self.path}: no runs are set aside")
        rebuilder = GroupRebuilder(self._present.path, present.document["seed"])
        found = [(each, *rebuilt) for each in stored if (rebuilt := rebuilder.rebuild(each))]
        if lost := sum(each.runs for each in stored) - sum(each.runs for each, *_ in found):
            message = f"{self.path}: {lost} runs are left out, since their study's seed or their instance is not known"
            if not found:
                raise InputError(message)
            warn(message)
        labels = _earlier_labels([group for _, group, _ in found])
        drafts, entries = [], defaultdict[str, dict[str, Any]](dict)
        for (each, group, entry), label in zip(found, labels, strict=True):
            keys = {key: getattr(group, key) for key in RunGroup.__dataclass_fields__} | {"label": label}
            drafts.append(GroupDraft(_EarlierGroup(**keys, stored=each), each.objective, None, {}))
            entries[each.block][label] = entry.document() | {"label": label}
        blocks = [{"name": name, "algorithms": list(each.values())} for name, each in entries.items()]
        document = {key: present.document[key] for key in ("indicator", "reference_point") if key in present.document}
        runs = max(each.last_replication for each in stored)
        return _EarlierStudy(present.name, runs, None, False, tuple(drafts), document | {"blocks": blocks}, {})

    def groups(self, study: Study, run_index: RunIndex) -> list[RunGroup]:
        return list(study.groups().values())


def _earlier_labels(groups: Sequence[RunGroup]) -> list[str]:
    """Label each version of an algorithm: `rkga (earlier)`, or from the oldest `rkga (earlier 1)` and so on."""
    versions: dict[str, dict[Hashable, int]] = defaultdict(dict)
    numbers = [
        versions[group.label].setdefault(version, len(versions[group.label]) + 1)
        for group, version in zip(groups, _versions(groups), strict=True)
    ]
    return [
        f"{group.label} (earlier {number})" if len(versions[group.label]) > 1 else f"{group.label} (earlier)"
        for group, number in zip(groups, numbers, strict=True)
    ]


def _versions(groups: Sequence[RunGroup]) -> Iterator[Hashable]:
    """Yield what is the same for the groups that one entry of a study had on its instances.

    Limits and targets may differ by instance. Groups that differ only in those go together by their age, unless some
    instances have more of them than others.
    """

    def configuration(group: RunGroup) -> Hashable:
        problem, settings = group.task.problem, json.dumps(group.parameters | {"stop": list(group.task.stop.limits)})
        terms = problem.rule, problem.due_dates, problem.objective.without_targets
        return group.block, group.label, group.task.algorithm.name, group.study_seed, settings, terms

    configurations, counts = list(map(configuration, groups)), defaultdict[Hashable, Counter[str]](Counter)
    for key, group in zip(configurations, groups, strict=True):
        counts[key][group.instance] += 1
    uneven = {key for key, each in counts.items() if len(set(each.values())) > 1}
    ages: Counter[Hashable] = Counter()
    for key, group in zip(configurations, groups, strict=True):
        version = (key, group.task.stop, str(group.task.problem.objective)) if key in uneven else key
        ages[version, group.instance] += 1
        yield version, ages[version, group.instance]
