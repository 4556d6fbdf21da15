"""The tests' results as rows, each with a sentence that says what it shows."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from fjsp.analysis.comparison import Comparison, InstanceComparison, OverallComparison
from fjsp.analysis.statistics.many_instances import FRIEDMAN, wins_ties_losses
from fjsp.analysis.statistics.one_instance import magnitude
from fjsp.analysis.statistics.verdicts import ALPHA, OmnibusTest, PairVerdict
from fjsp.analysis.tables.caveats import joined, lead_caveats, why_too_few
from fjsp.analysis.tables.columns import JudgedColumns, judged_columns
from fjsp.analysis.tables.wording import counted, listed, stated

_NO_PROOF = "That does not prove them equal."


@dataclass(frozen=True, kw_only=True)
class _InstanceColumns(JudgedColumns):
    """The leading columns of a test on one instance."""

    instance: str


@dataclass(frozen=True, kw_only=True)
class _OverallColumns(JudgedColumns):
    """The leading columns of a test over instances."""

    family: str
    instances: int


@dataclass(frozen=True, kw_only=True)
class _TestColumns:
    """The columns that every test has. A dataclass puts those of its later bases before them."""

    test: str
    first: str | None = None
    second: str | None = None
    verdict: str
    better: str | None = None
    statistic: float | None = None
    p: float | None = None
    p_holm: float | None = None


@dataclass(frozen=True, kw_only=True)
class InstanceTestRow(_TestColumns, _InstanceColumns):
    """A row of `instance_tests.csv`: one test on the runs of one instance."""

    a12: float | None = None
    sentence: str
    time_ratio: float | None = None
    unchecked: bool
    """Whether results from elsewhere are among those tested."""


@dataclass(frozen=True, kw_only=True)
class OverallTestRow(_TestColumns, _OverallColumns):
    """A row of `overall_tests.csv`: one test over the instances."""

    wins: int | None = None
    ties: int | None = None
    losses: int | None = None
    significant_wins: int | None = None
    significant_losses: int | None = None
    sentence: str
    counted: int
    """The shops, or the versions of one shop, that the test counts."""
    time_ratio: float | None = None
    unchecked: bool
    ranked_with: str


def instance_test_rows(comparisons: Iterable[Comparison]) -> Iterator[InstanceTestRow]:
    return (row for whole in comparisons for each in whole.by_instance.values() for row in tests_on(whole, each))


def overall_test_rows(comparisons: Iterable[Comparison]) -> Iterator[OverallTestRow]:
    return (row for each in comparisons for overall in each.overall for row in tests_over(each, overall))


def tests_on(comparison: Comparison, on_instance: InstanceComparison) -> Iterator[InstanceTestRow]:
    common = judged_columns(comparison) | {"instance": on_instance.instance}
    where, found = f"On {on_instance.instance}", on_instance.omnibus
    sentence, count = _omnibus_sentence(where, found, "runs"), len(on_instance.samples)
    if not count:
        sentence = f"{where}, no run has finished."
    elif count - len(on_instance.deterministic) < 2 <= count:
        sentence = f"{where}, {found.test} does not apply: fewer than two of the algorithms are randomised."
    elif on_instance.deterministic and count > 1:
        sentence = _omnibus_sentence(f"{where}, leaving aside the deterministic ones", found, "runs")
    names, stored = on_instance.shown_names, len(on_instance.run_sets)
    if names[stored:]:
        sentence += f" That includes {listed(names[stored:])}."
    if untested := [each.shown_name for each in on_instance.outside if not len(each.values)]:
        sentence += f" No runs are given for {listed(untested)}, so no test on this instance has those results."
    yield InstanceTestRow(**common, **found._asdict(), sentence=sentence, unchecked=count > stored)
    for pair in on_instance.pairs:
        effect = pair.trial.effect
        lead, ahead = max(effect, 1 - effect), names[_leader_first(pair)[0]]
        size = f"; A12 = {lead:.3f}{f' for {ahead}' * (lead > 0.5)}, a {magnitude(lead)} effect"
        sentence = _pair_sentence(where, pair, on_instance, size)
        columns = common | _pair_columns(pair, on_instance)
        yield InstanceTestRow(**columns, a12=effect, sentence=sentence, unchecked=pair.second >= stored)


def tests_over(comparison: Comparison, overall: OverallComparison) -> Iterator[OverallTestRow]:
    names, common = overall.algorithms, judged_columns(comparison)
    common |= {"family": overall.family, "instances": len(overall.by_instance), "counted": len(overall.units)}
    common |= {"unchecked": bool(overall.outside), "ranked_with": ", ".join(overall.outside)}
    if not overall.can_be_tested:
        verdict = "one algorithm" if len(names) < 2 else "too few"
        yield OverallTestRow(**common, test=FRIEDMAN, verdict=verdict, sentence=why_untested(overall))
        return
    where = over(overall)
    if found := overall.omnibus:
        sentence = _omnibus_sentence(where, found, f"{overall.unit_name}s")
        sentence += f" That includes {listed(overall.shown_names[-len(overall.outside) :])}." * bool(overall.outside)
        yield OverallTestRow(**common, **found._asdict(), sentence=sentence)
    clear: Counter[tuple[str, str]] = Counter()
    for on_instance in overall.by_instance:
        labels, pairs = on_instance.algorithms, on_instance.pairs
        clear.update((labels[p.winner], labels[p.first + p.second - p.winner]) for p in pairs if p.winner is not None)
    without_runs = {run_set.algorithm for each in overall.by_instance for run_set in each.means_without_runs}
    for pair in overall.pairs:
        first, second = names[pair.first], names[pair.second]
        were_tested = without_runs.isdisjoint((first, second))
        wins, ties, losses = wins_ties_losses(overall.losses[:, pair.first], overall.losses[:, pair.second])
        ahead, behind = (losses, wins) if _leader_first(pair)[0] == pair.second else (wins, losses)
        record = f"; {counted(ahead, 'win')}, {counted(ties, 'tie')}, {behind:,} loss{'es' * (behind != 1)}"
        yield OverallTestRow(
            **common | {"unchecked": second in overall.outside},
            **_pair_columns(pair, overall),
            wins=wins,
            ties=ties,
            losses=losses,
            significant_wins=clear[first, second] if were_tested else None,
            significant_losses=clear[second, first] if were_tested else None,
            sentence=_pair_sentence(where, pair, overall, record),
        )


def over(overall: OverallComparison) -> str:
    instances = counted(len(overall.by_instance), "instance") + f" of {overall.family}" * bool(overall.family)
    units = f"{counted(len(overall.units), 'shop')} ({instances})" if overall.has_copies else instances
    if overall.unit_name == "version":
        units = f"{counted(len(overall.units), 'version')} of one shop ({overall.family})"
    return f"Over {units}" + f" with results of {listed(overall.outside)}" * overall.is_partial


def why_untested(overall: OverallComparison) -> str:
    if not overall.algorithms:
        return "No run has finished."
    if len(overall.algorithms) == 1:
        have = "results on all the instances" if overall.coverage else "finished runs"
        return f"Only one algorithm has {have}, so there is nothing to compare."
    have = "only one" if overall.by_instance else "none"
    return f"A test over instances needs several on which all the algorithms have run, and there is {have}."


def _pair_columns(pair: PairVerdict, scope: InstanceComparison | OverallComparison) -> dict[str, Any]:
    names = scope.algorithms
    has_p = pair.verdict != "all tied" and pair.trial.least_p < 1
    return {
        "test": pair.trial.test,
        "first": names[pair.first],
        "second": names[pair.second],
        "verdict": pair.verdict,
        "better": None if pair.winner is None else names[pair.winner],
        "p": pair.trial.p if has_p else None,
        "p_holm": pair.p_holm if has_p else None,
        "time_ratio": scope.time_ratio(*(names[place] for place in _leader_first(pair))),
    }


def _leader_first(pair: PairVerdict) -> tuple[int, int]:
    """Return the pair with the one that is ahead first, as a sentence names them."""
    return (pair.second, pair.first) if pair.trial.effect < 0.5 else (pair.first, pair.second)


def _omnibus_sentence(where: str, found: OmnibusTest, units: str) -> str:
    figures = "" if found.p is None else f"({found.test} statistic {found.statistic:z.2f}, {stated(found.p)})"
    return {
        "different": f"{where}, the algorithms are not all equally good {figures}.",
        "not shown": f"{where}, no difference among the algorithms is shown {figures}. {_NO_PROOF}",
        "all tied": f"{where}, all the algorithms tie throughout, so there is nothing to test.",
        "too few": f"{where}, there are too few {units} for {found.test} to show any difference.",
        "one algorithm": f"{where}, only one algorithm has finished runs, so there is nothing to compare.",
    }[found.verdict]


def _pair_sentence(where: str, pair: PairVerdict, scope: InstanceComparison | OverallComparison, more: str) -> str:
    leader, other = _leader_first(pair)
    first, second = scope.shown_names[leader], scope.shown_names[other]
    uncorrected = f", {stated(pair.trial.p)} before the correction" * (pair.trial.p < ALPHA <= pair.p_holm)
    figures = f"({pair.trial.test} test, Holm's {stated(pair.p_holm)}{uncorrected}{more})"
    match pair.verdict:
        case "different":
            return joined(f"{where}, {first} is better than {second} {figures}.", lead_caveats(scope, leader, [other]))
        case "too few":
            return f"{where}, {first} and {second} cannot be told apart {figures}. {why_too_few(pair, scope)}"
        case "all tied":
            return f"{where}, {first} and {second} tie throughout."
        case "no chance":
            return f"{where}, {first} is ahead of {second}. Both are deterministic, so there is no test."
    return f"{where}, no difference between {first} and {second} is shown {figures}. {_NO_PROOF}"
