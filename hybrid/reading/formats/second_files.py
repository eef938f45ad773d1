"""Precedence, a team, orders or setups: in a file of their own, or on a sheet of the line's workbook."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import pairwise
from os import PathLike
from pathlib import Path

from pydantic import TypeAdapter

from hybrid.data.errors import InputError, counted, input_errors, listed
from hybrid.data.lines.line import Line, Team, other_names, with_team
from hybrid.data.lines.option_notes import notes_on_options
from hybrid.data.lines.options import options_in
from hybrid.data.lines.precedence import find_loop
from hybrid.data.lines.reading import Role
from hybrid.data.lines.setups import tables_for
from hybrid.data.lines.task import Operator
from hybrid.reading.cells.ids import Ids, loose
from hybrid.reading.cells.skill_names import SkillNames
from hybrid.reading.cells.vocabulary import cell_words, key, meaning
from hybrid.reading.choices import Choices, sheet_named
from hybrid.reading.containers.delimited import delimited_sheet
from hybrid.reading.containers.dot import dot_sheet, is_dot
from hybrid.reading.containers.frames import FRAME
from hybrid.reading.containers.grid import Sheet, decoded, read_bytes
from hybrid.reading.containers.json_files import SINGLE_VALUES, is_json, json_sheets, json_value
from hybrid.reading.containers.workbook import is_workbook, workbook_sheets
from hybrid.reading.contents.arcs import (
    ARROW,
    Arc,
    as_referred_to,
    bare_arcs,
    ends_of_arcs,
    matrix_arcs,
    sheet_arcs,
    with_labels,
)
from hybrid.reading.contents.merging import gathered_arcs, loop_message
from hybrid.reading.contents.orders import OrderTable, orders_in, take_rates_in
from hybrid.reading.contents.setups import sheets_of_setups, tables_in
from hybrid.reading.contents.team import operators_of
from hybrid.reading.layout.column_roles import with_choices
from hybrid.reading.layout.skill_matrix import SkillMatrix, find_matrix
from hybrid.reading.layout.table import ARCS, find_table
from hybrid.reading.remarks import Remarks, with_tried_advice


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
    ids = as_referred_to(Ids((task.id for task in line.tasks), other_names(line)), ends, file.sheets, remarks)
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
    return line.revised(tasks=tasks)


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
    return line.revised(tasks=tasks)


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


def read_team(
    path: str | PathLike[str] | Sheet, line: Line, choices: Choices, remarks: Remarks
) -> tuple[Operator, ...]:
    """Return the operators of a skill matrix, or of JSON that lists them as a line does."""
    with input_errors(f"{FRAME} of the team" if isinstance(path, Sheet) else str(path)):
        if isinstance(path, Sheet):
            sheets = [path]
        elif is_workbook(data := read_bytes(Path(path))):
            sheets = [sheet for sheet in workbook_sheets(data) if not sheet.hidden]
        elif is_json(text := decoded(data, choices.encoding)[0]):
            document = json_value(text)
            listing = document.get("team") if isinstance(document, dict) else document
            if _lists_operators(listing):
                return TypeAdapter(Team).validate_python(listing)
            sheets = json_sheets(document)
        else:
            sheets = [delimited_sheet(text)]
        matrix = _only_matrix(sheets, line)

        def staffed(choices: Choices, remarks: Remarks) -> Line:
            return with_team(line, operators_of(matrix, line, choices, remarks))

        size = sum(len(cell) + 1 for row in matrix.sheet.rows for cell in row)
        return with_tried_advice(staffed, choices, remarks, size).team


def _lists_operators(listing: object) -> bool:
    if not isinstance(listing, list) or not listing:
        return False
    return all(
        isinstance(one, dict) and "name" in one and one.keys() <= Operator.model_fields.keys() for one in listing
    )


def _only_matrix(sheets: list[Sheet], line: Line) -> SkillMatrix:
    names = SkillNames(line)
    sheets = list(filter(has_a_teams_name, sheets)) or [sheet for sheet in sheets if any(map(any, sheet.rows))]
    if len(sheets) == 1:
        return find_matrix(sheets[0], names)
    found = []
    for sheet in sheets:
        with suppress(InputError):
            found.append(find_matrix(sheet, names))
    if len(found) > 1:
        having = listed(repr(matrix.sheet.name) for matrix in found)
        raise InputError(f"the sheets {having} could each hold the team; call that sheet, and no other, 'Team'")
    if not found:
        raise InputError("no skill matrix was found; head the people 'Operator', and the others with the tasks' ids")
    return found[0]


def has_a_teams_name(sheet: Sheet) -> bool:
    return key(sheet.name or "") in cell_words("team")


def team_sheets(sheets: list[Sheet], choices: Choices) -> list[Sheet]:
    """Return the sheet that the user named as the team's, or else those whose names say that they may be."""
    if named := sheet_named(sheets, choices.team):
        return named
    others = [sheet for sheet in sheets if not sheet.hidden and key(sheet.name or "") != key(choices.sheet or "")]
    return list(filter(has_a_teams_name, others)) if choices.team is None and len(sheets) > 1 else []


