"""Tables that are no line: arcs alone, or a layout that is not known."""

import re

from hybrid.data.errors import InputError, listed
from hybrid.data.option_names import option
from hybrid.reading.cells.quantities import is_none, is_quantity
from hybrid.reading.cells.vocabulary import cell_words, words
from hybrid.reading.contents.arcs import ARROW
from hybrid.reading.layout.table import ARCS, IDS, SAMPLE, TIMES, Table

_LOOKED_AT = 5000  # characters
UNKNOWN_LAYOUT = "the layout of this file is not one that hybrid knows; `hybrid template FILE` writes one to start from"


def arcs_alone() -> InputError:
    return InputError(
        "this file has precedence but no times; add a column of times, or give the file of tasks and times, "
        f"and this one with {option('precedence')}"
    )


def refuse_markup(text: str) -> None:
    """Refuse nested text, whose rows would be read as a table only by chance."""
    rows = [row for row in text[:_LOOKED_AT].splitlines() if row.strip() and not row.lstrip().startswith("#")]
    is_yaml = sum(bool(re.match(r"\s*(- |-+$|[^\s,;]+:( |$))", row)) for row in rows) > 0.9 * len(rows)
    if is_yaml and any(row.rstrip().endswith(":") for row in rows):
        raise InputError("this is YAML, which hybrid does not read; save it as JSON, or the table of tasks as CSV")
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text[:_LOOKED_AT], re.IGNORECASE):
        raise InputError("this is XML or HTML, whatever its suffix; open it in a spreadsheet, and save it as xlsx")


def refuse_times_by_worker(tables: list[Table]) -> None:
    """Refuse a table whose only times are in a column for each worker. Those are neither models nor observations."""
    for table in tables if not any(column.numeric for own in tables for column in own.having(*TIMES)) else ():
        people = [
            own for own in table.columns if own.numeric and not cell_words("person").isdisjoint(words(own.header))
        ]
        if len(people) > 1 and table.having(*IDS):
            raise InputError(
                f"{table.sheet.at(table.header)}: {listed(repr(own.label) for own in people)} have a time for each "
                f"worker; add a column 'time' with the standard time, and give the workers' columns as a skill matrix "
                f"with {option('team')}"
            )


def holds_arcs_alone(table: Table) -> bool:
    if table.having(*TIMES):
        return False
    if table.having("from", "to", *ARCS):
        ids = table.having(*IDS)[:1]
        return not any(column.numeric for column in table.having(None, *IDS) if column not in ids)
    columns = [column.cells[:SAMPLE] for column in table.columns]
    if 2 * sum(any(map(ARROW.search, row)) for row in zip(*columns, strict=True)) > len(columns[0]):
        last_arrow = max(k for k, cells in enumerate(columns) if any(map(ARROW.search, cells)))
        return not any(column.numeric for column in table.columns[max(3, last_arrow + 2) :])
    return _are_pairs(columns) if len(columns) == 2 else _is_a_matrix(table)


def _are_pairs(columns: list[list[str]]) -> bool:
    """Return whether both columns name the same tasks.

    Times could be such numbers too, but their ids would not repeat.
    """
    left, right = columns
    if not all(left) or not all(right) or any(map(str.__eq__, left, right)):
        return False
    shared = 2 * sum(cell in left for cell in right) >= len(right) > 1
    is_chain = left[1:] == right[:-1] and len(left) > 2
    return shared and (len(set(left)) < len(left) or is_chain or not any(map(is_quantity, right)))


def _is_a_matrix(table: Table) -> bool:
    """Return whether the table is about square, with nothing but marks inside its edges."""
    inner = [cell for column in table.columns[1:SAMPLE] for cell in column.cells[1:SAMPLE]]
    is_square = abs(len(table.rows) - len(table.columns)) <= 1 and len(table.rows) > 2
    return is_square and all(is_none(cell) or cell.lower() in ("0", "1", "-1", "x") for cell in inner)


def is_unknown_layout(table: Table) -> bool:
    """Return whether a text has no rows of a table, or no header is understood and no column is one of numbers."""
    text = [" ".join(row) for row in table.sheet.rows[:SAMPLE] if any(row)] if table.sheet.separator else []
    if 3 * sum(bool(re.search(r"(^|\s):?=(\s|$)", row)) for row in text) > len(text) or any(
        ":=" in row for row in text
    ):
        return True  # it assigns values, as a program's data file does
    if any(column.role for column in table.columns):
        return False
    others = table.columns[1:] or table.columns
    return not any(5 * sum(map(is_quantity, c.cells[:SAMPLE])) >= 4 * len(c.cells[:SAMPLE]) for c in others)
