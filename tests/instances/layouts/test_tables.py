"""Shops from spreadsheets, schedules back to them, and conversions."""

import json
import resource
import subprocess
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fjsp
from fjsp import analysis
from fjsp.instances.layouts.json_writing import fingerprint, write_json
from fjsp.instances.layouts.registry import FORMATS
from fjsp.model.tfn import TFN
from fjsp.study.loading import load_study
from tests.helpers import FJSP, flexible, instance_of, outside_material, store_study, tied_shop, write_study
from tests.instances.layouts.shop_file import read, read_damaged

CLEAN = """job,operation,machine,low,mode,high,release,due,due_latest
Gehäuse,1,Saw,3,4,7.5,1,10,12
Gehäuse,2,=Mill 10,1,2,3,1,10,12
Gehäuse,2,=Mill 9,2,2,4,1,10,12
$Shaft$,1,Saw,1000,1200,1500.25,,9,
"""
NUMBERED = "job,operation,machine,duration\n1,1,1,3\n1,2,2,1.234\n2,1,2,4\n"
TAILLARD = "Nb of jobs, Nb of Machines, Time seed\n 2 2 840612802 398197754 9 7\nTimes\n3 0\n4 2\nMachines\n1 2\n2 1\n"
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def test_a_clean_table():
    shop = read(CLEAN)
    assert (shop.job_names, shop.machine_names) == (("Gehäuse", "$Shaft$"), ("=Mill 9", "=Mill 10", "Saw"))
    assert shop.jobs[0].operations == ({3: TFN(3, 4, Fraction(15, 2))}, {2: TFN(1, 2, 3), 1: TFN(2, 2, 4)})
    assert [(job.release, job.due.numbers) for job in shop.jobs] == [(1, (10, 12)), (0, (9,))]
    assert read(write_json(shop)) == shop and fingerprint(shop) == fingerprint(replace(shop, job_names=()))


@pytest.mark.filterwarnings("ignore:.*Windows-1252")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        GERMAN,
        "sep=;\n" + GERMAN.replace("1500", "1.500").replace("1200", "1.200"),
        CLEAN.replace("1500.25", '"1,500.25"'),
        "[Plan] for week 12\n,,\n" + CLEAN.replace("\n$", "\n,,,\n\n$"),
        CLEAN.replace(",", " , ").replace("job", "JOB").replace("due_latest", "Due Latest (min)"),
        CLEAN.replace("$,1,Saw", "$,1.0,SAW").replace("3,1,10,12", "3,,,"),
        "\n".join(",".join(["note", *line.split(",")[::-1]]) for line in CLEAN.splitlines()),
    ],
    ids=range(9),
)
def test_as_people_save_it(text, encoding):
    assert read(text, encoding) == read(CLEAN)


def test_machines_and_jobs_from_0_or_from_1():
    from_0 = read("job,operation,machine,duration\n1,0,1,4\n0,1,1,1.234\n0,0,0,3\n")
    assert from_0 == replace(read(NUMBERED), job_names=("0", "1"), machine_names=("0", "1"))


def test_two_readings_are_refused_with_the_option_that_decides(tmp_path):
    with pytest.raises(fjsp.InputError, match=r"line 3: 1.234 can be read in two ways.*--format table-point"):
        read(NUMBERED.replace(",", ";"))
    lengths = [fjsp.load_instance("shop.txt", format=f"table-{mark}").durations[1].mode for mark in ("point", "comma")]
    assert lengths == [Fraction(1234, 1000), 1234]
    study = load_study(write_study(tmp_path, instances=[{"file": "shop.txt", "format": "table-comma", "name": "x"}]))
    assert (study.drafts[0].group.instance, study.drafts[0].group.task.problem.instance.durations[1].mode) == (
        "x",
        1234,
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("3,4,7.5", "3,9,7.5"), "line 2: .*not in order"),
        (CLEAN.replace("3,4,7.5", "3,x,7.5"), "line 2: mode: expected a number"),
        (CLEAN.replace("3,4,7.5", "3,,7.5"), "line 2: the cell under mode is empty"),
        (CLEAN.replace("7.5", "7,5"), "line 2: more cells than"),
        (CLEAN.replace("7.5", '"7,5"'), "line 2: .*same decimal mark"),
        (CLEAN.replace("3,1,10", "3,1,11"), "line 3: due differs from that on line 2"),
        (CLEAN.replace("Mill 9", "mill 10"), "line 4: an earlier row has the same"),
        (CLEAN.replace(",,9,", ",,,9"), "line 5: .*it has due_latest"),
        (CLEAN.replace("$Shaft$", ""), "line 5: the cell under job is empty"),
        (CLEAN.replace("high", "hgh"), "line 1: the column high is missing"),
        (CLEAN.replace("release", "due"), "line 1: two columns are named due"),
        (CLEAN.replace("job", "thing"), "line 1: the column job is missing"),
        (CLEAN.partition("\n")[0], "line 1: no rows follow"),
        (TAILLARD[:-4], "line 7: the file ends before"),
        (TAILLARD.replace("2 1\n", "2 3\n"), "line 8: machine 3 is out of range"),
        (TAILLARD * 2, "the file holds 2 instances; pick one, as in shop.txt:1"),
    ],
    ids=lambda value: value[-30:],
)
def test_faults_name_the_file_the_line_and_the_cause(text, message):
    with pytest.raises(fjsp.InputError, match=f"^shop.txt: {message}"):
        read(text)


