"""What the report may claim: what a test counts, why it shows nothing, and what else could explain a lead."""

from dataclasses import replace

import numpy as np
import pytest

import fjsp
from fjsp import analysis
from fjsp.analysis.statistics.many_instances import compare_instances, friedman
from fjsp.analysis.statistics.relative import pooled
from fjsp.instances.lineage import by_shop, independent_units
from fjsp.model.tfn import TFN
from fjsp.results.folder import ResultsFolder
from tests.helpers import outcome_of, store_study, write_study, write_tables

WEAK = {"name": "rkga", "label": "weak", "population": 2, "stop": {"generations": 0}}
STRONG = {"name": "rkga", "label": "strong", "population": 30}
CONDITIONS = ("moderate", "tight", "low-utilisation", "imbalanced")


def stored(place, outcome=outcome_of, **changes):
    study = write_study(place, **{"runs": 1, "algorithms": [WEAK, STRONG]} | changes)
    return store_study(study, place / "out", outcome).path


def centres(seed, **settings):
    return fjsp.generate("work-centre", settings={"jobs": 12} | settings, seed=seed)


def noisy(shop, seed):
    rng = np.random.default_rng(seed)
    return shop.with_durations(lambda time: TFN.crisp(round(time.mode * rng.uniform(0.9, 1.1))))


def test_instances_that_derive_from_one_shop_are_found_by_their_data():
    la16 = fjsp.load_instance("la16")
    fuzzy = fjsp.generate("fuzzify", la16)
    kin = [
        [la16, fuzzy, fjsp.generate("maintenance", fjsp.generate("due-dates", fuzzy))],
        [fjsp.load_instance("la17"), fjsp.load_instance("la17").with_durations(lambda time: TFN.crisp(60 * time.mode))],
        [fjsp.load_instance("la18"), replace(shop := fjsp.load_instance("la18"), jobs=shop.jobs[::-1])],
        [*(centres(1, condition=condition) for condition in CONDITIONS), centres(1, jobs=30)],
        [centres(2)],
        [replace(shop := fjsp.load_instance("la01"), jobs=shop.jobs[:k] + shop.jobs[k + 1 :]) for k in range(3)],
        [noisy(fjsp.generate("flow-shop", seed=99), seed) for seed in range(3)],
        *([fjsp.generate("flow-shop", seed=seed)] for seed in range(30)),
        # These two have the same routes, and unrelated durations.
        [fjsp.load_instance("orb01")],
        [fjsp.load_instance("orb06")],
    ]
    assert list(map(len, by_shop([shop for own in kin for shop in own]))) == list(map(len, kin))
    assert independent_units([la16, fuzzy, fuzzy], is_family=True) == [[0], [1, 2]]
    assert independent_units([la16, fuzzy, kin[1][0]], is_family=True) == [[0, 1], [2]]


@pytest.mark.thorough
def test_equal_algorithms_on_copied_shops_are_called_different_about_once_in_twenty():
    shops = [centres(seed, condition=condition) for condition in CONDITIONS for seed in range(20)]
    units, rng, alarms = independent_units(shops, is_family=False), np.random.default_rng(0), []
    for _ in range(400):
        # Each algorithm suits some shops better than others, and none is better on the whole.
        suitability = np.tile(rng.normal(size=(20, 3)), (len(CONDITIONS), 1))
        values = rng.uniform(1, 9, (80, 1)) * (50 + suitability + 0.2 * rng.normal(size=(80, 3)))
        tests = [
            own for table in (pooled(values, units), values) for own in ([friedman(table)], compare_instances(table))
        ]
        alarms.append([any(own.verdict == "different" for own in some) for some in tests])
    by_shops, by_instances = np.mean(alarms, axis=0).reshape(2, 2)
    assert all(0.02 <= rate <= 0.08 for rate in by_shops) and by_instances.min() > 0.3


