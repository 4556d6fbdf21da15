"""Tables with a row for each operation, as people head, label and fill them."""

from datetime import time, timedelta
from fractions import Fraction

import pytest

import fjsp
from tests.instances.layouts.table_file import LONG, ROUTES, loaded, routes

HEADER, ROWS = LONG.split("\n", 1)


@pytest.mark.parametrize("delimiter", [",", ";", "\t", " | "])
@pytest.mark.parametrize(
    "header",
    [
        "Job ID,Operation No,Machine ID,Processing Time",
        "job_id,op_id,machine_id,proc_time",
        "JobId,OpIndex,MachineName,ProcessingTimeMinutes",
        "JOB #,OP. NO.,M/C,TIME (MIN)",
        "Order,Step,Work Center,Run time",
        "Work order,Sequence,Resource,Hours",
        "Product,Order,Workstation,Cycle time",
        "Part No.,Task,Eligible machines,pt",
        "Task,Stage,Equipment,Duration_min",
        "工件,工序,机器,加工时间",
        "工件编号,工序号,可选设备,加工时间/min",
        "訂單,工序序號,機台,加工時間\N{FULLWIDTH LEFT PARENTHESIS}分鐘\N{FULLWIDTH RIGHT PARENTHESIS}",
        "工件 Job,工序 Operation,机器 Machine,时间",
        "j,o,m,p",
        "Auftrag,Arbeitsgang,Maschine,Bearbeitungszeit",
        "Trabajo,Operacion,Máquina,Tiempo de procesamiento",
        "ジョブ,工程,機械,処理時間",
        "Деталь,Операция,Станок,Время",
    ],
)
def test_the_headers_that_people_use(header, delimiter):
    shop, said = loaded(f"{header}\n{ROWS}".replace(",", delimiter))
    assert routes(shop) == ROUTES and len(said) == 1 and "--column ROLE=HEADER" in said[0]


@pytest.mark.parametrize(
    "text",
    [
        "Plan for week 3\nJobs,2\n\nTime,Machine no,Job no,Op\n4,Press,Rib,1\n3,Oven,Rib,2\n2,Press,Fin,1\n",
        "#,Job,Op,Machine,Time,Note\n1,Rib,1,Press,4,\n2,Rib,2,Oven,3,\n3,Fin,1,Press,2,\n",
        ",job_id,op,machine,time\n0,Rib,1,Press,4\n1,Rib,2,Oven,3\n2,Fin,1,Press,2\n",
        "job,machine,duration\nRib,Press,4\nFin,Press,2\nRib,Oven,3\n",
        "Job,Operation,Machine,Time\nRib,1,Press,4\n,2,Oven,3\nFin,1,Press,2\n",
        "Job,Operation,Step,Machine,Time\nRib,Bake,2,Oven,3\nRib,Form,1,Press,4\nFin,Form,1,Press,2\n",
        f"{HEADER}\n,,,min\n{ROWS}Total,,,9\n",
        f"{HEADER}\n-,-,-,[min]\nRib,1,Press,4\nRib,2,Oven,3\nRib total,,,7\nFin,1,Press,2\n,,合计,9\n",
        f"{HEADER}\nRib,1,Press,\N{FULLWIDTH DIGIT FOUR}\nRib,\N{FULLWIDTH DIGIT TWO},Oven,3\nFin,1,Press,2\nSum,,,9",
        "| Job | Op | Machine | Time |\n|---|---|:---:|---|\n|Rib|1|Press|4|\n|Rib|2|Oven|3|\n|Fin|1|Press|2|\n",
        LONG.replace(",", "  ").replace("duration", "time"),
    ],
    ids=range(11),
)
def test_other_ways_to_keep_the_same_table(text):
    shop, said = loaded(text)
    assert routes(shop) == ROUTES and said


@pytest.mark.parametrize(
    "labels",
    [
        ("O1", "O2", "O1"),
        ("Op 1", "op 2", "OP1"),
        ("O1,1", "O1,2", "O2,1"),
        ("O1,1", "O2,1", "O1,2"),
        ("O19", "O110", "O21"),
        ("J1-O1", "J1-O2", "J2-O1"),
        ("O_{1,1}", "O_{1,2}", "O_{2,1}"),
        ("OP10", "OP20", "OP10"),
        ("工序1", "工序2", "工序1"),
        ("1.1", "1.2", "2.1"),
        ("1-0", "1-1", "2-0"),
    ],
)
def test_the_numbers_in_labels_give_the_order(labels):
    shop, said = loaded('{0}\nRib,"{2}",Oven,3\nRib,"{1}",Press,4\nFin,"{3}",Press,2\n'.format(HEADER, *labels))
    assert routes(shop) == ROUTES and "order the operations" in said[0] and len(said) == 1


