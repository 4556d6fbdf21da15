"""`public_interface.txt` is what releases have offered. Lines may be added to it, and never changed or removed."""

import inspect
import pkgutil
import re
from dataclasses import fields, is_dataclass
from functools import cached_property
from pathlib import Path

import pytest
import typer

import fjsp
from fjsp import analysis, extend
from fjsp.algorithms.registry import ALGORITHMS
from fjsp.cli.main import app
from fjsp.results.datasets import SCHEMAS
from fjsp.search.entry import AlgorithmEntry
from fjsp.search.islands.settings import IslandSettings
from fjsp.study.schema import FileEntry, GeneratedEntry, StudyFile

PINNED = Path(__file__).with_name("public_interface.txt")
# These classes have internal members too, so only the documented ones count.
MEMBERS = {
    "Instance": "name machines jobs",
    "Result": "value bound gap optimal makespan metrics schedule trace algorithm seed generations evaluations seconds"
    " to_dict front",
    "Results": "runs schedules traces migrations fronts front_schedules front_traces only best result",
}


def described(name, thing):
    yield name
    if inspect.isfunction(thing):
        for place, own in enumerate(inspect.signature(thing).parameters.values()):
            position = "keyword" if own.kind is own.KEYWORD_ONLY else place
            yield f"{name}({own.name}): {position}, {'required' if own.default is own.empty else repr(own.default)}"
    elif inspect.isclass(thing):
        members = {*vars(thing), *(own.name for own in (fields(thing) if is_dataclass(thing) else ()))}
        for member in members.intersection(MEMBERS[thing.__name__].split() if thing.__name__ in MEMBERS else members):
            if not member.startswith("_"):
                yield from described(f"{name}.{member}", getattr(thing, member, None))


def options(name, command):
    yield name
    for place, own in enumerate(command.params):
        what = own.opts[0] if own.opts[0].startswith("-") else f"argument {place + 1}"
        yield f"{name} {what}: {'required' if own.required else repr(own.default)}"
    for word, inner in getattr(command, "commands", {}).items():
        yield from options(f"{name} {word}", inner)


def offered():
    for module in (fjsp, analysis, extend):
        for name in module.__all__:
            yield from described(f"{module.__name__}.{name}", getattr(module, name))
    yield from options("$ fjsp", typer.main.get_command(app))
    for name, algorithm in ALGORITHMS.items():
        yield from (f"algorithm {name} {key}: {default!r}" for key, default in algorithm.defaults.items())
    parts = {"": StudyFile, "algorithms.": AlgorithmEntry, "islands.": IslandSettings}
    for part, keys in [*parts.items(), ("instances.", FileEntry), ("instances.", GeneratedEntry)]:
        yield from (f"study key {part}{key}" for key in keys.key_names())
    yield from (f"column {name}.{own.name}: {own.type}" for name, schema in SCHEMAS.items() for own in schema)


def test_nothing_that_was_offered_has_changed():
    assert sorted(set(PINNED.read_text().splitlines()) - set(offered())) == []


def test_all_that_is_offered_is_pinned():
    assert sorted(set(offered()) - set(PINNED.read_text().splitlines())) == []


def section(text, heading):
    found = re.search(rf"^{heading}:\n((?:    .*\n?)+)", text, re.MULTILINE)
    return found[1] if found else ""


def public_objects():
    """Each pinned function, class and member, with the object that holds it."""
    for line in PINNED.read_text().splitlines():
        if re.fullmatch(r"fjsp[\w.]*", line) and not line.endswith("__"):
            holder, _, name = line.rpartition(".")
            yield pytest.param(pkgutil.resolve_name(holder), name, id=line)


@pytest.mark.parametrize(("holder", "name"), list(public_objects()))
def test_help_tells_what_each_public_name_takes_and_gives(holder, name):
    thing = getattr(holder, name, None)
    if inspect.isfunction(thing):
        text, parameters = inspect.getdoc(thing), [own for own in inspect.signature(thing).parameters if own != "self"]
        assert re.findall(r"^    (\w+): ", section(text, "Args"), re.MULTILINE) == parameters
        assert section(text, "Returns")
        if "raise InputError" in inspect.getsource(thing):
            assert "InputError: " in section(text, "Raises")
    elif inspect.isclass(thing) or isinstance(thing, property | cached_property):
        assert len(thing.__doc__.split()) > 5
    else:
        assert f"    {name}: " in section(inspect.getdoc(holder), "Attributes")
