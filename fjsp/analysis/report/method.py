"""The paragraph of method: runs, seeds, budgets, statistics, versions and hardware."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from importlib.metadata import version

from fjsp.analysis.comparison import has_one_number
from fjsp.analysis.results import Results, takes_results
from fjsp.analysis.statistics.intervals import RESAMPLES
from fjsp.analysis.statistics.one_instance import MANN_WHITNEY, SIGN
from fjsp.analysis.statistics.verdicts import ALPHA
from fjsp.analysis.tables.wording import counted, listed
from fjsp.extend.lookup import own_parts
from fjsp.results.machines import read_machines

_SOFTWARE = {"fjsp": "fjsp", "python": "Python", "numba": "Numba", "numpy": "NumPy", "ray": "Ray"}


@takes_results
def method_paragraph(results: Results) -> str:
    return " ".join([*_design(results), *_statistics(results), *_equipment(results)])


def _design(results: Results) -> Iterator[str]:
    cells = results.cells
    counts = sorted({cell.summary.runs for cell in cells if not cell.group.task.algorithm.is_deterministic})
    yield (
        f"We ran {counted(len(results.algorithms), 'algorithm')} on {counted(len(results.instances), 'instance')}, in"
        f" {counted(sum(cell.summary.runs for cell in cells), 'finished run')}."
    )
    if counts:
        each = (
            counted(counts[0], "independent run")
            if len(counts) == 1
            else f"{counts[0]:,} to {counts[-1]:,} independent runs"
        )
        seeds = listed([str(seed) for seed in dict.fromkeys(cell.group.study_seed for cell in cells)])
        yield (
            f"Each randomised algorithm has {each} on an instance; a run's seed follows from the study's seed"
            f" ({seeds}), the instance and the replication."
        )
    if any(cell.group.task.algorithm.is_deterministic for cell in cells):
        yield "A deterministic method ran once on an instance."
    if lost := sum(cell.summary.failed + cell.summary.missing for cell in cells):
        yield f"Left out as failed or missing: {counted(lost, 'run')}."
    budgets: dict[str, dict[str, None]] = defaultdict(dict)
    for cell in cells:
        if cell.summary.runs and not cell.group.task.algorithm.is_deterministic:
            budgets[str(cell.group.task.stop)][cell.algorithm] = None
    if len(budgets) > 6:
        yield "The budgets differ by algorithm or instance, and are given with the results."
    elif budgets:
        rules = (f"after {stop}" + f" ({listed(list(names))})" * (len(budgets) > 1) for stop, names in budgets.items())
        yield f"Runs stopped, at the end of a generation, {'; '.join(rules)}."
    if early := {cell.algorithm: None for cell in cells if cell.group.task.algorithm.stops_at_bound}:
        yield f"Runs of {listed(list(early))} also stopped on meeting a known bound."
    if own_code := {(own.name, own.code.revision): None for cell in cells for own in own_parts(cell.group.task)}:
        yield f"The study's own code was {listed([f'{name} (revision {at})' for name, at in own_code], most=20)}."
    rules_used = listed(list(dict.fromkeys(cell.aim.max for cell in cells)))
    yield f"The fuzzy maximum was taken by the rule {rules_used}, and every schedule was checked in exact arithmetic."


def _statistics(results: Results) -> Iterator[str]:
    if any(cell.summary.interval_low is not None for cell in results.cells):
        yield f"Intervals are 95% expanded percentile bootstrap intervals of the mean, from {RESAMPLES:,} resamples."
    if any(cell.summary.replication_low is not None for cell in results.cells):
        yield "A published mean was held against the 95% prediction interval for the mean of as many runs as it had."
    contests = [contest for own in results.comparisons for contest in own.contests.values() if contest.pairs]
    leagues = [league for own in results.comparisons for league in own.leagues if league.can_be_tested]
    used = {pair.trial.test for contest in contests for pair in contest.pairs}
    if any(contest.omnibus.p is not None for contest in contests):
        yield "On each instance we used the Kruskal-Wallis test."
    if MANN_WHITNEY in used:
        yield "Pairs on an instance were compared by the Mann-Whitney test, with the Vargha-Delaney effect size."
    if SIGN in used:
        yield "Runs were held against a single result, such as a deterministic method's, by the sign test."
    if leagues:
        friedman = "the Friedman test and " * any(league.omnibus and league.omnibus.p is not None for league in leagues)
        yield f"Over instances we used {friedman}Wilcoxon signed-rank tests, on each instance's mean."
    if any(league.has_copies for league in leagues):
        yield "Instances that derive from one shop counted once, with the mean over them."
    if any(league.unit_name == "version" for league in leagues):
        yield "Within a family drawn from one shop each version counted, so that such a test is of that shop alone."
    if (contests or leagues) and not all(has_one_number(own.objective) for own in results.comparisons):
        yield "Under goals, a run counts with its rank, by the goals in their order, among all runs on its instance."
    if contests or leagues:
        yield (
            f"Tests are two-sided at the level {ALPHA}, with Holm's correction for all pairs of algorithms (SciPy"
            f" {version('scipy')})."
        )


def _equipment(results: Results) -> Iterator[str]:
    environments: list[object] = []
    machines: dict[tuple[str, str], None] = {}
    for name, stored in results.folders.items():
        recorded = stored.folder.manifest["environments"]
        environments += recorded if isinstance(recorded, list) else []
        known, nodes = read_machines(stored.folder.path), stored.read("runs", results.rows_in(name), ["run_id", "node"])
        for node in sorted({one for own in nodes["node"].drop_null().unique().to_pylist() for one in own.split(",")}):
            machines[node, known.get(node, "hardware not recorded")] = None
    versions = {
        shown: dict.fromkeys(str(own[key]) for own in environments if isinstance(own, dict) and key in own)
        for key, shown in _SOFTWARE.items()
    }
    if software := [f"{name} {' / '.join(own)}" for name, own in versions.items() if own]:
        yield f"The software was {listed(software)}."
    if kinds := Counter(text for _, text in machines):
        described = [f"{counted(count, 'machine')} ({text})" for text, count in kinds.items()]
        yield f"It ran on {listed(described)}."
