import json
import time
import warnings
from fractions import Fraction
from itertools import permutations, product
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fjsp
from fjsp.instances.layouts.json_writing import write_json
from fjsp.instances.layouts.registry import LINE_LAYOUTS
from fjsp.model.metrics import measure
from fjsp.model.schedule import time_orders
from fjsp.model.tfn import TFN
from tests.instances.layouts.shop_file import read, read_damaged

CASES = Path(__file__).with_name("text_cases")
TEXTS = {path.stem: path.read_text() for path in sorted(CASES.iterdir()) if path.suffix != ".gz"}
SCHEDULE_OPT = """{"instance": "tiny", "year": "1988", "machines": 2, "jobs": 2, "data": [
 {"job": 1, "operation": 1, "machine": 0, "duration": 6}, {"job": 1, "operation": 0, "machine": 1, "duration": 2},
 {"job": 0, "operation": 0, "machine": 0, "duration": 4}, {"job": 0, "operation": 1, "machine": 1, "duration": 3}]}"""
CHAINS = """{"format": "fajsp", "precedences": [[0, 2, 0]], "operations": [
 {"operation": 0, "option": 0, "machine": 0, "duration": 4}, {"operation": 0, "option": 1, "machine": 1, "duration": 5},
 {"operation": 1, "option": 0, "machine": 1, "duration": 2}, {"operation": 2, "machine": 1, "duration": 3}]}"""
pytestmark = pytest.mark.filterwarnings("ignore::fjsp.InputWarning")


def least_makespan(shop):
    """By trying every choice of machines and every order of the operations."""
    options = shop.options_by_step()
    sequences = [
        order
        for order in permutations(options)
        if all(step == 1 or order.index((job, step - 1)) < order.index((job, step)) for job, step in order)
    ]
    makespans = []
    for order in sequences:
        for machines in product(*(options[step] for step in order)):
            orders = {m: [step for step, its in zip(order, machines, strict=True) if its == m] for m in set(machines)}
            makespans.append(measure(shop, time_orders(shop, orders, "componentwise"), "componentwise").makespan)
    return tuple(min(makespans, key=TFN.ranking))


def said(text):
    with warnings.catch_warnings(record=True, action="always") as caught:
        read(text)
    return [str(each.message) for each in caught]


def modes(shop):
    return [[{machine: time.mode for machine, time in each.items()} for each in job.operations] for job in shop.jobs]


@pytest.mark.parametrize(
    ("file", "optimum", "remark"),
    [
        ("two-matrices.json", 10, None),
        ("packed.txt.gz", 10, None),
        ("flow-shop-headed.txt", 12, None),
        ("uneven-routes-terminated.txt", 12, None),
        ("flow-shop-matrix.txt", 12, "a flow shop with a row for each machine"),
        ("hybrid-flow-shop.txt", 12, "line 2 has each stage's number of machines"),
        ("uneven-routes.txt", 12, "--format uneven"),
        ("taillard-no-headings.txt", 10, "--format taillard"),
        ("fuzzy-pairs.txt", (8, 10, 14), "low, mode and high"),
        ("four-number-header.txt", (3, 4, 6), "its other numbers are ignored"),
        ("slash-triples.txt", (3, 4, 6), "a column for each machine"),
        ("intervals.txt", (8, 10, 12), "an interval"),
        ("due-weight-prefix.txt", 10, "a due date and then a weight"),
        ("fjs-with-setups.fjs", 9, "a matrix of set-ups"),
    ],
)
def test_each_kind_has_its_optimum_and_an_unusual_one_a_remark(file, optimum, remark):
    with warnings.catch_warnings(record=True, action="always") as caught:
        shop = fjsp.load_instance(CASES / file)
    assert least_makespan(shop) == (optimum if isinstance(optimum, tuple) else (optimum,) * 3)
    assert [remark in str(each.message) for each in caught] == [True] * bool(remark) and not shop.permutation


def test_due_dates_and_weights():
    jobs = read(TEXTS["due-weight-prefix"]).jobs
    assert [(job.due.numbers, job.weight) for job in jobs] == [((9,), 2), ((8,), 1)]


