import gzip
import json
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fjsp
from fjsp.inputs.text import read_text
from fjsp.instances.layouts.json_writing import write_json
from fjsp.instances.layouts.reading import read_all
from fjsp.model.tfn import TFN
from tests.helpers import instance_of, outside_material, tied_shop
from tests.instances.layouts.shop_file import read, read_damaged

OVIEDO = """JOBS
2
// machines, año 2010
2
ROUTES
0 1
1 0
DURATIONS
(3,4,7) ( 1, 2, 3)
(4,5,6) (2,3,4.5)
DUE DATES
(10,12) (9,9)
DESV:0.05"""
ORLIB = "#++++\n# instance tiny\n2 2\n0 3 1 0\n1 4 0 2\n"
MANY = " instance one\n +++\n 1x1 instance\n 1 1\n 0 5\n +++\n instance Two\n +++\n 1 2\n 1 6 0 7\n +++ EOF +++\n"
FUZZY_ROWS = "1 3 4 7  2 1 2 3\n2 4 5 6  1 2 3 4\n"
JSON = """{"name": "example", "machines": 2,
 "jobs": [{"release": 0, "due": [10, 12],
           "operations": [[{"machine": 1, "duration": [3, 4, 7]}],
                          [{"machine": 1, "duration": 4}, {"machine": 2, "duration": [1, 2, 3]}]]}],
 "maintenance": [{"machine": 1, "start": 10, "end": 13}], "resumable": false}"""


def test_oviedo():
    instance = read(OVIEDO)
    assert (instance.name, instance.machines) == ("shop", 2)
    assert instance.jobs[1].operations == ({2: TFN(4, 5, 6)}, {1: TFN(2, 3, Fraction(9, 2))})
    assert [due.numbers for due in instance.due_dates] == [(10, 12), (9, 9)]


def test_orlib_with_machines_from_0_or_from_1():
    assert read(ORLIB).jobs[0].operations == ({1: TFN(3, 3, 3)}, {2: TFN(0, 0, 0)})
    assert read("2 2\n1 3 2 0\n2 4 1 2\n") == read(ORLIB)


def test_fuzzy_rows():
    assert read(FUZZY_ROWS).jobs[1].operations == ({2: TFN(4, 5, 6)}, {1: TFN(2, 3, 4)})


def test_one_of_many():
    assert read(MANY, pick=":TWO").jobs[0].operations == ({2: TFN(6, 6, 6)}, {1: TFN(7, 7, 7)})
    with pytest.raises(fjsp.InputError, match="did you mean 'two'"):
        read(MANY, pick=":twoo")


def test_json_holds_the_whole_model():
    assert read(JSON).features == {"alternative machines", "maintenance"}
    for instance in [read(JSON), *(instance_of(tied_shop(seed, 0.1)) for seed in range(20))]:
        assert read(write_json(instance)) == instance


def test_long_decimals_are_kept_exactly():
    text = JSON.replace('"duration": 4', '"duration": 999999999.123456789')
    assert "999999999.123456789" in write_json(read(text))


def test_float_noise_is_rounded_with_a_warning():
    with pytest.warns(fjsp.InputWarning, match="rounded to 9 decimals"):
        instance = read(JSON.replace('"duration": 4', f'"duration": {0.1 + 0.2}'))
    assert instance.jobs[0].operations[1][1] == TFN.crisp(Fraction(3, 10))


def test_a_guessed_code_page_gets_a_warning():
    with pytest.warns(fjsp.InputWarning, match="read as Windows-1252"):
        assert read(JSON.replace("example", "año"), "cp1252").name == "año"


