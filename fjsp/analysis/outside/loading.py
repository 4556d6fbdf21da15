"""Turns files of results from elsewhere into run sets beside the stored ones."""

import os
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from fjsp.analysis.outside.doubts import check_range, doubts_about
from fjsp.analysis.outside.matching import NoMatch, StoredProblems
from fjsp.analysis.outside.reading import OutsideFile, ReportedFigure, read_outside_file
from fjsp.analysis.run_sets import FolderRunSet, OutsideRunSet
from fjsp.inputs.errors import InputError, located, warn
from fjsp.inputs.text import unused_name

_MOST_WARNINGS = 20


def outside_run_sets(paths: Sequence[Path], stored: Sequence[FolderRunSet]) -> list[OutsideRunSet]:
    """Read the files, and warn of what is left out and of what cannot be right."""
    resolved = [path.resolve() for path in paths]
    if twice := [path for path, whole in zip(paths, resolved, strict=True) if resolved.count(whole) > 1]:
        raise InputError(f"{twice[0]}: this file is named twice")
    if not paths:
        return []
    problems, run_sets = StoredProblems(stored), []
    for file in map(read_outside_file, paths):
        with located(str(file.path)):
            matched, left_out = _matched(file, problems)
            file = file._replace(notes=[*file.notes, *_other_names(matched)])
            remarks: list[str] = []
            found = [each for key, figures in matched.items() for each in _run_set(file, *key, figures, remarks)]
        for messages in (file.notes, [doubt for each in found for doubt in each.doubts], left_out, remarks):
            _warn_of(file.path, list(dict.fromkeys(messages)))
        run_sets += found
    return _under_own_names(run_sets, {run_set.algorithm for run_set in stored})


def _warn_of(path: Path, messages: Sequence[str]) -> None:
    for message in messages[:_MOST_WARNINGS]:
        warn(f"{path}: {message}")
    if more := len(messages[_MOST_WARNINGS:]):
        warn(f"{path}: {more:,} more like the last")


def _matched(
    file: OutsideFile, problems: StoredProblems
) -> tuple[dict[tuple[FolderRunSet, str], list[ReportedFigure]], list[str]]:
    """Group a file's figures by the problem that they join and by their algorithm, and say which join none."""
    joined: dict[object, list[FolderRunSet]] = {}
    matched, left_out = defaultdict(list), []
    for each in file.figures:
        if (key := (each.instance, each.terms)) not in joined:
            try:
                with located(each.place):
                    joined[key] = problems.matching(each.instance, dict(each.terms))
            except NoMatch as cause:
                joined[key] = []
                left_out.append(f"{each.place}: {cause}, so its results are left out")
        for beside in joined[key]:
            matched[beside, each.algorithm].append(each)
    return _in_one_letter_case(matched, left_out), left_out


def _other_names(matched: dict[tuple[FolderRunSet, str], list[ReportedFigure]]) -> Iterator[str]:
    """Say which instances of a file have joined results of another name, letter case aside."""
    pairs = {
        f"{each.instance!r} is taken as {beside.instance}": None
        for (beside, _), figures in matched.items()
        for each in figures
        if each.instance.casefold() not in (beside.instance.casefold(), beside.group.instance.casefold())
    }
    if pairs:
        yield f"the instance {', '.join(pairs)}"


def _in_one_letter_case(
    matched: dict[tuple[FolderRunSet, str], list[ReportedFigure]], remarks: list[str]
) -> dict[tuple[FolderRunSet, str], list[ReportedFigure]]:
    """Take `TS` and `ts` for one algorithm, unless both are on one instance, as `hGA` and `HGA` may be."""
    counts = Counter((beside, _folded(name)) for beside, name in matched)
    apart, firsts = {name for (_, name), count in counts.items() if count > 1}, dict[str, str]()
    names = {}
    for _, name in matched:
        first, is_apart = firsts.setdefault(_folded(name), name), _folded(name) in apart
        names[name] = name if is_apart else first
        if name != first:
            remarks.append(f"{first!r} and {name!r} are taken as {'two algorithms' if is_apart else 'one algorithm'}")
    return {(beside, names[name]): figures for (beside, name), figures in matched.items()}


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().rstrip(".")


def _run_set(
    file: OutsideFile, beside: FolderRunSet, algorithm: str, figures: Sequence[ReportedFigure], remarks: list[str]
) -> Iterator[OutsideRunSet]:
    """Yield the run set of one algorithm on one instance; or nothing, if the figures have no result."""
    check_range(figures, beside.judged_by.goals[0])
    ends = ("worst", "best") if beside.judged_by.goals[0].maximised else ("best", "worst")
    synonyms, kept = dict(zip(("min", "max"), ends, strict=True)), dict[tuple[str, str], ReportedFigure]()
    for each in figures:
        if each.figure.is_fuzzy and beside.problem.instance.is_crisp:
            raise InputError(
                f"{each.place}: {each.algorithm} has three numbers in one cell, but {beside.instance} has no fuzzy"
                " times; give each its own column, such as best, mean and worst"
            )
        statistic = synonyms.get(each.statistic, each.statistic)
        first = kept.setdefault((statistic, each.run if statistic == "value" else ""), each)
        if first.figure.value != each.figure.value:
            what = "the same run" if statistic == "value" else f"the {statistic}"
            raise InputError(
                f"{each.place}: {what} of {algorithm} on {each.instance} differs from that in {first.place}; remove"
                " one, rename one algorithm, or put the results of single runs under value"
            )
        if first.place != each.place:
            remarks.append(f"{each.place} repeats {first.place}, and counts once")
    runs = [each for (statistic, _), each in kept.items() if statistic == "value"]
    statistics = {statistic: each for (statistic, _), each in kept.items() if statistic != "value"}
    if runs and statistics:
        key, other = next(iter(statistics.items()))
        raise InputError(
            f"{other.place}: {algorithm} on {other.instance} has both a run's value and its {key}; give either value,"
            " with a row for each run, or mean"
        )
    if runs or statistics.keys() - {"runs", "std"}:
        yield OutsideRunSet.beside(
            beside,
            algorithm,
            source=os.fsencode(file.path).decode(errors="backslashreplace"),
            reported=np.array([run.figure.value for run in runs]),
            statistics={key: each.figure.value for key, each in statistics.items()},
            doubts=tuple(doubts_about(runs, statistics, beside.problem)),
            notes=tuple(file.notes),
        )


def _under_own_names(run_sets: Sequence[OutsideRunSet], stored_labels: Collection[str]) -> list[OutsideRunSet]:
    """Add its file's name to an algorithm that stored runs have too, or that two files have on one instance."""
    counts = Counter((each.algorithm, each.instance, each.terms) for each in run_sets)
    clashing = {name for (name, *_), count in counts.items() if count > 1 or name in stored_labels}
    taken, names = {*stored_labels, *(each.algorithm for each in run_sets)}, {}
    for name, source in dict.fromkeys((each.algorithm, each.source) for each in run_sets if each.algorithm in clashing):
        label = unused_name(f"{name} ({Path(source).stem})", taken)
        taken.add(label)
        names[name, source] = label
        warn(f"{source}: other results have the name {name!r} too, so these are called {label!r}")
    return [replace(each, algorithm=names.get((each.algorithm, each.source), each.algorithm)) for each in run_sets]
