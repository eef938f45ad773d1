"""Arcs from a column of lists, a from-to list, or a matrix."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from hybrid.data.spelling import column_option
from hybrid.reading.cells.ids import Ids, loose
from hybrid.reading.cells.quantities import is_none
from hybrid.reading.cells.vocabulary import cell_words, key, meaning, words
from hybrid.reading.choices import Choices
from hybrid.reading.containers.grid import Faulty, Sheet
from hybrid.reading.layout.column_roles import NUMBERED_ROWS
from hybrid.reading.layout.table import ARCS, IDS, SAMPLE, TIMES, Column, Table
from hybrid.reading.questions import Question, column_as
from hybrid.reading.remarks import Remarks


class Arc(NamedTuple):
    before: str
    after: str
    sheet: Sheet
    row: int


def listed_arcs(table: Table, column: Column, way: str, owners: list[str], ids: Ids, remarks: Remarks) -> Iterator[Arc]:
    """Return the arcs of a column that lists each row's predecessors or successors."""
    mismatch = (
        f"{table.at_header(column)}: the {way} in {column.label!r} are not ids of tasks; name the column of ids "
        f"with {column_option('task')}, or that of the {way} with {column_option(way)}"
    )
    for k, (owner, cell) in enumerate(zip(owners, column.cells, strict=True)):
        found, unknown = ids.listed(cell, owner) if cell else ([], [])
        if any(map(str.isdigit, unknown)):
            remarks.suggest(NUMBERED_ROWS)
        for text in unknown:
            remarks.refuse(
                f"{table.at(k, column)}: {way} of task {owner}: {ids.complaint(text)}", _cause(text, mismatch)
            )
        if "." in cell and len(found) == 2 and cell.replace(".", "", 1).isdigit() and len(remarks.notes) < 20:
            remarks.notes.append(f"{table.at(k, column)}: the number {cell} is read as the list {', '.join(found)}.")
        for other in found:
            yield Arc(*((other, owner) if way == "predecessors" else (owner, other)), table.sheet, table.rows[k])


def _cause(text: str, mismatch: str) -> str | None:
    return None if isinstance(text, Faulty) else mismatch


def from_to_arcs(table: Table, before: Column, after: Column, ids: Ids, remarks: Remarks) -> Iterator[Arc]:
    for k, cells in enumerate(zip(before.cells, after.cells, strict=True)):
        ends = [ids.listed(cell) for cell in cells]
        for column, (_, unknown) in zip((before, after), ends, strict=True):
            for text in unknown:
                remarks.refuse(f"{table.at(k, column)}: {ids.complaint(text)}")
        if "from" in (before.role, after.role) and bool(cells[0]) != bool(cells[1]) and not all(map(is_none, cells)):
            remarks.refuse(f"{table.at(k)}: an arc has only one end; give the other, or a dash")
        yield from (Arc(a, b, table.sheet, table.rows[k]) for a in ends[0][0] for b in ends[1][0])


def sheet_arcs(table: Table, ids: Ids, choices: Choices, wanted: bool, remarks: Remarks) -> Iterator[Arc] | None:
    """Return the arcs on a sheet without times, or None if it has none. Only if `wanted` do contents alone suffice."""
    if (matrix := matrix_arcs(table.sheet, ids, choices, remarks)) is not None:
        return iter(matrix)
    befores = table.having("from", "predecessors")
    afters = table.having("to", "successors")
    if {key(c.header) for c in befores + afters} == {"before", "after"}:
        befores, afters = afters, befores
    owners = sorted(table.having(*IDS, "chosen"), key=lambda c: -sum(bool(ids.find(cell)) for cell in c.cells[:SAMPLE]))
    if (
        len(befores + afters) == 1
        and not table.having(*TIMES)
        and _mostly([ids.pairs(c) for c in (befores + afters)[0].cells if c])
        and not owners
    ):
        return _paired_arcs(table, (befores + afters)[0], ids, remarks)
    if befores and afters and not (owners and befores[0].role == "predecessors" and ids.find(owners[0].cells[0])):
        return from_to_arcs(table, befores[0], afters[0], ids, remarks)
    if owners and (befores or afters):
        ends = [*((column, owners[0]) for column in befores), *((owners[0], column) for column in afters)]
        return (arc for before, after in ends for arc in from_to_arcs(table, before, after, ids, remarks))
    return (
        _arcs_by_contents(table, ids, remarks)
        if wanted or meaning(table.sheet.name or "").role == "predecessors"
        else None
    )


def as_referred_to(ids: Ids, cells: list[str], sheets: list[Sheet], remarks: Remarks) -> Ids:
    """Return the ids as these cells of arcs know them: as they are, or by the order of the tasks.

    A DataFrame's rows may be counted from 0 or from 1, so its arcs have to name ids.
    """
    if placed := None if any(sheet.is_a_frame for sheet in sheets) else ids.by_position(cells):
        remarks.notes.append(
            "The arcs name no ids, so their numbers are taken to count the tasks down the rows from 1."
        )
    return placed or ids


def ends_of_arcs(sheet: Sheet) -> list[str]:
    """Return the ids in the first rows of a sheet that is known to hold arcs, by its header or as a second file."""
    header, *rows = [row for row in sheet.rows[:SAMPLE] if any(row)] or [[]]
    columns = [k for k, cell in enumerate(header[:50]) if meaning(cell).role in ("from", "to", *ARCS)]
    if columns:
        return [cell for row in rows for k, cell in enumerate(row) if k in columns and cell]
    return [end for row in (header, *rows) for cell in row for end in re.findall(r"\w+", cell)] if sheet.file else []