@pytest.mark.filterwarnings("ignore::fjsp.InputWarning")
@pytest.mark.parametrize("text", [OVIEDO, ORLIB, JSON])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings_and_line_ends(text, encoding, line_end):
    assert read(text.replace("\n", line_end), encoding) == read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (OVIEDO.replace("(4,5,6)", "(4,6,5)"), r"line 10: the duration \(4, 6, 5\) is not in order"),
        (OVIEDO.replace("(4,5,6)", "(4,5)"), "line 10: a duration is one number or three"),
        (OVIEDO.replace("(4,5,6)", "(4,S,6)"), "line 10: expected a number, got 'S'"),
        (OVIEDO.replace("1 0", "1 2"), "line 7: machine 2 is out of range"),
        (OVIEDO.replace(" (9,9)", ""), "line 12: there are 1 due dates for 2 jobs"),
        (OVIEDO.replace("(10,12)", "(12,10)"), "line 12: .* not in rising order"),
        (OVIEDO[: OVIEDO.index("(4,5,6)")], "line 9: the file ends before the durations of job 2"),
        (OVIEDO[: OVIEDO.index("4.5)")], "line 10: .*cut off"),
        (OVIEDO[: OVIEDO.index("(10,12)")], "line 11: the file ends before the due dates"),
        (ORLIB[:-3], "line 5: expected 4 numbers.*cut off"),
        (ORLIB[:-8], "line 4: the file ends before job 2 of 2"),
        (ORLIB + "0 1 1 1\n", "line 6: more jobs"),
        (ORLIB.replace("0 3", "0 -3"), "line 4: .*negative"),
        (MANY, "holds 2 instances; pick one"),
        (FUZZY_ROWS.replace("4 5 6", "4 6 5"), "line 2: .*not in order"),
        (JSON[:100], "line 3, column .*cut off"),
        (JSON.replace("[3, 4, 7]", "[4, 3, 7]"), "job 1: operation 1: .*not in order"),
        (JSON.replace('"release"', '"relase"'), "job 1: unknown key 'relase'; did you mean 'release'"),
        (JSON.replace('"release": 0', '"release": 0, "release": 1'), "'release' stands twice"),
        (JSON.replace('"release": 0', '"release": -1'), "release: .*negative"),
        (JSON.replace('"duration": 4', '"duration": NaN'), "operation 2: expected a number"),
        (JSON.replace('"duration": 4', '"duration": true'), "operation 2: expected a number"),
        (JSON.replace('"duration": 4', '"duration": 1e999'), "too large"),
        (JSON.replace('"machine": 2', '"machine": 3'), "machine 3 is out of range"),
        (JSON.replace('"machine": 2', '"machine": 0'), "whole number from 1"),
        (JSON.replace('"machine": 2', '"machine": 1'), "machine 1 is listed twice"),
        (JSON.replace('"end": 13', '"end": 10'), "window 1: it must end after"),
        (JSON.replace('"name"', '"format": 4, "name"'), "newer fjsp"),
        (json.dumps({"machines": 1, "jobs": [{"operations": [[]]}]}), "operation 1: there are no eligible machines"),
        ("[" * 100_000, "nested too deeply"),
        ("just words", "no instance"),
        ("10 6 2 1\n", "line 1: no known layout"),
        (" \n", "empty"),
    ],
    ids=lambda value: value[-30:],
)
def test_faults_name_the_file_the_place_and_the_cause(text, message):
    with pytest.raises(fjsp.InputError, match=f"^shop.txt: .*{message}"):
        read(text)


def test_a_file_that_may_end_inside_a_number_gets_a_warning():
    with pytest.warns(fjsp.InputWarning, match="line 5 has no line end"):
        read(ORLIB[:-1])


def test_placeholder_due_dates_get_a_warning_when_they_matter():
    instance = read(OVIEDO.replace("(10,12)", "(9,9)"))
    with pytest.warns(fjsp.InputWarning, match="placeholder"):
        fjsp.evaluate(instance, "1 1 2 2", objective="ai_min")


@pytest.mark.filterwarnings("ignore::fjsp.InputWarning")
@given(st.sampled_from([OVIEDO, ORLIB, MANY, FUZZY_ROWS, JSON]), st.data())
def test_a_damaged_file_gives_a_sound_instance_or_an_input_error(text, data):
    instance = read_damaged(text, data, '019-.,e()[]{}": \nx')
    assert instance is None or read(write_json(instance)) == instance


def test_catalogue_names_in_any_case_and_the_nearest_for_a_typo():
    assert [fjsp.load_instance(name.upper()).name for name in fjsp.list_instances()] == fjsp.list_instances()
    with pytest.raises(fjsp.InputError, match="did you mean 'lei02'"):
        fjsp.load_instance("lie02")


def test_a_file_with_a_catalogue_name_is_used_with_a_warning():
    Path("lei01").write_text(ORLIB)
    with pytest.warns(fjsp.InputWarning, match="this file is used"):
        assert len(fjsp.load_instance("lei01").jobs) == 2


def test_any_file_name_gives_a_usable_name():
    for file, name in ((" .txt", "unnamed"), ("caf\udce9.txt", "caf_")):
        Path(file).write_text(ORLIB)
        assert fjsp.load_instance(file).name == name


