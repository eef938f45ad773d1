"""Precedence in a file of its own: pairs, lists, a table, a matrix, Graphviz DOT or JSON."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

from hybrid.data.errors import InputError, counted, input_errors, listed
from hybrid.data.line import Line
from hybrid.data.reading import Role
from hybrid.data.topology import find_loop
from hybrid.reading.cells.ids import Ids, loose
from hybrid.reading.choices import Choices
from hybrid.reading.containers.delimited import delimited_sheet
from hybrid.reading.containers.dot import dot_sheet, is_dot
from hybrid.reading.containers.encodings import decoded
from hybrid.reading.containers.frames import FRAME
from hybrid.reading.containers.grid import Sheet, read_bytes
from hybrid.reading.containers.json_tables import json_sheets
from hybrid.reading.containers.json_text import is_json, json_value
from hybrid.reading.containers.workbook import is_workbook, workbook_sheets
from hybrid.reading.contents.arcs import Arc, as_referred_to, ends_of_arcs, matrix_arcs, sheet_arcs
from hybrid.reading.contents.bare_arcs import ARROW, bare_arcs, with_labels
from hybrid.reading.contents.merging import gathered_arcs, loop_message
from hybrid.reading.layout.column_roles import with_choices
from hybrid.reading.layout.table import ARCS, find_table
from hybrid.reading.remarks import Remarks


@dataclass
class PrecedenceFile:
    path: str
    sheets: list[Sheet]
    labels: dict[str, str] = field(default_factory=dict)  # of a graph's nodes


def open_precedence(path: Path | Sheet, encoding: str | None) -> PrecedenceFile:
    if isinstance(path, Sheet):
        return PrecedenceFile(name := f"{FRAME} of arcs", [replace(path, file=name)])
    labels: dict[str, str] = {}
    with input_errors(str(path)):
        data = read_bytes(path)
        if is_workbook(data):
            sheets = [sheet for sheet in workbook_sheets(data) if not sheet.hidden]
        elif is_dot(text := decoded(data, encoding)[0]):
            sheet, labels = dot_sheet(text)
            sheets = [sheet]
        elif is_json(text):
            sheets = json_sheets(json_value(text))
        elif ARROW.search(text):
            sheets = [Sheet([[row.strip()] for row in text.splitlines()])]
        else:
            sheets = [delimited_sheet(text)]
    return PrecedenceFile(str(path), [replace(sheet, file=str(path)) for sheet in sheets], labels)


def with_precedence(line: Line, file: PrecedenceFile, choices: Choices, remarks: Remarks) -> Line:
    """Return the line with the file's arcs added to its own."""
    ends = [] if file.labels else [end for sheet in file.sheets for end in ends_of_arcs(sheet)]
    ids = as_referred_to(Ids(task.id for task in line.tasks), ends, file.sheets, remarks)
    sources = []
    for sheet in file.sheets:
        if (arcs := _arcs_in(_by_id(sheet, file.labels, ids), ids, choices, remarks)) is not None:
            sources.append(arcs)
        elif any(map(any, sheet.rows)):
            remarks.left_out.append(sheet.at())
    before, origin = gathered_arcs(sources, ids)
    remarks.stop_if_refused()
    if not origin:
        raise InputError(
            f"{file.path}: no arcs between the line's tasks were found; give a pair of ids a row, as in 3,7"
        )
    _refuse_counting_from_zero(file, origin, ids)
    for task in line.tasks:
        before[task.id] = dict.fromkeys(task.predecessors) | before[task.id]
    if loop := find_loop(before):
        raise InputError(loop_message(loop, [origin[pair] for pair in pairwise(loop) if pair in origin], []))
    remarks.notes.append(f"{file.path} gives {counted(len(origin), 'arc')}.")
    tasks = tuple(task.but(predecessors=tuple(before[task.id])) for task in line.tasks)
    return Line.model_validate({**dict(line), "tasks": tasks})


def sheets_of_arcs(arcs: Sequence[tuple[str, str]]) -> list[Sheet]:
    """Return saved arcs as the sheets of a second file, which help to tell the ids in the line's own."""
    return [Sheet([["from", "to"], *map(list, arcs)], file="the saved balance")] if arcs else []


def with_saved_arcs(line: Line, arcs: Sequence[tuple[str, str]], remarks: Remarks) -> Line:
    """Return the line with the arcs that a second file once gave, as far as it still has their tasks."""
    before = {task.id: list(task.predecessors) for task in line.tasks}
    for earlier, later in arcs:
        if earlier in before and later in before:
            before[later].append(earlier)
    if gone := dict.fromkeys(id_ for arc in arcs for id_ in arc if id_ not in before):
        remarks.warnings.append(f"The saved arcs of {listed(gone)} are left out, as the line has no such task.")
    tasks = tuple(task.but(predecessors=tuple(dict.fromkeys(before[task.id]))) for task in line.tasks)
    return Line.model_validate({**dict(line), "tasks": tasks})


def _by_id(sheet: Sheet, labels: dict[str, str], ids: Ids) -> Sheet:
    """Return the sheet with the tasks' ids.

    A graph's nodes are known by their labels if those, and not the nodes' names, are the tasks' ids.
    """
    if not labels or all(map(ids.find, labels)):
        return sheet
    return replace(sheet, rows=[sheet.rows[0], *([labels.get(end, end) for end in row] for row in sheet.rows[1:])])


def _arcs_in(sheet: Sheet, ids: Ids, choices: Choices, remarks: Remarks) -> Iterable[Arc] | None:
    if (matrix := matrix_arcs(with_labels(sheet, ids), ids, choices, remarks)) is not None:
        return matrix
    named: dict[Role, str] = {role: name for role, name in choices.columns.items() if role in ("from", "to")}
    table = find_table(sheet, Choices(columns=named))
    if table is None:
        return None
    table = with_choices(table, Choices(columns=named | {"observations": ""}))
    if table.having("from", "to", *ARCS) and (arcs := sheet_arcs(table, ids, choices, True, remarks)) is not None:
        return arcs
    return bare_arcs(sheet, ids, remarks)


def _refuse_counting_from_zero(file: PrecedenceFile, origin: dict[tuple[str, str], Arc], ids: Ids) -> None:
    """Refuse ids that count from 0. A 0 usually means "none".

    But if the last task is never named either, the file counts from 0.
    """
    last = str(len(ids.position))
    has_zero = any(loose(cell) == "0" for sheet in file.sheets for row in sheet.rows if len(row) == 2 for cell in row)
    is_named = any(last in row for sheet in file.sheets for row in sheet.rows) or any(last in pair for pair in origin)
    if has_zero and not ids.find("0") and ids.find(last) and not is_named:
        raise InputError(
            f"{file.path}: the arcs name a task 0 but never task {last}, so they seem to count from 0; "
            "number the tasks alike in both files"
        )
