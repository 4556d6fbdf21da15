"""Weights, kinds, set-ups, transport and powers in tables, and in conversions."""

import json
import zipfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fjsp
from fjsp.instances.layouts.converting import converted
from fjsp.instances.layouts.json_writing import fingerprint, write_json
from fjsp.model.instance import Power
from fjsp.model.tfn import TFN
from fjsp.study.loading import load_study
from tests.helpers import write_study
from tests.instances.layouts.shop_file import read
from tests.instances.layouts.table_file import LONG, ROUTES, loaded, routes, setups, write_workbook

HERE = Path(__file__).parent
HEADER = LONG.partition("\n")[0]
WITH_KINDS = f"{HEADER},Family\nRib,1,Press,4,A\nRib,2,Oven,3,\nFin,1,Press,2,B\n"
BETWEEN = {("Press", "Rib", "Fin"): 5, ("Press", "Fin", "Rib"): 7}
FULL = {
    "machines": 2,
    "jobs": [
        {
            "kinds": ["A", 7],
            "weight": 2.5,
            "operations": [[{"machine": 1, "duration": 3}], [{"machine": 2, "duration": 2}]],
        },
        {"kinds": ["any"], "release": 1, "due": 12, "operations": [[{"machine": 2, "duration": 4}]]},
        {"weight": 0, "operations": [[{"machine": 1, "duration": 4}, {"machine": 2, "duration": 1}]]},
    ],
    "setups": [
        {"to": "A", "duration": 1},
        {"machine": 2, "from": 7, "to": "any", "duration": [2, 2, 4]},
        {"from": None, "to": 3, "duration": 0},
        {"from": "any", "to": 3, "duration": 0.5},
    ],
    "transport": [{"from": 1, "to": 2, "duration": [1, 2, 3]}],
    "power": [{"machine": 1, "active": 3, "idle": 1}, {"machine": 2, "active": 5.5, "idle": 0}],
}


def test_a_column_of_setups_holds_before_every_operation(cli):
    Path("plan.csv").write_text("job,operation,machine,position\nRib,1,Press,1\nFin,1,Press,2\nRib,2,Oven,1\n")
    printed = cli("evaluate", HERE / "misread/setup-column.csv", "--schedule", "plan.csv", "--json")
    assert json.loads(printed.out)["value"] == 26 and "'setup_time' is a set-up before each operation" in printed.err


def test_each_visit_to_a_machine_and_each_alternative_has_its_own_setup():
    shop, _ = loaded(f"{HEADER},Set-up\nA,1,M,4,2\nA,2,M,3,(1;2;4)\nA,3,M;N,1,5;6\nB,1,M,1,-\n")
    assert [shop.setup(1, (2, 1), (1, step)) for step in (1, 2, 3)] == [TFN.crisp(2), TFN(1, 2, 4), TFN.crisp(5)]
    assert (shop.setup(2, None, (1, 3)).mode, shop.setup(1, (1, 1), (2, 1)).mode) == (6, 0)
    assert fingerprint(loaded(f"{HEADER},setup\nA,1,M,4,0\n")[0]) == fingerprint(loaded(f"{HEADER}\nA,1,M,4\n")[0])


@pytest.mark.parametrize(
    ("header", "first", "second", "weight", "warning"),
    [
        *((header, "2.5", "", 2.5, "how much each job counts") for header in ("weight", "Job Weight", "w_j", "权重")),
        ("Weight (kg)", "2", "2", 1, "looks like a mass"),
        ("weight", "2", "3", 1, "one value for each job"),
        ("Priority", "2", "2", 1, "--column weight=HEADER"),
    ],
)
def test_weights(header, first, second, weight, warning):
    shop, said = loaded(f"{HEADER},{header}\nA,1,M,4,{first}\nA,2,M,3,{second}\n")
    assert shop.jobs[0].weight == weight and len(said) == bool(warning) and warning in "".join(said)


