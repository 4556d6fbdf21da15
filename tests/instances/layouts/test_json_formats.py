"""Each file in `frozen` is as the first release with its format wrote it. None may be written again."""

import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fjsp
from fjsp.instances.layouts.json_writing import fingerprint, write_json
from fjsp.model.metrics import measure
from fjsp.model.schedule import time_orders
from fjsp.model.setups import Before
from fjsp.model.tfn import TFN
from tests.instances.layouts.shop_file import read, read_damaged

FROZEN = {n: (Path(__file__).with_name("frozen") / f"format_{n}.json").read_text() for n in (1, 2, 3)}
MATRICES = {
    "setups": [{"machine": 2, "kinds": ["A", "B"], "matrix": [[None, [2, 2, 4]], [3, 0]]}],
    "transport": [{"matrix": [[None, 2], [1, None]]}],
}


def changed(**keys):
    return json.dumps(json.loads(FROZEN[3]) | keys)


def with_job(**keys):
    return changed(jobs=[json.loads(FROZEN[3])["jobs"][0] | keys])


@pytest.mark.parametrize(
    ("version", "data"), [(1, "4059ee3fabef94b7"), (2, "4059ee3fabef94b7"), (3, "6dd896fb1c2f6ec8")]
)
def test_a_stored_instance_keeps_its_text_and_its_fingerprint(version, data):
    shop = read(FROZEN[version])
    assert write_json(shop) == FROZEN[version] and fingerprint(shop).startswith(data)


def test_format_3_keeps_its_meaning():
    shop = read(FROZEN[3])
    schedule = time_orders(shop, {1: [(1, 1)], 2: [(1, 2), (2, 1)]}, "componentwise")
    assert measure(shop, schedule, "componentwise").makespan == TFN(12, 14, 19)
    assert (shop.jobs[0].weight, shop.power[2], 2 * shop.setups[2, Before.EMPTY, "B"].mode) == (2, (5, 2), 1)


def test_matrices_go_from_the_row_to_the_column_and_null_lists_nothing():
    shop = read(changed(**MATRICES))
    assert shop.setups == {(2, "A", "B"): TFN(2, 2, 4), (2, "B", "A"): TFN.crisp(3), (2, "B", "B"): TFN.crisp(0)}
    assert shop.transport == {(1, 2): TFN.crisp(2), (2, 1): TFN.crisp(1)}
    with pytest.warns(fjsp.InputWarning, match="no set-up applies"):
        assert read(changed(setups=[{"matrix": [[None, 5], [None, None]]}])).setups == {(None, 1, 2): TFN.crisp(5)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (with_job(weight=-1), "job 1: weight: .*negative"),
        (with_job(weight="2"), "job 1: weight: expected a number"),
        (with_job(kinds=["A"]), "job 1: kinds: expected one for each of the 2 operations, got 1"),
        (with_job(kinds="AA"), "job 1: kinds: expected a list"),
        (with_job(kinds=["A", 1.5]), "job 1: kinds: .*whole number"),
        (with_job(kinds=["A", " "]), "job 1: kinds: a kind is a line of text"),
        (changed(setups={"to": "A"}), "expected a list of set-ups"),
        (changed(setups=[{"to": "A"}]), "set-up 1: the key 'duration' is missing"),
        (changed(setups=[{"to": None, "duration": 1}]), "set-up 1: the key 'to' is missing"),
        (changed(setups=[{"form": "B", "to": "A", "duration": 1}]), "set-up 1: .*did you mean 'from'"),
        (changed(setups=[{"machine": 3, "to": "A", "duration": 1}]), "set-up 1: machine 3 is out of range"),
        (changed(setups=[{"to": "A", "duration": [3, 2, 4]}]), "set-up 1: .*not in order"),
        (changed(setups=[{"to": "A", "duration": n} for n in (1, 2)]), "set-up 2: an earlier entry gives another"),
        (changed(setups=[{"matrix": [[0, 1]]}]), "set-up 1: .*a row for each kind, which makes 2, and has 1"),
        (changed(setups=[{"matrix": [[0, 1], [1]]}]), "set-up 1: row 2: .*which makes 2, and has 1"),
        (changed(setups=[{"matrix": [[0, 1], [1, 0]], "kinds": ["A", "A"]}]), "set-up 1: kinds: a kind stands twice"),
        (changed(transport=[{"from": 0, "to": 1, "duration": 1}]), "transport 1: .*whole number from 1"),
        (changed(transport=[{"from": 1, "to": 2, "duration": -1}]), "transport 1: .*negative"),
        (changed(transport=[{"matrix": [[0]]}]), "transport 1: .*a row for each machine"),
        (changed(power=[{"machine": 1, "active": 3}]), "power 1: the key 'idle' is missing"),
        (changed(power=[{"machine": 1, "active": -3, "idle": 0}]), "power 1: the power -3 is negative"),
        (changed(permutation=1), "permutation: expected true or false"),
        (changed(permutation=True), "permutation: .*needs a flow shop"),
    ],
    ids=lambda value: value[-30:],
)
def test_faults_name_the_entry_and_the_cause(text, message):
    with pytest.raises(fjsp.InputError, match=f"^shop.txt: {message}"):
        read(text)


@pytest.mark.filterwarnings("ignore::fjsp.InputWarning")
@given(st.sampled_from([FROZEN[3], changed(**MATRICES)]), st.data())
def test_a_damaged_file_gives_a_sound_instance_or_an_input_error(text, data):
    shop = read_damaged(text, data, '019-.,e[]{}": A')
    assert shop is None or read(write_json(shop)) == shop


_KEYS = st.sampled_from(["machine", "from", "to", "duration", "matrix", "kinds", "active", "idle"])
_VALUES = st.recursive(
    st.sampled_from([None, True, -1, 0, 1, 2, 2.5, "A", ""]), lambda each: st.lists(each, max_size=3)
)


@pytest.mark.filterwarnings("ignore::fjsp.InputWarning")
@given(st.sampled_from(["setups", "transport", "power"]), st.dictionaries(_KEYS, _VALUES, max_size=2), st.data())
def test_any_value_under_any_key_gives_a_sound_instance_or_an_input_error(key, values, data):
    entry = data.draw(st.sampled_from(json.loads(FROZEN[3])[key] + MATRICES.get(key, [])))
    try:
        shop = read(changed(**{key: [entry | values]}))
    except fjsp.InputError as error:
        assert " 1: " in str(error)
    else:
        assert read(write_json(shop)) == shop