def test_named_operations_are_in_the_order_of_their_rows_and_labels_may_name_the_job():
    shop, said = loaded(f"{HEADER}\nRib,Weld,Press,4\nRib,Weld,Jig,5\nRib,Bake,Oven,3\n")
    assert routes(shop) == {"Rib": [{"Press": 4, "Jig": 5}, {"Oven": 3}]} and "order of its route" in said[0]
    shop, _ = loaded('Operation,Machine,Time\n"O2,1",A,2\n"O1,2",B,3\n"O1,1",A,4\n')
    assert routes(shop) == {"1": [{"A": 4}, {"B": 3}], "2": [{"A": 2}]}


@pytest.mark.parametrize(
    ("cell", "parts"),
    [
        *((cell, (3, 4, 6)) for cell in ('"(3,4,6)"', "(3,4,6)", '"3,4,6"', '"[3, 4, 6]"', "3/4/6", "3;4;6", "3 4 6")),
        *((cell, (3, 4, 6)) for cell in ("3-4-6", "(3 4 6)", "\uff083\uff0c4\uff0c6\uff09", '"<3, 4, 6>"')),
        *((cell, (3, Fraction(9, 2), 6)) for cell in ('"[3,6]"', '"(3, 6)"', "3-6", "3~6", "3..6", "3 to 6")),
        ('"(1,5; 2; 3)"', (Fraction(3, 2), 2, 3)),
        ('"(0.5,1.5,2)"', (Fraction(1, 2), Fraction(3, 2), 2)),
        ('"100,200,300"', (100, 200, 300)),
        ('"(1:00, 1:30, 2:00)"', (60, 90, 120)),
    ],
)
def test_a_triple_or_an_interval_in_one_cell(cell, parts):
    assert routes(loaded(f"{HEADER}\nRib,1,Press,{cell}\n")[0]) == {"Rib": [{"Press": parts}]}


def test_triples_beside_lists_of_machines_and_in_due_dates():
    rows = 'A,1,M1;M2,"(1,2,3)","(9,12)"\nA,2,M1;M2;M3,"(2,3,4)",\nA,3,M1;M2,"(1,2,3);(4,5,6)",\n'
    shop, said = loaded(f"{HEADER},due\n{rows}")
    assert routes(shop)["A"] == [
        dict.fromkeys(("M1", "M2"), (1, 2, 3)),
        dict.fromkeys(("M1", "M2", "M3"), (2, 3, 4)),
        {"M1": (1, 2, 3), "M2": (4, 5, 6)},
    ]
    assert shop.jobs[0].due.numbers == (9, 12) and "low, mode and high" in said[0]


@pytest.mark.parametrize(
    "headers",
    [
        *("Optimistic,Most likely,Pessimistic", "min,mode,max", "t_min,t_mode,t_max", "a,b,c", "p1,p2,p3"),
        *("Min time,Time,Max time", "最短时间,最可能时间,最长时间", "Time (min),,\n,,,low,mode,high"),
    ],
)
def test_other_headers_of_the_three_parts(headers):
    assert routes(loaded(f"Job,Op,Machine,{headers}\nA,1,M,3,4,7\n")[0]) == {"A": [{"M": (3, 4, 7)}]}


def test_two_columns_are_an_interval():
    shop, said = loaded("job,operation,machine,duration_min,duration_max\nA,1,M,3,7\n")
    assert routes(shop) == {"A": [{"M": (3, 5, 7)}]} and "an interval" in said[0]


