import pytest
from hypothesis import given
from hypothesis import strategies as st

import fjsp
from fjsp.instances.layouts.json_writing import write_json
from fjsp.model.tfn import TFN
from tests.helpers import outside_material
from tests.instances.layouts.shop_file import read, read_damaged

FJS = "2 3 1.5\n2  2 1 5 3 4  1 2 7\n1  1 3 6\n"
FUZZY = "2 3 2\n2  2 1 4 5 6 3 2 4 5  1 2 6 7 9\n1  1 3 5 6 8\n"
LD = "2 2 6\n2 [35, 50]\n1 5,8,11 4,7,9\n2 6,9,12 4,7,10\n1 [36, 44]\n1 1,2,3 2, 3, 4\n[9.0, 12.64]\n[2.26, 3.06]\n"


def test_fjs_with_machines_from_1_or_from_0():
    assert read(FJS).jobs[0].operations == ({1: TFN.crisp(5), 3: TFN.crisp(4)}, {2: TFN.crisp(7)})
    assert read("2 3\n2  2 0 5 2 4  1 1 7\n1  1 2 6\n") == read(FJS)
    assert read("1 3\n1  1 2 6\n").used_machines == [2]


def test_fuzzy_fjs():
    assert read(FUZZY).jobs[0].operations == ({1: TFN(4, 5, 6), 3: TFN(2, 4, 5)}, {2: TFN(6, 7, 9)})


def test_ld():
    second = read(LD.replace("\n", "\r")).jobs[1]
    assert (second.operations, second.due.numbers) == (({1: TFN(1, 2, 3), 2: TFN(2, 3, 4)},), (36, 44))


def test_a_file_that_two_layouts_fit_gets_a_warning():
    with pytest.warns(fjsp.InputWarning, match="read as OR-Library, but could also be fjs"):
        assert read("1 2\n1 1 0 5\n").operation_count == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FJS.replace("1 2 7", "0"), "line 2: operation 2: there are no eligible machines"),
        (FJS.replace("1 3 6", "1 4 6"), "line 3: machine 4 is out of range: this file's machines are 1 to 3"),
        (FJS.replace("1 3 6", "1 0 6"), "line 2: machine 3 is out of range: .* 0 to 2, since line 3 has a machine 0"),
        (FJS.replace("3 4", "1 4"), "line 2: operation 1: machine 1 is listed twice"),
        (FJS.replace("2 7", "2 7 9"), r"line 2: 1 more number\(s\)"),
        (FJS.replace(" 1.5", "").replace("2 7", "2"), "line 2: operation 2: the line ends too early"),
        (FJS[:-3], "line 3: .*cut off"),
        (FJS + "1 1 1 1\n", "line 4: more jobs"),
        (FUZZY.replace("6 7 9", "6 9 7"), "line 2: operation 2: .*not in order"),
        (FUZZY.replace("6 7 9", "6 9"), "line 2: operation 2: the line ends too early"),
        (LD.replace(" 4,7,9", ""), "line 3: expected operation 1: .* each of 2 machines"),
        (LD.replace("2 6,9,12 4,7,10\n", ""), "line 4: expected operation 2"),
        (LD.replace("5,8,11", "5,11,8"), "line 3: .*not in order"),
        (LD.replace("[36, 44]", "[44, 36]"), "line 5: .*not in rising order"),
        (LD.replace("2 2 6", "1 2 6"), "line 5: this line follows the 1 jobs"),
        (LD[: LD.index("1 [36")], "line 4: the file ends before job 2"),
    ],
    ids=lambda value: value[-30:],
)
def test_faults_name_the_file_the_line_and_the_cause(text, message):
    with pytest.raises(fjsp.InputError, match=f"^shop.txt: {message}"):
        read(text)


@pytest.mark.filterwarnings("ignore::fjsp.InputWarning")
@given(st.sampled_from([FJS, FUZZY, LD]), st.data())
def test_a_damaged_file_gives_a_sound_instance_or_an_input_error(text, data):
    instance = read_damaged(text, data, "019-.,e[] \nx")
    assert instance is None or read(write_json(instance)) == instance


@pytest.mark.filterwarnings("error")
def test_the_public_collections():
    shops = {path.stem: fjsp.load_instance(path) for path in outside_material("instances").glob("*flexible/*")}
    assert len(shops) == 26 and shops["mk01"].jobs == shops["mk01-one-based"].jobs
    sizes = {name: shops[name].operation_count for name in ("mk10", "07a", "LD2", "LD5", "remanu08")}
    assert sizes == {"mk10": 240, "07a": 293, "LD2": 40, "LD5": 80, "remanu08": 355}
    assert shops["remanu01"].jobs[0].operations[0] == {2: TFN(5, 6, 7)}
