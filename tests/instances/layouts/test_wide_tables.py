"""Tables with several operations or machines in a row. The files in `table_shapes` each stand for one kind."""

import csv
import io
import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fjsp
from fjsp.instances.layouts.json_writing import write_json
from tests.instances.layouts.shop_file import read, read_damaged
from tests.instances.layouts.table_file import LONG, ROUTES, loaded, routes

CASES = Path(__file__).with_name("table_shapes")
FLEXIBLE = {"Rib": [{"Press": 4}, {"Oven": 3}], "Fin": [{"Press": 2, "Oven": 6}]}
FLOW = {"Rib": [{"Press": 4}, {"Oven": 3}], "Fin": [{"Press": 2}, {"Oven": 6}]}
CROSSED = {"Rib": [{"Press": 4}, {"Oven": 3}], "Fin": [{"Oven": 2}, {"Press": 6}]}


@pytest.mark.parametrize(
    ("file", "makespan"),
    [
        *((f"{name}.csv", 7) for name in ("header-synonyms", "chinese-headers", "operation-labels", "total-row")),
        ("machines-as-columns.csv", 7),
        ("row-per-job.csv", 7),
        ("triple-in-a-cell.csv", (5, 7, 10)),
        ("flow-matrix.csv", 11),
        ("two-sheets.xlsx", 10),
        ("clock-duration.xlsx", 90),
    ],
)
def test_each_case_gives_its_right_result(cli, file, makespan):
    printed = cli("solve", CASES / file, "--algorithm", "rkga", "--generations", 5, "--json", "--out", "plan.csv")
    ends = [row["end"] for row in json.loads(printed.out)["schedule"]]
    assert tuple(map(max, zip(*ends, strict=True))) == (makespan if isinstance(makespan, tuple) else (makespan,) * 3)
    assert printed.err.count(f"warning: {CASES / file}") <= 1
    assert cli("evaluate", CASES / file, "--schedule", "plan.csv").out


