"""The instances that come with the package, and what it knows of others."""

import csv
from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from fjsp.instances.catalogue.taillard import taillard_job_shop
from fjsp.instances.layouts.json_writing import fingerprint
from fjsp.instances.layouts.reading import read_instance
from fjsp.model.due import DueDate
from fjsp.model.instance import Instance

_DATA = Path(__file__).with_name("data")


class CatalogueEntry(NamedTuple):
    """A shipped instance's file, and the publication that it comes from."""

    file: str
    source: str


def table(name: str, folder: Path = _DATA) -> list[dict[str, str]]:
    with (folder / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(line for line in file if not line.startswith("#")))


@cache
def entries() -> dict[str, CatalogueEntry]:
    return {row["name"]: CatalogueEntry(row["file"], row["source"]) for row in table("catalogue.csv")}


@lru_cache(maxsize=1)  # A list of the catalogue asks twice for each.
def load_shipped(name: str) -> Instance:
    file = entries()[name].file
    if file == "taillard.csv":
        row = next(row for row in table(file) if row["name"] == name)
        return taillard_job_shop(name, *(int(row[key]) for key in ("jobs", "machines", "time_seed", "machine_seed")))
    return read_instance(_DATA / file, None if file.endswith(".json") else name)


def with_known_due_dates(instance: Instance) -> Instance:
    """Give Sakawa's instances the due dates that Lei prints, which their files lack.

    They are known by their data, not by their name.
    """
    data = fingerprint(instance)[:16]
    dates = [DueDate(tuple(map(int, row["due"].split()))) for row in table("sakawa.csv") if row["data"] == data]
    if not dates:
        return instance
    return replace(instance, jobs=tuple(replace(job, due=due) for job, due in zip(instance.jobs, dates, strict=True)))


def published_doublets(instance: Instance) -> Instance | None:
    """S10.1 with its doublets, which are the middle pairs of its trapezoids; None for any other due dates.

    That is inferred from Lei's (2010) results. His other problems' doublets are the last pairs.
    """
    if [due.numbers for due in instance.due_dates] != _trapezoids_of_s10_1():
        return None
    return replace(
        instance, jobs=tuple(replace(job, due=job.due and DueDate(job.due.numbers[1:3])) for job in instance.jobs)
    )


@cache
def _trapezoids_of_s10_1() -> list[tuple[int, ...]]:
    return [tuple(map(int, row["due"].split())) for row in table("sakawa.csv") if row["instance"] == "S10.1"]
