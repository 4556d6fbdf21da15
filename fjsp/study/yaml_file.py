"""Reads YAML 1.2 into plain values, and remembers the line of each."""

import datetime
import re
import warnings
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError

from fjsp.inputs.errors import InputError, brief
from fjsp.inputs.settings import KeyPath
from fjsp.inputs.text import read_text

_MOST_VALUES, _LARGEST_FILE = 100_000, 16 * 10**6


class YamlFile:
    """A YAML file's plain values, with the line of each key."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lines: dict[KeyPath, int] = {}
        self._values = 0
        text = read_text(path, _LARGEST_FILE, remedy="save the file as UTF-8")
        try:
            with warnings.catch_warnings(action="ignore"):
                document = YAML(typ="rt").load(text)
        except MarkedYAMLError as error:
            raise InputError(f"{path}: {_syntax_fault(error, text)}") from None
        except (YAMLError, ValueError, TypeError, LookupError, AssertionError, RecursionError) as error:
            raise InputError(f"{path}: not valid YAML: {' '.join(str(error).split())}") from None
        self.data = self._plain(document, ())

    def place(self, keys: KeyPath) -> str:
        """The file, and the line of the deepest of these keys that it has."""
        while keys and keys not in self._lines:
            keys = keys[:-1]
        return f"{self.path}: line {self._lines[keys]}" if keys else str(self.path)

    def _plain(self, node: Any, keys: KeyPath) -> Any:
        self._values += 1
        if self._values > _MOST_VALUES or len(keys) > 20:
            raise InputError(f"{self.place(keys)}: too many values, or nested too deeply; check the aliases")
        if isinstance(node, dict | list):
            items = dict(node.items() if isinstance(node, dict) else enumerate(node))
            positions = getattr(getattr(node, "lc", None), "data", None) or {}
            for key, item in items.items():
                own_keys = (*keys, str(key) if isinstance(node, dict) else key)
                if key in positions:
                    self._lines[own_keys] = positions[key][0] + 1
                items[key] = self._plain(item, own_keys)
            return {str(key): item for key, item in items.items()} if isinstance(node, dict) else list(items.values())
        if node is None or isinstance(node, datetime.date):
            return node and str(node)
        for kind in (bool, int, float, str):
            if isinstance(node, kind):
                return kind(node)
        raise InputError(f"{self.place(keys)}: the tagged value {brief(node)} cannot be used in a study")


def _syntax_fault(error: MarkedYAMLError, text: str) -> str:
    mark = error.problem_mark or error.context_mark
    problem = str(error.problem or error.context)
    lines = text.split("\n")
    for number in range(max(mark.line - 1, 0), min(mark.line + 1, len(lines))):
        if re.search("(^ *|[:,-])\xa0", lines[number]):
            return f"line {number + 1}: not valid YAML: it has a no-break space, as text from a web page may; retype it"
    if repeated := re.match(r'found duplicate key (".*?")', problem):
        problem = f"the key {repeated[1]} stands twice"
    elif "another document" in problem:
        problem = "a second document begins here, and a study is one"
    elif "'\\t'" in problem:
        problem = "YAML does not allow a tab here; use spaces"
    elif mark.index >= len(text.rstrip()):
        problem += "; the file may be cut off"
    return f"line {mark.line + 1}: not valid YAML: {problem}"