def test_what_may_be_lost_gets_a_warning():
    with pytest.warns(fjsp.InputWarning, match="'Relaese' is not read; did you mean release"):
        read("job,operation,machine,duration,Relaese\n1,1,1,3,9\n")
    with pytest.warns(fjsp.InputWarning, match="'Saw' and 'Saw.' count as two"):
        read(CLEAN.replace("$,1,Saw", "$,1,Saw."))
    with pytest.warns(fjsp.InputWarning, match="operations '1, 3'; is a row missing"):
        read(NUMBERED.replace("1,2,2", "1,3,2"))


def test_a_heading_of_another_layout_makes_no_table():
    assert read("job, machine, time\n1 2\n0 3 1 4\n").operation_count == 2


def test_taillard():
    assert (
        read(TAILLARD) == read("2 2\n0 3 1 0\n1 4 0 2\n") and read(TAILLARD * 2, pick=":2").jobs == read(TAILLARD).jobs
    )
    assert (
        fjsp.load_instance(outside_material("instances/crisp/TA01.txt")).jobs
        == fjsp.load_instance(outside_material("instances/crisp/ta01")).jobs
    )


def test_a_workbook_with_a_title_noisy_floats_and_other_sheets():
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    for title in ("Plan", "Old"):
        sheet = book.create_sheet(title)
        for row in (
            ["Week 12"],
            [],
            ["Job", "Operation", "Machine", "Duration"],
            [1, 1, 1, 3.0],
            [1, 2, 2, 0.1 + 1.134],
            [2, 1, 2, "4"],
        ):
            sheet.append(row)
        book.save(f"{title}.xlsx")
    assert fjsp.load_instance("Plan.xlsx").jobs == fjsp.load_instance("Old.xlsx:old").jobs == read(NUMBERED).jobs
    with pytest.raises(fjsp.InputError, match=r"2 sheets have such a table; pick one, as in Old.xlsx:Plan"):
        fjsp.load_instance("Old.xlsx")
    Path("cut.xlsx").write_bytes(Path("Plan.xlsx").read_bytes()[:900])
    with pytest.raises(fjsp.InputError, match=r"cut.xlsx: not a workbook"):
        fjsp.load_instance("cut.xlsx")


@pytest.mark.filterwarnings("ignore::fjsp.InputWarning")
@given(st.sampled_from([CLEAN, GERMAN, NUMBERED, TAILLARD]), st.data())
def test_a_damaged_file_gives_a_sound_instance_or_an_input_error(text, data):
    instance = read_damaged(text, data, '019-.,;e"# \t\nx')
    assert instance is None or read(write_json(instance)) == instance


@pytest.mark.filterwarnings("ignore::fjsp.InputWarning")
@given(st.text('012 ,;.()[]"\n#job', max_size=40), st.sampled_from(["", "job,operation,machine,duration\n", "2 2\n"]))
def test_any_text_in_any_format_gives_an_instance_or_an_input_error(text, start):
    Path("any").write_text(start + text)
    for layout in (None, *FORMATS):
        try:
            assert fjsp.load_instance("any", format=layout).operation_count
        except fjsp.InputError as error:
            assert str(error).startswith("any: ")


@pytest.mark.parametrize("suffix", ["csv", "tsv", "xlsx", "json"])
def test_a_schedule_goes_out_with_its_names_and_comes_back(cli, suffix):
    Path("shop.csv").write_text(CLEAN)
    out = f"plan.{suffix}"
    solved = json.loads(
        cli("solve", "shop.csv", "--algorithm", "dispatch", "--out", out, "--gantt", "g.svg", "--json").out
    )
    checked = json.loads(cli("evaluate", "shop.csv", "--schedule", out, "--json").out)
    assert (checked["schedule"], checked["metrics"]) == (solved["schedule"], solved["metrics"])
    assert solved["schedule"][0]["job_name"] == "Gehäuse" and "=Mill 10" in Path("g.svg").read_text()
    if suffix == "xlsx":
        machine = openpyxl.load_workbook(out).active["C2"]
        assert machine.value.startswith("=Mill") and machine.data_type == "s"
    elif suffix != "json":
        assert "'=Mill" in Path(out).read_text()


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("1,1,1,1,\n1,2,2,1,\n", "job 2 operation 1 is missing"),
        ("1,1,1,1,\n1,2,2,1,\n2,1,1,2,\n", "job 2 operation 1 cannot run on machine 1"),
        ("1,1,1,1,\n1,2,2,1,\n2,1,2,1,\n", "line 4: it has the same machine and position as line 3"),
        ("1,1,1,1,3\n1,2,2,2,5\n2,1,2,1,4\n", "line 3: end_mode: the file has 5, but its orders give 5.234"),
    ],
)
def test_a_wrong_schedule_is_refused(cli, rows, message):
    Path("shop.csv").write_text(NUMBERED)
    Path("plan.csv").write_text("job,operation,machine,position,end_mode\n" + rows)
    assert message in cli("evaluate", "shop.csv", "--schedule", "plan.csv", status=2).err
    assert "the instance's own file" in cli("solve", "shop.csv", "--out", "./shop.csv", status=2).err