def test_a_crisp_shop_without_its_size():
    assert read(TEXTS["no-header"]) == read("2 4\n" + TEXTS["no-header"])
    assert len(read("2 3 0 4 1 6\n0 5 2 7 1 1\n1 5 0 2 2 3\n").jobs) == 3
    assert "line with the size is missing" in said(TEXTS["no-header"])[0]


@pytest.mark.parametrize(
    "group", ["({}, {}, {})", "[{},{},{}]", "( {} {} {} )", "{}/{}/{}", "{},{},{}", "({};{};{})", "{} {} {}"]
)
def test_spellings_of_a_triple(group):
    a, b, c, d = (group.format(*each) for each in [(3, 4, 6), (2, 3, 4), (1, 2, 3), (5, 6, 8)])
    assert read(f"2 2\n0 {a} 1 {b}\n1 {c} 0 {d}\n") == read(TEXTS["fuzzy-pairs"])
    assert read(f"2 2\n2 1 1 {a} 1 2 {b}\n2 1 2 {c} 1 1 {d}\n") == read(TEXTS["fuzzy-pairs"])


def test_a_comment_that_names_the_keys_makes_no_table():
    assert modes(read("# job, operation, machine\n1 1\n0 3,4,6\n")) == [[{1: 4}]]


def test_dates_and_references_are_no_rows():
    assert read("1/2/2020\n1 1\n0 5\n[1] [2]\n") == read("1 1\n0 5\n")


def test_intervals():
    shop = read(TEXTS["intervals"])
    assert read(TEXTS["intervals"].replace("(", "[").replace(")", "]")) == shop
    assert read("2 2\n0 (3,5) 1 (2,4)\n1 (1,3) 0 (5,7)\n") == shop
    assert read("1 1\n0 (1,2)\n").durations == [TFN(1, Fraction(3, 2), 2)]


def test_a_matrix_with_a_row_for_each_job():
    assert read("3 2\n4 3\n2 6\n5 1\n") == read(TEXTS["flow-shop-matrix"])
    assert read("3 2 873654221 12 12\n4 2 5\n3 6 1\n") == read(TEXTS["flow-shop-matrix"])
    assert read("3 2\n2 1\n4 3\n2 6\n5 1\n") == read(TEXTS["hybrid-flow-shop"])
    assert modes(read(TEXTS["hybrid-flow-shop"]))[1] == [{1: 2, 2: 2}, {3: 6}]


def test_a_square_matrix_says_that_it_could_be_the_other_way_round():
    (remark,) = said(square := "2 2\n5 6\n7 8\n")
    assert "a row for each machine, but could also be" in remark and "--format flow-by-job" in remark
    assert modes(read(square))[0] == [{1: 5}, {2: 7}]
    assert modes(fjsp.load_instance("shop.txt", format="flow-by-job"))[0] == [{1: 5}, {2: 6}]


def test_job_blocks_with_a_size_and_machines_that_cannot_run():
    shop = read("1 2\nJ1:\nO1 3,4,6 -\nO2 (1,2,3) (2,3,5)\n")
    assert modes(shop) == [[{1: 4}, {1: 2, 2: 3}]]


def test_only_set_ups_that_a_schedule_can_have_are_kept():
    routes = "2 2\n2 1 1 4 1 1 5\n1 2 1 3 2 6\n"
    shop = read(routes + "9999 1 2\n9999 9999 0\n3 4 9999\n" + "9999 9999 9999\n" * 3)
    assert {key: time.mode for key, time in shop.setups.items()} == {
        (1, 1, 2): 1,
        (1, 1, 3): 2,
        (1, 3, 1): 3,
        (1, 3, 2): 4,
    }
    assert shop.kinds == [1, 2, 3] and shop.setup(1, None, (2, 1)) == TFN.crisp(0)
    assert read(routes + "0 0 0\n" * 6) == read(routes)


