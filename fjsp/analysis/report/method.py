"""The paragraph of method: runs, seeds, budgets, statistics, versions and hardware."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from importlib.metadata import version

from fjsp.algorithms.registry import ALGORITHMS
from fjsp.analysis.comparison import has_one_number
from fjsp.analysis.grouping import grouped
from fjsp.analysis.report.front_tables import how_scaled
from fjsp.analysis.report.outside_text import outside_method
from fjsp.analysis.results import Results, takes_results
from fjsp.analysis.statistics.indicators import EPSILON, HYPERVOLUME, IGD_PLUS
from fjsp.analysis.statistics.intervals import RESAMPLES
from fjsp.analysis.statistics.one_instance import MANN_WHITNEY, SIGN
from fjsp.analysis.statistics.permutations import (
    MOST_EXACT_DIFFERENCES,
    MOST_EXACT_RUNS,
    MOST_RECOUNTED_RUNS,
    PERMUTATIONS,
)
from fjsp.analysis.statistics.verdicts import ALPHA
from fjsp.analysis.tables.caveats import race_caution
from fjsp.analysis.tables.designs import entry_label
from fjsp.analysis.tables.effort import unlike_evaluations
from fjsp.analysis.tables.indicators import scales_of
from fjsp.analysis.tables.wording import counted, listed, names_of
from fjsp.extend.lookup import own_parts
from fjsp.extend.programs.algorithm import PROGRAM
from fjsp.results.machines import read_machines

_SOFTWARE = {"fjsp": "fjsp", "python": "Python", "numba": "Numba", "numpy": "NumPy", "ray": "Ray"}


@takes_results
def method_paragraph(results: Results) -> str:
    """Describe how the results were made, for the method section of a paper.

    Args:
        results: What `load` returns, or a part of it from `only`.

    Returns:
        One paragraph of plain text: the runs, seeds, budgets, tests, versions and hardware.
    """
    design = [*(_design(Results(results.run_sets)) if results.run_sets else ()), *outside_method(results.outside)]
    return " ".join([*design, *_indicators(results), *_statistics(results), *_equipment(results)])


_REVISED = {name for name, algorithm in ALGORITHMS.items() if algorithm.revision != 1}


def _design(results: Results) -> Iterator[str]:
    run_sets = results.run_sets
    randomised = [run_set for run_set in run_sets if not run_set.group.task.algorithm.is_deterministic]
    counts = sorted({run_set.summary.runs for run_set in randomised})
    yield (
        f"We ran {counted(len(results.algorithms), 'algorithm')} on {counted(len(results.instances), 'instance')}, in"
        f" {counted(sum(run_set.summary.runs for run_set in run_sets), 'finished run')}."
    )
    if selected := race_caution(run_sets):
        yield selected
    if counts:
        each = f"{counts[0]:,} to " * (len(counts) > 1) + counted(counts[-1], "independent run")
        seeds = listed([str(seed) for seed in dict.fromkeys(run_set.group.study_seed for run_set in run_sets)])
        yield (
            f"Each randomised algorithm has {each} on an instance; a run's seed follows from the study's seed"
            f" ({seeds}), the instance and the replication."
        )
    if len(randomised) < len(run_sets):
        yield "A deterministic method ran once on an instance."
    if lost := sum(run_set.summary.failed + run_set.summary.missing for run_set in run_sets):
        yield f"Left out as failed or missing: {counted(lost, 'run')}."
    budgets = grouped((each for each in randomised if each.summary.runs), lambda each: str(each.group.task.stop))
    if len(budgets) > 6:
        yield "The budgets differ by algorithm or instance, and are given with the results."
    elif budgets:
        rules = (f"after {stop}" + f" ({names_of(each)})" * (len(budgets) > 1) for stop, each in budgets.items())
        yield f"Runs stopped, at the end of a generation, {'; '.join(rules)}."
    yield from dict.fromkeys(filter(None, (unlike_evaluations(each.run_sets) for each in results.comparisons)))
    if programs := [each for each in run_sets if not each.group.task.algorithm.counts_evaluations]:
        yield f"Runs of {names_of(programs)} were separate programs, which had to keep that limit themselves."
    if early := [run_set for run_set in run_sets if run_set.group.task.algorithm.stops_at_bound]:
        yield f"Runs of {names_of(early)} also stopped on meeting a known bound."
    tasks = (run_set.group.task for run_set in run_sets)
    revised = {(t.algorithm.name, t.algorithm.revision): None for t in tasks if t.algorithm.name in _REVISED}
    if revised:
        yield f"We used {listed([f'revision {at} of {name}' for name, at in revised])}."
    users: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    for run_set in run_sets:
        for part in own_parts(run_set.group.task):
            users[part.name, part.code.revision][run_set.algorithm if part.name == PROGRAM else part.name] = None
    if own_code := [(entry_label(names) or listed(list(names)), at) for (_, at), names in users.items()]:
        yield f"The study's own code was {listed([f'{name} (revision {at})' for name, at in own_code], most=20)}."
    rules_used = listed(list(dict.fromkeys(run_set.terms.max for run_set in run_sets)))
    yield f"The fuzzy maximum was taken by the rule {rules_used}, and every schedule was checked in exact arithmetic."


def _indicators(results: Results) -> Iterator[str]:
    if not (scales := scales_of(results.run_sets)):
        return
    indicator = next(iter(scales.values())).judged_by.goals[0].measure
    name = {HYPERVOLUME: "hypervolume", IGD_PLUS: "IGD+", EPSILON: "additive epsilon indicator"}[indicator]
    yield f"Runs that return a front were compared by its {name} (moocore {version('moocore')})."
    yield from how_scaled(list(scales))


def _statistics(results: Results) -> Iterator[str]:
    if any(run_set.summary.interval_low is not None for each in results.comparisons for run_set in each.entered):
        yield f"Intervals are 95% expanded percentile bootstrap intervals of the mean, from {RESAMPLES:,} resamples."
    if any(run_set.summary.replication_low is not None for run_set in results.run_sets):
        yield "A published mean was held against the 95% prediction interval for the mean of as many runs as it had."
    by_instance = [each for comparison in results.comparisons for each in comparison.finished if each.pairs]
    by_family = [overall for each in results.comparisons for overall in each.overall if overall.can_be_tested]
    used = {pair.trial.test for on_instance in by_instance for pair in on_instance.pairs}
    if any(on_instance.omnibus.p is not None for on_instance in by_instance):
        yield "On each instance we used the Kruskal-Wallis test."
    if MANN_WHITNEY in used:
        yield "Pairs on an instance were compared by the Mann-Whitney test, with the Vargha-Delaney effect size."
    if SIGN in used:
        yield "Runs were held against a single result, such as a deterministic method's, by the sign test."
    if by_family:
        friedman = "the Friedman test and " * any(each.omnibus and each.omnibus.p is not None for each in by_family)
        yield f"Over instances we used {friedman}Wilcoxon signed-rank tests, on each instance's mean."
    if any(overall.has_copies for overall in by_family):
        yield "Instances that derive from one shop counted once, with the mean over them."
    if any(overall.unit_name == "version" for overall in by_family):
        yield "Within a family drawn from one shop each version counted, so that such a test is of that shop alone."
    if (by_instance or by_family) and not all(has_one_number(each.objective) for each in results.comparisons):
        yield "Under goals, a run counts with its rank, by the goals in their order, among all runs on its instance."
    if by_instance or by_family:
        yield (
            "The p-values come from each test's permutation distribution, given the ties. It was counted exactly for a"
            f" pair with up to {MOST_EXACT_RUNS} runs in all or {MOST_EXACT_DIFFERENCES} differing instances, and for"
            f" small tests of all algorithms; otherwise it was sampled by {PERMUTATIONS:,} seeded permutations, and a"
            f" pair's p that is too small for those is Chernoff's upper bound. With up to {MOST_RECOUNTED_RUNS} runs, a"
            " pair's p near the levels of Holm's correction was counted exactly too."
        )
        yield (
            f"Tests are two-sided at the level {ALPHA}, with Holm's correction for all pairs of algorithms, in which a"
            f" pair that ties throughout counts with p = 1 (SciPy {version('scipy')})."
        )


def _equipment(results: Results) -> Iterator[str]:
    environments: list[object] = []
    machines: dict[tuple[str, str], None] = {}
    for name, stored in results.folders.items():
        recorded = stored.folder.manifest["environments"]
        environments += recorded if isinstance(recorded, list) else []
        known, nodes = read_machines(stored.folder.path), stored.read("runs", results.rows_in(name), ["run_id", "node"])
        for node in sorted({one for each in nodes["node"].drop_null().unique().to_pylist() for one in each.split(",")}):
            machines[node, known.get(node, "hardware not recorded")] = None
    versions = {
        shown: dict.fromkeys(str(each[key]) for each in environments if isinstance(each, dict) and key in each)
        for key, shown in _SOFTWARE.items()
    }
    if software := [f"{name} {' / '.join(each)}" for name, each in versions.items() if each]:
        yield f"The software was {listed(software)}."
    if kinds := Counter(text for _, text in machines):
        described = [f"{counted(count, 'machine')} ({text})" for text, count in kinds.items()]
        yield f"It ran on {listed(described)}."