SHAPES = [
    ("Job,Operation,Press,Oven\nRib,1,4,-\nRib,2,,3\nFin,1,2,6\n", FLEXIBLE),
    ("Job,Operation,Press,Oven,Total\nRib,O1,4,x,4\n,O2,N/A,3,3\nFin,O1,2,6,8\nTotal,,6,9,15\n", FLEXIBLE),
    ("工件,工序,加工时间,\n,,Press,Oven\nRib,1,4,\N{EM DASH}\nRib,2,/,3\nFin,1,2,6\n", FLEXIBLE),
    ("Job,Op,Press (min),Oven (min),Note\nRib,1,4,0,7\nRib,2,0,3,\nFin,1,2,6,\n", FLEXIBLE),
    ("Job,Press,Oven\nRib,4,\nRib,,3\nFin,2,6\n", FLEXIBLE),
    ("Job,Op,Machine 1,Time 1,Machine 2,Time 2\nRib,1,Press,4,,\nRib,2,Oven,3,,\nFin,1,Press,2,Oven,6\n", FLEXIBLE),
    (",Press,Oven\nRib,4,3\nFin,2,6\n", FLOW),
    ("Times\n\n,Job,Press,Oven,Sum\n,Rib,4,3,7\n,Fin,2,6,8\n,Total,6,9,15\n", FLOW),
    ("Job\\Machine,Press time,Oven time\n,min,min\nRib,4,3\nFin,2,6\n", FLOW),
    (",Product,Press,Oven\n0,Rib,4,3\n1,Fin,2,6\n", FLOW),
    ("Machine,Rib,Fin\nPress,4,2\nOven,3,6\n", FLOW),
    ("Machine/Job,Rib,Fin\nPress,4,2\nOven,3,6\n", FLOW),
    ("Job,Press,Oven\nRib,4,3\nFin,2,-\n", ROUTES),
    ("Job,Machine 1,Time 1,Machine 2,Time 2\nRib,Press,4,Oven,3\nFin,Press,2,,\n", ROUTES),
    ("Job,Machine,Duration,Machine,Duration\nRib,Press,4,Oven,3\nFin,Oven,2,Press,6\n", CROSSED),
    ("job,m1,m2,p1,p2\nRib,Press,Oven,4,3\nFin,Oven,Press,2,6\n", CROSSED),
    ("Part,op2_machine,op2_time,op1_machine,op1_time\nRib,Oven,3,Press,4\nFin,Press,6,Oven,2\n", CROSSED),
    ("Job,Op 1,,Op 2,\n,Machine,Time,Machine,Time\nRib,Press,4,Oven,3\nFin,Oven,2,Press,6\n", CROSSED),
    ("工件,机器1,时间1,机器2,时间2\nRib,Press,4,Oven,3\nFin,Oven,2,Press,6\n", CROSSED),
    ("Job,Op 1,Op 2\nRib,Press (4),Oven(3)\nFin,Oven: 2,Press/6\n", CROSSED),
    ('Job,Route,Times\nRib,Press -> Oven,"4, 3"\nFin,Oven-Press,2-6\n', CROSSED),
    ("job,machines,durations\nRib,\"['Press', 'Oven']\",\"[4, 3]\"\nFin,['Press'],[2]\n", ROUTES),
    ("M1,M2\n4,3\n2,6\n", {"1": [{"M1": 4}, {"M2": 3}], "2": [{"M1": 2}, {"M2": 6}]}),
    (",J1,J2\nM1,4,2\nM2,3,6\n", {"J1": [{"M1": 4}, {"M2": 3}], "J2": [{"M1": 2}, {"M2": 6}]}),
    ("Job,1,2\n1,1,2\n2,2,6\n", {"1": [{"1": 1}, {"2": 2}], "2": [{"1": 2}, {"2": 6}]}),
    ("Op,M1,M2\nO11,4,\nO12,,3\nO21,2,6\n", {"1": [{"M1": 4}, {"M2": 3}], "2": [{"M1": 2, "M2": 6}]}),
    ('Job,Op 1,Op 2\nA,"(2, 4)","(1, 3)"\n', {"A": [{"2": 4}, {"1": 3}]}),
    ('Job,Op,A,B\nRib,1,"(1,2,3)","(2,3,5)"\n', {"Rib": [{"A": (1, 2, 3), "B": (2, 3, 5)}]}),
    ("Job,A,,,B,,\n,low,mode,high,low,mode,high\nRib,1,2,3,2,3,5\n", {"Rib": [{"A": (1, 2, 3)}, {"B": (2, 3, 5)}]}),
    ("Job,Load,Cutting time,Machining time\nRib,1,2,3\n", {"Rib": [{"Load": 1}, {"Cutting": 2}, {"Machining": 3}]}),
    ("Job,Machine A,Time A,Machine B,Time B\nRib,Press,4,Oven,3\nFin,Oven,2,Press,6\n", CROSSED),
    ("Job,Step 1,Time 1,Step 2,Time 2\nRib,Press,4,Oven,3\nFin,Oven,2,Press,6\n", CROSSED),
    ('Job,Routing\nRib,Press (4) -> Oven (3)\nFin,"[(Oven, 2), (Press, 6)]"\n', CROSSED),
    ('Job,Op,Machines\nRib,1,Press (4)\nRib,2,Oven:3\nFin,1,"Press(2), Oven(6)"\n', FLEXIBLE),
    ("Job,Machine 1,Time 1\nRib,Press,4\n", {"Rib": [{"Press": 4}]}),
    ('Job,"Saw, large",Mill\nRib,4,3\n', {"Rib": [{"Saw, large": 4}, {"Mill": 3}]}),
    ("Job,Op,M1,M2,D1,D2\nRib,1,1,2,3,4\n", {"Rib": [{"M1": 1, "M2": 2, "D1": 3, "D2": 4}]}),
    ("Job,A,B\nA,1,2\nB,3,4\n", {"A": [{"A": 1}, {"B": 2}], "B": [{"A": 3}, {"B": 4}]}),
    (",L,M,N,O,Part\nRib,1,2,3,4,5\n", {"Rib": [{"L": 1}, {"M": 2}, {"N": 3}, {"O": 4}, {"Part": 5}]}),
    ("Job,Prep,Process,Pack\nRib,1,2,3\n", {"Rib": [{"Prep": 1}, {"Process": 2}, {"Pack": 3}]}),
]


