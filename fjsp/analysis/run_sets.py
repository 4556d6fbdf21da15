"""The runs of one algorithm on one instance, under names that stay apart over several folders."""

import json
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fjsp.analysis.simulation import SimulatedRun
from fjsp.analysis.statistics.verdicts import Values
from fjsp.analysis.stored_runs import StoredRuns
from fjsp.analysis.summary import RunSummary, best_run, summarise
from fjsp.extend.sources import digest_of
from fjsp.instances.catalogue.bounds import measure_bound
from fjsp.instances.layouts.json_writing import power_hash
from fjsp.model.objective import Goal
from fjsp.model.problem import Problem
from fjsp.model.result import Result, TracePoint
from fjsp.model.schedule import machine_orders, time_orders
from fjsp.results.datasets import stored_result
from fjsp.results.folder import ResultsFolder
from fjsp.study.plan import GroupDraft, RunGroup, Study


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

    @staticmethod
    def of(group: RunGroup, rows: pa.Table, study: Study) -> "RunSet":
        return RunSet(group, rows, study.replications(group), group.instance, group.label)

    @property
    def problem(self) -> Problem:
        return self.group.task.problem

    @property
    def family(self) -> str | None:
        return self.problem.instance.family

    @property
    def finished(self) -> pa.Table:
        """The rows of the successful runs, by replication, so that nothing depends on the order in which they ended."""
        return self.rows.filter(pc.equal(self.rows["status"], "ok")).sort_by("replication")

    @cached_property
    def values(self) -> Values:
        """The objective's values, in the order of `finished`."""
        values = self.rows["value"].to_numpy()[np.argsort(self.rows["replication"].to_numpy())]
        return np.asarray(values[~np.isnan(values)])

    def measured(self, goal: Goal) -> Values:
        return np.asarray(self.finished[goal.column].to_numpy())

    @cached_property
    def summary(self) -> RunSummary:
        return replace(summarise(self.group, self.rows, self.planned), **self._names)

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
    _simulated: dict[int, list[SimulatedRun]] = field(default_factory=dict)

    @property
    def _names(self) -> dict[str, Any]:
        has_other_name = self.is_waiting or (self.problem.objective.own and not self.group.aims_at_mean)
        return super()._names | ({"objective": self.terms.objective} if has_other_name else {})

    def simulated(self, samples: int | None) -> list[SimulatedRun]:
        """Simulate each finished run under sampled durations. Without `samples` the list is empty."""
        if samples and samples not in self._simulated and len(self.values):
            runs = self.stored.simulate(self.group, samples)
            self._simulated[samples] = [replace(run, instance=self.instance, algorithm=self.algorithm) for run in runs]
        return self._simulated.get(samples or 0, [])

    def best(self) -> Result:
        row = best_run(self.group, self.rows)
        assert row
        run = self.rows.filter(pc.equal(self.rows["run_id"], row["run_id"]))
        found = stored_result(self.group, row, self.stored.read("schedules", run))
        trace = self.stored.read("traces", run).sort_by("generation").drop_columns("run_id").to_pylist()
        found = replace(found, algorithm=self.algorithm, trace=tuple(TracePoint(**point) for point in trace))
        problem, goal = found.problem, found.problem.objective.goals[0]
        if goal.own:
            return found
        # The stored figures are floats, and only exact ones can be held against a bound.
        schedule = time_orders(problem.instance, machine_orders(found.schedule), problem.rule)
        exact = replace(found, schedule=schedule, exact=problem.measure(schedule))
        return exact.with_bound(measure_bound(problem, goal.measure))


def read_folder(folder: ResultsFolder, study: Study) -> list[FolderRunSet]:
    return folder_run_sets({study.name: StoredRuns(folder, study)})


def folder_run_sets(folders: Mapping[str, StoredRuns]) -> list[FolderRunSet]:
    found = [
        (name, stored, draft, stored.known.get(draft, draft.group))
        for name, stored in folders.items()
        for draft in stored.study.drafts
    ]
    measures = {(own.name, own.revision) for *_, group in found if (own := group.task.problem.objective.own)}
    edited = {name for name, count in Counter(name for name, _ in measures).items() if count > 1}
    all_terms = [_terms(draft, name if len(folders) > 1 else "", edited) for name, _, draft, _ in found]
    shops = {id(shop): shop for *_, group in found if (shop := group.task.problem.instance).is_power_inferred}
    powers = Counter(name for name, _ in {(shop.name, power_hash(shop)) for shop in shops.values()})
    hashes = [_data_of(group, bool(measures), powers[group.instance] > 1) for *_, group in found]
    data: dict[str, set[str]] = defaultdict(set)
    for (*_, group), own_hash in zip(found, hashes, strict=True):
        data[group.instance].add(own_hash)
    labelled = [(name, terms, group) for (name, *_, group), terms in zip(found, all_terms, strict=True)]
    clashing = _clashing_labels(labelled)
    has_corrected_doublets = any(group.doublet_pair == "middle" for *_, group in found)
    taken = {group.label for *_, group in found}

    def label(group: RunGroup, folder: str) -> str:
        text = f"{group.label} ({folder})" if group.label in clashing else group.label
        while group.label in clashing and text in taken:
            text += "'"
        return text

    def instance(group: RunGroup, own_hash: str) -> str:
        # Beside a later folder, the outdated doublets must not pass for the same problem.
        outdated = " [last pair]" * (group.doublet_pair == "last" and has_corrected_doublets)
        return group.instance + f" [{own_hash[:8]}]" * (len(data[group.instance]) > 1) + outdated

    run_sets = []
    for (name, stored, draft, group), terms, own_hash in zip(found, all_terms, hashes, strict=True):
        is_waiting, names = draft not in stored.known, (instance(group, own_hash), label(group, name))
        rows = stored.runs.slice(0, 0) if is_waiting else stored.rows(group)
        planned = stored.study.replications(group)
        run_sets.append(FolderRunSet(group, rows, planned, *names, stored, terms, name, is_waiting))
    return run_sets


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
