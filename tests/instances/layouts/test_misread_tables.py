"""Tables that could be read to a wrong answer in silence. The files in `misread` each stand for one kind."""

import csv
import json
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest

import fjsp
from fjsp.instances.layouts.json_writing import fingerprint
from fjsp.study.loading import load_study
from tests.helpers import write_study
from tests.instances.layouts.table_file import loaded

CASES = Path(__file__).with_name("misread")
HEADER = "job,operation,machine,duration"


def choices(shop):
    return [{shop.machine_name(m): time.mode for m, time in own.items()} for own in shop.operations]


@pytest.mark.parametrize(
    ("file", "options", "value", "machines", "warning"),
    [
        ("machine-list", [], 9, 4, ""),
        ("machine-list-brackets", [], 12, 3, ""),
        ("setup-column", [], 26, 2, "'setup_time' is a set-up before each operation"),
        ("setup-column", ["--column", "setup="], 7, 2, ""),
        ("quantity-column", [], 7, 2, "'quantity' is not read; if the durations are for one piece"),
        ("arrival-column", [], 57, 2, ""),
        ("sequence-column", [], 7, 2, "--column operation=sequence"),
        ("sequence-column", ["--column", "operation=Sequence"], 6, 2, ""),
        ("sequence-column", ["--column", "operation=operation"], 7, 2, "'sequence' is not read"),
        ("mixed-units", ["--objective", "max_tardiness"], 0, 2, ""),
        ("gbk", [], 7, 2, "read as GBK, which gives '齿轮'; if that is wrong, name the encoding with --encoding"),
        ("gbk", ["--encoding", "gbk"], 7, 2, ""),
        ("stray-byte", [], 9, 1, "line 3 has a byte"),
    ],
)
def test_each_case_gives_its_right_result(cli, file, options, value, machines, warning):
    printed = cli("solve", CASES / f"{file}.csv", "--algorithm", "rkga", "--generations", 5, "--json", *options)
    result = json.loads(printed.out)
    assert (result["value"], len({row["machine"] for row in result["schedule"]})) == (value, machines)
    assert warning in printed.err and printed.err.count(f"warning: {CASES}") == bool(warning)


@pytest.mark.parametrize(
    "cell",
    [
        *("M1;M2", "M1, M2", "M1/M2", "M1 | M2", "M1 or M2", "M1 M2", "M1、M2", "M1;M2;"),
        *("[M1 M2]", "{M1,M2}", "(M1, M2)", "['M1', 'M2']"),
    ],
)
def test_a_list_of_machines_means_alternatives(cell):
    shop, said = loaded(f'{HEADER}\nA,1,"{cell}",6\n')
    assert choices(shop) == [{"M1": 6, "M2": 6}] and said == []


@pytest.mark.parametrize(
    ("cells", "names", "warning"),
    [
        (["Mill 10", "Saw (old, small)", "CNC-1"], [["Mill 10"], ["Saw (old, small)"], ["CNC-1"]], ""),
        (["Mill 1/Mill 2", "Mill 1\nMill 2"], [["Mill 1", "Mill 2"]] * 2, ""),
        (["[Saw Mill]", "Saw", "Mill"], [["Saw", "Mill"], ["Saw"], ["Mill"]], ""),
        (["S1 M1", "S1 M2", "Main OR 3", "CNC-Mill"], [["S1 M1"], ["S1 M2"], ["Main OR 3"], ["CNC-Mill"]], ""),
        (["[np.int64(1), np.int64(2)]", "[1.0, 2.0]"], [["1", "2"]] * 2, ""),
        (["Saw Mill", "Saw", "Mill"], [["Saw", "Mill"], ["Saw"], ["Mill"]], "read as 2 alternative machines"),
        (["Hall A | Saw"], [["Hall A", "Saw"]], "read as 2 alternative machines"),
        (["[Paint Shop]"], [["Paint Shop"]], "read as one machine"),
        (["4711/01"], [["4711/01"]], "read as one machine"),
        (["1-3"], [["1-3"]], "read as one machine"),
        (["M1 oder M2", "M1", "M2"], [["M1 oder M2"], ["M1"], ["M2"]], "read as one machine"),
        (["1,0", "2,0"], [["1"], ["2"]], ""),
        (["1,0", "1,2"], [["1", "0"], ["1", "2"]], ""),
        (["['Saw, large']"], [["Saw, large"]], ""),
        (["Saw, Mill", "Saw"], [["Saw", "Mill"], ["Saw"]], "read as 2 alternative machines"),
        (["Saw/Mill", "Saw"], [["Saw", "Mill"], ["Saw"]], "read as 2 alternative machines"),
        (["Cut/Bend"], [["Cut/Bend"]], "read as one machine"),
        (["M1-M3"], [["M1-M3"]], "read as one machine"),
        (["Saw+Mill", "Saw"], [["Saw+Mill"], ["Saw"]], "read as one machine"),
        (["any", "Saw"], [["any"], ["Saw"]], "read as one machine"),
    ],
)
def test_a_name_is_told_from_a_list_or_the_reading_is_stated(cells, names, warning):
    shop, said = loaded(HEADER + "".join(f'\n{job},1,"{cell}",6' for job, cell in enumerate(cells, 1)))
    assert list(map(list, choices(shop))) == names
    assert len(said) == bool(warning) and warning in "".join(said)


