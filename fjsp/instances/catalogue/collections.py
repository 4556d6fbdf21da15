"""Public collections, which are other people's files and so are downloaded, not shipped."""

import hashlib
import tempfile
from collections.abc import Iterator
from http.client import HTTPException
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from fjsp.inputs.errors import InputError, unknown, warn
from fjsp.instances.catalogue import shipped
from fjsp.instances.catalogue.library import add_path, library_folder, load_added
from fjsp.instances.layouts.json_writing import fingerprint

_LARGEST_FILE = 2**22


class FetchError(OSError):
    """A download that failed, or that is not the file it should be."""


class PublicCollection(NamedTuple):
    """Where a collection of instances is downloaded from, and the checksum of each of its files."""

    url: str
    checksums: str
    """A table of each file's SHA-256, and of the fingerprint that it has in the catalogue."""


COLLECTIONS = {
    "oviedo": PublicCollection(
        "https://raw.githubusercontent.com/userWZ/drl_fjssp/73867ab7a7510dc3a062455651f08b56a5fa760c/instances/benchmarks",
        "oviedo.csv",
    ),
    "brandimarte": PublicCollection(
        "https://raw.githubusercontent.com/SchedulingLab/fjsp-instances/350c28ee848aba766f58e1629235915559ba6bab/brandimarte",
        "brandimarte.csv",
    ),
    "lei": PublicCollection(
        "https://raw.githubusercontent.com/bujibujibiuwang/MOfFJSP-data/e7dd4001b754683ab923b7cd82d1fa685e5786e2/data",
        "lei.csv",
    ),
}


def checksums(collection: str) -> dict[str, tuple[str, str]]:
    if collection not in COLLECTIONS:
        raise unknown("collection", collection, COLLECTIONS)
    return {row["file"]: (row["sha256"], row["data"]) for row in shipped.table(COLLECTIONS[collection].checksums)}


def fetchable() -> dict[str, str]:
    """The collection of each instance, by its name in lower case."""
    return {Path(file).stem.lower(): collection for collection in COLLECTIONS for file in checksums(collection)}


def fetch(collection: str, url: str | None = None) -> Iterator[bool]:
    """Add what the catalogue lacks, a whole file at a time. Yields for each file whether it was new."""
    if url is not None and not url.startswith(("http://", "https://")):
        raise InputError(f"--url: expected an address that begins with http:// or https://, got {url!r}")
    for file, (checksum, data) in checksums(collection).items():
        name = Path(file).stem.lower()
        if (present := load_added(name)) and not fingerprint(present).startswith(data):
            warn(f"your {present.name} is not the collection's; delete it from {library_folder()} to fetch that")
        is_new = name not in shipped.entries() and present is None
        if is_new:
            content = _download(f"{(url or COLLECTIONS[collection].url).rstrip('/')}/{quote(file)}", checksum)
            with tempfile.TemporaryDirectory() as folder:
                Path(folder, file).write_bytes(content)
                add_path(Path(folder, file), replace=False)
        yield is_new


def _download(url: str, checksum: str) -> bytes:
    from urllib.request import urlopen

    advice = "The same command goes on from here; 'fjsp instances add FOLDER' takes a copy that you have"
    try:
        with urlopen(url, timeout=30) as response:
            content: bytes = response.read(_LARGEST_FILE)
    except (OSError, HTTPException, ValueError) as error:
        raise FetchError(f"{url}: cannot be downloaded: {getattr(error, 'reason', error)}. {advice}") from None
    if hashlib.sha256(content).hexdigest() != checksum:
        raise FetchError(f"{url}: the checksum is wrong, so the file is cut off or changed, and was not kept. {advice}")
    return content