def _mostly(hits: list[object]) -> bool:
    return 3 * sum(map(bool, hits)) >= 2 * len(hits) > 0


def _arcs_by_contents(table: Table, ids: Ids, remarks: Remarks) -> Iterator[Arc] | None:
    columns = table.having(None, *IDS, "sequence", "predecessors")
    if table.header is None and table.rows and not any(ids.find(c.cells[0]) or ids.pairs(c.cells[0]) for c in columns):
        table = table.only(list(range(1, len(table.rows))))
        columns = table.having(None)
    ends = [column for column in columns if _mostly([ids.find(cell) for cell in column.cells[:SAMPLE]])]
    if len(ends) == 2 == len(table.columns) and all(a != b for a, b in zip(ends[0].cells, ends[1].cells, strict=True)):
        remarks.notes.append(f"In {table.sheet.at()} each left task is taken to come before the right one.")
        return from_to_arcs(table, ends[0], ends[1], ids, remarks)
    paired = [column for column in columns if _mostly([ids.pairs(cell) for cell in column.cells[:SAMPLE] if cell])]
    return _paired_arcs(table, paired[0], ids, remarks) if len(paired) == 1 else None


def _paired_arcs(table: Table, column: Column, ids: Ids, remarks: Remarks) -> Iterator[Arc]:
    for k, cell in enumerate(column.cells):
        if (pairs := [] if is_none(cell) else ids.pairs(cell)) is None:
            remarks.refuse(
                f"{table.at(k, column)}: {cell[:60]!r} is not a pair of task ids; write it as text, as in 3 -> 7"
            )
        yield from (Arc(a, b, table.sheet, table.rows[k]) for a, b in pairs or ())


def matrix_header(sheet: Sheet, ids: Ids) -> tuple[int, dict[int, str]] | None:
    """Return the row that lists most of the tasks across, and the task of each of its columns."""
    for row in [k for k in sheet.top_rows() if 3 * len(sheet.rows[k]) >= 2 * len(ids.position)][:30]:
        heads = {column: id_ for column, cell in enumerate(sheet.rows[row]) if cell and (id_ := ids.find(cell))}
        below = [sheet.cell(k, column) for k in range(row + 1, min(row + 30, len(sheet.rows))) for column in heads]
        complete = len(heads) == len(set(heads.values())) >= max(2, 0.8 * len(ids.position))
        if (
            complete
            and sum(_mark(cell) is not None for cell in below) >= 0.9 * len(below) > 0
            and len(below) > len(heads)
        ):
            return row, heads
    return None


def _mark(cell: str) -> bool | None:
    """Return whether the cell marks an arc. Some matrices mirror each 1 with a -1, which adds nothing."""
    if loose(cell) in cell_words("marks"):
        return True
    return False if is_none(cell) or loose(cell) in ("0", "-1", "false") else None


def matrix_arcs(
    sheet: Sheet, ids: Ids, choices: Choices, remarks: Remarks, labels: int | None = None
) -> list[Arc] | None:
    if not (found := matrix_header(sheet, ids)):
        return None
    header, heads = found
    if labels is None:
        beside = [
            k for k in range(min(heads)) if any(ids.find(sheet.cell(r, k)) for r in range(header + 1, len(sheet.rows)))
        ]
        if not beside:
            return None
        labels = beside[0]
    marks = []
    for row in range(header + 1, len(sheet.rows)):
        own = ids.find(sheet.cell(row, labels))
        cells = sheet.rows[row]
        for column in (k for k in range(min(heads), len(cells)) if cells[k] and cells[k] != "0"):
            mark = _mark(cells[column])
            head = sheet.cell(header, column)
            if own and column in heads and mark is None:
                remarks.refuse(
                    f"{sheet.at(row, column)}: {cells[column][:30]!r} is no mark of a matrix; write 1 or x, "
                    "or leave it empty"
                )
            elif mark and own and column in heads:
                if own != heads[column]:
                    marks.append(Arc(own, heads[column], sheet, row))
            elif mark and not meaning(head).role and key(sheet.cell(row, labels)) not in cell_words("summary"):
                remarks.refuse(f"{sheet.at(row, column)}: {ids.complaint(head if own else sheet.cell(row, labels))}")
    as_shown = {"rows": "columns", "columns": "rows"} if sheet.turned else {"rows": "rows", "columns": "columns"}
    first = as_shown.get(choices.columns.get("from", "")) or _direction(sheet, header, labels, marks, ids)
    remarks.notes.append(f"In the matrix in {sheet.at()}, the tasks of the {as_shown[first]} come first.")
    return marks if first == "rows" else [arc._replace(before=arc.after, after=arc.before) for arc in marks]


def _direction(sheet: Sheet, header: int, labels: int, marks: list[Arc], ids: Ids) -> str:
    """Return the direction that the corner states. Without one, tasks come before those listed after them."""
    corner = [meaning(word).role for word in words(sheet.cell(header, labels))]
    if corner in (["from", "to"], ["predecessors", "successors"]):
        return "rows"
    forwards = {ids.position[arc.before] < ids.position[arc.after] for arc in marks}
    if len(forwards) == 2:
        raise Question(
            f"{sheet.at(header)}: the matrix can be read both ways; say which tasks come first:",
            candidates=[column_as("from", "rows"), column_as("from", "columns")],
        )
    return "columns" if forwards == {False} else "rows"