def test_a_name_with_a_separator_survives_a_conversion(cli):
    shop, _ = loaded(f"{HEADER}\nA,1,\"['Saw, large', 'Cut/Bend', 'M1 M2', 'A B', 'A', 'B']\",6\n")
    cli("instances", "convert", "shop.csv", "again.csv")
    assert choices(fjsp.load_instance("again.csv")) == choices(shop) and shop.machines == 6


@pytest.mark.parametrize(
    ("rows", "layout", "first"),
    [
        ('A,1,"[1,2]","[6,5]"', None, [6, 5]),
        ('A,1,"1,2","6,5"\nB,1,"1,2,3","4,1,2"', None, [6, 5]),
        ('A,1,"1,2","6,5"\nB,1,1,"4,5"', None, [6.5, 6.5]),
        ('A,1,1/2,"6,5"\nB,1,1/2,"4,5/3"', None, [6.5, 6.5]),
        ('A,1,"1,2","6,5"', "table-point", [6, 5]),
        ('A,1,"1,2","6,5"', "table-comma", [6.5, 6.5]),
    ],
)
def test_listed_machines_may_each_have_a_duration(rows, layout, first):
    assert list(choices(loaded(f"{HEADER}\n{rows}\n", format=layout)[0])[0].values()) == first


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f'{HEADER}\nA,1,"1,2","6,5"', "line 2: 6,5 can be one duration, or one for each machine"),
        (f"{HEADER}\nA,1,1;2,6;5;4", "line 2: '6;5;4' has 3 durations for 2 machines"),
        (f"{HEADER}\nA,1,M1;m1,6", "line 2: 'M1;m1' lists a machine twice"),
        (f"{HEADER} (h),due (days)\nA,1,M,6,2", "line 1: .*days have no one length"),
        (f"{HEADER},release (min),due (h)\nA,1,M,6,2,2", "line 1: .*'duration' names none"),
        (f"{HEADER}\nA,1,Étuve,4\nB,1,É".encode() + b"tu\xb0ve,4", "line 3: the machine .* --encoding"),
        (f"{HEADER}\nA,1,车床,4\nB,1,车床".encode() + b"\xe5,4", "line 3: the machine .* --encoding"),
        (f"{HEADER}\nA,1,Saw,4\nB,1,Saw".encode() + b"\xb0,4", "line 3: the machine .* --encoding"),
    ],
)
def test_what_cannot_be_told_is_refused_with_its_line(text, message):
    with pytest.raises(fjsp.InputError, match=f"^shop.csv: {message}"):
        loaded(text)


@pytest.mark.parametrize("release", ["Arrival", "arrival_time", "ReleaseDate", "Ready time (min)", "r_j", "到达时间"])
@pytest.mark.parametrize("due", ["Due date", "DEADLINE", "dueDate", "交货期"])
def test_the_other_names_of_release_and_due(release, due):
    shop, said = loaded(f"{HEADER} (min),{release},{due}\nA,1,M,6,2,9\nA,2,M,6,,9.0\n")
    assert (shop.jobs[0].release, shop.jobs[0].due.numbers) == (2, (9,))
    assert ["a due date, which a schedule may miss" in each for each in said] == [True] * (due == "DEADLINE")


