"""The readings of Lei (2010) that his figures point to: the one-sided index, and the doublets of S10.1."""

import json
import random
import shutil
from fractions import Fraction
from pathlib import Path

import pytest

import fjsp
from fjsp import analysis
from fjsp.instances.catalogue.shipped import table
from fjsp.model.due import DueDate
from fjsp.model.tfn import TFN
from tests.helpers import RULES, instance_of, outside_material, store_study, tied_shop, write_study

LAST_PAIR = Path(__file__).parents[1] / "results/format_2_last_pair"


@pytest.mark.parametrize(
    ("completion", "exact", "one_sided"),
    [
        ((6, 10, 14), Fraction(11, 16), Fraction(15, 16)),
        ((2, 10, 11), Fraction(1, 3), 1),
        ((8, 9, 18), None, Fraction(10, 11)),
        ((9, 9, 9), Fraction(1, 2), Fraction(1, 2)),
        ((12, 12, 12), Fraction(1, 2), Fraction(1, 2)),
    ],
)
def test_a_completion_meets_only_the_edge_on_the_side_of_its_mode(completion, exact, one_sided):
    dates, end = (8, 10, 11, 13), TFN(*completion)
    found = DueDate(dates, is_one_sided=True).agreement(end)
    assert found == (DueDate(dates[2:]) if end.mode >= 10 else DueDate((8, 10, 99, 99))).agreement(end)
    assert found == one_sided and exact in (None, DueDate(dates).agreement(end))


@pytest.mark.parametrize("rule", RULES)
def test_the_kernels_score_the_one_sided_index_as_the_checker_does(rule):
    differing = 0
    for seed in range(60):
        data, rng = tied_shop(seed), random.Random(seed)
        jobs = [job | {"due": sorted(rng.choices(range(10), k=rng.choice([2, 4, 4])))} for job in data["jobs"]]
        shop, model = instance_of(data | {"jobs": jobs}), {"objective": "ai_avg", "max": rule, "generations": 1}
        found, exact = (fjsp.solve(shop, "rkga", due_dates=dates, **model) for dates in ("one-sided", "given"))
        differing += found.value != exact.value
        assert found.trace[-1].value == pytest.approx(found.value)
    assert differing > 5


def test_leis_best_figures_for_trapezoids_appear_to_six_digits(cli):
    for name, best in {"S6.1": 0.609420, "S6.2": 0.770032, "S6.3": 0.7, "S6.4": 0.692308}.items():
        cli("instances", "add", outside_material(f"instances/oviedo/{name}.txt"))
        runs = [
            fjsp.solve(name, "rkga", seed=s, objective="ai_min", max="rank", due_dates="one-sided") for s in range(20)
        ]
        assert best in {round(run.value, 6) for run in runs}


def shop_with_the_dates_of_s10_1():
    dates = [list(map(int, row["due"].split())) for row in table("sakawa.csv") if row["instance"] == "S10.1"]
    jobs = [{"due": due, "operations": [[{"machine": 1, "duration": [12, 18, 20]}]]} for due in dates]
    Path("shop.json").write_text(json.dumps({"machines": 1, "jobs": jobs}))
    return "shop.json"


def test_the_doublets_of_s10_1_are_its_middle_pairs():
    result = fjsp.evaluate(shop_with_the_dates_of_s10_1(), range(1, 11), due_dates="doublet")
    assert [due.numbers for due in result.problem.instance.due_dates[:2]] == [(169, 184), (123, 134)]
    lei01 = fjsp.solve("lei01", "rkga", generations=0, max="rank", due_dates="doublet").problem.instance
    assert lei01.jobs[0].due.numbers == fjsp.load_instance("lei01").jobs[0].due.numbers[2:]


@pytest.mark.filterwarnings("ignore:.*last pairs")
def test_a_folder_with_the_last_pairs_verifies_says_so_and_is_never_mixed_with_the_middle_ones(tmp_path, cli):
    old = shutil.copytree(LAST_PAIR, tmp_path / "old")
    printed = cli("verify", old, "--rerun", 2)
    assert "ran 2 again from their seeds: no fault" in printed.out and "an easier problem" in printed.err
    assert "an easier problem" in analysis.write_report(old).read_text()
    study = write_study(
        tmp_path,
        name="format-2-last-pair",
        runs=2,
        instances=[shop_with_the_dates_of_s10_1()],
        algorithms=["rkga"],
        objective="ai_avg",
        due_dates="doublet",
    )
    new = store_study(study, shutil.copytree(old, tmp_path / "new")).path
    assert (new / "superseded").exists() and "format: 3" in (new / "study.yaml").read_text()
    both = analysis.load(old, new)
    assert both.instances == ["shop [last pair]", "shop"] and both.runs.run_id.is_unique
    assert cli("verify", new, "--rerun", 2).err == ""
