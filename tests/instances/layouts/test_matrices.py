"""A matrix of numbers is a flow shop only where nothing speaks against it."""

import json
import re
from pathlib import Path

import pytest

import fjsp
from fjsp.instances.layouts.json_writing import write_json
from fjsp.study.instance_entries import read_instances
from tests.instances.layouts.table_file import LONG, ROUTES, loaded, routes

HERE = Path(__file__).with_name("matrices")
BY_JOB, BY_MACHINE = "7 10\n12 4\n5 8\n", "7 12 5\n10 4 8\n"
TABLE = "Job,M1,M2\nJ1,7,10\nJ2,12,4\nJ3,5,8\n"
FLOW, PARALLEL = [[[7], [10]], [[12], [4]], [[5], [8]]], [[[7, 10]], [[12, 4]], [[5, 8]]]
OPERATIONS = [[[7, 10], [12, 4]], [[5, 8]]]


def times(content, **options):
    shop, _ = loaded(content, **options)
    return [[[time.mode for time in each.values()] for each in job.operations] for job in shop.jobs]


def labelled(labels, corner=""):
    return f"{corner};M1;M2\n" + "".join(map("{};{}\n".format, labels.split("|"), ("7;10", "12;4", "5;8")))


@pytest.mark.parametrize(
    ("file", "layout", "makespan", "remark"),
    [
        ("operation-rows.csv", None, 9, "gives 3 jobs"),
        ("type-column.xlsx", None, 11, "the column 'Job_Type' is not read"),
        ("parallel-machines.xlsx", None, 38, "just one of the machines, give --format parallel-machines"),
        ("parallel-machines.xlsx", "parallel-machines", 14, "4 jobs, each of which runs on one"),
        ("open-shop.txt", None, 58, "an open shop looks the same, and is not handled"),
        ("machines-first.txt", None, 41, "2 jobs on 5 machines; if the number of machines comes first, --format machi"),
        ("machines-first.txt", "machines-first", 39, "5 jobs on 2 machines"),
        ("sizes-on-own-lines.txt", None, 29, "4 jobs on 3 machines"),
    ],
)
def test_each_case_has_its_optimum_and_says_how_it_was_read(file, layout, makespan, remark):
    shop, said = loaded((HERE / file).read_bytes(), format=layout)
    assert optimum(shop) == makespan and remark in " ".join(said)


def optimum(shop):
    """By adding one operation after another in every way, and keeping each different state once."""
    states = {((0,) * len(shop.jobs), (0,) * len(shop.jobs), (0,) * (shop.machines + 1))}

    def put(values, at, value):
        return (*values[:at], value, *values[at + 1 :])

    for _ in range(shop.operation_count):
        states = {
            (put(steps, n, step + 1), put(ends, n, end), put(free, machine, end))
            for steps, ends, free in states
            for n, (job, step) in enumerate(zip(shop.jobs, steps, strict=True))
            for options in job.operations[step : step + 1]
            for machine, time in options.items()
            for end in [max(ends[n], free[machine]) + time.mode]
        }
    return min(max(ends) for _, ends, _ in states)


@pytest.mark.parametrize(
    "text",
    [
        labelled("j0101|j0102|j0201", "Job"),
        labelled("O11|O12|O21"),
        labelled("O1,1|O1,2|O2,1", "Operation"),
        labelled("J1-O1|J1-O2|J2-O1", "Job"),
        labelled("job_0_op_0|job_0_op_1|job_1_op_0"),
        labelled("Gear op 1|Gear op 2|Cam op 1"),
        labelled("J1.1|J1.2|J2.1"),
        labelled("O1J1|O2J1|O1J2"),
        labelled("Op 1 of job 1|Op 2 of job 1|Op 1 of job 2"),
        labelled("O₁₁|O₁₂|O₂₁"),
        labelled("工件1工序1|工件1工序2|工件2工序1"),
        labelled("101|102|201", "Operation"),
        labelled("j0101|j0103|j0201"),
        labelled("J1_O1|J1_O2|J2_O3", "Job"),
        "M1,M2,\n7,10,j0101\n12,4,j0102\n5,8,j0201\n",
        "Flexible job shop\n" + labelled("11|12|21"),
        "Each row is an operation\n" + labelled("1-1|1-2|2-1"),
        ",O11,O12,O21\nM1,7,12,5\nM2,10,4,8\n",
        "# rows are operations\n2 2\n7 10\n12 4\n\n5 8\n",
    ],
)
def test_rows_that_are_plainly_operations(text):
    assert times(text) == OPERATIONS


