"""Finds the public instances: in the catalogue, or under the folder that FJSP_TEST_MATERIAL names."""

import os
from pathlib import Path

import fjsp

TWELVE = [
    f"{name}_F"
    for name in ["FT10", "FT20", "LA21", "LA24", "LA25", "LA27", "LA29", "LA38", "LA40", "ABZ7", "ABZ8", "ABZ9"]
]


def public(name: str) -> fjsp.Instance:
    folder = os.environ.get("FJSP_TEST_MATERIAL")
    files = sorted(Path(folder, "instances").glob(f"*/{name}.txt")) if folder else []
    return fjsp.load_instance(files[0] if files else name)


def field(file: str) -> fjsp.Instance:
    """Read one of the larger files, which only that folder has."""
    return fjsp.load_instance(f"{os.environ.get('FJSP_TEST_MATERIAL', '.')}/field/{file}")


def verdict(targets: dict[str, bool]) -> int:
    """Prints them, and returns the exit status."""
    print("; ".join(f"{target}: {'met' if met else 'MISSED'}" for target, met in targets.items()), flush=True)
    return int(not all(targets.values()))
