"""A from-to table of setups: a pair in each row, or a matrix. It is between tasks, or between a column's labels."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from hybrid.data.errors import InputError, counted, listed
from hybrid.data.lines.labels import choice_among, labels_in, own_columns
from hybrid.data.lines.line import Line
from hybrid.data.lines.setups import Pairs, SetupTable
from hybrid.data.numbers import converted
from hybrid.reading.cells.ids import Ids, loose
from hybrid.reading.cells.quantities import Numbers, is_dash
from hybrid.reading.cells.vocabulary import cell_words, key, meaning, words
from hybrid.reading.choices import Choices, sheet_named
from hybrid.reading.containers.grid import Sheet
from hybrid.reading.remarks import Remarks


class _Layout(NamedTuple):
    header: int
    ends: list[int]  # the columns of "from" and "to"; a matrix has one, with the names of its rows
    times: list[int]  # the other columns

    def entries(self, sheet: Sheet) -> Iterator[tuple[str, str, int, int]]:
        """Yield the earlier and the later name of each time, with its row and its column."""
        is_turned = _roles_in(sheet.cell(self.header, self.ends[0])) == ["to", "from"]
        for row, cells in enumerate(sheet.rows[self.header + 1 :], self.header + 1):
            one, two = sheet.cell(row, self.ends[0]), sheet.cell(row, self.ends[-1])
            for k in self.times:
                if k < len(cells) and not is_dash(cells[k]):
                    two = two if self.ends[1:] else sheet.cell(self.header, k)
                    yield (two, one, row, k) if is_turned else (one, two, row, k)


def _roles_in(header: str) -> list[str | None]:
    return [role for word in words(header) if (role := meaning(word).role) in ("from", "to")]


def _says(kind: str, text: str | None) -> bool:
    return not cell_words(kind).isdisjoint(words(text or ""))


def _layout_of(sheet: Sheet) -> _Layout | None:
    for header in sheet.top_rows(20):
        cells = sheet.rows[header]
        roles = [_roles_in(cell) for cell in cells[:50]]
        if ["from"] in roles and ["to"] in roles:
            ends = [roles.index(["from"]), roles.index(["to"])]
            others = [k for k, cell in enumerate(cells) if cell and k not in ends]
            named = [k for k in others if meaning(cells[k]).role == "time" or _says("direction", cells[k])]
            return _Layout(header, ends, named if others[1:] else others)
        below = sheet.rows[header + 1 :]
        first = min((k for row in below[:20] for k, cell in enumerate(row) if cell), default=0)
        heads = [k for k in range(first + 1, len(cells)) if cells[k]]
        if heads and 2 * len(
            {loose(cells[k]) for k in heads} & {loose(row[first]) for row in below if row[first:]}
        ) > len(heads):
            return _Layout(header, [first], [*range(first + 1, max(map(len, sheet.rows)))])
    return None


def sheets_of_setups(sheets: Sequence[Sheet], choices: Choices) -> list[Sheet]:
    """Return the sheet that the user named, or else the from-to tables whose names say that they hold setups."""
    if named := sheet_named(sheets, choices.setup_table):
        return named
    likely = (own for own in sheets if _says("setups", re.sub("(?i)(set|change)[ -]", r"\1", own.name or "")))
    return [own for own in likely if not own.hidden and own.name != choices.sheet and _layout_of(own)]


def tables_in(sheets: Sequence[Sheet], line: Line, choices: Choices, remarks: Remarks) -> tuple[SetupTable, ...]:
    """Return a table for each sheet. One whose name says "backward" gives those times for the sheet before it."""
    tables: list[SetupTable] = []
    for sheet in sheets:
        table = _table_in(sheet, line, choices, remarks)
        if _says("backward", sheet.name) and table.backward is None:
            if not tables or (tables[-1].column, tables[-1].backward) != (table.column, None):
                raise InputError(f"{sheet.at()} has backward times; put the sheet with the forward ones before it")
            table = tables.pop().but(backward=table.forward)
        tables.append(table)
    return tuple(tables)


def _table_in(sheet: Sheet, line: Line, choices: Choices, remarks: Remarks) -> SetupTable:
    layout = _layout_of(sheet)
    is_matrix = bool(layout and len(layout.ends) == 1)
    heads = {k: sheet.cell(layout.header, layout.ends[0] if is_matrix else k) for k in layout.times} if layout else {}
    backward = {k for k in heads if not is_matrix and _says("backward", heads[k])}
    if not layout or not heads or len(backward) > 1 or (not is_matrix and len(heads) > len(backward) + 1):
        raise InputError(
            f"{sheet.at()} cannot be read as setups; head its columns 'from', 'to' and 'time', and perhaps 'backward', "
            "or give a matrix with the same names along its top and its side"
        )
    rows: dict[str, int] = {}  # by name, the first that has it
    texts = set()
    for before, after, row, k in layout.entries(sheet):
        rows[before], rows[after] = rows.get(before, row), rows.get(after, row)
        texts.add(sheet.rows[row][k])
    column, names = _names(sheet, layout, rows, line, remarks)
    numbers = Numbers.learnt(texts, sheet.separator, choices.decimal)

    @cache
    def time_in(cell: str, _kind: type, head: str) -> Fraction:
        time, unit = numbers.quantity(cell)
        if (unit := unit or meaning(head).unit) == "%":
            raise ValueError(f"{cell!r} is not a time")
        return converted(time, unit, line.unit)

    found: list[Pairs] = [{}, {}]
    for before, after, row, k in layout.entries(sheet):
        try:
            time = time_in(cell := sheet.rows[row][k], type(cell), heads[k])
            times = found[k in backward].setdefault(names[before], {})
            if (earlier := times.setdefault(names[after], time)) is not time and earlier != time:
                raise ValueError("this pair has another time further up; keep one")
        except ValueError as error:
            remarks.refuse(f"{sheet.at(row, k)}: {error}")
    remarks.stop_if_refused()
    if (
        is_matrix
        and column
        and not any(one in found[0].get(two, ()) for one in found[0] for two in found[0][one].keys() - {one})
    ):
        raise InputError(f"{sheet.at()} has times on one side of its diagonal only; fill in the other, with 0 for none")
    pairs = counted(sum(map(len, found[0].values())), "pair")
    remarks.notes.append(f"The setups of {pairs} are in {sheet.at()}, from one {column or 'task'} to the next.")
    return SetupTable.model_construct(column=column, forward=found[0], backward=found[1] if backward else None)


def _names(
    sheet: Sheet, layout: _Layout, rows: dict[str, int], line: Line, remarks: Remarks
) -> tuple[str | None, dict[str, str]]:
    """Return the column whose labels the table has, if it has not the tasks' ids, and what each of its names means."""
    known: dict[str | None, Ids] = {None: Ids(task.id for task in line.tasks)}
    known |= {column: Ids(labels_in(line.tasks, column).values()) for column in own_columns(line.tasks)}
    corner = sheet.cell(layout.header, layout.ends[0])
    said = key(" ".join(word for word in words(re.sub(r"[(\[].*", "", corner)) if not _roles_in(word)))
    named = [column for column in known if key(column or "task") == said]
    found = {column: sum(map(bool, map(known[column].find, rows))) for column in named or known}
    column, *others = (column for column in found if found[column] == max(found.values()))
    if others and found[column] == len(rows) > 0:
        could = listed(repr(own or "task") for own in (column, *others))
        raise InputError(
            f"{sheet.at(layout.header, layout.ends[0])}: the table may be between {could}; write which here"
        )
    ids = known[column]
    for name in (name for name in rows if not ids.find(name)):
        fault = f"no task has the {column} {name!r}; {choice_among(ids.position, name)}"
        cells = [*((rows[name], k) for k in layout.ends), *((layout.header, k) for k in layout.times)]
        place = next(own for own in cells if sheet.cell(*own) == name)
        remarks.refuse(f"{sheet.at(*place)}: {fault if column else ids.complaint(name)}")
    remarks.stop_if_refused()
    return column, {name: ids.find(name) or name for name in rows}