@pytest.mark.parametrize("labels", ["1.1|1.2|2.1", "11|12|21", "1_1|1_2|2_1", "T101|T102|T201"])
def test_rows_that_may_be_operations_need_the_option(labels):
    with pytest.raises(fjsp.InputError, match=r"may be operations.*--format operation-rows"):
        loaded(labelled(labels))
    assert times(labelled(labels), format="operation-rows") == OPERATIONS
    assert times(labelled(labels), format="flow-shop") == times(labelled(labels, "Job")) == FLOW
    assert "may be operations" in loaded(labelled(labels, "Job"))[1][0]


@pytest.mark.parametrize(
    ("labels", "corner"), [("J1001|J1002|J2001", "Job"), ("O1-1|O1-2|O2-1", "Order"), ("J0001|J0002|J0007", "")]
)
def test_jobs_with_long_numbers_stay_jobs(labels, corner):
    assert times(labelled(labels, corner)) == FLOW


@pytest.mark.parametrize(
    ("labels", "corner"),
    [
        ("A1|A2|B1", ""),
        ("Shirt 1|Shirt 2|Coat 1", "Name"),
        ("J24-001|J24-002|J25-001", "Job"),
        ("Lot 7-1|Lot 7-2|Lot 8-1", "Job"),
    ],
)
def test_numbered_names_and_lots_stay_jobs_with_a_warning(labels, corner):
    assert times(text := labelled(labels, corner)) == FLOW and "may be operations" in loaded(text)[1][0]
    assert times(text, format="operation-rows") == OPERATIONS


@pytest.mark.parametrize(
    "remark",
    [
        "at any time each job can use only one machine",
        "uniform machine times",
        "created 3:15 PM | by Ann",
        "author: OM | 2020 | v1",
        "the machines may be listed in any order",
        "the bottleneck is machine 1",
        "first 20 jobs of a longer list",
        "an assembly line for jobs",
        "instance due to Carlier, release 2",
        "no due dates or weights",
        "minutes (incl. set-up)",
        "flow shop, best cost 31",
        "from a paper on the flow shop and the open shop",
    ],
)
def test_a_remark_in_passing_changes_nothing(remark):
    for body in (TABLE, "3 2\n" + BY_MACHINE, "3 2\n0 7 1 10\n0 12 1 4\n0 5 1 8\n"):
        assert times(f"# {remark}\n{body}") == FLOW


@pytest.mark.parametrize(
    ("title", "warning"), [("parallel machines", "--format parallel-machines"), ("job shop or open shop", "not handle")]
)
def test_routes_stay_routes_under_a_doubtful_title(title, warning):
    text = f"# {title}\n2 2\n0 3 1 2\n1 4 0 5\n"
    assert times(text) == [[[3], [2]], [[4], [5]]] and warning in loaded(text)[1][0]


@pytest.mark.parametrize("text", ["# R||Cmax\n3 2\n" + BY_JOB, "# R||Cmax\n# m n\n2 2\n7 10\n12 4\n"])
def test_the_format_in_a_warning_gives_the_same_shop(text):
    offered = re.search(r"--format ([-\w,]+)", loaded(text)[1][0])[1]
    assert times(text, format=offered) == times(text)


def test_twenty_jobs_from_zero_are_no_two_jobs_of_ten_operations():
    assert len(times(",M1,M2\n" + "".join(f"J{n:02},{n + 1},5\n" for n in range(20)))) == 20


@pytest.mark.parametrize(
    "title",
    [
        "Unrelated parallel machines",
        "R||Cmax",
        "Each job runs on exactly one machine",
        "Máquinas paralelas",
        "并行机调度",
    ],
)
@pytest.mark.parametrize(
    "body",
    [
        TABLE,
        "job,machine,time\nA,1,7\nA,2,10\nB,1,12\nB,2,4\nC,1,5\nC,2,8\n",
        "3 2\n" + BY_MACHINE,
        "3 2\n0 7 1 10\n0 12 1 4\n0 5 1 8\n",
    ],
)
def test_parallel_machines_by_a_title_or_by_the_option(title, body):
    assert times(body) == FLOW
    assert times(f"# {title}\n{body}") == times(body, format="parallel-machines") == PARALLEL


