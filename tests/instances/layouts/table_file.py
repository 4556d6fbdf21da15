"""Reads a table from a text or from a workbook's sheets, and describes the shop by its own names."""

import csv
import warnings
from pathlib import Path

import openpyxl

import fjsp

LONG = "job,operation,machine,duration\nRib,1,Press,4\nRib,2,Oven,3\nFin,1,Press,2\n"
ROUTES = {"Rib": [{"Press": 4}, {"Oven": 3}], "Fin": [{"Press": 2}]}


def _value(cell):
    try:
        return float(cell)
    except ValueError:
        return cell or None


def write_workbook(sheets, name="shop.xlsx"):
    """Each sheet is a list of rows, or a CSV text whose numbers become numbers."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in [list(map(_value, row)) for row in csv.reader(rows.split("\n"))] if isinstance(rows, str) else rows:
            sheet.append(row)
    book.save(name)
    return name


def loaded(content, pick="", **options):
    """The instance in a text, in bytes or in a dictionary of sheets, and its warnings."""
    if isinstance(content, dict):
        name = write_workbook(content)
    else:
        Path(name := "shop.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    with warnings.catch_warnings(record=True, action="always") as caught:
        return fjsp.load_instance(name + pick, **options), [str(own.message) for own in caught]


def short(time):
    return time.mode if time.low == time.high else tuple(time)


def routes(shop):
    return {
        shop.job_label(number): [{shop.machine_name(m): short(t) for m, t in each.items()} for each in job.operations]
        for number, job in enumerate(shop.jobs, 1)
    }


def setups(shop):
    """Each set-up that is not zero, by machine, the job before it or None, and the job after it."""
    steps = shop.options_by_step()
    found = {
        (shop.machine_name(machine), before and shop.job_label(before[0]), shop.job_label(after[0])): short(
            shop.setup(machine, before, after)
        )
        for after, options in steps.items()
        for machine in options
        for before in (None, *(step for step in steps if step != after and machine in steps[step]))
    }
    return {key: time for key, time in found.items() if time}