def sheets_of_orders(sheets: list[Sheet], choices: Choices) -> list[Sheet]:
    """Return the sheet that the user named as that of the orders, or else those whose names say that they may be."""
    if named := sheet_named(sheets, choices.orders):
        return named
    top_cells = (cell for sheet in sheets for row in sheet.rows[:100] for cell in row[:100])
    has_options = choices.columns.get("option", any(meaning(cell).role == "option" for cell in top_cells if cell))
    found = [s for s in sheets if _says_orders(s) and not s.hidden and key(s.name or "") != key(choices.sheet or "")]
    return found if has_options and len(found) < len(sheets) else []


def _says_orders(sheet: Sheet) -> bool:
    name = sheet.name or ""
    is_named = key(name) in cell_words("orders") or meaning(name).role in ("option", "take_rate")
    headers = (meaning(cell) for row in sheet.rows[:20] for cell in row[:100])
    return is_named and not any(own.exact and own.role in ("time", "standard_time") for own in headers)


def with_orders(line: Line, own_sheets: Sequence[Sheet], choices: Choices, remarks: Remarks) -> Line:
    """Return the line with the orders and the take rates that are chosen, or else with those of its own file."""
    is_a_sheet = sheet_named(own_sheets, choices.orders)
    for sheet in own_sheets:
        is_a_list = key(sheet.name or "") in cell_words("orders")
        if not is_a_sheet and is_a_list and choices.orders is not None:
            remarks.left_out.append(sheet.at())
        elif is_a_sheet or is_a_list or OrderTable(sheet, line, {}).column("take_rate"):
            line = _with_table(line, sheet, choices, remarks)
        else:
            remarks.left_out.append(sheet.at())
    if isinstance(choices.orders, tuple):
        line = line.revised(orders=choices.orders)
    elif isinstance(choices.orders, Sheet):
        with input_errors(f"{FRAME} of orders"):
            line = _with_table(line, choices.orders, choices, remarks)
    elif choices.orders == "":
        line = line.revised(orders=())
    elif choices.orders and not is_a_sheet:
        line = with_orders_in_file(line, Path(choices.orders), choices, remarks)
    if choices.take_rates:
        spelling = {name.casefold(): name for name in options_in(task.when for task in line.tasks)}
        rates = {spelling.get(name.casefold(), name): rate for name, rate in choices.take_rates.items()}
        line = line.revised(take_rates=line.take_rates | rates)
    if line.orders and (unused := [name for name in ("demand", "take_rates") if getattr(choices, name)]):
        remarks.warnings.append(f"The orders give the mix, and come before the {listed(unused).replace('_', ' ')}.")
    doubts = [] if line.orders or choices.take_rates else remarks.doubts_of_rates
    remarks.warnings += [*notes_on_options(line), *remarks.about("orders", *doubts)]
    return line


def _sheets_in(path: Path, choices: Choices) -> list[Sheet]:
    if is_workbook(data := read_bytes(path)):
        return [sheet for sheet in workbook_sheets(data) if not sheet.hidden and any(map(any, sheet.rows))]
    if is_json(text := decoded(data, choices.encoding)[0]):
        return [sheet for sheet in json_sheets(json_value(text)) if sheet.name != SINGLE_VALUES]
    return [delimited_sheet(text)]


def with_setups(line: Line, own_sheets: Sequence[Sheet], choices: Choices, remarks: Remarks) -> Line:
    """Return the line with the tables of setups that are chosen, or else with those of its own file."""
    chosen = choices.setup_table
    if chosen is None or sheet_named(own_sheets, chosen):
        tables = tables_in(own_sheets, line, choices, remarks)
        return line.revised(setup_tables=tables) if tables else line
    remarks.left_out += [sheet.at() for sheet in own_sheets]
    if isinstance(chosen, tuple):
        if (tables := tables_for(chosen, line.tasks)) != chosen:
            remarks.warnings.append("Some of the saved setups are left out, as the line no longer has their tasks.")
    elif isinstance(chosen, Sheet):
        tables = tables_in([replace(chosen, file=f"{FRAME} of setups")], line, choices, remarks)
    elif chosen:
        with input_errors(str(chosen)):
            sheets = _sheets_in(Path(chosen), choices)
            tables = tables_in(sheets_of_setups(sheets, Choices()) or sheets, line, choices, remarks)
    return line.revised(setup_tables=tables if chosen else ())


def with_orders_in_file(line: Line, path: Path, choices: Choices, remarks: Remarks) -> Line:
    with input_errors(str(path)):
        sheets = _sheets_in(path, choices)
        sheets = [sheet for sheet in sheets if key(sheet.name or "") in cell_words("orders")] or sheets
        if len(sheets) != 1:
            raise InputError("it is unclear which sheet has the orders; call that sheet, and no other, 'Orders'")
        return _with_table(line, sheets[0], choices, remarks)


def _with_table(line: Line, sheet: Sheet, choices: Choices, remarks: Remarks) -> Line:
    table = OrderTable(sheet, line, choices.where)
    for name in table.filters:
        (remarks.open_filters or {}).pop(name, None)
    if (rates := take_rates_in(table, remarks)) is not None:
        remarks.doubts_of_rates.clear()
        return line.revised(take_rates=rates)
    return line.revised(orders=orders_in(table, remarks))
