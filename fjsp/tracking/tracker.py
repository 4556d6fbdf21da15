"""Brings MLflow up to date with a results folder. It can be stopped and started again at any point."""

import hashlib
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache

import pyarrow as pa
import pyarrow.compute as pc

from fjsp.analysis.fronts import IndicatorSettings, indicator_settings, scale_key
from fjsp.analysis.report.folder import PAGE
from fjsp.analysis.run_sets import RunSet, with_fronts
from fjsp.analysis.statistics.traces import MOST_RUNS
from fjsp.analysis.summary import best_run
from fjsp.analysis.tables.csv_file import REPORT
from fjsp.analysis.tables.families import summarise_families
from fjsp.analysis.tables.outside_files import OUTSIDE_FILES
from fjsp.inputs.errors import InputError
from fjsp.results.copies import without_copies
from fjsp.results.folder import ResultsFolder
from fjsp.results.parts import split
from fjsp.results.run_index import RunIndex
from fjsp.study.plan import RunGroup, split_run_id
from fjsp.tracking import curves, front_records, records
from fjsp.tracking.live_runs import LiveRuns
from fjsp.tracking.logged_runs import LoggedRuns
from fjsp.tracking.protocol import MlflowRun, MlflowStore

_SUMMARIES_WITH_REPORT = 8
_FRONTS_AT_A_TIME = 10
"""Each has a chart to draw, and the tracker can stop only between such chunks."""
_SUMMARY_REVISION = 2
"""It rises when summaries gain something, so that those which are logged already get it too."""


