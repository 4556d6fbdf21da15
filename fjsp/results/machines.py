"""The hardware that a study has run on, for the report's paragraph of method."""

import json
import platform
import re
import socket
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import psutil

from fjsp.inputs.files import write_atomically

_FILE = "machines.json"


def this_machine() -> dict[str, str]:
    """Describe this machine, under the name that its runs have in the column `node`."""
    processor = platform.machine()
    with suppress(OSError, IndexError):
        processor = re.findall(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text())[0]
    memory = psutil.virtual_memory().total / 2**30
    return {
        socket.gethostname(): f"{processor.strip()}, {psutil.cpu_count()} CPUs, {memory:.0f} GiB, {platform.system()}"
    }


def read_machines(folder: Path) -> dict[str, str]:
    with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
        return {node: str(text) for node, text in json.loads((folder / _FILE).read_bytes())["machines"].items()}
    return {}


def record_machines(folder: Path, machines: Mapping[str, str]) -> None:
    known = read_machines(folder)
    # A name can come back on other hardware, and then both have done runs.
    merged = known | {
        node: " or ".join(dict.fromkeys([*filter(None, known.get(node, "").split(" or ")), text]))
        for node, text in machines.items()
    }
    if merged != known:
        write_atomically(folder / _FILE, json.dumps({"format": 1, "machines": merged}, indent=2).encode())
