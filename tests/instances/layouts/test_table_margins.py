"""What stands around a table's times, and is no job, no machine or no time."""

import pytest

import fjsp
from fjsp.instances.layouts.json_writing import fingerprint
from tests.instances.layouts.shop_file import read
from tests.instances.layouts.table_file import LONG, loaded, routes, setups

FLOW = "Job,M1,M2,M3\nJ1,3,4,2\nJ2,5,1,2\nJ3,2,2,2\n"
NAMED = "Job,Saw,Mill,Drill\nRib,3,4,2\nFin,5,1,2\nTab,2,2,2\n"
FLEXIBLE = "Job,Operation,Lathe,Mill\nJ1,O1,3,\nJ1,O2,,4\nJ2,O1,2,2\nJ2,O2,,6\n"
FUZZY = "Job,M1,M2\nJ1,1/2/3,2/3/4\nJ2,1/1/2,4/5/6\n"
IN_MINUTES = LONG.replace("duration", "Time (min)")
SETUPS, WAYS = ",Rib,Fin\nRib,0,1\nFin,2,0", ",Press,Oven\nPress,0,50\nOven,50,0"


def with_column(table, cells):
    return "".join(f"{row},{cell}\n" for row, cell in zip(table.splitlines(), cells.split(","), strict=True))


@pytest.mark.parametrize(
    ("plain", "table"),
    [
        *((FLOW, f"{FLOW}{label},10,7,6\n") for label in ("Load", "Whatever", "Σ", "")),
        (NAMED, f"{NAMED}Booked,10,7,6\nAverage,3.3,2.3,2\n"),
        (NAMED, with_column(NAMED, "All,9,8,6") + "Machine load,10,7,6,23\n"),
        (FLEXIBLE, f"{FLEXIBLE}Load,,5,1.2E+01\n"),
        (FUZZY, f"{FUZZY}Load,2/3/5,6/8/10\n"),
        (FLOW, "Machine,J1,J2,J3,Busy\nM1,3,5,2,10\nM2,4,1,2,7\nM3,2,2,2,6\nWork,9,8,6,23\n"),
    ],
    ids=range(9),
)
def test_sums_are_left_out_whatever_their_label(plain, table):
    shop, said = loaded(table)
    assert routes(shop) == routes(loaded(plain)[0])
    assert len(said) == 1 and "has the sums of the others" in said[0] and f"{len(shop.jobs)} jobs" in said[0]


@pytest.mark.parametrize(
    ("table", "jobs", "doubt"),
    [
        ("Job,M1,M2\nJ1,1,2\nJ2,2,1\nJ3,3,3\n", 3, ""),
        ("Job,M1,M2\nA,1,2\nB,2,1\nC,3,3\n", 3, ""),
        ("Job,M1,M2\nRib,1,2\nFin,2,1\nTab,3,3\n", 3, "'Tab' on line 4 is read as a job, but has the sums"),
        (f"{FLOW}J4,10,7,6\n", 4, "'J4' on line 5 is read as a job, but has the sums"),
        (f"{FLOW}Spare,1,1,1\n", 4, "line 5: 'Spare' is counted among the jobs"),
        (f"{NAMED}Capacity,480,480,480\n", 4, "line 5: 'Capacity' is counted among the jobs"),
    ],
    ids=range(6),
)
def test_a_row_that_may_be_a_job_stays_one(table, jobs, doubt):
    shop, said = loaded(table)
    assert len(shop.jobs) == jobs and len(said) == 1 + bool(doubt) and doubt in said[0]


@pytest.mark.parametrize("label", ["Capacity", "Setup time", "Available hours", "No. of machines", "Cost per hour"])
def test_a_row_about_the_machines_among_numbered_jobs_is_refused(label):
    with pytest.raises(fjsp.InputError, match=f"line 5: '{label}' seems to be no job, unlike 'J1'; delete it"):
        loaded(f"{FLOW}{label},8,8,8\n")


@pytest.mark.parametrize(
    ("table", "cells"),
    [
        (FLOW, "Promised,30,20,25"),
        (NAMED, "Ship by,30,20,25"),
        (FLEXIBLE, "Wait,1,1,1,1"),
        (FLEXIBLE, "Lead time,4,4,3,3"),
    ],
    ids=range(4),
)
def test_a_known_fact_of_the_job_is_no_machine(table, cells):
    shop, said = loaded(with_column(table, cells))
    assert shop == loaded(table)[0] and f"the column {cells.split(',')[0]!r} is not read" in said[0]


@pytest.mark.parametrize(
    ("table", "cells", "cause"),
    [
        (FLOW, "Foo,1,2,3", "not named like the others"),
        (NAMED, "Foo,30,20,25", "as a due date would"),
        (NAMED, "Foo,1,0,1", "only 0 and 1"),
        (FLEXIBLE, "Foo,4,4,3,3", "the same value in all rows of a job"),
    ],
    ids=range(4),
)
def test_a_doubtful_machine_has_a_warning_of_its_own(table, cells, cause):
    _, said = loaded(with_column(table, cells))
    assert len(said) == 2 and "'Foo' is read as a machine, but" in said[0] and cause in said[0]