@pytest.mark.parametrize(
    ("headers", "first", "second", "named"),
    [
        ("Note,Remarks,job description,备注,empty", "a,1,c,d,", "a,2,c,d,", []),
        ("a,b,c,d,e,f,priority", "1,1,1,1,1,1,1", "1,1,1,1,1,1,1", ["'priority'", "'a', 'b', 'c', 'd', 'e', 'f'"]),
        ("Due date", "2027-03-01", "2027-03-01", ["'Due date' is not read; as due it needs numbers"]),
        ("arrival", "3", "4", ["job A has several"]),
        ("due,deadline", "3,4", "3,4", ["'deadline' is not read; 'due' is"]),
        (",note", "3,", "3,", ["number 5 (no header)"]),
        ("deadline", "20240315", "20240315", ["look like calendar dates"]),
        ("Arrival date", "45366", "45366", ["look like calendar dates"]),
        ("ready", "1", "1", ["look like yes and no"]),
        ("delivery date,due date", "3,4", "3,4", ["'delivery date' is not read; 'due date' is"]),
    ],
)
def test_a_column_that_is_not_read_is_named_once(headers, first, second, named):
    _, said = loaded(f"{HEADER},{headers}\nA,1,M,6,{first}\nA,2,M,6,{second}\n")
    assert len(said) == len(named) and all(part in own for part, own in zip(named, said, strict=True))


def test_the_user_chooses_the_columns_also_in_a_study(tmp_path):
    text, columns = "Teil,Nr,machine,T (min),T (max),arrival\nA,1,M,6,8,3\n", {"job": "teil", "operation": "Nr"}
    shop, said = loaded(text, columns=columns | {"duration": "T (max)", "release": ""})
    assert (choices(shop), shop.jobs[0].release, len(said)) == ([{"M": 8}], 0, 1) and "'T (min)'" in said[0]
    entry = {"file": "shop.csv", "encoding": "ascii", "columns": columns | {"duration": "T (min)", "due": "T (max)"}}
    with pytest.warns(fjsp.InputWarning, match="taken to be in one unit"):
        (draft,) = load_study(write_study(tmp_path, instances=[entry], algorithms=["rkga"])).drafts
    assert draft.group.task.problem.instance.jobs[0].due.numbers == (8,)
    for wrong, message in (({"duration": "Time"}, "unknown column 'Time'"), ({"length": "Nr"}, "unknown role")):
        with pytest.raises(fjsp.InputError, match=message):
            loaded(text, columns=columns | wrong)


def test_a_sheet_with_numbers_that_is_not_read_is_named():
    book = openpyxl.Workbook()
    for row in (HEADER.split(","), [1, 1, 1, 5, 7]):
        book.active.append(row)
    for title in ("Set-ups", "Notes"):
        book.create_sheet(title).append([1, 2])
    book.save("shop.xlsx")
    with pytest.warns(fjsp.InputWarning) as caught:
        fjsp.load_instance("shop.xlsx")
    assert str(caught[0].message).endswith("the numbers on 'Set-ups'") and "number 5" in str(caught[1].message)


@pytest.mark.parametrize(
    ("headers", "duration", "due", "warning"),
    [
        ("duration [s],Due date (Minutes)", Fraction(3, 2), 120, ""),
        ("duration_min,due_h", Fraction(3, 2), 120, ""),
        ("Duration (min/piece),Due in hours", Fraction(3, 2), 120, ""),
        ("duration (h),due (min)", 90, 2, "all times and results are in minutes"),
        ("duration (days),due (d)", Fraction(3, 2), 2, ""),
        ("duration,due (h)", Fraction(3, 2), 2, "taken to be in one unit"),
        ("duration (min),due (timmar)", Fraction(3, 2), 2, "taken to be in one unit"),
    ],
)
def test_units_in_headers(headers, duration, due, warning):
    shop, said = loaded(f"job,operation,machine,{headers}\nA,1,M,1.5,2\n")
    assert (shop.durations[0].mode, shop.jobs[0].due.numbers) == (duration, (due,))
    assert len(said) == bool(warning) and warning in "".join(said)