@pytest.mark.parametrize(
    ("title", "cause"),
    [
        ("OPEN-SHOP instance", "does not handle"),
        ("No-wait flow shop", "does not handle"),
        ("Flow shop with blocking", "does not handle"),
        ("Fm|nwt|Cmax", "does not handle"),
        ("Non-identical machines", "does not pass all"),
        ("Each job can be processed on any machine", "does not pass all"),
        ("Operations may be done in any order", "does not handle"),
        ("A job shop", "no routes"),
        ("Hybrid flowshop", "numbers of machines are missing"),
        ("Single machine", "a single machine"),
        ("Set-up times", "durations"),
    ],
)
def test_a_title_that_speaks_against_a_flow_shop(title, cause):
    for content in (
        f"{title}\n{TABLE}",
        f"{TABLE}\n# {title}\n",
        {"Shop": TABLE, "Notes": title},
        f"{title}\n3 2\n{BY_JOB}",
    ):
        with pytest.raises(fjsp.InputError, match=cause):
            loaded(content)
        assert times(content, format="flow-shop") == FLOW


@pytest.mark.parametrize(
    "content",
    ["# open shop\n2 2\n0 3 1 2\n1 4 0 5\n", {"Open shop": LONG}, "# 2 jobs, open shop\n,M1,M2\nJ1,4,3\nJ2,2,6\n"],
)
def test_an_open_shop_is_no_job_shop_either(content):
    with pytest.raises(fjsp.InputError, match="does not handle"):
        loaded(content)


@pytest.mark.parametrize(
    "text",
    [
        "# machines jobs\n2 3\n" + BY_MACHINE,
        "Anzahl Maschinen, Anzahl Aufträge\n2 3\n" + BY_JOB,
        "# m n\n2 3\n" + BY_MACHINE,
        "# first line: machines jobs; then the times\n2 3\n" + BY_JOB,
        "# The first line gives the number of machines and the number of jobs\n2 3\n" + BY_JOB,
        "# 2 machines, 3 jobs\n2 3\n" + BY_MACHINE,
        "# jobs 3 machines 2\n3 2\n" + BY_MACHINE,
        "# one row per machine\n2 3\n" + BY_MACHINE,
        "# machines x jobs\n2 3\n" + BY_MACHINE,
        "# machines x jobs\n3 2\n" + BY_MACHINE,
        "# jobs x machines\n3 2\n" + BY_MACHINE,
        "MACHINES\n2\nJOBS\n3\n" + BY_MACHINE,
        "3\n\n2\n\n" + BY_MACHINE,
        "# a flow shop, not an open shop\n3 2\n" + BY_JOB,
        "# machines jobs\n2 3\n0 7 1 10\n0 12 1 4\n0 5 1 8\n",
        "Rows: machines\n,Rib,Fin,Tab\nOven,7,12,5\nPress,10,4,8\n",
    ],
)
def test_headings_tell_the_sizes_and_the_rows(text):
    assert times(text) == FLOW


@pytest.mark.parametrize(
    ("text", "layout", "expected"),
    [
        ("2 3\n" + BY_MACHINE, "Machines-First, parallel-machines", PARALLEL),
        ("2 3\n0 7 1 10\n0 12 1 4\n0 5 1 8\n", "machines-first", FLOW),
        (",Rib,Fin,Tab\nOven,7,12,5\nPress,10,4,8\n", "machines-first", FLOW),
        ("2 2\n7 10\n12 4\n", "flow-by-job,parallel-machines", PARALLEL[:2]),
        ("2 2\n7 10\n12 4\n5 -\n0 3\n", "operation-rows", [[[7, 10], [12, 4]], [[5], [3]]]),
        ("# rows: jobs, columns: machines\n2 2\n7 10\n12 4\n", None, FLOW[:2]),
    ],
)
def test_formats_alone_and_together(text, layout, expected):
    assert times(text, format=layout) == expected


