"""A workbook is read as it shows."""

import zipfile
from datetime import time
from pathlib import Path

import openpyxl
import pytest

import fjsp
from fjsp.inputs.workbook_formats import xlsb
from tests.instances.layouts.table_file import LONG, ROUTES, loaded, routes, setups, write_workbook

HERE = Path(__file__).with_name("workbooks")
NUTS = {"Nut": [{"Tap": 90}, {"Wash": 135}], "Bolt": [{"Wash": 45}, {"Tap": 190}]}


def case(name, pick=""):
    return loaded((HERE / name).read_bytes(), pick)


def book(text, merged=(), **cells):
    """A workbook's bytes. Each of the `cells` is a value and its number format."""
    made = openpyxl.load_workbook(name := write_workbook({"Shop": text}))
    for area in merged:
        made.active.merge_cells(area)
    for address, (value, number_format) in cells.items():
        made.active[address], made.active[address].number_format = value, number_format
    made.save(name)
    return Path(name).read_bytes()


def test_a_formula_with_a_stand_in_for_its_value_is_refused_until_it_is_calculated():
    with pytest.raises(fjsp.InputError, match="cell D3: its formula has never been calculated"):
        case("formula-no-value.xlsx")
    with zipfile.ZipFile(HERE / "formula-no-value.xlsx") as old, zipfile.ZipFile("calculated.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"4</f><v>0", b"4</f><v>8").replace(b"2</f><v>0", b"2</f><v>12"))
    expected = {"Gear": [{"Saw": 6}, {"Drill": 8}], "Cam": [{"Drill": 12}, {"Saw": 5}]}
    assert routes(fjsp.load_instance("calculated.xlsx")) == expected


def test_totals_need_not_be_calculated():
    shop, said = loaded({"Shop": LONG + "Total,,,=SUM(D2:D4)", "Summary": "=Shop!D5"})
    assert routes(shop) == ROUTES and "no values yet, as in D5" in said[0]


@pytest.mark.parametrize(
    "sheets",
    [
        {"Shop": "=TODAY()\n" + LONG},
        {"Shop": LONG + ",,,=SUM(D2:D4)"},
        {"Shop": LONG.replace("duration", "duration,Cost").replace(",4", ",4,=3*D2")},
        {"Shop": LONG, "Calc": "longest,=MAX(Shop!D2:D4)"},
    ],
)
def test_nor_need_formulas_outside_the_data(sheets):
    assert routes(loaded(sheets)[0]) == ROUTES


@pytest.mark.parametrize(
    "text", ["Job,1,2\nA,4,3\nB,,=2*2", "Job,M1,M2\nA,4,3\n=A2,=B2,=C2", "ID,Op,M1,M2\n1,1,4,3\n=A2+1,2,5,6"]
)
def test_formulas_among_the_data_need_values(text):
    with pytest.raises(fjsp.InputError, match="never been calculated"):
        loaded({"Shop": text})


def test_a_script_that_turns_calculation_off_stores_stand_ins_too():
    manual = b'calcMode="manual" calcOnSave="0"'
    with zipfile.ZipFile(HERE / "formula-no-value.xlsx") as old, zipfile.ZipFile("manual.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b'fullCalcOnLoad="1"', manual))
    with pytest.raises(fjsp.InputError, match="cell D3"):
        fjsp.load_instance("manual.xlsx")


def test_a_merged_number_holds_in_each_of_its_cells():
    shop, said = case("merged-release.xlsx")
    assert [job.release for job in shop.jobs] == [20, 20] and "E2:E5" in said[0]
    assert routes(case("merged-time.xlsx")[0]) == {
        "Tray": [{"Press1": 9, "Press2": 9}, {"Oven": 2}],
        "Dish": [{"Press1": 8, "Press2": 8}, {"Press2": 7, "Oven": 3}],
    }


@pytest.mark.parametrize(
    ("text", "merged"),
    [
        ("2027 plan\n" + LONG + "Total,,,9", ["A1:D1", "A6:C6"]),
        ("job,operation,machine,duration\nRib,2,Oven,3\n,1,Press,4\nFin,1,,2", ["A2:A3", "C3:C4"]),
        ("Job,Op,Machines\n,,Press,Oven\nRib,1,4\n,2,,3\nFin,1,2", ["A1:A2", "B1:B2", "C1:D1", "A3:A4"]),
        ("Job,Op,Press,,Oven\nRib,1,4\n\nRib,2,,,3\nFin,1,2", ["C1:D1", "C2:D3", "A2:A3", "B2:B3", "C5:D5"]),
        (",,,Plan\nJob,Op,Press,,Oven\nRib,1,4\nRib,2,,,3\nFin,1,2", ["C2:D2", "C3:D3", "C5:D5"]),
    ],
    ids=["title and total", "job and machine", "header of two rows", "only larger", "larger, under a title"],
)
def test_other_merged_cells(text, merged):
    assert routes(loaded(book(text, merged))[0]) == ROUTES


def test_hidden_rows_are_read_and_named():
    shop, said = case("hidden-rows.xlsx")
    assert routes(shop)["Seat"] == [{"Saw": 25}, {"Sand": 18}] and "rows 4, 5 are hidden" in said[0]


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_each_file_format_shows_its_merged_hidden_and_clock_cells(suffix):
    shop, said = case(f"shown-1904.{suffix}")
    assert routes(shop) == {"Pin": [{"Saw": 90}, {"Mill": 1530}], "Rod": [{"Mill": 1440}, {"Saw": 2}]}
    assert [job.release for job in shop.jobs] == [20, 20]
    assert all(part in " ".join(said) for part in ("row 5 is hidden", "column F is hidden", "'Old': it is hidden"))
    with pytest.raises(fjsp.InputError, match="row 2: duration: expected a number, got the date"):
        case(f"shown-1904.{suffix}", ":Old")
    assert routes(case(f"mmss-clock.{suffix}")[0]) == NUTS


@pytest.mark.parametrize("number_format", ["d-mmm", "mm-dd-yy", "yyyy-mm-dd h:mm:ss"])
def test_a_date_cell_is_no_length_of_time(number_format):
    with pytest.raises(fjsp.InputError, match="got the date"):
        loaded(book("job,operation,machine,duration\nA,1,Saw", D2=(12, number_format)))


@pytest.mark.parametrize(
    ("value", "number_format", "seconds"),
    [(time(1, 30), "hh:mm", 90), (time(0, 2), "mm:ss", 120), (time(1, 30), "[mm]:ss", 5400), ("2:00", "@", 120)],
)
def test_cells_under_minutes_and_seconds(value, number_format, seconds):
    text = "job,operation,machine,time [MM:SS]\nA,1,Saw\nA,2,Saw,0:07"
    assert routes(loaded(book(text, D2=(value, number_format)))[0]) == {"A": [{"Saw": seconds}, {"Saw": 7}]}


@pytest.mark.parametrize(
    "text",
    [
        "Times in mm:ss\njob,op,Tap,Wash\nNut,1,1:30,\nNut,2,,2:15\nBolt,1,,0:45\nBolt,2,3:10,\n",
        "job,op,Tap (mm:ss),Wash (mm:ss)\nNut,1,1:30,\nNut,2,,2:15\nBolt,1,,0:45\nBolt,2,3:10,\n",
    ],
)
def test_minutes_and_seconds_in_a_title_or_over_each_machine(text):
    assert routes(loaded(text)[0]) == NUTS


def test_a_date_that_shows_only_its_time_is_no_length_of_time():
    with pytest.raises(fjsp.InputError, match="got the date"):
        loaded(book("job,operation,machine,duration\nA,1,Saw", D2=(45000.25, "h:mm")))


def test_a_format_that_hides_the_seconds_does_not_turn_minutes_into_them():
    cells = {"D2": (time(0, 1, 30), "h:mm"), "D3": (time(0, 2), "h:mm")}
    with pytest.raises(fjsp.InputError, match="says minutes and seconds"):
        loaded(book("job,operation,machine,duration (mm:ss)\nA,1,Saw\nA,2,Saw", **cells))


@pytest.mark.parametrize(("title", "release"), [("Times in mm:ss", 20), ("Room M: South", 20 * 60)])
def test_a_title_gives_its_clock_format_to_releases_too(title, release):
    shop, _ = loaded(f"{title}\njob,op,machine,duration,release\nA,1,Saw,1:01:30,0:20\n")
    assert routes(shop) == {"A": [{"Saw": 3690}]} and shop.jobs[0].release == release


@pytest.mark.parametrize(
    ("header", "remark", "setup"),
    [("duration (mm:ss)", "", 20), ("duration (s)", "Times in mm:ss\n", 20), ("duration (s)", "", 1200)],
)
def test_setups_are_in_minutes_and_seconds_if_the_durations_or_their_title_are(header, remark, setup):
    length = "1:30" if ":" in header else "90"
    operations = f"job,op,machine,{header}\nA,1,Saw,{length}\nB,1,Saw,{length}"
    shop, _ = loaded({"Shop": operations, "Setups": f"{remark}from,to,duration\nA,B,0:20"})
    assert routes(shop)["A"] == [{"Saw": 90}] and setups(shop) == {("Saw", "A", "B"): setup}


def test_two_clock_formats_in_one_table_are_both_told():
    _, said = loaded("job,operation,machine,duration (mm:ss),release\nA,1,Saw,1:30,8:00\n")
    assert "8:00 under 'release' is 28800 seconds" in said[0]


def ods_with_time(value, shown):
    def cell(text, attributes=""):
        return f"<table-cell {attributes}><p>{text}</p></table-cell>"

    header = "".join(map(cell, ("job", "operation", "machine", "duration (mm:ss)")))
    row = "".join(map(cell, ("A", "1", "Saw"))) + cell(shown, f'time-value="{value}"')
    with zipfile.ZipFile("shop.ods", "w") as file:
        file.writestr("content.xml", f"<table><table-row>{header}</table-row><table-row>{row}</table-row></table>")
    return Path("shop.ods").read_bytes()


def test_an_ods_time_that_shows_less_than_it_holds():
    assert routes(loaded(ods_with_time("PT01H05M00S", "05:00"))[0]) == {"A": [{"Saw": 65}]}
    assert "is 65 minutes" in loaded(ods_with_time("PT01H05M00S", "05:00"))[1][0]
    with pytest.raises(fjsp.InputError, match="expected a number"):
        loaded(ods_with_time("-PT01H30M00S", "22:30"))


def test_the_reader_of_xlsb_gives_values_and_lengths_of_time():
    """No free program writes xlsb, and its reader takes any workbook."""
    rows = xlsb.read(HERE.with_name("table_shapes") / "further-sheets.xls")[0].rows
    assert {"Press", "2", "26:00:00"} <= {cell for row in rows for cell in row}


def test_hours_under_minutes_and_seconds_are_refused():
    with pytest.raises(fjsp.InputError, match=r"line 2: .* says minutes and seconds, but 01:30:00 has hours too"):
        loaded("job,operation,machine,duration (mm:ss)\nA,1,Saw,01:30:00\n")
