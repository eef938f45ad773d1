"""Reads a line from any file, which is known by its content."""

import re
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from hybrid.data.answers.inspection import Inspection
from hybrid.data.errors import InputError, counted, input_errors, listed
from hybrid.data.lines.line import Line, is_cell, variant_demand, with_team
from hybrid.data.lines.options import ONLY_MODEL
from hybrid.data.lines.reading import Reading, ReadOptions, ways_to_give_precedence
from hybrid.data.lines.workplaces import route
from hybrid.data.option_names import demand_option, option
from hybrid.reading.cells.vocabulary import key
from hybrid.reading.choices import ANY_ORDER, LISTED, Choices, Question, sheet_named
from hybrid.reading.containers.delimited import delimited_sheet
from hybrid.reading.containers.dot import is_dot
from hybrid.reading.containers.grid import Sheet, decoded, read_bytes
from hybrid.reading.containers.json_files import is_json, json_sheets, json_value, own_document
from hybrid.reading.containers.workbook import is_workbook, workbook_sheets
from hybrid.reading.contents.setups import sheets_of_setups
from hybrid.reading.contents.team import operators_of
from hybrid.reading.contents.workplaces import with_spacing
from hybrid.reading.formats.benchmark import alwabp_line, benchmark_format, benchmark_line, is_alwabp
from hybrid.reading.formats.own_files import is_own_line, is_own_workbook, own_workbook_line
from hybrid.reading.formats.second_files import (
    PrecedenceFile,
    has_a_teams_name,
    open_precedence,
    read_team,
    sheets_of_arcs,
    sheets_of_orders,
    with_orders,
    with_precedence,
    with_saved_arcs,
    with_setups,
)
from hybrid.reading.formats.spreadsheet import spreadsheet_line, workbook_line
from hybrid.reading.layout.no_line import arcs_alone, refuse_markup
from hybrid.reading.layout.skill_matrix import SkillMatrix
from hybrid.reading.remarks import Remarks, with_tried_advice
from hybrid.reading.selection import corrected

_BY_ADDRESS = ("sheet", "range", "skip_rows", "keep_rows", "corrections")


def content_of(path: str | PathLike[str]) -> bytes:
    with input_errors(str(path)):
        return read_bytes(Path(path))


class _Opened(NamedTuple):
    """What every reading of a file starts from."""

    path: str
    data: bytes  # a DataFrame has none
    sheets: list[Sheet] | None  # of a workbook or a DataFrame
    second: PrecedenceFile | None
    saved_arcs: Sequence[tuple[str, str]]

    def size(self) -> int:
        """Return the number of characters to read, which a workbook's own size does not tell."""
        return len(self.data) + sum(len(cell) + 1 for sheet in self.sheets or () for row in sheet.rows for cell in row)


def inspect_content(
    path: str | PathLike[str],
    data: bytes | Sheet,
    choices: Choices,
    saved_arcs: Sequence[tuple[str, str]] = (),
    remarks: Remarks | None = None,
) -> Inspection:
    """Read the line in a file's content, or in a DataFrame's sheet. `saved_arcs` stand in for a file of arcs."""
    with input_errors(str(path)):
        arcs = choices.precedence
        second = open_precedence(arcs, choices.encoding) if isinstance(arcs, Path | Sheet) else None
        if isinstance(data, Sheet):
            file = _Opened(str(path), b"", [data], second, saved_arcs)
        else:
            file = _Opened(str(path), data, workbook_sheets(data) if is_workbook(data) else None, second, saved_arcs)
    return with_tried_advice(partial(_inspect, file), choices, remarks or Remarks(), file.size(), file.path)


def _inspect(file: _Opened, choices: Choices, remarks: Remarks) -> Inspection:
    try:
        return _inspection(file, choices, remarks)
    except Question as question:
        mix = next((candidate for candidate in question.candidates if candidate.keyword == "demand"), None)
        if mix and (choices.orders or sheets_of_orders(file.sheets or [], choices)):
            with suppress(InputError):  # orders that name the models say that the columns are models
                found = _inspection(file, mix.added_to(choices), Remarks(tables=remarks.tables), choices)
                if found.line.orders:
                    return found
        raise