@pytest.mark.parametrize(
    ("header", "cells", "lengths", "said"),
    [
        ("duration", ["1:30", "0:05", "26:00", 0], [90, 5, 1560, 0], "1:30 is 90 minutes"),
        ("duration (h:mm)", ["01:30:00", "0:45"], [90, 45], "minutes"),
        ("duration", [time(1, 30), timedelta(hours=26)], [90, 1560], "minutes"),
        ("duration", ["1:30:20", time(0, 1)], [5420, 60], "5420 seconds"),
        ("duration (mm:ss)", ["1:30"], [90], "90 seconds"),
        ("duration (h)", ["1:30", 2], [90, 120], "minutes"),
        ("duration", ["90 min", "1.5h"], [90, 90], ""),
    ],
)
def test_clock_times_and_units_in_cells(header, cells, lengths, said):
    rows = [["job", "operation", "machine", header], *(["A", n, "M", cell] for n, cell in enumerate(cells, 1))]
    shop, warnings = loaded({"Plan": rows})
    assert [each.mode for each in shop.durations] == lengths and said in "".join(warnings)


def test_clock_times_meet_other_units():
    shop, _ = loaded(f"{HEADER},Due (h),setup (s)\nA,1,M,1:30,2,30\n")
    assert (shop.durations[0].mode, shop.jobs[0].due.numbers, shop.setup(1, None, (1, 1)).mode) == (5400, (7200,), 30)
    assert loaded(f"{HEADER},due\n,,,min,h\nA,1,M,30,2\n")[0].jobs[0].due.numbers == (120,)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Ding,Nr2,Gerät,Wert\nRib,1,Press,4\n", "line 1: the column job is missing; there are 'Ding, .*--column job="),
        ("Job,Op,Gerät,Time\nRib,1,Press,4\n", "line 1: the column machine is missing.*--column machine=HEADER"),
        ("Job,Op,Machine,Wert\nRib,1,Press,4\n", "line 1: the column duration is missing.*--column duration=HEADER"),
        ("Job,Op,Machne,Wert\nRib,1,1,4\n", "line 1: the column machine is missing; is it 'Machne'"),
        ("Job,Folge,Machine,Time\nA,1,M,4\nA,2,N,4\n", "line 1: the column operation is missing.*--column operation="),
        ("Job,Op,Machine,Run time,Process time\nA,1,M,4,5\n", "line 1: both 'Run time' and 'Process time' could be"),
        ("job,operation,machine,low,mdoe,high\nA,1,M,3,4,9\n", "line 1: the column mode is missing"),
        (f"{HEADER}\nA,1,M,4\nA,x,N,4\n", "line 3: the operation 'x' has no place among the numbered"),
        (f"{HEADER}\nA,Cut,M,4\nA,Weld,N,4\nA,Cut,O,4\n", "line 4: job A has had the operation 'Cut' before"),
        (f"{HEADER}\nA,20 Weld,M,4\nA,10 Cut,N,4\n", "line 2: the rows of job A are not in the order"),
        (f"{HEADER}\nA,1,M,1:30\nA,2,M,2\n", "line 2: '1:30' has a unit, and '2' in the same column has none"),
        (f"{HEADER},due\nA,1,M,2,17:00\n", "line 2: due: expected a number, got the clock time"),
        (f"{HEADER}\nA,1,M,(4;3;6)\n", "line 2: .*not in order"),
        (f"{HEADER}\nA,1,M,1/2\n", "line 2: duration: expected a number"),
        (f"{HEADER}\nA,1,M,1/3/2027\n", "line 2: duration: expected a number, got the date"),
        (f"{HEADER}\nA,1,M,4\n,,,4\n", "line 3: the cell under job is empty"),
    ],
    ids=lambda value: value[-25:],
)
def test_a_refusal_says_what_was_found_and_what_would_mend_it(text, message):
    with pytest.raises(fjsp.InputError, match=f"^shop.csv: {message}"):
        loaded(text)


def test_the_user_settles_what_cannot_be_told():
    columns = {"job": "Ding", "operation": "Folge", "machine": "Gerät", "duration": "Wert", "weight": "Priority"}
    columns |= {"kind": "Farbe", "setup": "Umbau"}
    shop, said = loaded("Ding,Folge,Gerät,Wert,Priority,Farbe,Umbau\nRib,1,Press,4,3,red,2\n", columns=columns)
    assert (shop.jobs[0].weight, shop.kinds, shop.setup(1, None, (1, 1)).mode, said) == (3, ["red"], 2, [])
    assert len(loaded("Job,Folge,Machine,Time\nA,1,M,4\nA,2,N,4\n", columns={"operation": ""})[0].operations) == 2