@pytest.mark.usefixtures("without_charts")
def test_three_shops_under_three_conditions_count_as_three(tmp_path, cli):
    instances = [{"generate": "work-centre", "condition": own, "jobs": 12, "count": 3} for own in CONDITIONS[:3]]
    out = stored(tmp_path, instances=instances)
    whole = analysis.overall_tests(analysis.load(out)).iloc[0]
    assert (whole.instances, whole.counted, whole.losses, whole.p, whole.verdict) == (9, 3, 3, 0.25, "too few")
    page = analysis.write_report(out, instances=["centres-tight-1"]).read_text()
    assert "The 9 instances derive from 3 shops" in page and "do not confirm each other" in page
    assert (
        "needs 6 shops on which the algorithms differ, and there are 3 (9" in cli("run", "input.yaml", "--dry-run").out
    )


def test_a_family_of_versions_of_few_shops_is_a_sample_of_those_shops(tmp_path):
    nested = {"generate": "fuzzify", "count": 3, "from": {"generate": "flow-shop", "jobs": 6, "count": 2}}
    out = stored(tmp_path, instances=[nested])
    assert analysis.overall_tests(analysis.load(out)).counted.tolist() == [2]
    assert {figure.interval_low for figure in write_tables(ResultsFolder(out), None).family_rows} == {None}


def test_holms_correction_is_named_as_the_cause_with_the_number_that_would_do(tmp_path, cli):
    algorithms = [WEAK, STRONG, STRONG | {"label": "other", "crossover": "tpx"}]
    out = stored(tmp_path, instances=[f"la{number}" for number in range(16, 22)], algorithms=algorithms)
    test = analysis.overall_tests(analysis.load(out)).query("first == 'weak' and second == 'strong'").iloc[0]
    assert (test.losses, test.verdict) == (6, "too few") and "p = 0.031 before the correction" in test.sentence
    assert "after Holm's correction for 3 pairs; that takes 7 instances" in test.sentence
    printed = cli("run", "input.yaml", "--dry-run").out
    assert (
        "needs 7 shops" in printed
        and "Holm's correction is for 3 pairs" in printed
        and "need at least 5 runs" in printed
    )


@pytest.mark.parametrize(("seconds", "cpu_seconds", "ratio"), [(25, 25, "25"), (1, 4, "4.0"), (1.1, 0.5, None)])
@pytest.mark.usefixtures("without_charts")
def test_a_lead_that_may_come_from_more_time_is_called_so_beside_the_claim(tmp_path, seconds, cpu_seconds, ratio):
    def timed(run):
        outcome, times = outcome_of(run), (seconds, cpu_seconds) if run.group.label == "strong" else (1, 1)
        return replace(outcome, result=replace(outcome.result, seconds=times[0], cpu_seconds=times[1]))

    out = stored(tmp_path, timed, runs=4, instances=[f"la{number}" for number in range(16, 22)])
    results, caveat = analysis.load(out), f"strong took {ratio} times as long as weak, so its lead may come from more"
    claims = [
        *analysis.instance_tests(results).dropna(subset="first").sentence,
        *analysis.overall_tests(results).sentence,
    ]
    page = analysis.write_report(out, instances=["la16"]).read_text()
    claims += [line for line in page.splitlines() if "significantly better than weak" in line]
    assert len(claims) == 8 and all((caveat in own) == bool(ratio) for own in claims)
    assert ("more time" in (out / "report/latex/results.tex").read_text()) == bool(ratio)


def test_the_best_run_has_its_stored_effort(tmp_path):
    results = analysis.load(stored(tmp_path, runs=3, instances=["ft06"], algorithms=[STRONG | {"population": 200}]))
    best, row = results.best(), results.runs.sort_values(["value", "replication"]).iloc[0]
    assert (best.seed, best.generations, best.evaluations, best.seconds) == (row.seed, 12, 2600, row.seconds)
    again = fjsp.solve("ft06", "rkga", settings={"population": 200}, generations=12, seed=best.seed, max="rank")
    assert (best.bound, best.optimal, best.schedule) == (55, again.optimal, again.schedule)
    assert [point.value for point in best.trace] == [point.value for point in again.trace]