def test_the_public_collections():
    folder = outside_material("instances")
    oviedo = {path.stem: fjsp.load_instance(path) for path in (folder / "oviedo").iterdir()}
    assert len(oviedo) == 149
    assert all(len(job.operations) == shop.machines for shop in oviedo.values() for job in shop.jobs)
    for name in ("Lei01", "Lei02"):
        assert oviedo[name].jobs == tuple(replace(job, due=None) for job in fjsp.load_instance(name).jobs)
    assert fjsp.load_instance(f"{folder}/crisp/jobshop1.txt:ft06") == fjsp.load_instance(folder / "crisp/ft06")
    crisp = [shop for path in (folder / "crisp").iterdir() for shop in read_all(path)]
    assert len(crisp) == 82 + 4 and all(shop.is_crisp and not shop.features for shop in crisp)
    shipped = [shop for shop in crisp if shop.name in fjsp.list_instances()]
    assert len(shipped) == 82 + 3 and all(shop == fjsp.load_instance(shop.name) for shop in shipped)
    with pytest.raises(fjsp.InputError, match=r"line 2: the duration \(4, 6, 5\)"):
        fjsp.load_instance(folder / "mistyped/gao6_6_1.txt")


FLOW_SHOP = """number of jobs, number of machines, initial seed, upper bound and lower bound :
 3 2 873654221 12 10
processing times :
 5 1 2
 3 4 0
"""


def times_of(instance):
    return [[(m, time.mode) for options in job.operations for m, time in options.items()] for job in instance.jobs]


def test_taillards_flow_shops_have_a_row_for_each_machine():
    assert times_of(read(FLOW_SHOP)) == [[(1, 5), (2, 3)], [(1, 1), (2, 4)], [(1, 2), (2, 0)]]
    assert read(FLOW_SHOP.replace(" ", "\N{NO-BREAK SPACE}")) == read(FLOW_SHOP)
    assert times_of(read(FLOW_SHOP + FLOW_SHOP.replace(" 5 1", " 6 1"), pick=":2"))[0] == [(1, 6), (2, 3)]
    with pytest.raises(fjsp.InputError, match="line 5: expected a time for each of 3 jobs, got 2"):
        read(FLOW_SHOP.replace(" 4 0", " 4"))
    with pytest.raises(fjsp.InputError, match="ends before machine 2 of 2"):
        read(FLOW_SHOP.replace(" 3 4 0\n", ""))


def test_routes_of_uneven_length():
    routes = [[(1, 5)], [(3, 7), (1, 9)], [(2, 6), (1, 8), (2, 9), (3, 5)]]
    rows = ["0 5", "2 7 0 9", "1 6 0 8 1 9 2 5"]
    assert times_of(read("3 3\n" + "".join(f"{row}\n" for row in rows))) == routes
    ended = "3 3\n" + "".join(f"{row} -1 -1\n" for row in rows)
    assert times_of(read(ended)) == routes
    with pytest.raises(fjsp.InputError, match="line 4: the route does not end with -1 -1"):
        read(ended.removesuffix(" 2 5 -1 -1\n") + "\n")


def test_a_square_shop_that_has_lost_an_operation_is_not_taken_for_an_uneven_one():
    with pytest.raises(fjsp.InputError, match="line 3: expected 6 numbers"):
        read("3 3\n0 5 1 6 2 7\n1 5 0 6\n2 5 1 6 0 7\n")


def test_a_file_that_is_packed_with_gzip(tmp_path):
    packed, path = gzip.compress(ORLIB.encode()), tmp_path / "shop.txt.gz"
    path.write_bytes(packed)
    assert fjsp.load_instance(path) == read(ORLIB)
    path.write_bytes(packed[:-9])
    with pytest.raises(
        fjsp.InputError, match=r"shop\.txt\.gz: the file is packed with gzip, and is damaged or cut off"
    ):
        fjsp.load_instance(path)
    path.write_bytes(gzip.compress(b"0" * 2_000_000))
    with pytest.raises(fjsp.InputError, match="over 1 MB"):
        read_text(path, largest=10**6)


@pytest.mark.parametrize(
    ("file", "pick", "size", "most_work"),
    [
        ("flow-shop/ta001", ":1", (20, 5, 100), 1121),
        ("large/long-js-600000-100-10000-1.data.gz", "", (103, 100, 10_000), 600_000),
        ("large/short-js-600000-100-10000-1.data.gz", "", (2162, 100, 10_000), 600_000),
    ],
)
def test_other_peoples_flow_shops_and_uneven_shops(file, pick, size, most_work):
    shop, loads = fjsp.load_instance(f"{outside_material(f'field/{file}')}{pick}"), Counter()
    for machine, time in (step for route in times_of(shop) for step in route):
        loads[machine] += time
    assert (len(shop.jobs), shop.machines, shop.operation_count) == size and max(loads.values()) == most_work
