"""Arcs from a column of lists, a from-to list or a matrix, with a header or without one."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from hybrid.data.errors import InputError
from hybrid.data.option_names import column_option
from hybrid.reading.cells.ids import Ids, loose
from hybrid.reading.cells.quantities import is_none
from hybrid.reading.cells.vocabulary import cell_words, key, meaning, words
from hybrid.reading.choices import Choices, Question, column_as
from hybrid.reading.containers.grid import Faulty, Sheet
from hybrid.reading.layout.column_roles import NUMBERED_ROWS
from hybrid.reading.layout.table import ARCS, IDS, SAMPLE, TIMES, Column, Table
from hybrid.reading.remarks import Remarks

ARROW = re.compile(r"-+>|=>|→")
_END_MARK = re.compile(r"-1\W+-1")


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
    down = [sheet.cell(row, labels) for row in range(header + 1, len(sheet.rows))]
    is_whole = len(heads) == len(set(filter(None, map(ids.find, down)))) == len(ids.position)
    on_both_edges = {*down} & {*sheet.rows[header]} - {""}  # any other label beside a whole matrix is no task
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
                label = head if own else sheet.cell(row, labels)
                if label in on_both_edges or not is_whole:
                    remarks.refuse(f"{sheet.at(row, column)}: {ids.complaint(label)}")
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


def with_labels(sheet: Sheet, ids: Ids) -> Sheet:
    """Label a bare matrix.

    A square of 0 and 1 with a row for each task gets their ids along its edges. Any other sheet stays as it is.
    """
    rows = [row for row in sheet.rows if any(row)]
    count = len(ids.position)
    if (
        len(rows) != count
        or count < 3
        or any(len(row) != count or not set(row) <= {"0", "1", "-1", ""} for row in rows)
    ):
        return sheet
    labelled = [["", *ids.position], *([id_, *row] for id_, row in zip(ids.position, rows, strict=True))]
    return replace(sheet, rows=labelled, places=["the matrix", *(f"row {k}" for k in range(1, count + 1))])


def bare_arcs(sheet: Sheet, ids: Ids, remarks: Remarks) -> list[Arc] | None:
    """Return the arcs of a sheet without headers, or None if no row names two tasks."""
    certain: list[Arc] = []
    listed: list[Arc] = []  # from a row's first task to each of its others, whichever way that is meant
    longest = 0
    for number, row in enumerate(sheet.rows):
        text = ";".join(filter(None, row))
        if not text or text.startswith("#") or _END_MARK.fullmatch(text):
            continue
        groups, unknown = _groups(row, ids)
        if unknown and not (certain or listed or any(groups)):
            continue
        for name in unknown:
            remarks.refuse(f"{sheet.at(number)}: {ids.complaint(name)}")
        arcs = [Arc(a, b, sheet, number) for left, right in pairwise(groups) for a in left for b in right]
        if ARROW.search(text):
            certain += arcs
        elif (pairs := ids.pairs(text.replace(";", ",")) if text.count("(") > 1 else None) is not None:
            listed += [Arc(a, b, sheet, number) for a, b in pairs]
        else:
            listed += arcs
            longest = max(longest, len(arcs))
    return [*certain, *_directed(listed, longest, sheet, ids, remarks)] or None


def _groups(row: list[str], ids: Ids) -> tuple[list[list[str]], list[str]]:
    """Return the tasks between the arrows or, without arrows, the first task and the rest.

    Then the names that are no ids.
    """
    cells = [cell for cell in row if cell]
    if len(cells) == 1 and (pair := ids.pairs(cells[0])) and len(pair) == 1:
        return [[end] for end in pair[0]], []
    text = ";".join(cells)
    if ARROW.search(text):
        parts = ARROW.split(text)
    elif len(cells) > 1:
        parts = [cells[0].rstrip(":"), ";".join(cells[1:])]
        if not ids.find(parts[0]) and (more := re.split(r"[:\s]+", parts[0], maxsplit=1))[1:]:
            parts = [more[0], f"{more[1]};{parts[1]}"]
    else:
        parts = [text] if ids.find(text) else re.split(r"[:\s]+", text, maxsplit=1)
    found = [ids.listed(part.strip()) for part in parts]
    return [tasks for tasks, _ in found], [name for _, unknown in found for name in unknown]


def _directed(arcs: list[Arc], longest: int, sheet: Sheet, ids: Ids, remarks: Remarks) -> list[Arc]:
    """Direct the arcs. Tasks are taken to be listed in an order that can be worked, as far as the arcs allow that."""
    if not arcs:
        return []
    forwards = {ids.position[arc.before] < ids.position[arc.after] for arc in arcs}
    if forwards == {False}:
        remarks.warnings.append(f"In {sheet.at()} each row is taken for a task and then its predecessors.")
        return [arc._replace(before=arc.after, after=arc.before) for arc in arcs]
    if len(forwards) == 2 and longest > 1:
        raise InputError(
            f"{sheet.at()}: the lists may be predecessors or successors; add a header such as task,predecessors"
        )
    remarks.notes.append(f"In {sheet.at()} the first task of each row is taken to come before the rest.")
    return arcs