@pytest.mark.parametrize(
    ("sheet", "there", "back", "quoted"),
    [
        (f"All times in hours\n{SETUPS}", 60, 120, "All times in hours"),
        (f"{SETUPS}\n\ntimes in hours", 60, 120, "times in hours"),
        (f"Unit:,h\n{SETUPS}", 60, 120, "Unit: h"),
        (f"单位\N{FULLWIDTH COLON}小时\n{SETUPS}", 60, 120, "小时"),
        (SETUPS.replace("Fin", "Fin,,measured in hours", 1), 60, 120, "measured in hours"),
        ("from,to,time\nRib,Fin,1\nFin,Rib,2\nSet-up hours", 60, 120, "Set-up hours"),
        (f"Checked two hours ago in week 12\n{SETUPS}", 1, 2, "Checked two hours ago in week 12"),
        (f'"rows: next job, columns: previous job"\n{SETUPS}', 2, 1, "rows: next job, columns: previous job"),
        (f"from row to column\n{SETUPS}", 1, 2, "from row to column"),
    ],
    ids=range(9),
)
def test_remarks_are_heeded_and_quoted(sheet, there, back, quoted):
    shop, said = loaded({"Plan": IN_MINUTES, "Setup": sheet})
    assert setups(shop) == {("Press", "Rib", "Fin"): there, ("Press", "Fin", "Rib"): back}
    assert quoted in said[0]
    assert sheet.startswith("from,") or f"its {'rows' if there < back else 'columns'} are what comes before" in said[-1]


@pytest.mark.parametrize(
    ("title", "sheet", "cause"),
    [
        ("Setup", f"Setup cost in EUR\n{SETUPS}", "suggests costs"),
        ("Setup", f"${SETUPS}", "suggests costs"),
        ("Setup", "from,to,Setup (USD)\nRib,Fin,5", "suggests costs"),
        ("Setup (min)", f"in hours\n{SETUPS}", "different units"),
        ("Setup", f"rows: next\nFrom \\ To{SETUPS}", "disagree"),
        ("Transport (km)", WAYS, "suggests distances"),
        ("Transport", f"{WAYS}\nin metres", "suggests distances"),
        ("Transport", "from,to,Meters\nPress,Oven,50", "suggests distances"),
        ("Transport (m)", WAYS, "metres or minutes"),
        ("Transport", "from,to,Travel (m)\nPress,Oven,50", "metres or minutes"),
        ("Transport", WAYS.replace("50", "50 m"), "may be a distance"),
        ("Transport (steps)", WAYS, "no unit of time"),
        ("Power", "Prices in EUR\nmachine,active,idle\nPress,5,1", "suggests costs"),
        ("Power", "machine,active (kW),idle (W)\nPress,5,300", "different units"),
        ("Power", "machine,active,idle\nOven,1,1\nPress,5,", "row 3: the cell under idle is empty"),
    ],
    ids=range(15),
)
def test_a_sheet_of_other_figures_is_left_unread(title, sheet, cause):
    shop, said = loaded({"Plan": IN_MINUTES, title: sheet})
    assert shop == loaded(LONG)[0] and f"the sheet {title!r} is not read" in said[0] and cause in said[0]
    assert "gives" not in "".join(said)


@pytest.mark.parametrize("title", ["Transport (min)", "Transport time (m)"])
def test_transport_in_minutes_is_read(title):
    assert loaded({"Plan": IN_MINUTES, title: WAYS})[0].transport[1, 2].mode == 50


def test_columns_that_change_nothing_keep_the_fingerprint():
    plain = fingerprint(loaded(LONG)[0])
    kinds, weights = with_column(LONG, "Family,A,A,B"), with_column(LONG, "Weight,250,250,12")
    shop, said = loaded(kinds)
    assert fingerprint(shop) == plain and said == ["shop.csv: 'Family' is not used, since there are no set-ups"]
    assert fingerprint(loaded(with_column(kinds, "Setup,0,0,0"))[0]) == plain
    assert [job.weight for job in loaded(weights)[0].jobs] == [250, 12]
    assert fingerprint(loaded(weights, columns={"weight": ""})[0]) == plain


@pytest.mark.parametrize(
    ("text", "message", "mended"),
    [
        ("3 2\n1 5 7\n2 4 9\n3 8 2\n", "its job's number and then 2 times.*delete", "3 2\n5 7\n4 9\n8 2\n"),
        ("3 2\n1 5 4 8\n2 7 9 6\n", "its machine's number and then 3 times.*delete", "3 2\n5 4 8\n7 9 6\n"),
        ("2 2\n1 2\n2 1\n5 7\n3 9\n", "line 2: a matrix of machines.*times on line 4", "2 2\n5 7\n3 9\n1 2\n2 1\n"),
        (
            "2 2\nMachines\n1 2\n2 1\nTimes\n2 1\n1 2\n",
            "put the times first",
            "2 2\nTimes\n2 1\n1 2\nMachines\n1 2\n2 1\n",
        ),
    ],
    ids=range(4),
)
@pytest.mark.filterwarnings("ignore::fjsp.InputWarning")
def test_a_refusal_says_what_was_found_and_its_remedy_works(text, message, mended):
    with pytest.raises(fjsp.InputError, match=message):
        read(text)
    assert len(read(mended).jobs) == int(text[0])
