"""`fjsp algorithms`"""

from typing import get_args


def algorithms() -> None:
    """List the algorithms, with their settings and defaults."""
    from fjsp.algorithms.registry import ALGORITHMS
    from fjsp.islands.settings import Islands

    sections = {f"{name}: {algorithm.summary}": algorithm.settings for name, algorithm in ALGORITHMS.items()}
    sections["On islands (--islands K and --set islands.KEY=VALUE, or 'islands:' in a study):"] = Islands
    blocks = []
    for heading, settings in sections.items():
        lines = [heading]
        for key, field in settings.model_fields.items():
            if not field.is_required():
                others = [choice for choice in get_args(field.annotation) if choice != field.default]
                lines.append(
                    f"  {key:<23}{str(field.default).lower()}" + (f"  (or {', '.join(others)})" if others else "")
                )
        blocks.append("\n".join(lines))
    print("\n\n".join(blocks))
