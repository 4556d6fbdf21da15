"""The runs of one algorithm on one instance, under names that stay apart over several folders."""

import json
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fjsp.analysis.fronts import IndicatorSettings, RunFronts, indicator_settings, points_of, scale_key
from fjsp.analysis.grouping import grouped
from fjsp.analysis.simulation import SimulatedRun
from fjsp.analysis.statistics.indicators import FrontScale
from fjsp.analysis.statistics.verdicts import Values
from fjsp.analysis.stored_runs import StoredRuns, read_result
from fjsp.analysis.summary import RunSummary, best_run, marked_unchecked, summarise, summarise_outside
from fjsp.extend.sources import digest_of
from fjsp.inputs.errors import InputError, warn
from fjsp.inputs.text import unused_name
from fjsp.instances.layouts.json_writing import power_hash
from fjsp.model.objective import Goal, Goals
from fjsp.model.problem import Problem
from fjsp.model.result import Result
from fjsp.results.folder import ResultsFolder
from fjsp.study.front_reference import REFERENCE_POINT
from fjsp.study.plan import GroupDraft, RunGroup, Study
from fjsp.study.schema import IndicatorKeys


class ComparisonTerms(NamedTuple):
    """What runs must have in common to be compared with each other."""

    block: str
    objective: str
    max: str
    due_dates: str
    """Empty if the objective cannot depend on them."""
    folder: str
    """Empty unless the targets are that folder's own means."""


@dataclass(frozen=True, eq=False)
class RunSet:
    """The stored runs of one algorithm on one instance. Every table, chart and MLflow figure starts from these."""

    group: RunGroup
    rows: pa.Table
    planned: int
    instance: str
    algorithm: str
    fronts: RunFronts | None = field(default=None, kw_only=True)
    """For a front as the objective. They depend on other runs too, so `with_fronts` adds them."""

    @staticmethod
    def of(group: RunGroup, rows: pa.Table, study: Study) -> "RunSet":
        return RunSet(group, rows, study.replications(group), group.instance, group.label)

    @property
    def problem(self) -> Problem:
        return self.group.task.problem

    @property
    def judged_by(self) -> Goals:
        """What tells how good a run is: its objective, or for a front an indicator."""
        assert bool(self.fronts) == self.problem.objective.is_front
        return Goals((self.fronts.indicator,)) if self.fronts else self.problem.objective

    @property
    def family(self) -> str | None:
        return self.problem.instance.family

    @property
    def finished(self) -> pa.Table:
        """The rows of the successful runs, by replication, so that nothing depends on the order in which they ended."""
        return self.rows.filter(pc.equal(self.rows["status"], "ok")).sort_by("replication")

    @cached_property
    def values(self) -> Values:
        """The values of what the runs are judged by, in the order of `finished`."""
        if self.fronts:
            return self.fronts.indicators[self.fronts.indicator.measure]
        values = self.rows["value"].to_numpy()[np.argsort(self.rows["replication"].to_numpy())]
        return np.asarray(values[~np.isnan(values)])

    def measured(self, goal: Goal) -> Values:
        return self.values if self.fronts else np.asarray(self.finished[goal.column].to_numpy())

    @cached_property
    def summary(self) -> RunSummary:
        summary = summarise(self.group, self.rows, self.planned, self.judged_by.goals[0], self.values.tolist())
        return replace(summary, **self._names)

    @property
    def attempts(self) -> int:
        """The runs that there should be: those planned, and any that are stored beyond them."""
        return self.summary.runs + self.summary.failed + self.summary.missing

    @property
    def _names(self) -> dict[str, Any]:
        return {"instance": self.instance, "algorithm": self.algorithm}


@dataclass(frozen=True, eq=False)
class FolderRunSet(RunSet):
    """A run set in a results folder, under names that tell it from those of other folders."""

    stored: StoredRuns
    terms: ComparisonTerms
    folder: str
    is_waiting: bool
    """Whether it waits for the runs behind a mean. Its group is then a stand-in, with no runs."""
    _simulated: dict[int, list[SimulatedRun]] = field(default_factory=dict, init=False)

    @property
    def _names(self) -> dict[str, Any]:
        has_other_name = self.is_waiting or self.fronts or (self.problem.objective.own and not self.group.aims_at_mean)
        return super()._names | ({"objective": self.terms.objective} if has_other_name else {})

    @property
    def shown_name(self) -> str:
        """The algorithm's name as a reader sees it."""
        return marked_unchecked(self.algorithm) if isinstance(self, OutsideRunSet) else self.algorithm

    def simulated(self, samples: int | None) -> list[SimulatedRun]:
        """Simulate each finished run under sampled durations. Without `samples` the list is empty.

        So it is for fronts, since no one schedule stands for such a run.
        """
        if samples and not self.fronts and samples not in self._simulated and len(self.values):
            runs = self.stored.simulate(self.group, samples)
            self._simulated[samples] = [replace(run, instance=self.instance, algorithm=self.algorithm) for run in runs]
        return self._simulated.get(samples or 0, [])

    def best(self) -> Result:
        if self.fronts:
            return self.result(self.finished["run_id"][self.fronts.best_place].as_py())
        row = best_run(self.group, self.rows)
        assert row
        return self.result(row["run_id"])

    def result(self, run_id: str) -> Result:
        run = self.rows.filter(pc.equal(self.rows["run_id"], run_id))
        return read_result(self.stored, self.group, run, self.algorithm)


