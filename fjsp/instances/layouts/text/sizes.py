"""The line with a shop's numbers of jobs and machines, which may be two lines or have the machines first."""

from collections.abc import Sequence

from fjsp.instances.layouts.text.lines import TextLine, count_in


def with_sizes_on_one_line(lines: Sequence[TextLine]) -> Sequence[TextLine]:
    """Join two first lines of one number each, unless routes or brackets follow, as in the Oviedo layout."""
    data = [line for line in lines if line.is_data]
    sizes = [count_in(line.text) or 0 for line in data[:2]]
    if not (data[2:] and all(sizes)):
        return lines
    rows = [[*map(count_in, line.words)] for line in data[2 : 2 + sizes[0]]]
    are_machines = all(n is not None and n <= sizes[1] for row in rows for n in row)
    has_brackets = any(line.text[0] in "([" for line in data[2 + sizes[0] :])
    if has_brackets or (are_machines and all(len({*row}) == len(row) for row in rows)):
        return lines
    joined = data[1]._replace(number=data[0].number, text=f"{sizes[0]} {sizes[1]}")
    return [joined if line is data[1] else line for line in lines if line is not data[0]]


def with_sizes_swapped(lines: Sequence[TextLine]) -> Sequence[TextLine]:
    header = next((line for line in lines if line.is_data), None)
    return [
        line._replace(text=" ".join([*line.words[1::-1], *line.words[2:]])) if line is header else line
        for line in lines
    ]
