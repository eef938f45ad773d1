"""A terminal on which users' text stays text, and the live progress on standard error."""

import logging
import re
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.live import Live
from rich.table import Table
from rich.text import Text

from hybrid.data.answers.result import Progress
from hybrid.data.answers.studies import BatchSummary
from hybrid.data.log import LOG
from hybrid.data.numbers import shown, shown_bound

_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_DOING = {
    "compiling": "Compiling for this computer, which happens once",
    "stations": "Fewest stations",
    "operators": "Fewest operators",
    "cycle_time": "Cycle time",
    "conflict": "No balance exists; finding out why",
    "smoothing": "Choosing among equal cycles",
    "cost": "Tidying",
    "pace": "Pace",
    "labour": "Labour",
}
_COMPILING = (
    "Compiling the search for this computer. This happens once, usually in under half a minute, "
    "and is not counted against the time limit."
)
_LOG_SECONDS = 1.0  # between lines, where standard error is not a terminal


def new_console(stderr: bool = False) -> Console:
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def plain(text: str, style: str = "") -> Text:
    return Text(_CONTROL.sub(lambda found: ascii(found[0])[1:-1], text), style)


def say(console: Console, text: str, style: str = "") -> None:
    """Print the text.

    Wraps between words on a terminal. In a file or a pipe a line stays whole, so that it can be searched.
    """
    console.print(plain(text, style), soft_wrap=not console.is_terminal)


def new_table(header: Sequence[str], left: Sequence[int] = ()) -> Table:
    """Return a table for the terminal. Columns are for numbers, except those in `left`."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for k, title in enumerate(header):
        table.add_column(plain(title), justify="left" if k in left else "right", overflow="fold")
    return table


def show_rows(console: Console, rows: Sequence[Sequence[str]], left: Sequence[int] = ()) -> None:
    table = new_table(rows[0], left)
    for row in rows[1:]:
        table.add_row(*map(plain, row))
    console.print(table)


def show_notes(console: Console, notes: Iterable[str]) -> None:
    for note in notes:
        say(console, f"Note: {note}", "yellow")


class Ticker:
    """One line that is redrawn on a terminal, and repeated now and then elsewhere."""

    def __init__(self, console: Console, live: Live | None) -> None:
        self._console = console
        self._live = live
        self._last = time.monotonic()
        self._announced = False

    def __call__(self, moment: Progress | BatchSummary) -> None:
        if isinstance(moment, Progress) and moment.stage == "compiling":
            if not self._announced:
                say(self._console, _COMPILING)
            self._announced = True
        elif time.monotonic() - self._last >= (0.1 if self._live else _LOG_SECONDS):
            self._last = time.monotonic()
            text = in_words(moment)
            if self._live:
                self._live.update(plain(text), refresh=True)
            else:
                say(self._console, text)


@contextmanager
def ticker(console: Console) -> Iterator[Ticker]:
    if not console.is_terminal or console.is_dumb_terminal or LOG.isEnabledFor(logging.INFO):  # its lines stay
        yield Ticker(console, None)
        return
    with Live(
        console=console, transient=True, auto_refresh=False, redirect_stdout=False, redirect_stderr=False
    ) as live:
        yield Ticker(console, live)


def in_words(moment: Progress | BatchSummary) -> str:
    if isinstance(moment, BatchSummary):
        return (
            f"{moment.done} of {moment.cases} cases | {moment.proven} proven | {moment.errors} errors | "
            f"{moment.seconds:.0f} s"
        )
    parts = [_DOING[moment.stage]]
    if moment.best is not None:
        parts.append(f"best {shown(moment.best)}")
    if moment.lower_bound is not None and moment.stage != "cost":  # that of a cost is too weak to tell anything
        parts.append(f"none below {shown_bound(moment.lower_bound)}")
    if moment.seconds_left is not None:
        parts.append(f"at most {moment.seconds_left:.0f} s left")
    return " | ".join(parts)