@pytest.mark.parametrize(
    ("name", "layout"),
    [
        ("ft06", "orlib"),
        ("ft06", "taillard"),
        ("ft06", "fjs"),
        ("lei-4x2", "fjs"),
        ("lei01", "oviedo"),
        ("lei01", "csv"),
        ("lei01", "xlsx"),
    ],
)
def test_conversions_keep_all(cli, name, layout):
    cli("instances", "convert", name, "out", "--to", layout)
    assert fingerprint(fjsp.load_instance("out")) == fingerprint(fjsp.load_instance(name))
    assert "exists" in cli("instances", "convert", name, "out", "--to", layout, status=2).err


def test_ragged_flexible_shops_go_through_a_table(cli):
    for seed in range(20):
        Path("in.json").write_text(write_json(shop := instance_of(flexible(tied_shop(seed, 0.1), seed, 0.1))))
        cli("instances", "convert", "in.json", f"{seed}.tsv", "--drop")
        assert fjsp.load_instance(f"{seed}.tsv").jobs == shop.jobs


def test_a_conversion_never_drops_data_unasked(cli):
    assert "cannot hold the due dates of lei01; --drop" in cli("instances", "convert", "lei01", "out.fjs", status=2).err
    assert "a crisp duration" in cli("instances", "convert", "lei01", "out", "--to", "orlib", "--drop", status=2).err
    assert not list(Path().glob("out*"))
    assert "without the due dates" in cli("instances", "convert", "lei01", "out.fjs", "--drop").out


@pytest.mark.thorough
def test_past_a_limit_the_refusal_is_quick_and_small(tmp_path):
    def capped():
        resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
        resource.setrlimit(resource.RLIMIT_DATA, (2 * 10**9, 2 * 10**9))

    with Path("huge").open("w") as file:
        file.truncate(10**10)
    Path("rows.csv").write_text(NUMBERED + "1\n" * 1_000_001)
    Path("aliases.yaml").write_text(
        "a0: &a0 [1, 1]\n" + "".join(f"a{n}: &a{n} [{f'*a{n - 1}, ' * 9}]\n" for n in range(1, 12))
    )
    grids = [{"name": "rkga", "label": label, "grid": {"population": list(range(2, 1000))}} for label in "abc"]
    wide = write_study(tmp_path, algorithms=grids, instances=[{"generate": "fuzzify", "from": "lei-4x2", "count": 400}])
    cases = {"200 MB": ["instances", "show", "huge"], "1,000,000 lines": ["instances", "show", "rows.csv"]}
    for cause, arguments in (cases | {"aliases": ["run", "aliases.yaml"], "1,197,600 pairs": ["run", wide]}).items():
        done = subprocess.run([*FJSP, *arguments], preexec_fn=capped, capture_output=True, text=True)
        assert done.returncode == 2 and cause in done.stderr, done.stderr


def test_names_are_stored_with_a_study_and_come_back_from_its_folder(tmp_path):
    Path("shop.csv").write_text(CLEAN)
    out = store_study(
        write_study(tmp_path, runs=1, instances=["shop.csv"], algorithms=["dispatch"]), tmp_path / "out"
    ).path
    assert analysis.load(out).best().problem.instance == fjsp.load_instance("shop.csv")
    assert json.loads(next(out.glob("instances/*.json")).read_text())["format"] == 2


def test_due_dates_that_are_formulas_without_values_do_not_vanish_unnoticed():
    book = openpyxl.Workbook()
    for row in (["job", "operation", "machine", "duration", "due"], [1, 1, 1, 5, "=2*D2"]):
        book.active.append(row)
    book.save("formulas.xlsx")
    with pytest.raises(fjsp.InputError, match="cell E2: its formula has never been calculated"):
        fjsp.load_instance("formulas.xlsx")


def test_other_names_for_the_same_data_are_not_dropped_as_known(cli):
    for job, status in (("Shaft", 0), ("Shaft", 0), ("Cover", 2)):
        Path("mine.csv").write_text(f"job,operation,machine,duration\n{job},1,Saw,5\n")
        cli("instances", "add", "mine.csv", status=status)
    cli("instances", "add", "mine.csv", "--replace")
    assert fjsp.load_instance("mine").job_names == ("Cover",)


def test_a_calendar_date_is_pointed_out():
    Path("shop.csv").write_text("job,operation,machine,duration,due\nA,1,Saw,5,2027-03-01\n")
    with pytest.raises(fjsp.InputError, match="line 2: due: expected a number, got the date"):
        fjsp.load_instance("shop.csv")
