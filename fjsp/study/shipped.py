"""The studies and examples that come with fjsp."""

from pathlib import Path


def shipped_folder(name: str) -> Path:
    """Find a shipped folder. A wheel has it inside the package, and a checkout has it at its top."""
    inside = Path(__file__).with_name(name)
    return inside if inside.is_dir() else Path(__file__).parents[2] / name
