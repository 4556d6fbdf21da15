"""The version of fjsp, as a number and as a hash of its sources."""

import hashlib
from functools import cache
from pathlib import Path

__version__ = "0.1.0"


@cache
def source_digest() -> str:
    """Hash the package's sources, to tell two checkouts apart that have the same version number."""
    packages = (marker.parent for marker in Path(__file__).parent.rglob("__init__.py"))
    sources = sorted(path.read_bytes().replace(b"\r\n", b"\n") for each in packages for path in each.glob("[!.]*.py"))
    return hashlib.sha256(b"".join(sources)).hexdigest()[:12]
