"""A terminal on which users' text stays text: no markup, no emoji codes, no control characters."""

import re
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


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
