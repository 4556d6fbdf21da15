"""Tables and progress bars. Users' names are never read as Rich's markup."""

from collections.abc import Callable, Iterable, Sequence

from rich import box
from rich.console import Console, RenderableType
from rich.progress import BarColumn, Progress, ProgressColumn, Task, TextColumn, TimeElapsedColumn
from rich.table import Column, Table
from rich.text import Text

_LEAST_SECONDS_SHOWN = 2
"""Below this a time left is mostly noise, and could stand still while the last result is checked."""


def console(stderr: bool = False) -> Console:
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False)


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int) -> None:
    """Print a table. The first `text_columns` are set to the left, and the rest, which are numbers, to the right."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, heading in enumerate(headings):
        is_text = index < text_columns
        table.add_column(heading, justify="left" if is_text else "right", overflow="fold", no_wrap=not is_text)
    for row in rows:
        table.add_row(*row)
    output = console()
    # A number is never cut short: in a file or a narrow terminal, the table keeps its width.
    widths = output.measure(table, options=output.options.update_width(10_000))
    if not output.is_terminal or text_columns < len(headings):
        output.width = max(output.width, widths.maximum)
    output.print(table)


def clock_text(seconds: float) -> str:
    minutes, second = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{second:02}"


def time_left_text(seconds: float | None, is_lower_bound: bool = False) -> str:
    """Return a time left in words, or nothing if it is not known."""
    if seconds is None or seconds < _LEAST_SECONDS_SHOWN:
        return ""
    return f"{'at least' if is_lower_bound else 'about'} {clock_text(seconds)} left"


def _at_recent_speed(task: Task) -> str:
    return time_left_text(task.time_remaining)


class _TimeLeftColumn(ProgressColumn):
    """The time left, which is asked for whenever the bar is drawn, and so counts down."""

    def __init__(self, text: Callable[[Task], str]) -> None:
        super().__init__(Column(no_wrap=True))
        self._text = text

    def render(self, task: Task) -> Text:
        return Text(self._text(task), style="progress.remaining")


class _BarWithLines(Progress):
    """A progress bar with some lines under it."""

    lines: Callable[[int], Iterable[str]] | None = None

    def get_renderables(self) -> Iterable[RenderableType]:
        yield from super().get_renderables()
        for line in self.lines(self.console.width) if self.lines else ():
            yield Text(line, no_wrap=True, overflow="ellipsis")


def progress_bar(
    count: ProgressColumn,
    time_left: Callable[[Task], str] = _at_recent_speed,
    lines: Callable[[int], Iterable[str]] | None = None,
) -> Progress:
    """Make a bar that shows only in a terminal. `lines` is given the width, and returns what stands under the bar."""
    errors = console(stderr=True)
    bar = _BarWithLines(
        TextColumn("{task.description}", markup=False, table_column=Column(no_wrap=True, max_width=34)),
        BarColumn(),
        count,
        TimeElapsedColumn(Column(no_wrap=True)),
        _TimeLeftColumn(time_left),
        console=errors,
        transient=True,
        disable=not errors.is_terminal,
        refresh_per_second=4,
        speed_estimate_period=120,
    )
    bar.lines = lines
    return bar