def test_job_shop_libs_alternatives_dates_and_files_of_many():
    data = {"machines_matrix": [[[0, 2], [1]]], "durations_matrix": [[4, 3]], "name": "JobShopInstance"}
    dates = {"release_dates_matrix": [[2, 0]], "due_dates_matrix": [[5, 9]], "deadlines_matrix": [[None, 11]]}
    shop = read(text := json.dumps(data | dates))
    assert (shop.name, modes(shop)) == ("shop", [[{1: 4, 3: 4}, {2: 3}]])
    assert (shop.jobs[0].release, shop.jobs[0].due.numbers) == (2, (9,))
    assert ["deadlines_matrix is not used" in each for each in said(text)] == [True, False]
    assert read(json.dumps({"One": data, "two": data | dates}), pick=":one").jobs == read(json.dumps(data)).jobs


def test_schedule_opts_json():
    assert read(SCHEDULE_OPT) == read(TEXTS["two-matrices"])
    assert modes(read(CHAINS)) == [[{1: 4, 2: 5}, {2: 3}], [{2: 2}]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3 2\n4 2 5\n3 6\n", "line 3: expected a time for each of 3 jobs, got 2"),
        ("3 2\n4 2 5\n3 x 1\n", "line 3: expected a number, got 'x'"),
        ("3 2\n2 1\n4 2 5\n3 6 1 1\n", "line 4: expected a time for each of 3 jobs, got 4 .*hybrid"),
        (
            "3 2\n" + "9 9 9 9 9 9 9\n" * 5,
            r"line 1 announces 3 jobs and 2 machines.* 5 row\(s\) of 7 numbers.*--format",
        ),
        ("54 83 15 71 77 36 53 38 27\n79 3 11 99 56 70 99 60 5\n", "line 1: no known layout .*may be missing"),
        ("3 3\n0 5 1 6 2 7\n1 5 0 6 2 1\n2 5 1 6\n", "line 4: expected 6 numbers.*give --format uneven"),
        ("2 2\n9 2 0 4 1 3\n8 1 1 2 0\n", "line 3: expected 6 numbers: a due date, a weight"),
        ("2 2\n9 -2 0 4 1 3\n8 1 1 2 0 6\n", "line 2: the weight -2 is negative"),
        (TEXTS["fuzzy-pairs"].replace("(1,2,3)", "(1,3)"), "line 3: a duration is one number or three"),
        (TEXTS["fuzzy-pairs"].replace("(3,4,6)", "(3,6)"), "line 2: .*the file's first has 2, as an interval"),
        (TEXTS["intervals"].replace("(2, 4)", "(4, 2)"), r"line 9: the interval \[4, 2\] is not in rising order"),
        ("2 2\n0 3,5 1 2\n1 4 0 2\n", "line 2: expected a number, got '3,5'"),
        ("2 2\n(0,3) (1,2)\n(1,4) (0,2)\n", "line 1 announces"),
        (TEXTS["fjs-with-setups"].removesuffix("1 0\n"), "line 7: the set-ups need 2 rows for each of 2 machines"),
        (TEXTS["fjs-with-setups"].replace("5 0", "5 0 1"), "line 6: .* each of the 2 operations, got 3"),
        (TEXTS["fjs-with-setups"].replace("5 0", "-5 0"), "line 6: .*negative"),
        (TEXTS["slash-triples"].replace("Job 2", "Job 3"), "line 3: expected job 2"),
        (TEXTS["slash-triples"].replace(" 1/2/3", ""), "line 4: expected operation 1"),
        (TEXTS["slash-triples"] + "Job 3\n", "line 5: no operation follows"),
        ("3 2\n" + TEXTS["slash-triples"], "line 1 announces 3 jobs and 2 machines, but 2 jobs"),
        (TEXTS["two-matrices"].replace("[1,0]", "[1]"), "machines_matrix: job 2 has 1 operations here, and 2"),
        (TEXTS["two-matrices"].replace('"metadata":{}', '"release_dates_matrix":[[0,1],[0,0]]'), "job 1: .*later"),
        (SCHEDULE_OPT.replace('"jobs": 2', '"jobs": 3'), "jobs: 3 are announced"),
        (SCHEDULE_OPT.replace('1, "operation": 1', '1, "operation": 2'), "job 1: operation 1 is missing"),
        (SCHEDULE_OPT.replace('"machine": 0', '"machine": 2', 1), "machine 2 is out of range"),
        (SCHEDULE_OPT.replace('"year": "1988"', '"setups": [1]'), "unknown key 'setups'"),
        (CHAINS.replace("[0, 2, 0]", "[0, 2], [1, 2]"), "precedence 2: a route branches"),
        (CHAINS.replace("[0, 2, 0]", "[0, 2], [2, 0]"), "precedences: .*cycle"),
        (CHAINS.replace("[0, 2, 0]", "[0, 7]"), "precedence 1: there is no operation 7"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_refusal_says_what_was_found_and_does_not_call_a_whole_file_cut_off(text, message):
    with pytest.raises(fjsp.InputError, match=f"^shop.txt: {message}") as refusal:
        read(text)
    assert "cut off" not in str(refusal.value)


def test_a_job_shop_that_is_cut_off_after_any_line_is_taken_for_nothing_else(cli):
    for name, layout in product(("la01", "ft06", "ft20"), ("orlib", "fjs")):
        cli("instances", "convert", name, f"{name}.{layout}", "--to", layout)
        lines = Path(f"{name}.{layout}").read_text().splitlines(keepends=True)
        first = next(at for at, line in enumerate(lines) if line[0].isdigit())
        for count in range(first + 2, len(lines)):
            with pytest.raises(fjsp.InputError, match="cut off"):
                read("".join(lines[:count]))


def test_a_few_digits_cannot_announce_a_huge_shop():
    Path("shop.txt").write_text("1 1\n999999999999\n5\n")
    with pytest.raises(fjsp.InputError, match="over the limit"):
        fjsp.load_instance("shop.txt", format="hybrid-flow")


@pytest.mark.parametrize("piece", ["(", "( 1 ", "[1,", "1/", "1 ", "Job 1\n", "1 1/2/3\n", "(1,2) "])
def test_long_nonsense_is_refused_in_linear_time(piece):
    start = time.process_time()
    with pytest.raises(fjsp.InputError):
        read("2 2\n" + piece * 50_000 + "\n")
    assert time.process_time() - start < 5


@given(st.sampled_from([*TEXTS.values(), SCHEDULE_OPT, CHAINS]), st.sampled_from(list(LINE_LAYOUTS)), st.data())
def test_a_damaged_file_gives_a_sound_instance_or_an_input_error(text, layout, data):
    found = [read_damaged(text, data, '0129-.,/e()[]{}": \nx²')]
    try:
        found.append(fjsp.load_instance("shop.txt", format=layout))
    except fjsp.InputError as error:
        assert str(error).startswith("shop.txt: ")
    assert all(shop is None or read(write_json(shop)) == shop for shop in found)


@pytest.mark.parametrize(
    ("text", "stand_in"),
    [
        ("1 2\n2 2 1 4 2 9999 1 1 7\n", 9999),
        ("2 2\n1 2 1 400 2 1000\n1 2 1 1000 2 70\n", 1000),
        ("2 2\n1 2 1 4 2 999\n1 2 1 9999 2 7\n", 999),
        ("2 2\n1 2 1 4 2 500\n1 2 1 500 2 7\n", 500),
        ("1 2\n0 4 1 9999\n", 9999),
        ("2 2\n1 2 1 4 2 0\n1 2 1 6 2 7\n", 0),
        ("job,operation,machine,low,mode,high\nA,1,Saw,3,4,5\nA,1,Mill,1000,1000,1000\n", 1000),
        (TEXTS["fjs-with-setups"].replace("5 0", "99999 0"), 99999),
        ("1 2\n2 2 1 800 2 1000 1 1 700\n", None),
        ("1 2\n2 2 1 4 2 54 1 1 2\n", None),
        ("2 2\n0 4 1 1000\n1 0 0 7\n", None),
    ],
)
def test_stand_ins_get_a_warning(text, stand_in):
    remarks = [each for each in said(text) if "stand-in" in each]
    assert [f"the time {stand_in} looks" in each for each in remarks] == [True] * (stand_in is not None)