class _OwnLine(NamedTuple):
    """A line as its own file has it, with the sheets that are still to be read."""

    line: Line
    how: dict[str, Any]  # fields of the Inspection
    has_a_team: bool
    matrix: SkillMatrix | None = None
    of_orders: Sequence[Sheet] = ()
    of_setups: Sequence[Sheet] = ()


def _own_line(file: _Opened, choices: Choices, remarks: Remarks) -> _OwnLine:
    name = Path(file.path).stem.encode(errors="replace").decode()
    arc_sheets = file.second.sheets if file.second else sheets_of_arcs(file.saved_arcs)
    if file.sheets is None:
        line, how = _line_in_text(file.data, name, choices, arc_sheets, remarks)
        return _OwnLine(line, how, bool(line.team))
    if not file.data:
        if given := [name for name in _BY_ADDRESS if getattr(choices, name)]:
            raise InputError(f"it has no sheets or numbered rows; leave out {listed(map(option, given))}")
        line, how = spreadsheet_line(file.sheets, "", choices, arc_sheets, remarks)
        return _OwnLine(line, how | {"format": "frame", "header_row": None}, has_a_team=False)
    sheets = corrected(file.sheets, choices.corrections, remarks)
    of_setups = sheets_of_setups(sheets, choices)
    sheets = [sheet for sheet in sheets if not any(sheet is own for own in of_setups)]
    if is_own_workbook(sheets):
        _refuse_choices_of_a_table("line's own workbook", choices, bool(arc_sheets), remarks)
        line, used = own_workbook_line(sheets, remarks)
        return _OwnLine(line, {"format": "workbook", "sheets": used}, bool(line.team), of_setups=of_setups)
    of_orders = sheets_of_orders(sheets, choices)
    others = [sheet for sheet in sheets if not any(sheet is own for own in of_orders)]
    line, how, matrix = workbook_line(others, name, choices, arc_sheets, remarks)
    return _OwnLine(
        line, how | {"format": "workbook"}, any(map(has_a_teams_name, sheets)), matrix, of_orders, of_setups
    )


def _with_other_arcs(own: _OwnLine, file: _Opened, choices: Choices, remarks: Remarks) -> Line:
    line = own.line
    if choices.precedence == LISTED:
        remarks.notes.append("Each task comes after the one that is listed before it.")
        if "columns" not in own.how:  # a table has seen to it, for each model
            line = with_saved_arcs(line, list(pairwise(task.id for task in line.tasks)), remarks)
    if choices.precedence == ANY_ORDER and line.arcs:
        remarks.notes.append(f"No arcs are added, but the file's own {counted(len(line.arcs), 'arc')} apply.")
    if file.second:
        return with_precedence(line, file.second, choices, remarks)
    return with_saved_arcs(line, file.saved_arcs, remarks) if file.saved_arcs else line


