"""What a comparison shows, and what could mislead, in a few sentences."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

from fjsp.analysis.comparison import Comparison, InstanceComparison, OverallComparison, beaten_by, has_one_number
from fjsp.analysis.report.outside_text import outside_cautions, untested_means
from fjsp.analysis.statistics.indicators import HYPERVOLUME
from fjsp.analysis.statistics.verdicts import signs_needed
from fjsp.analysis.tables.caveats import (
    evaluations_caveat,
    joined,
    lead_caveats,
    leader_and_rest,
    leaders_time_caveat,
    race_caution,
    what_counts,
    why_too_few,
)
from fjsp.analysis.tables.effort import SAME_BUDGET, effort_cautions
from fjsp.analysis.tables.indicators import scales_of
from fjsp.analysis.tables.significance import over
from fjsp.analysis.tables.wording import counted, listed, number
from fjsp.study.front_reference import FRONT, IDEAL
from fjsp.study.plan import OUTDATED_DOUBLETS

_MOST_INSTANCES_NAMED, _MOST_FAMILIES_NAMED = 4, 6


def headlines(comparison: Comparison) -> Iterator[str]:
    by_instance = comparison.finished
    if not by_instance:
        yield "No run has finished."
    by_family = comparison.by_family[: None if len(comparison.by_family) <= 1 + _MOST_FAMILIES_NAMED else 1]
    is_short = len(by_instance) <= _MOST_INSTANCES_NAMED
    yield from (_over_instances(overall) for overall in by_family if overall.can_be_tested and not is_short)
    yield from (_over_instances(overall) for overall in comparison.partial if not is_short)
    if is_short:
        yield from (joined(_on_instance(comparison, each), untested_means(each)) for each in by_instance)
        if by_instance and by_family[0].can_be_tested:
            needed = signs_needed(math.comb(len(by_family[0].algorithms), 2))
            yield (
                f"{len(by_instance)} instances are too few to show that an algorithm is better in general; with"
                f" {len(by_family[0].algorithms)} algorithms, that takes {needed} independent ones."
            )
    elif any(on_instance.pairs for on_instance in by_instance):
        yield _clear_winners(by_instance)
    elif len(names := comparison.by_family[0].algorithms) == 1 and not comparison.outside:
        yield f"Only {names[0]} has finished runs, so there is nothing to compare."
    yield from _beside_references(comparison)


def _against_the_rest(scope: InstanceComparison | OverallComparison) -> str:
    """Say what the tests show of the leader, and whether it had more time."""
    leader, names, pairs = scope.best_first[0], scope.shown_names, scope.pairs
    tests = {pair.first + pair.second - leader: pair for pair in pairs if leader in (pair.first, pair.second)}
    worse = beaten_by(leader, pairs)
    stronger = [names[other] for other, pair in tests.items() if pair.winner == other]

    def having(*verdicts: str) -> list[str]:
        return [names[other] for other, pair in tests.items() if pair.verdict in verdicts]

    beats_many = len(worse) == len(names) - 1 > 3
    beaten = f"all {len(worse)} others" if beats_many else listed([names[i] for i in sorted(worse)])
    too_few = next((pair for pair in tests.values() if pair.verdict == "too few"), None)
    sentences = {
        f"It is significantly better than {beaten}.": worse,
        f"Yet the test of the pair is significantly in favour of {listed(stronger)}.": stronger,
        f"No difference from {listed(having('not shown'))} is shown.": having("not shown"),
        f"It is deterministic, like {listed(having('no chance'))}, so they need no test.": having("no chance"),
        f"It ties throughout with {listed(having('all tied'))}.": having("all tied"),
        f"It cannot be told from {listed(having('too few'))}. {too_few and why_too_few(too_few, scope)}": too_few,
        "One run each allows no test.": not tests,
    }
    caveats = lead_caveats(scope, *leader_and_rest(scope))
    return joined(*(sentence for sentence, applies in sentences.items() if applies), caveats)


def _lead(names: Sequence[str], what: str) -> str:
    return f"{names[0]} has {what}" + f", level with {listed(names[1:])}" * (len(names) > 1)


def _over_instances(overall: OverallComparison) -> str:
    leader, names = overall.best_first[0], overall.shown_names
    level = [names[place] for place in overall.best_first if overall.ranks[place] == overall.ranks[leader]]
    lead = _lead(level, f"the best mean rank ({overall.ranks[leader]:.2f})")
    return f"{over(overall)}, {lead}. {_against_the_rest(overall)}"


def _on_instance(comparison: Comparison, on_instance: InstanceComparison) -> str:
    leader, names = on_instance.best_first[0], on_instance.shown_names
    summary, where = on_instance.samples[leader].summary, f"On {on_instance.instance}"
    if len(names) == 1:
        figures = f"a mean {comparison.measure} of {number(summary.mean)} over {counted(summary.runs or 0, 'run')}"
        return f"{where}, {names[0]} has {figures}" + (
            "." if on_instance.outside else "; there is no other to compare."
        )
    where += ", among the algorithms with runs" * bool(on_instance.means_without_runs)
    level = [names[place] for place in on_instance.best_first if on_instance.means[place] == on_instance.means[leader]]
    mean = f"mean {comparison.measure}" if comparison.has_fronts else "mean"
    what = f"{mean} ({number(summary.mean)})" if has_one_number(comparison.objective) else "runs by the goals"
    return f"{where}, {_lead(level, f'the best {what}')}. {_against_the_rest(on_instance)}"


def _clear_winners(by_instance: Sequence[InstanceComparison]) -> str:
    won = [each for each in by_instance if 0 < len(beaten_by(each.best_first[0], each.pairs)) == len(each.samples) - 1]
    others = "all others" + " with runs" * any(not len(one.values) for each in by_instance for one in each.outside)
    if not won:
        return f"On none of the {len(by_instance):,} instances is one algorithm significantly better than {others}."
    winners = Counter(on_instance.shown_names[on_instance.best_first[0]] for on_instance in won)
    counts = listed([f"{name} on {count:,}" for name, count in winners.most_common()])
    slower = sum(bool(leaders_time_caveat(on_instance)) for on_instance in won)
    unlike = sum(bool(evaluations_caveat(on_instance, *leader_and_rest(on_instance))) for on_instance in won)
    return joined(
        f"Of the {len(by_instance):,} instances, one algorithm is significantly better than {others} on"
        f" {len(won):,}: {counts}.",
        f"On {unlike:,} of those the lead is at equal evaluations, which are not equal work." * bool(unlike),
        f"On {slower:,} of those it took longer than another, so its lead may come from more time." * bool(slower),
    )


def _beside_references(comparison: Comparison) -> Iterator[str]:
    summaries = [run_set.summary for run_set in comparison.run_sets]
    verdicts = [summary.published_in_interval for summary in summaries if summary.published_setup]
    if inside := [verdict for verdict in verdicts if verdict is not None]:
        yield (
            f"Where the method and settings are the paper's, its mean agrees with ours in {sum(inside)} of"
            f" {counted(len(inside), 'case')}: it lies where the mean of a repeat of our runs would, 95 times in 100."
        )
    if open_cases := sum(each.replication_low is not None and each.published_in_interval is None for each in summaries):
        cases = counted(open_cases, "case")
        yield f"In {cases} our runs all have one value and the paper's mean another, which no interval can judge."
    gaps = [(summary.instance, summary.best_gap_percent) for summary in summaries]
    if solved := {instance: None for instance, gap in gaps if gap is not None and gap < 1e-10}:
        run = "stored run" if comparison.outside else "run"
        yield f"On {listed(list(solved))}, the best {run} meets the lower bound, so its expected makespan is optimal."


def cautions(comparison: Comparison) -> Iterator[str]:
    if selected := race_caution(comparison.run_sets):
        yield selected
    lost = {key: sum(getattr(run_set.summary, key) for run_set in comparison.run_sets) for key in ("failed", "missing")}
    if counts := [f"{counted(count, 'run')} {state}" for state, count in lost.items() if count]:
        yield f"Incomplete: {' and '.join(counts)}. The figures are of the finished runs alone."
    if comparison.has_fronts:
        yield from _front_cautions(comparison, is_incomplete=bool(counts))
    yield from effort_cautions(comparison.run_sets)
    overall = comparison.by_family[0]
    left_out = len(overall.entered) - len(overall.by_instance)
    if left_out and len(overall.entered) > 1 and overall.algorithms:
        yield f"The ranking leaves out {counted(left_out, 'instance')} on which not every algorithm has a finished run."
    if overall.can_be_tested and (counting := what_counts(overall)):
        shared = " The families' own tests rest on the same shops, so they do not confirm each other."
        yield counting + shared * _families_share_shops(overall)
    if outdated := {run_set.instance: None for run_set in comparison.run_sets if run_set.group.doublet_pair == "last"}:
        yield f"On {listed(list(outdated))}: {OUTDATED_DOUBLETS}."
    if any(map(_has_unequal_budgets, comparison.by_instance.values())):
        yield (
            "The algorithms had neither the same evaluations nor the same time, so a lead may come from a larger"
            " budget."
        )
    yield from outside_cautions(comparison)


def _front_cautions(comparison: Comparison, is_incomplete: bool) -> Iterator[str]:
    scales = scales_of(comparison.run_sets)
    if is_incomplete and any(not {IDEAL, FRONT} <= scale.fixed.keys() for scale in scales):
        yield "The scale comes from the finished runs, so further runs can change the indicators of these."
    volumes = [(each.instance, each.fronts.indicators[HYPERVOLUME]) for each in comparison.run_sets if each.fronts]
    if outside := [name for name, values in volumes for value in values if value == 0]:
        yield (
            f"On {listed(list(dict.fromkeys(outside)))}, no point of {counted(len(outside), 'run')} is better than the"
            " reference point in every measure. Such runs all have a hypervolume of 0, however they differ."
        )


def _families_share_shops(overall: OverallComparison) -> bool:
    families = ({overall.by_instance[place].entered[0].family for place in unit} - {None} for unit in overall.units)
    return any(len(family) > 1 for family in families)


def _has_unequal_budgets(on_instance: InstanceComparison) -> bool:
    searching = [
        run_set for place, run_set in enumerate(on_instance.run_sets) if place not in on_instance.deterministic
    ]
    if len(searching) < 2:
        return False
    spent = ([getattr(run_set.summary, key) for run_set in searching] for key in ("evaluations", "seconds"))
    return all(None in each or max(each) > SAME_BUDGET * min(each) for each in spent)