@pytest.mark.parametrize(("text", "expected"), SHAPES, ids=range(len(SHAPES)))
def test_a_wide_table_is_read_alike_from_every_kind_of_file_and_says_how(text, expected):
    def separated(delimiter):
        csv.writer(out := io.StringIO(), delimiter=delimiter).writerows(csv.reader(text.splitlines()))
        return out.getvalue()

    for content in (text, separated(";"), separated("\t"), {"Sheet1": text}):
        shop, said = loaded(content)
        assert routes(shop) == expected and len(said) == 1 and " read as " in said[0]


def test_a_wide_table_keeps_what_it_says_of_its_jobs():
    shop, said = loaded("job_id,release_date,due_date,weight,qty,st_1,st_2\n1,2,30,3,10,4,5\n2,0,20,1,10,6,7\n")
    assert [(job.release, job.due.numbers, job.weight) for job in shop.jobs] == [(2, (30,), 3), (0, (20,), 1)]
    assert shop.machine_names == ("st_1", "st_2") and "'qty' is not read" in said[0]
    shop, said = loaded("Job,Op,M1,M2,Setup M1,Rank\nA,1,4,5,2,1\n", columns={"note": "Rank"})
    assert [shop.setup(machine, None, (1, 1)).mode for machine in shop.used_machines] == [2, 0] and len(said) == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Job,Op,Press,Oven\nRib,1,4,2\nRib,2,-,\n", "line 3: no machine has a time in this row"),
        ("Job,Op,Press,Oven\nRib,1,4,2\nRib,2,3,#REF!\n", "line 3, under Oven: duration: expected a number"),
        ("J1,0,4,1,3\nJ2,1,2,0,6\n", "line 1: 'J1, 0, 4, 1, 3' is no header"),
        ("Rib,A (4),B (3)\nFin,B (2),A (6)\n", "line 1: .* is no header"),
        ("Job,Machine 1,Time 1,Machine 2\nA,1,4,2\n", "line 1: the columns .* do not pair up"),
        ("5,3,4\n1,7,4\n", "line 1: '5, 3, 4' is no header"),
        ("Job,Press,Press\nRib,4,2\n", "line 1: two columns are named 'Press'"),
        ("Job,Press,,Oven\nRib,4,2,3\n", "line 1: column 3 has numbers and no header"),
        ("Job,Press (min),Oven (h)\nRib,4,2\n", "line 1: .* are in different units"),
        ("instance,lower1,upper1\nft06,55,55\n", "line 1: the column job is missing"),
        (",A,B\nA,0,2\nB,3,0\n", "line 1: this matrix has the same labels on its rows and its columns"),
        (",O1,O2,O3\nJ1,1,2,3\nJ2,3,1,2\n", "line 2: these look like routes"),
        (",O1,O2\nJ1,1,2\nJ2,2,1\n\n,O1,O2\nJ1,4,3\nJ2,2,6\n", "line 6: job J1 has had rows before"),
        ("Job,M1,T1,M2,T2\nA,1,4,2,\n", "line 2: the row has no duration"),
        ("Job,M1,T1,M2,T2\nA,1,4,2,3\nA,2,4,1,3\n", "line 3: job A has a row already"),
        ("Job,Route,Times\nA,M1-M2-M3,4;3\n", "line 2: the route has 3 machines and 2 durations"),
    ],
    ids=lambda value: value[-25:],
)
def test_what_is_no_shop_or_has_a_slip_is_refused(text, message):
    with pytest.raises(fjsp.InputError, match=f"^shop.csv: {message}"):
        loaded(text)


def test_the_user_says_that_no_column_has_the_jobs():
    assert list(routes(loaded("Press,Oven\n4,3\n2,6\n", columns={"job": ""})[0]).values()) == list(FLOW.values())


def test_formulas_without_values_are_not_taken_for_gaps_in_silence():
    with pytest.raises(fjsp.InputError, match="sheet 'Plan', cell D2: its formula has never been calculated"):
        loaded({"Plan": "Job,Op,Press,Oven\nRib,1,4,=2*C2\nRib,2,1,2"})


def test_a_flow_shop_beside_other_matrices():
    shop, said = loaded(
        {"Costs": ",A,B\nRib,1,1\nFin,1,1", "Times": SHAPES[6][0], "Machines": "Machine,Count\nPress,2"}
    )
    assert routes(shop) == FLOW and said[0].endswith("'Costs', 'Machines'")