class Tracker:
    """Logs the runs, summaries and report of a folder that MLflow does not have yet."""

    def __init__(self, folder: ResultsFolder, store: MlflowStore) -> None:
        self._folder, self._study = folder, folder.study()
        self._read: dict[str, pa.Table] = {}
        self._runs: dict[str, pa.Table] = {}
        """Each part's rows, without copies."""
        self._stamps: dict[str, tuple[int, int]] = {}
        self._groups: dict[str, RunGroup] = {}
        self._unlogged_parts: set[str] = set()
        self._unsummarised_groups: set[str] = set()
        self._schedules = lru_cache(maxsize=2)(lambda part, _: folder.parts.by_run("schedules", part))
        self._fronts = lru_cache(maxsize=8)(lambda part, _: folder.parts.by_run("fronts", part))
        self._traces = lru_cache(maxsize=8)(lambda part, _: folder.parts.by_run("traces", part))
        self._live_runs = LiveRuns(folder.path)
        begun = self._live_runs.run_ids
        self._read_folder(begun)
        groups = self._unsummarised_groups | (_groups_of(begun) & self._groups.keys())
        current = groups | {self._summary_id(self._groups[key]) for key in groups}
        self._logged_runs = LoggedRuns(
            store, folder.manifest["id"], current, lambda run_id: run_id in begun or not self._not_stored([run_id])
        )

    def catch_up(self, final: bool) -> Iterator[None]:
        """Log what is new, and yield wherever it is safe to stop.

        Until `final`, the runs under way are shown, and only whole groups are summarised.
        """
        advanced = self._live_runs.advanced() if self._study.tracks_runs and not final else []
        self._read_folder(advanced)
        yield from self._live_runs.log(self._not_stored(advanced), self._groups, self._logged_runs)
        has_news = bool(self._unlogged_parts)
        for part in sorted(self._unlogged_parts):
            if self._study.tracks_runs:
                yield from self._log_part(part)
            self._unlogged_parts.remove(part)
        if final:
            self.stop_live_runs()
        # Any candidate of a tuning may get further runs.
        if self._unsummarised_groups and (final or (has_news and not self._study.raced_runs)):
            yield from self._summarise(final)
        if final:
            yield from self._attach_report()

    def stop_live_runs(self) -> None:
        """Mark the runs that were under way as stopped. They go on as the same MLflow runs if the study is resumed."""
        self._logged_runs.stop_live_runs()

    def _not_stored(self, run_ids: list[str]) -> list[str]:
        if not (run_ids and self._runs):
            return run_ids
        stored = pa.concat_tables(self._runs.values())["run_id"]
        return sorted(set(run_ids).difference(stored.filter(pc.is_in(stored, pa.array(run_ids))).to_pylist()))

    def _attach_report(self) -> Iterator[None]:
        """Attach the report.

        An experiment holds no files, so the first summaries get it, and any that has an older one.
        """
        if (self._folder.path / REPORT / OUTSIDE_FILES).exists():
            return  # MLflow shows only what the folder has stored.
        try:
            page = (self._folder.path / REPORT / PAGE).read_bytes()
        except FileNotFoundError:
            return
        logged_runs, digest = self._logged_runs, hashlib.sha256(page).hexdigest()[:16]
        summaries = [
            key for key in dict.fromkeys(map(self._summary_id, self._groups.values())) if key in logged_runs.parents
        ]
        for key in dict.fromkeys([*summaries[:_SUMMARIES_WITH_REPORT], *logged_runs.reports]):
            if logged_runs.reports.get(key) != digest:
                logged_runs.attach_report(key, page, digest)
                yield

    def _read_folder(self, begun: Iterable[str]) -> None:
        """Read the new parts, and find the groups of their runs and of those that have begun."""
        parts = self._folder.parts
        stamps = parts.stamps()
        self._read = {part: rows for part, rows in self._read.items() if part in stamps}
        self._unlogged_parts &= stamps.keys()
        for part, stamp in stamps.items():
            if self._stamps.get(part) != stamp:
                rows = parts.read("runs", part)
                self._read[part] = rows.append_column("part", pa.repeat(part, rows.num_rows))
                self._unlogged_parts.add(part)
                self._unsummarised_groups.update(rows["group_id"].unique().to_pylist())
        if stamps != self._stamps:
            self._runs, self._stamps = without_copies(parts, self._read), stamps
        if not self._unsummarised_groups | _groups_of(begun) <= self._groups.keys():
            if self._study.raced_runs:
                # A tuning's study grows while it runs.
                self._study = self._folder.study()
            self._groups = {
                group.id: group for group in self._folder.groups(self._study, RunIndex(self._runs.values()))
            }

    def _log_part(self, part: str) -> Iterator[None]:
        runs, logged_runs = self._runs[part], self._logged_runs
        is_new = [not logged_runs.has_run(run_id, *attempt) for run_id, attempt in _attempts(runs)]
        if not any(is_new):
            return
        traces, schedules = self._traces(part, self._stamps[part]), self._schedules(part, self._stamps[part])
        fronts, migrations = self._fronts(part, self._stamps[part]), self._folder.parts.by_run("migrations", part)
        size = min(logged_runs.chunk, _FRONTS_AT_A_TIME) if fronts else logged_runs.chunk
        for chunk in runs.filter(is_new).to_batches(size):
            new = []
            for row in chunk.to_pylist():
                group, run_id = self._groups[row["group_id"]], row["run_id"]
                history = traces.get(run_id), migrations.get(run_id)
                if run_id in fronts:
                    record = front_records.run_record(group, row, *history, fronts[run_id])
                else:
                    record = records.run_record(group, row, *history, schedules.get(run_id))
                new.append((group.id, record))
            firsts = {key: record.start for key, record in reversed(new) if key not in logged_runs.parents}
            logged_runs.add_parents(
                {key: records.parent_record(self._groups[key], start) for key, start in firsts.items()}
            )
            logged_runs.add_runs(new)
            yield

    def _summary_id(self, group: RunGroup) -> str:
        """Return the id of a group's summary.

        Where only summaries are tracked, a family's algorithm has one for all its instances.
        """
        if self._study.tracks_runs or self._study.raced_runs or not group.task.problem.instance.family:
            return group.id
        return self._family_ids[group.kind]

    @cached_property
    def _family_ids(self) -> dict[tuple[str, ...], str]:
        members = defaultdict(list)
        for draft in self._study.drafts:
            members[draft.group.kind].append(draft.group.id)
        return {kind: f"family-{hashlib.sha256(str(ids).encode()).hexdigest()[:16]}" for kind, ids in members.items()}

    def _summarise(self, final: bool) -> Iterator[None]:
        rows = split(pa.concat_tables(self._runs.values()), "group_id") if self._runs else {}
        units: dict[tuple[str, ...], list[RunGroup]] = defaultdict(list)
        for group in self._groups.values():
            units[(group.id,) if self._summary_id(group) == group.id else group.kind[:2]].append(group)
        fronts = [group for group in self._groups.values() if group.task.problem.objective.is_front]
        on_scale: dict[Hashable, list[RunGroup]] = defaultdict(list)
        for group in fronts:
            on_scale[scale_key(group.instance, group)].append(group)
        peers = {group.id: members for members in on_scale.values() for group in members}
        news, measured = set(self._unsummarised_groups), dict[str, RunSet]()
        for unit, groups in units.items():
            # The indicators of a front depend on all the runs that share its scale.
            sources = {each.id: each for group in groups for each in peers.get(group.id, [group])}
            is_whole = all(len(rows.get(key, ())) >= self._study.replications(each) for key, each in sources.items())
            if (final or is_whole) and not news.isdisjoint(sources.keys() & rows.keys()):
                fresh = [each for key, each in sources.items() if key in rows and key not in measured]
                measured |= {each.group.id: each for each in self._run_sets(fresh, rows)}
                if stored := [measured[group.id] for group in groups if group.id in rows]:
                    yield from self._log_group(*stored) if len(unit) == 1 else self._log_family(stored)
                self._unsummarised_groups.difference_update(each.group.id for each in stored)

    def _run_sets(self, groups: Sequence[RunGroup], rows: dict[str, pa.Table]) -> list[RunSet]:
        run_sets = [RunSet.of(group, rows[group.id], self._study) for group in groups]
        return with_fronts(run_sets, self._indicator_settings, self._fronts_of)

    @cached_property
    def _indicator_settings(self) -> IndicatorSettings:
        return indicator_settings({self._folder.path: self._study})

    def _fronts_of(self, run_set: RunSet) -> list[pa.Table]:
        runs = run_set.finished.select(["part", "run_id"]).to_pylist()
        try:
            return [self._fronts(run["part"], self._stamps[run["part"]])[run["run_id"]] for run in runs]
        except KeyError as lacking:
            raise InputError(f"{self._folder.path}: the front of {lacking} is missing; see 'fjsp verify'") from None

    def _log_group(self, run_set: RunSet) -> Iterator[None]:
        group, digest = run_set.group, _digest([run_set])
        if self._logged_runs.summaries.get(group.id) != digest:
            if run_set.fronts:
                record = front_records.group_summary(run_set, run_set.fronts)
            else:
                record = self._with_best(records.group_summary(run_set), group, run_set.rows)
            self._logged_runs.summarise(group.id, self._with_curve(record, run_set), digest)
            yield

    def _log_family(self, run_sets: Sequence[RunSet]) -> Iterator[None]:
        # Each algorithm's deviation from the best depends on the runs of all.
        digest = _digest(run_sets)
        measure = run_sets[0].judged_by.goals[0].measure
        for figure in (figure for figure in summarise_families(run_sets, {}) if figure.measure == measure):
            members = [run_set for run_set in run_sets if run_set.algorithm == figure.algorithm]
            if self._logged_runs.summaries.get(key := self._summary_id(members[0].group)) != digest:
                self._logged_runs.summarise(key, records.family_summary(members, figure), digest)
                yield

    def _with_curve(self, record: MlflowRun, run_set: RunSet) -> MlflowRun:
        runs = run_set.finished.slice(0, MOST_RUNS).select(["part", "run_id"]).sort_by("part").to_pylist()
        found = (self._traces(run["part"], self._stamps[run["part"]]).get(run["run_id"]) for run in runs)
        # A program's runs have no trace.
        if not (traces := [trace for trace in found if trace]):
            return record
        return replace(record, curve=curves.median_curve(run_set.group, pa.concat_tables(traces), record.start))

    def _with_best(self, record: MlflowRun, group: RunGroup, rows: pa.Table) -> MlflowRun:
        best = best_run(group, rows)
        schedule = best and self._schedules(best["part"], self._stamps[best["part"]]).get(best["run_id"])
        # A chart for each of a tuning's candidates would take longer than their runs.
        if not (best and schedule) or self._study.raced_runs:
            return record
        tags = {**record.tags, "best_replication": str(best["replication"])}
        return replace(record, tags=tags, files=records.best_files(group, best, schedule))


def _groups_of(run_ids: Iterable[str]) -> set[str]:
    return {split_run_id(run_id)[0] for run_id in run_ids}


def _attempts(runs: pa.Table) -> list[tuple[str, tuple[str, int]]]:
    """Each run's id with its status and start, which tell one attempt at it from another."""
    rows = runs.select(["run_id", "status", "started"]).to_pylist()
    return [(row["run_id"], (records.STATUS[row["status"]], records.milliseconds(row))) for row in rows]


def _digest(run_sets: Sequence[RunSet]) -> str:
    """Hash all that a summary depends on."""
    facts: list[object] = [_SUMMARY_REVISION, *sorted(_attempts(pa.concat_tables(each.rows for each in run_sets)))]
    for fronts in (each.fronts for each in run_sets if each.fronts and each.fronts.points):
        figures = [values.tolist() for values in fronts.indicators.values()]
        facts += [fronts.indicator.measure, figures, front_records.scale_tags(fronts.scale)]
    return hashlib.sha256(str(facts).encode()).hexdigest()[:16]