def _inspection(file: _Opened, choices: Choices, remarks: Remarks, as_given: Choices | None = None) -> Inspection:
    """Read the file in one way. `as_given` are the user's own choices, if the reader has added to them."""
    path, as_given = file.path, as_given or choices
    with input_errors(path):
        remarks.open_filters = {} if choices.orders or sheets_of_orders(file.sheets or [], choices) else None
        own = _own_line(file, choices, remarks)
        of_orders_alone = [*(remarks.open_filters or ())]
        line = with_spacing(_with_demand(_with_other_arcs(own, file, choices, remarks), choices), choices, remarks)
        line = with_orders(line, own.of_orders, as_given, remarks)
        if remarks.open_filters:
            raise InputError(*remarks.open_filters.values())
        if choices.orders and not sheet_named(own.of_orders, choices.orders):  # they are saved as they were chosen
            as_given = as_given.but(
                where={name: own for name, own in choices.where.items() if name not in of_orders_alone}
            )
        if own.matrix:
            line = with_team(line, operators_of(own.matrix, line, choices, remarks))
    with input_errors(path if choices.setup_table is None or sheet_named(own.of_setups, choices.setup_table) else ""):
        line = with_setups(line, own.of_setups, choices, remarks)
    how, seconds = own.how, [*own.of_orders, *own.of_setups, *([own.matrix.sheet] if own.matrix else [])]
    if used := [sheet.name for sheet in seconds if sheet.at() not in remarks.left_out]:
        how["sheets"] += tuple(used)
    if not own.matrix:
        line = _with_chosen_team(line, choices, remarks)
    is_unordered = len(line.tasks) > 1 and not (line.arcs or is_cell(line) or choices.precedence)
    lacks_precedence = is_unordered and _leaves_the_order_open(own)
    line = line.but(reading=_reading(own, line, file, as_given).but(lacks_precedence=lacks_precedence))
    if is_unordered:
        remarks.warnings += remarks.about("precedence", f"No precedence was found. {ways_to_give_precedence()}")
    return Inspection(
        line=line,
        file=str(path),
        tasks=len(line.tasks),
        arcs=len(line.arcs),
        total_time=float(line.total_time),
        unit=line.unit,
        demand={model: float(demand) for model, demand in line.demand.items()},
        orders=len(line.orders),
        variants=len(variant_demand(line)),
        team=tuple(operator.name for operator in line.team),
        workplaces={
            workplace.name: (float(workplace.position[0]), float(workplace.position[1])) for workplace in route(line)
        },
        left_out=tuple(dict.fromkeys(remarks.left_out)),
        notes=tuple(dict.fromkeys(remarks.notes)),
        warnings=tuple(dict.fromkeys(remarks.warnings)),
        **how,
    )


def _leaves_the_order_open(own: _OwnLine) -> bool:
    """Return whether a table lists real work without a column for its order. A bare list of times has no names."""
    uses = own.how.get("columns", {}).values() if own.how["format"] != "json" else ()
    is_named = any(task.name or re.search(r"[^\W\d_]{3}|[^\0-\x7f]", task.id) for task in own.line.tasks)
    return bool(uses) and is_named and {"predecessors", "successors"}.isdisjoint(uses)


def _reading(own: _OwnLine, line: Line, file: _Opened, choices: Choices) -> Reading:
    """Return what it takes to read the same line from the file alone."""
    reading = {name: getattr(choices, name) for name in ReadOptions.model_fields}
    reading["precedence"] = choices.precedence if isinstance(choices.precedence, str) else None
    if file.second or file.saved_arcs:
        own_arcs = set(own.line.arcs)
        reading["arcs"] = tuple(arc for arc in line.arcs if arc not in own_arcs)
    if choices.orders == "" or sheet_named(own.of_orders, choices.orders):
        reading["orders"] = choices.orders
    elif choices.orders:
        reading["order_list"] = line.orders
        reading["take_rates"] = choices.take_rates if line.orders else line.take_rates
    if choices.setup_table == "" or sheet_named(own.of_setups, choices.setup_table):
        reading["setup_table"] = choices.setup_table
    elif choices.setup_table:
        reading["setup_tables"] = line.setup_tables
    if own.matrix:
        reading["team"] = choices.team
    else:
        reading |= {"team": "" if own.has_a_team and choices.team is not None else None, "team_cells": None}
    return Reading().but(**reading)


def _with_chosen_team(line: Line, choices: Choices, remarks: Remarks) -> Line:
    if choices.team:
        return with_team(line, read_team(choices.team, line, choices, remarks))
    if choices.team_cells:
        raise InputError(f"{option('team_cells')} needs a skill matrix; give {option('team')}")
    return line if choices.team is None else with_team(line, ())