@pytest.mark.parametrize(
    ("text", "layout", "message"),
    [
        ((HERE / "order-list.csv").read_text(), None, "the durations and the machines are missing"),
        ("Auftrag;Ankunftszeit;Liefertermin\n1;0;45\n2;6;70\n", None, "the durations and the machines are missing"),
        ("Pedido\tHora de llegada\tHora de entrega\n1\t3\t45\n", None, "the durations and the machines are missing"),
        ("id,t_in,t_out\n1,0,45\n2,6,70\n3,15,62\n", None, "the durations are missing"),
        ("number of jobs, number of machines\n1 1\nprocessing times :\n5\nmachines :\n1\n", None, "open shops"),
        ("job,p_j,r_j,q_j\n1,4,9,2\n2,6,8,1\n", None, "the durations and the machines are missing"),
        ("order_id,order_time,ship_time\n1,5,45\n2,3,70\n", None, "the column machine is missing"),
        ("job,p,d,w\n1,4,9,2\n2,6,8,1\n", None, "the durations and the machines are missing"),
        (",M1,M2,M3\n1,4,,\n2,,5,\n3,,2,6\n", None, "5 of the 9 times are 0 or empty"),
        ("4 3\n4 0 0\n0 5 0\n0 0 6\n7 0 0\n", None, "8 of the 12 times are 0 or empty"),
        (labelled("Op 1|Op 2|Op 3"), None, "may be operations"),
        (TABLE, "operation-rows", "do not tell their jobs"),
        ("3 2\n" + BY_JOB, "operation-rows", "nothing tells which of the 3 rows"),
        ("# 4 jobs\n3 2\n" + BY_JOB, None, "headings give other sizes"),
        ("2 3\n0 7 1 10\n0 12 1 4\n0 5 1 8\n", None, "give --format machines-first"),
        ("3\n2\n0 1\n1 0\n0 1\n", None, "ends before the durations of job 1"),
        (TABLE, "flow-shop,parallel-machines", "exclude each other"),
        ("1 1\n1 1 1 5\n", "fjs,parallel-machines", "fjs is no such matrix"),
        ('{"machines": 1}', "parallel-machines", "this is JSON"),
    ],
)
def test_refusals(text, layout, message):
    with pytest.raises(fjsp.InputError, match=message):
        loaded(text, format=layout)


@pytest.mark.parametrize("header", ["Job type", "time_arrive", "ProductFamilyNo2", "Zone"])
def test_a_column_that_describes_the_jobs_is_no_machine(header):
    shop, said = loaded(f"Job,{header},Op,M1,M2\nA,1,1,7,10\nA,1,2,12,4\nB,2,1,5,8\n")
    assert shop.machine_names == ("M1", "M2") and f"the column {header!r} is not read" in said[0]


def test_a_study_takes_the_formats_and_several_notes(cli):
    Path("shop.csv").write_text("Job,Lot,Bay,M1,M2\nJ1,3,4,7,10\nJ2,5,9,12,4\nJ3,2,2,5,8\n")
    entry = {"file": "shop.csv", "format": "parallel-machines", "columns": {"note": ["Lot", "Bay"]}}
    ((_, shop),) = read_instances([entry], (), Path())
    assert times(Path("shop.csv").read_text(), format="parallel-machines", columns=entry["columns"]) == PARALLEL
    for notes in (["--column", "note=Lot", "--column", "Note=Bay"], ["--column", "note=Lot, Bay"]):
        shown = cli("instances", "show", "shop.csv", "--format", "parallel-machines", *notes, "--json")
        assert shown.out == write_json(shop)


def test_a_warning_of_units_names_only_columns_that_exist():
    assert "under 'Press, Oven', 'Due (h)' are all" in loaded("Job,Press,Oven,Due (h)\nRib,4,3,9\nFin,2,6,12\n")[1][0]


def test_job_shop_libs_metadata_is_named_if_it_may_change_the_shop():
    data = {"duration_matrix": [[4]], "machines_matrix": [[0]], "metadata": {"optimum": 4, "sdst": [[1]]}}
    assert loaded(json.dumps(data))[1] == ["shop.csv: metadata is not used, so the shop is read without its 'sdst'"]


def test_a_schedule_may_have_full_width_digits_and_totals():
    shop, _ = loaded(LONG)
    rows = "Rib,1,Press,1,4\nRib,2,Oven,1,7\nFin,1,Press,2,6\nTotal,,,,17\n"
    wide = rows.translate({digit: digit + 0xFEE0 for digit in b"0123456789"})
    Path("plan.csv").write_text("job,operation,machine,position,end_mode\n" + wide)
    assert routes(shop) == ROUTES and fjsp.evaluate(shop, schedule="plan.csv").value == 7
