"""Reads a text as an instance file, whole or damaged."""

from contextlib import suppress
from pathlib import Path

from hypothesis import strategies as st

import fjsp


def read(text, encoding="utf-8", pick=""):
    Path("shop.txt").write_bytes(text.encode(encoding))
    return fjsp.load_instance(f"shop.txt{pick}")


def read_damaged(text, data, alphabet):
    """None if the reader refuses it with an input error."""
    at, cut = data.draw(st.integers(0, len(text))), data.draw(st.integers(0, 8))
    with suppress(fjsp.InputError):
        return read(text[:at] + data.draw(st.text(alphabet, max_size=3)) + text[at + cut :])
    return None