SETUP_SHEETS = [
    (WITH_KINDS, {"Setups": "from,to,duration\nA,B,5\nb,a,7"}, BETWEEN),
    (WITH_KINDS, {"Sheet2": "Machine,From family,To family,Setup time\nPress,A,B,5\nPress,B,A,7\nOven,A,B,9"}, BETWEEN),
    (WITH_KINDS, {"Changeover matrix": "From \\ To,A,B,C\nA,-,5,1\nB,7,0,1\nC,1,1,"}, BETWEEN),
    (WITH_KINDS, {"Set-up times": "To \\ From,A,B\nA,0,7\nB,5,0"}, BETWEEN),
    (WITH_KINDS.replace("Family", "Colour"), {"SetupTimes": "\n\n,,A,B\n,A,0,5\n,B,7,0"}, BETWEEN),
    (WITH_KINDS, {"Setups between jobs": ",Rib,Fin\nRib,0,5\nFin,7,0"}, BETWEEN),
    (f"{HEADER}\nRib,O11,Press,4\nRib,O12,Oven,3\nFin,O21,Press,2", {"Setups": ",O11,O21\nO11,0,5\nO21,7,0"}, BETWEEN),
    (LONG, {"Setups": "job,next job,setup\nRib,Fin,5\nFin,Rib,7"}, BETWEEN),
    (LONG, {"Setups": "machine,after,before,time\nPress,Fin,Rib,5\nPress,Rib,Fin,7"}, BETWEEN),
    (WITH_KINDS, {"Setups": "Machine,From,A,B,C\nPress,A,0,5,1\nPress,B,7,0,1\nPress,C,1,1,0"}, BETWEEN),
    (WITH_KINDS.replace(",A", ",Low").replace(",B", ",High"), {"Setups": ",Low,High\nLow,x,5\nHigh,7,x"}, BETWEEN),
    (LONG, {"换模时间": ",Rib,Fin\nRib,0,5\nFin,7,0"}, BETWEEN),
    (LONG, {"Setup_Press": ",Rib,Fin\nRib,0,5\nFin,7,0", "Oven setups": ",Rib,Fin\nRib,0,1\nFin,1,0"}, BETWEEN),
    (LONG, {"Press": ",Rib,Fin\nRib,0,5\nFin,7,0"}, BETWEEN),
    (LONG, {"Setups": "Machine,From,Rib,Fin\nOven,Rib,0,1\n,Fin,1,0\nPress,Rib,0,5\n,Fin,7,0"}, BETWEEN),
    (LONG, {"Setups": "Oven\n,Rib,Fin\nRib,0,1\nFin,1,0\n\nPress\n,Rib,Fin\nRib,0,5\nFin,7,0"}, BETWEEN),
    (LONG, {"Setups": "Oven,Rib,Fin\nRib,0,1\nFin,1,0\n\nPress,Rib,Fin\nRib,0,5\nFin,7,0"}, BETWEEN),
    (LONG, {"Setups": ",Rib,Fin\nStart,,2\nRib,0,5\nFin,7,0"}, BETWEEN | {("Press", None, "Fin"): 2}),
    (LONG, {"Setups": "from,to,low,mode,high\nRib,Fin,1,2,4"}, {("Press", "Rib", "Fin"): (1, 2, 4)}),
    (LONG, {"Setups": "Machine,Setup\nOven,2"}, {("Oven", None, "Rib"): 2}),
    (LONG, {"Setups": "Job,Operation,Setup time\nRib,2,2"}, {("Oven", None, "Rib"): 2}),
    (LONG, {"Setups": "Job,Press,Oven\nRib,0,2\nFin,,"}, {("Oven", None, "Rib"): 2}),
    (
        LONG.replace("duration", "Time (min)"),
        {"Setups (h)": ",Rib,Fin\nRib,0,0.5\nFin,0,0"},
        {("Press", "Rib", "Fin"): 30},
    ),
    (",Press,Oven\nRib,4,3\nFin,2,", {"Setups": ",Rib,Fin\nRib,0,5\nFin,7,0"}, BETWEEN),
]


@pytest.mark.parametrize(("operations", "sheets", "expected"), SETUP_SHEETS, ids=range(len(SETUP_SHEETS)))
def test_setups_on_further_sheets(operations, sheets, expected):
    for book in ({"Jobs": operations} | sheets, sheets | {"Jobs": operations}):
        shop, said = loaded(book)
        assert (routes(shop), setups(shop)) == (ROUTES, expected)
        assert len(said) == 1 and all(repr(title) in said[0] for title in sheets)


def test_numbered_jobs_and_machines_go_by_their_labels_on_other_sheets():
    sheets = {"Setup M2": ",J1,J2\nJ1,0,5\nJ2,7,0", "Setup 1": ",1,2\n1,0,3\n2,0,0"}
    shop, _ = loaded({"Ops": "Job,M1,M2\n1,4,3\n2,2,6"} | sheets)
    assert setups(shop) == {("M2", "1", "2"): 5, ("M2", "2", "1"): 7, ("M1", "1", "2"): 3}