@dataclass(frozen=True, eq=False, kw_only=True)
class OutsideRunSet(FolderRunSet):
    """Results from elsewhere: a run set with no stored rows, and so no schedules to check.

    Its `group`, `stored` and `terms` are those of stored runs on the same problem, whose comparison it joins.
    """

    source: str
    """The file's path."""
    reported: Values
    """The runs' results. There are none if the file gives only `statistics`."""
    statistics: Mapping[str, float]
    doubts: tuple[str, ...]
    """What cannot be right about the figures."""
    notes: tuple[str, ...]
    """How the file was read."""

    @staticmethod
    def beside(other: FolderRunSet, algorithm: str, **given: Any) -> "OutsideRunSet":
        no_rows = other.rows.slice(0, 0)
        return OutsideRunSet(
            other.group, no_rows, 0, other.instance, algorithm, other.stored, other.terms, "", False, **given
        )

    @cached_property
    def values(self) -> Values:
        return self.reported

    @cached_property
    def summary(self) -> RunSummary:
        summary = summarise_outside(self.group, self.values.tolist(), self.statistics)
        return replace(summary, **self._names, source=self.source)


def stored_only(run_sets: Iterable[FolderRunSet]) -> list[FolderRunSet]:
    return [run_set for run_set in run_sets if not isinstance(run_set, OutsideRunSet)]


def outside_only(run_sets: Iterable[FolderRunSet]) -> list[OutsideRunSet]:
    return [run_set for run_set in run_sets if isinstance(run_set, OutsideRunSet)]


_RunSet = TypeVar("_RunSet", bound=RunSet)


def with_fronts(
    run_sets: Sequence[_RunSet], settings: IndicatorSettings, read: Callable[[_RunSet], list[pa.Table]]
) -> list[_RunSet]:
    """Give the run sets that have fronts those fronts, on the scale of all the runs on their instance.

    `read` gives the rows of `fronts` for each finished run of a run set.
    """
    of_fronts = (run_set for run_set in run_sets if run_set.problem.objective.is_front)
    measured: dict[_RunSet, _RunSet] = {}
    for members in grouped(of_fronts, lambda each: scale_key(each.instance, each.group)).values():
        problem, goals = members[0].problem, members[0].problem.objective.goals
        fronts = {each: [points_of(rows, goals) for rows in read(each)] for each in members}
        pooled = np.concatenate([np.empty((0, len(goals))), *(front for each in fronts.values() for front in each)])
        fixed = settings.reference.points(members[0].instance, problem)
        scale = FrontScale(goals, pooled, fixed, settings.reference_point)
        measured |= {each: replace(each, fronts=RunFronts(fronts[each], scale, settings.indicator)) for each in members}
    return [measured.get(run_set, run_set) for run_set in run_sets]


def read_folder(folder: ResultsFolder, study: Study) -> list[FolderRunSet]:
    return folder_run_sets({study.name: StoredRuns(folder, study)})