BY_STEP, NAMED = ",O1,O2\nRib,4,3\nFin,2,6", ",O1,O2\nRib,Press,Oven\nFin,Oven,Press"
LISTED = "Job,Op,Machine\nRib,1,Press\nRib,2,Oven\nFin,1,Oven\nFin,2,Press"


@pytest.mark.parametrize(
    "sheets",
    [
        {"Processing Time": BY_STEP, "Machines Sequence": NAMED},
        {"Sheet1": NAMED, "Sheet2": ",O1,O2\nFin,2,6\nRib,4,3"},
        {"机器": NAMED, "加工时间": BY_STEP, "备注": "1,2\n3,4"},
        {"Route": "order" + NAMED, "Hours": "Time,Oven,Press\nRib,3,4\nFin,2,6"},
        {"Routing": LISTED, "Times": "Job,Op,Time\nRib,1,4\nRib,2,3\nFin,1,2\nFin,2,6"},
        {"Routing": LISTED, "Times": "Job,Machine,Time\nRib,Oven,3\nRib,Press,4\nFin,Oven,2\nFin,Press,6"},
        {"Routing": LISTED, "Times": BY_STEP},
        {"Positions": ",Press,Oven\nRib,1,2\nFin,2,1", "Times": ",Press,Oven\nRib,4,3\nFin,6,2"},
        {"Route": ",Rib,Fin\nO1,Press,Oven\nO2,Oven,Press", "Times": ",Rib,Fin\nO1,4,2\nO2,3,6"},
    ],
    ids=range(9),
)
def test_routes_and_times_on_two_sheets(sheets):
    shop, said = loaded(sheets)
    assert routes(shop) == CROSSED and len(said) == 1 and "as the routes" in said[0]


@pytest.mark.parametrize(
    "sheets",
    [
        {"Machines": "1,2\n2,1", "Times": "4,3\n2,6"},
        {"Sheet1": "4,3\n2,6", "Sheet2": "1,2\n2,1"},
        {"Machines": "Job,1,2\n1,1,2\n2,2,1", "Durations": "Job,1,2\n1,4,3\n2,2,6"},
        {"Sequence": "Job,O1,O2\nJ1,1,2\nJ2,2,1", "Times": "Job,M1,M2\nJ1,4,3\nJ2,6,2"},
    ],
    ids=range(4),
)
def test_two_matrices_of_numbers(sheets):
    assert loaded(sheets)[0].jobs == read("2 2\n0 4 1 3\n1 2 0 6\n").jobs


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"Route": NAMED, "Times": ",O1,O2\nRib,4,3\nFin,2,"}, "row 3: the sheet 'Times' has no time for job Fin"),
        ({"Route": NAMED, "Times": BY_STEP + "\nTab,1,1"}, "row 4: job Tab has a time here for which 'Route' has no"),
        ({"Route": ",M1,M2\nRib,1,2\nFin,2,1", "Times": BY_STEP}, "a number may be a machine or that machine's place"),
        ({"A": BY_STEP, "B": BY_STEP}, "2 sheets have such a table; pick one, as in shop.xlsx:A"),
        ({"Route": ",O1,O2\nRib,1,2\nFin,2,1"}, "these look like routes"),
    ],
    ids=range(5),
)
def test_two_sheets_that_do_not_fit_are_refused(sheets, message):
    with pytest.raises(fjsp.InputError, match=message):
        loaded(sheets)


@pytest.mark.filterwarnings("ignore::fjsp.InputWarning")
@given(st.sampled_from([LONG, *(text for text, _ in SHAPES)]), st.data())
def test_a_damaged_wide_table_gives_a_sound_instance_or_an_input_error(text, data):
    instance = read_damaged(text, data, '019-.,;:~()[]/"# \t\nxOM²')
    assert instance is None or read(write_json(instance)) == instance


@pytest.mark.parametrize(
    "text",
    [
        "jobs\tmachines\n2\t2\n0\t4\t1\t3\n1\t2\t0\t6\n",
        "job, machine, time\n2 2\n0 4 1 3\n1 2 0 6\n",
        "A shop, by us, of 2027\n2 2\n0 4 1 3\n1 2 0 6\n",
        "2 2\nmachine time machine time\n0 4 1 3\n1 2 0 6\n",
    ],
)
def test_other_layouts_with_headings_are_no_tables(text):
    assert read(text).jobs == read("2 2\n0 4 1 3\n1 2 0 6\n").jobs