OF_MACHINES = [
    {"Transport": "from,to,duration\nPress,Oven,2\nOven,Press,3", "Power": "machine,active,idle\nPress,5,1\nOven,8,2"},
    {
        "Travel times": ",Oven,Press\nPress,2,\nOven,-,3",
        "Machines": "Machine ID,Idle power (kW),Processing power (kW)\noven,2,8\nPress,1,5",
    },
    {"运输时间": "从\\到,Press,Oven\nPress,,2\nOven,3,", "能耗": ",Press,Oven\n加工功率,5,8\n空载功率,1,2"},
    {
        "Sheet2": "From machine,To machine,Transport time\nPress,Oven,2\nOven,Press,3",
        "Energy": "Name,Working kW,Standby kW\nPress,5,1\nOven,8,2",
    },
]


@pytest.mark.parametrize("sheets", OF_MACHINES, ids=range(len(OF_MACHINES)))
def test_transport_and_powers(sheets):
    shop, said = loaded({"Plan": LONG} | sheets)
    assert shop.machine_names == ("Oven", "Press") and len(said) == 1
    assert (shop.transport, shop.power) == ({(2, 1): TFN.crisp(2), (1, 2): TFN.crisp(3)}, {2: (5, 1), 1: (8, 2)})


def test_a_sheet_about_the_jobs_and_the_users_choice_of_its_columns():
    sheets = {"Plan": LONG, "Orders": "Job,Priority,Due date,Family\nFin,3,9,B\nRib,2,12,A"}
    sheets |= {"Setups": "Alt,Neu,Wert,Euro\nA,B,5,80", "Anlagen": "Machine,An,Aus\nPress,5,1"}
    columns = {"weight": "Priority", "from": "Alt", "to": "Neu", "setup": "Wert", "active": "An", "idle": "Aus"}
    shop, said = loaded(sheets, columns=columns)
    assert [(job.weight, job.due.numbers) for job in shop.jobs] == [(2, (12,)), (3, (9,))]
    assert (setups(shop), shop.power) == ({("Press", "Rib", "Fin"): 5}, {2: Power(5, 1)}) and "'Euro'" in said[0]


def test_a_study_chooses_the_new_columns(tmp_path):
    write_workbook({"Plan": f"{HEADER},Rang\nRib,1,Press,4,3", "Anlagen": "Machine,An,Aus\nPress,5,1"})
    entry = {"file": "shop.xlsx", "columns": {"weight": "Rang", "active": "An", "idle": "Aus"}}
    with pytest.warns(fjsp.InputWarning, match="'Anlagen' gives the machines' powers"):
        (draft,) = load_study(write_study(tmp_path, instances=[entry], algorithms=["rkga"])).drafts
    shop = draft.group.task.problem.instance
    assert (shop.jobs[0].weight, shop.power) == (3, {1: Power(5, 1)})


def test_a_picked_sheet_has_its_own_further_sheets():
    sheets = {"A": LONG, "B": LONG, "Setups A": "from,to,time\nRib,Fin,5", "Setups B": "from,to,time\nRib,Fin,6"}
    assert setups(loaded(sheets, pick=":b")[0]) == {("Press", "Rib", "Fin"): 6}


@pytest.mark.parametrize(
    "sheet",
    [
        {"Sheet2": ",Press,Oven\nPress,0,2\nOven,3,0"},
        {"Setup costs": ",Rib,Fin\nRib,0,5\nFin,7,0"},
        {"Setups": "0,5\n7,0"},
        {"Setups M9": ",Rib,Fin\nRib,0,5\nFin,7,0"},
        {"Transport": "job,from,to,time\nRib,Press,Oven,2"},
        {"Power": "Machine,Volts\nPress,400"},
        {"Machines": "Machine,Capacity\nPress,2"},
        {"Set-up": "machine,a,b,time\nPress,Rib,Fin,3"},
        {"Changeovers": "i,j,s\nRib,Fin,3"},
        {"Shifts": "8"},
    ],
    ids=lambda sheet: next(iter(sheet)),
)
def test_a_sheet_that_is_not_understood_is_named(sheet):
    shop, said = loaded({"Plan": LONG} | sheet)
    assert shop == loaded(LONG)[0] and len(said) == 1 and repr(next(iter(sheet))) in said[0]


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        ({"Setups": ",Rib,Finn\nRib,0,5\nFinn,7,0"}, "row 2: there is no job 'Finn'"),
        ({"Setups": "from,to,time\nRib,Fin,5\nRib,Fin,6"}, "row 3: an earlier row or sheet gives another value"),
        ({"Setups": "from,to,time\nRib,Fin,-5"}, "row 2: duration: the time -5 is negative"),
        ({"Setups": ",Rib,Fin\nRib,0,5o\nFin,7,0"}, "row 2: duration: expected a number"),
        ({"Setups": ",Rib,Fin\nRib,0,x\nFin,7,0"}, "row 2: 'x' seems to forbid this change"),
        ({"Transport": "from,to,time\nPres,Oven,5"}, "row 2: unknown machine 'Pres'"),
    ],
    ids=range(6),
)
def test_a_slip_on_a_further_sheet_is_refused_with_its_row(sheet, message):
    with pytest.raises(fjsp.InputError, match=f"^shop.xlsx: sheet '{next(iter(sheet))}', {message}"):
        loaded({"Plan": LONG} | sheet)