@pytest.mark.parametrize(("jobs", "machines"), [((0, 1), (0, 1)), ((10, 30), (0, 7)), ((0, 5), (20, 40))])
def test_a_users_own_numbers_come_back(cli, jobs, machines):
    rows = {(jobs[0], 1, machines[0]), (jobs[0], 2, machines[1]), (jobs[1], 1, machines[1])}
    loaded(HEADER + "".join(f"\n{job},{step},{machine},4" for job, step, machine in rows))
    printed = cli("solve", "shop.csv", "--algorithm", "rkga", "--out", "plan.csv", "--gantt", "plan.svg").out
    assert {tuple(map(int, row[:3])) for row in list(csv.reader(Path("plan.csv").read_text().split()))[1:]} == rows
    assert f"M{machines[0]} " in printed and f"{jobs[0]}.1" in printed
    assert all(f"<!-- {text} -->" in Path("plan.svg").read_text() for text in (*jobs, *(f"M{m}" for m in machines)))
    assert cli("evaluate", "shop.csv", "--schedule", "plan.csv", "--out", "plan.xlsx").err == ""
    assert openpyxl.load_workbook("plan.xlsx").active["C2"].value == machines[0]


def test_what_was_made_from_a_table_that_counts_from_0_still_fits_it(cli):
    from_1, _ = loaded(f"{HEADER}\n1,1,1,4\n1,2,2,3\n2,1,2,2\n2,2,1,1\n")
    cli("solve", "shop.csv", "--algorithm", "rkga", "--out", "plan.csv")
    cli("instances", "add", "shop.csv")
    assert fingerprint(loaded(f"{HEADER}\n0,1,0,4\n0,2,1,3\n1,1,1,2\n1,2,0,1\n")[0]) == fingerprint(from_1)
    assert "counts from 1" in cli("evaluate", "shop.csv", "--schedule", "plan.csv").err
    cli("instances", "convert", "shop.csv", "out", "--to", "orlib")
    cli("instances", "add", "shop.csv")
    assert fjsp.load_instance("shop").machine_names == ("0", "1")


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("gbk", "齿轮 车床 轴承 铣床"),
        ("gbk", "工件1 机器1 工件2 机器2"),
        ("gbk", "法兰 车 箱体 磨"),
        ("gbk", "1 车床 2 铣床"),
        ("gbk", "1 M1、M2 2 M1"),
        ("shift_jis", "歯車 旋盤 軸受 フライス盤"),
        ("shift_jis", "シャフト プレス ギア ドリル"),
        ("euc_kr", "기어 선반 베어링 밀링"),
        ("big5", "齒輪 車床 軸承 銑床"),
        ("cp1251", "Шестерня Токарный Вал Фреза"),
        ("cp1252", "Gehäuse Säge Größe Étuve"),
        ("cp1252", "Peça Fundição Nº1 Forno\N{EN DASH}300°"),
        ("cp1252", "A Ø B é"),
    ],
)
def test_legacy_encodings_give_the_names_as_typed(encoding, names):
    text = "{}\r\n{},1,{},4\r\n{},1,{},3\r\n".format(HEADER, *names.split())
    shop, said = loaded(text.encode(encoding))
    assert shop == loaded(text)[0] and len(said) == 1 and "--encoding" in said[0]
    assert loaded(text.encode(encoding), encoding=encoding) == (shop, [])


@pytest.mark.parametrize(
    ("name", "stray"), [("车床", "车床".encode("gbk")), ("Säge", "Säge".encode() + b"\xa0"), ("Öl", b"\xd6l")]
)
def test_rows_in_another_encoding_split_no_machine(name, stray):
    assert loaded(f"{HEADER}\nA,1,{name},4\nB,1,".encode() + stray + b",3\n")[0].machine_names == (name,)


def test_a_wrong_encoding_is_refused():
    for encoding, message in (("utf-8", "line 2: the text is cut off or not in utf-8"), ("hex", "unknown encoding")):
        with pytest.raises(fjsp.InputError, match=message):
            fjsp.load_instance(CASES / "gbk.csv", encoding=encoding)


def test_one_note_in_utf_8_leaves_the_names_of_a_western_file_alone():
    assert loaded(f"{HEADER},note\nA,1,".encode() + b"S\xe4ge,4," + "für\n".encode())[0].machine_names == ("Säge",)


def test_a_triple_beside_three_machines_is_pointed_out():
    assert "a fuzzy one needs low" in loaded(f'{HEADER}\n1,1,M1;M2;M3,"(3,4,7)"\n1,2,M1,4\n')[1][0]


def test_a_unit_inside_a_chosen_header_counts():
    shop, _ = loaded(
        "job,operation,machine,ProcMinutes,Hours until due\nA,1,M,5,3\n",
        columns={"duration": "ProcMinutes", "due": "Hours until due"},
    )
    assert shop.jobs[0].due.numbers == (180,)
