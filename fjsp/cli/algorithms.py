"""`fjsp algorithms`"""

from typing import Any, get_args

from fjsp.inputs.settings import Settings


def algorithms() -> None:
    """List the algorithms, with their settings and defaults."""
    from fjsp.extend.lookup import available_algorithms
    from fjsp.search.islands.settings import IslandSettings

    sections = [
        _section(f"{name}: {algorithm.summary}", algorithm.defaults, algorithm.settings)
        for name, algorithm in available_algorithms().items()
    ]
    heading = "On islands (--islands K and --set islands.KEY=VALUE, or 'islands:' in a study):"
    islands = _section(heading, IslandSettings(count=1).model_dump(exclude={"count"}), IslandSettings)
    print(*sections, islands, sep="\n\n")


def _section(heading: str, defaults: dict[str, Any], settings: type[Settings]) -> str:
    lines = [heading]
    for key, default in defaults.items():
        choices = get_args(settings.model_fields[key].annotation) if key in settings.model_fields else ()
        others = ", ".join(choice for choice in choices if choice != default)
        shown = default if isinstance(default, str) else str(default).lower()
        lines.append(f"  {key:<22} {shown}" + f"  (or {others})" * bool(others))
    return "\n".join(lines)