@pytest.mark.filterwarnings("ignore::fjsp.InputWarning")
@settings(max_examples=60)
@given(
    st.sampled_from(
        [{"Plan": ops} | sheets for ops, sheets, _ in SETUP_SHEETS] + [{"Plan": LONG} | each for each in OF_MACHINES]
    ),
    st.data(),
)
def test_a_damaged_workbook_gives_a_sound_instance_or_an_input_error(sheets, data):
    title = data.draw(st.sampled_from(sorted(sheets)))
    at, cut = data.draw(st.integers(0, len(text := sheets[title]))), data.draw(st.integers(0, 8))
    instance = None
    with suppress(fjsp.InputError):
        instance, _ = loaded(
            sheets | {title: text[:at] + data.draw(st.text("01-.,:(\nx", max_size=3)) + text[at + cut :]}
        )
    assert instance is None or read(write_json(instance)) == instance


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_older_and_open_workbooks(suffix):
    content = (HERE / f"table_shapes/further-sheets.{suffix}").read_bytes()
    shop, _ = loaded(content)
    assert routes(shop) == {"齿轮": [{"Press": 90}, {"Oven": 1560}], "Fin": [{"Press": 2}]}
    assert setups(shop) == {("Press", "齿轮", "Fin"): 5, ("Press", "Fin", "齿轮"): 7.5}
    with pytest.raises(fjsp.InputError, match="not a workbook that can be read"):
        loaded(content[:700])


def test_a_small_workbook_that_repeats_its_cells_beyond_memory_is_refused():
    cell = b'<table:table-cell table:number-columns-repeated="16000" office:value-type="float" office:value="1"/>'
    rows = b'<table:table-row table:number-rows-repeated="5000">%b</table:table-row></table:table>' % cell
    with zipfile.ZipFile(HERE / "table_shapes/further-sheets.ods") as old, zipfile.ZipFile("huge.ods", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"</table:table>", rows, 1))
    with pytest.raises(fjsp.InputError, match=r"huge.ods: a table of more than 50,000,000 cells"):
        fjsp.load_instance("huge.ods")


@pytest.mark.filterwarnings("ignore::fjsp.InputWarning")
@pytest.mark.parametrize("names", [{}, {"job_names": ["Rib", "Fin", "Tab"], "machine_names": ["M/1", "M2"]}])
def test_a_workbook_holds_all_but_the_one_job_order(cli, names):
    Path("in.json").write_text(json.dumps(FULL | names))
    cli("instances", "convert", "in.json", "out.xlsx")
    shop, back = fjsp.load_instance("in.json"), fjsp.load_instance("out.xlsx")
    assert back.machine_names in (shop.machine_names, shop.machine_names[::-1]) and setups(back) == setups(shop)
    assert names or fingerprint(back) == fingerprint(shop)
    flow = loaded(",A,B\nRib,1,2\n")[0].with_permutation()
    with pytest.raises(fjsp.InputError, match="cannot hold the one job order"):
        converted(flow, Path("out.xlsx"), None, may_drop=False)


@pytest.mark.parametrize(
    ("layout", "lost"),
    [
        ("csv", ["kinds", "set-ups", "transport times", "powers"]),
        ("fjs", ["due dates", "releases", "kinds", "weights", "set-ups", "transport times", "powers"]),
        ("json", []),
    ],
)
def test_other_layouts_name_what_they_would_lose(layout, lost):
    shop = read(json.dumps(FULL))
    assert converted(shop, Path("out"), layout, may_drop=True)[1] == lost
    if lost:
        with pytest.raises(fjsp.InputError, match=f"cannot hold the {' and the '.join(lost)} of shop; --drop"):
            converted(shop, Path("out"), layout, may_drop=False)


def test_csv_keeps_a_column_of_setups_and_inferred_powers_need_no_drop():
    shop, _ = loaded((HERE / "misread/setup-column.csv").read_bytes())
    assert loaded(converted(shop, Path("out.csv"), None, may_drop=False)[0])[0] == shop
    inferred = replace(read("1 1\n0 3\n"), power={1: Power(2, 1)}, is_power_inferred=True)
    for layout in ("fjs", "xlsx"):
        assert fingerprint(loaded(converted(inferred, Path("out"), layout, may_drop=False)[0])[0]) == fingerprint(
            inferred
        )