def folder_run_sets(folders: Mapping[str, StoredRuns], given: IndicatorKeys | None = None) -> list[FolderRunSet]:
    found = [
        (name, stored, draft, stored.known.get(draft, draft.group))
        for name, stored in folders.items()
        for draft in stored.study.drafts
    ]
    measures = {(own.name, own.revision) for *_, group in found if (own := group.task.problem.objective.own)}
    edited = {name for name, count in Counter(name for name, _ in measures).items() if count > 1}
    all_terms = [_terms(draft, name if len(folders) > 1 else "", edited) for name, _, draft, _ in found]
    all_terms = _with_one_order_of_measures(all_terms)
    shops = {id(shop): shop for *_, group in found if (shop := group.task.problem.instance).is_power_inferred}
    powers = Counter(name for name, _ in {(shop.name, power_hash(shop)) for shop in shops.values()})
    hashes = [_data_of(group, bool(measures), powers[group.instance] > 1) for *_, group in found]
    versions = Counter(name for name, _ in set(zip((group.instance for *_, group in found), hashes, strict=True)))
    labelled = [(name, terms, group) for (name, *_, group), terms in zip(found, all_terms, strict=True)]
    clashing = _clashing_labels(labelled)
    has_corrected_doublets = any(group.doublet_pair == "middle" for *_, group in found)
    taken = {group.label for *_, group in found}

    def label(group: RunGroup, folder: str) -> str:
        return unused_name(f"{group.label} ({folder})", taken) if group.label in clashing else group.label

    def instance(group: RunGroup, own_hash: str) -> str:
        # Beside a later folder, the outdated doublets must not pass for the same problem.
        outdated = " [last pair]" * (group.doublet_pair == "last" and has_corrected_doublets)
        return group.instance + f" [{own_hash[:8]}]" * (versions[group.instance] > 1) + outdated

    run_sets = []
    for (name, stored, draft, group), terms, own_hash in zip(found, all_terms, hashes, strict=True):
        is_waiting, names = draft not in stored.known, (instance(group, own_hash), label(group, name))
        rows = stored.runs.slice(0, 0) if is_waiting else stored.rows(group)
        planned = stored.study.replications(group)
        run_sets.append(FolderRunSet(group, rows, planned, *names, stored, terms, name, is_waiting))
    return _judged(run_sets, given or IndicatorKeys())


def _judged(run_sets: list[FolderRunSet], given: IndicatorKeys) -> list[FolderRunSet]:
    def read(run_set: FolderRunSet) -> list[pa.Table]:
        columns = ["run_id", *(goal.column for goal in run_set.problem.objective.goals)]
        return run_set.stored.of_each_run("fronts", run_set.finished, columns)

    if not (problems := [(each.instance, each.problem) for each in run_sets if each.problem.objective.is_front]):
        if asked := given.model_dump(exclude_none=True):
            raise InputError(f"{next(iter(asked))} is for fronts, and these results have none")
        return run_sets
    settings = indicator_settings({each.stored.folder.path: each.stored.study for each in run_sets}, given)
    if given.reference:
        settings.reference.check(problems)
    if given.reference_point and any(row.kind == REFERENCE_POINT for row in settings.reference.rows):
        warn(f"the reference point {given.reference_point:g} is used only where the reference file has none")
    return with_fronts(run_sets, settings, read)


def _with_one_order_of_measures(all_terms: list[ComparisonTerms]) -> list[ComparisonTerms]:
    """Give fronts of the same measures the name of the first, so that folders which order them otherwise compare."""
    names: dict[frozenset[str], str] = {}

    def named(terms: ComparisonTerms) -> ComparisonTerms:
        measures = frozenset(terms.objective.removeprefix("pareto(").removesuffix(")").split(","))
        return terms._replace(objective=names.setdefault(measures, terms.objective))

    return [named(terms) if terms.objective.startswith("pareto(") else terms for terms in all_terms]


def _data_of(group: RunGroup, with_names: bool, with_power: bool) -> str:
    """Hash an instance's data, with its names where a user's objective could read them, and its powers if they vary."""
    shop = group.task.problem.instance
    facts = [shop.job_names, shop.machine_names] if with_names and (shop.job_names or shop.machine_names) else []
    facts += [(power_hash(shop),)] * with_power
    return digest_of(json.dumps([group.instance_fingerprint, *facts]).encode()) if facts else group.instance_fingerprint


def _terms(draft: GroupDraft, folder: str, edited: Collection[str]) -> ComparisonTerms:
    """Return a group's terms. Users' objectives that share a name, and not their code, are told apart."""
    group, problem = draft.group, draft.group.task.problem
    objective, owner = (draft.objective, folder) if group.aims_at_mean else (str(problem.objective), "")
    if (own := problem.objective.own) and own.name in edited:
        objective = objective.replace(own.name, f"{own.name} [{own.revision}]", 1)
    due_dates = problem.due_dates if own or problem.objective.needs_due_dates else ""
    return ComparisonTerms(group.block, objective, problem.rule, due_dates, owner)


def _clashing_labels(groups: Sequence[tuple[str, ComparisonTerms, RunGroup]]) -> set[str]:
    """Return the labels that two folders use on the same problem, or for different settings."""
    folders: dict[tuple[str, ComparisonTerms, str], set[str]] = defaultdict(set)
    setups: dict[tuple[str, ComparisonTerms], dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    if len({folder for folder, *_ in groups}) > 1:
        for folder, terms, group in groups:
            folders[group.label, terms, group.instance].add(folder)
            setups[group.label, terms][folder].add(f"{group.task.algorithm.name} {group.parameters}")
    twice = {label for (label, *_), each in folders.items() if len(each) > 1}
    return twice | {label for (label, _), each in setups.items() if len(set(map(frozenset, each.values()))) > 1}