def _line_in_text(
    data: bytes, name: str, choices: Choices, precedence: list[Sheet], remarks: Remarks
) -> tuple[Line, dict[str, Any]]:
    # A benchmark file's remarks may be in any encoding, and are not read.
    is_benchmark = benchmark_format(data.decode("latin-1"))
    text, encoding = (data.decode("latin-1"), None) if is_benchmark else decoded(data, choices.encoding)
    if is_dot(text):
        raise arcs_alone()
    kind = _kind_of(text)
    if kind == "csv":
        refuse_markup(text)
    if choices.corrections and kind != "csv":
        raise InputError(f"this {kind} file has no cells to correct; leave out {option('corrections')}")
    if kind == "json" and (given := [name for name in ("range", "skip_rows", "keep_rows") if getattr(choices, name)]):
        raise InputError(f"this json file has no numbered rows; leave out {listed(map(option, given))}")
    document = json_value(text) if kind == "json" else None
    if isinstance(document, dict) and {"line", "labour", "results"} <= document.keys():
        document = document["line"] or {"stations": []}  # an arrangement stands for its cell
    if isinstance(document, dict) and document.get("kind") == "hybrid project":
        raise InputError("this is a project of the workbench; open it with `hybrid app`, and take the line from there")
    if _is_a_balance(document):
        raise InputError("this is a balance, not a line; give the line's file first")
    if kind == "csv" or (kind == "json" and not is_own_line(document)):
        sheets = [delimited_sheet(text)] if kind == "csv" else json_sheets(document)
        line, how = spreadsheet_line(
            corrected(sheets, choices.corrections, remarks), name, choices, precedence, remarks
        )
        return line, {"format": kind, "encoding": encoding, **how}
    _refuse_choices_of_a_table(f"{kind} file", choices, bool(precedence), remarks)
    if kind == "json":
        return Line.model_validate(own_document(document)), {"format": kind, "encoding": encoding}
    line, remarks.notes = alwabp_line(text, name) if kind == "alwabp" else benchmark_line(text, kind, name)
    return line, {"format": kind}


def _refuse_choices_of_a_table(what: str, choices: Choices, has_precedence_file: bool, remarks: Remarks) -> None:
    given = [name for name in ("sheet", "range", "where", "skip_rows", "keep_rows", "models") if getattr(choices, name)]
    if choices.orders and choices.where:
        given.remove("where")
        remarks.open_filters = {name: f"the orders have no column {name!r} to filter on" for name in choices.where}
    if choices.columns.keys() - ({"from", "to"} if has_precedence_file else set()):
        given.append("columns")
    if given:
        raise InputError(f"this {what} has no sheets or columns to choose; leave out {listed(map(option, given))}")


def _kind_of(text: str) -> str:
    return "json" if is_json(text) else "alwabp" if is_alwabp(text) else benchmark_format(text) or "csv"


def cells_in(data: bytes, encoding: str | None) -> list[Sheet]:
    """Return the sheets of a workbook or of a text table, as they stand. Other files have none."""
    if is_workbook(data):
        return workbook_sheets(data)
    if benchmark_format(data.decode("latin-1")):
        return []
    text = decoded(data, encoding)[0]
    return [delimited_sheet(text)] if _kind_of(text) == "csv" and not is_dot(text) else []


def _is_a_balance(document: Any) -> bool:
    return isinstance(document, dict) and "tasks" not in document and isinstance(document.get("stations"), list)


def _with_demand(line: Line, choices: Choices) -> Line:
    if line.orders and choices.orders is None:
        return line
    line = line.but(orders=()) if choices.demand else line
    if isinstance(choices.demand, Fraction):
        if len(line.demand) > 1:
            raise InputError(
                f"the line has the models {listed(line.demand)}; give each its demand, "
                f"as in {demand_option(list(line.demand))}"
            )
        return line.with_demand({next(iter(line.demand), ONLY_MODEL): choices.demand})
    if choices.demand is None:
        return line
    models = {key(model): model for model in line.demand}
    demand = {
        name if name in line.demand else models.get(key(name), name): value for name, value in choices.demand.items()
    }
    unknown = [name for name in demand if name not in line.demand]
    if unknown and (len(line.demand) > 1 or len(demand) > 1):
        having = f"the models are {listed(line.demand)}" if line.demand else "the file has one time for each task"
        raise InputError(f"{option('demand')} names {listed(unknown)}, but {having}; correct the names")
    if not unknown and (missing := [model for model in line.demand if model not in demand]):
        raise InputError(f"{option('demand')} has nothing for {listed(missing)}; give each model a demand, or 0")
    return line.with_demand(demand if unknown else {model: demand[model] for model in line.demand})
