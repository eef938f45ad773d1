"""The JSON and the workbook that a line is saved as. They are read strictly, so nothing in them is guessed."""

import difflib
import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

from hybrid.data.errors import InputError, listed
from hybrid.data.lines import sheet_names as tables
from hybrid.data.lines.line import Line, Rules
from hybrid.data.lines.task import Task
from hybrid.data.names import names_in, stock_in, yes_or_no
from hybrid.reading.cells.ids import leg, station_number, station_numbers
from hybrid.reading.cells.quantities import Numbers
from hybrid.reading.cells.vocabulary import cell_words, key, meaning
from hybrid.reading.containers.grid import Faulty, Sheet
from hybrid.reading.remarks import Remarks

_LINE_MARKS = {"format_version", "$schema", "rules"}
_TASK_MARKS = {"resources", "kinds"}
_LIKE_A_SLIP = 0.85  # how similar an unknown key is to a known one
Record = dict[str, Any]
Parser = Callable[[str], Any]
_NUMBERS = Numbers("point alone")


def is_own_line(document: Any) -> bool:
    """Return whether it is one of our documents: it says so, or its only strange keys are slips in typing ours."""
    if not isinstance(document, dict):
        return False
    if "format_version" in document or ("$schema" in document and "tasks" in document):
        return True
    tasks = document.get("tasks")
    if not isinstance(tasks, list) or not all(isinstance(task, dict) for task in tasks):
        return False
    keys = {name for task in tasks for name in task}
    if tasks and not keys >= {"id", "time"}:
        return False
    if document.keys() & _LINE_MARKS or keys & _TASK_MARKS:
        return True
    return _are_ours(keys, list(Task.model_fields)) and _are_ours(set(document), list(Line.model_fields))


def _are_ours(keys: set[str], ours: list[str]) -> bool:
    strange = keys.difference(ours)
    return all(not meaning(name).exact and difflib.get_close_matches(name, ours, 1, _LIKE_A_SLIP) for name in strange)


def _whole(text: str) -> int:
    if (value := _NUMBERS.number(text)).denominator != 1:
        raise ValueError(f"{text!r} is not a whole number")
    return int(value)


def _signed(text: str) -> Fraction:
    return -_NUMBERS.number(type(text)(text[1:])) if text.startswith("-") else _NUMBERS.number(text)


# By label, the field and how its cells are read. A label that ends in a colon is followed by a name.
_OF_TASKS: dict[str, tuple[str, Parser]] = {
    "task": ("id", str),
    **{name: (name, str) for name in ("name", "skill", "workplace", "when")},
    **{name: (name, names_in) for name in ("predecessors", "together", "apart")},
    **{name: (name.rstrip(":"), _NUMBERS.number) for name in ("time", "time:", "machine_time", "machine_time:")},
    **{name: (name, _signed) for name in "xy"},
    "variation": ("variation", _NUMBERS.number),
    "allowed_stations": ("allowed_stations", station_numbers),
    "leg": ("leg", leg),
    "current_station": ("current_station", station_number),
    "every": ("every", _whole),
    "machine_count": ("machine_count", _whole),
    f"{tables.RESOURCE}:": ("resources", _NUMBERS.number),
    f"{tables.KIND}:": ("kinds", str),
}
_OF_MODELS: dict[str, tuple[str, Parser]] = {"model": ("name", str), "demand": ("demand", _NUMBERS.number)}
_OF_ORDERS: dict[str, tuple[str, Parser]] = {
    "order": ("id", str),
    "options": ("options", names_in),
    "model": ("model", str),
    "latest": ("latest", _whole),
}
_OF_PEOPLE: dict[str, tuple[str, Parser]] = {
    "operator": ("name", str),
    "efficiency": ("efficiency", _NUMBERS.number),
    **{name: (name, station_number) for name in ("station", "current_station")},
    f"{tables.SKILL}:": ("skills", _NUMBERS.number),
}
_SETTINGS: dict[str, tuple[str, Parser]] = {
    **{name: (name, str) for name in ("setting", tables.MARK[0], "name", "unit")},
    **{name: (name, _NUMBERS.number) for name in ("takt_time", "walk", "turn", "peak", "walk_speed", "variation")},
    **{name: (name, _whole) for name in ("station_count", "max_moves", "max_transfers", "parallel", "buffer")},
    "whole": ("whole", names_in),
    "same_entry_exit": ("same_entry_exit", yes_or_no),
    f"{tables.STOCK}:": ("stock", stock_in),
    f"{tables.PER_UNIT}:": ("per_unit", str),
    f"{tables.TAKE_RATE}:": ("take_rates", _NUMBERS.number),
    f"{tables.SETUP}:": ("setup", _NUMBERS.number),
    f"{tables.LIMIT}:": ("limits", _NUMBERS.number),
}


def is_own_workbook(sheets: list[Sheet]) -> bool:
    return any(
        sheet.name == tables.SETTINGS and (sheet.cell(1, 0), sheet.cell(1, 1)) == tables.MARK for sheet in sheets
    )


def own_workbook_line(sheets: list[Sheet], remarks: Remarks) -> tuple[Line, tuple[str, ...]]:
    """Return the line, and the names of the sheets that it has."""
    known = (tables.TASKS, tables.MODELS, tables.TEAM, tables.ORDERS, tables.SETTINGS)
    by_name = {sheet.name: sheet for sheet in sheets}
    ours = (*known, *tables.OF_AN_ARRANGEMENT)
    remarks.left_out += [sheet.at() for sheet in sheets if sheet.name not in ours and any(map(any, sheet.rows))]

    def records(
        name: str, fields: dict[str, tuple[str, Parser]], needed: tuple[str, ...], across: bool
    ) -> list[Record]:
        return list(_records(by_name[name], fields, needed, across, remarks)) if name in by_name else []

    tasks = records(tables.TASKS, _OF_TASKS, ("id", "time"), across=False)
    models = records(tables.MODELS, _OF_MODELS, ("name", "demand"), across=False)
    team = records(tables.TEAM, _OF_PEOPLE, ("name",), across=True)
    orders = records(tables.ORDERS, _OF_ORDERS, ("id",), across=False)
    settings, *others = records(tables.SETTINGS, _SETTINGS, (), across=True)
    remarks.stop_if_refused()
    if others:
        raise InputError(f"sheet {tables.SETTINGS!r} has cells beyond column B; move them to a sheet of their own")
    if len(demand := {model["name"]: model["demand"] for model in models}) < len(models):
        raise InputError(f"sheet {tables.MODELS!r} has a model twice; give each one row")
    if _ends_with_a_total(tasks):
        remarks.warnings.append(f"The row {tasks.pop()['id']!r} of sheet {tables.TASKS!r} is a total, and is left out.")
    for task in tasks:
        if position := [task.pop(axis) for axis in "xy" if axis in task]:
            task["position"] = position
    rules = {name: value for name, value in settings.items() if name in Rules.model_fields}
    own = {name: settings[name] for name in (*tables.OF_THE_LINE, "take_rates") if name in settings}
    own["current_operators"] = {one["name"]: one.pop("current_station") for one in team if "current_station" in one}
    line = Line.model_validate(
        {**own, "demand": demand, "rules": rules, "tasks": tasks, "team": team, "orders": orders}
    )
    return line, tuple(name for name in known if name in by_name)


def _ends_with_a_total(tasks: list[Record]) -> bool:
    """Return whether the last row is called a total, has no predecessors, and has the sum of the times above it."""
    if len(tasks) < 3 or key(tasks[-1]["id"]) not in cell_words("summary") or tasks[-1].get("predecessors"):
        return False
    sums = [sum(own.values()) if isinstance(own := task["time"], dict) else own for task in tasks]
    return math.isclose(sums[-1], sum(sums[:-1]), rel_tol=0.005)


def _records(
    sheet: Sheet, fields: dict[str, tuple[str, Parser]], needed: tuple[str, ...], across: bool, remarks: Remarks
) -> Iterator[Record]:
    """Yield a record for each row that has any cell, or with `across` for each such column."""
    height, width = len(sheet.rows), max(map(len, sheet.rows), default=0)
    labels, count = (height, width) if across else (width, height)

    def place(record: int, label: int) -> tuple[int, int]:
        return (label, record) if across else (record, label)

    for number in range(1, count):
        record: Record = {}
        cells = [k for k in range(labels) if sheet.cell(*place(number, k))]
        faults = len(remarks.problems)
        for k in cells:
            field, colon, name = sheet.cell(*place(0, k)).partition(": ")
            if (label := field + colon.strip()) not in fields:
                choices = listed(fields, most=len(fields))
                remarks.refuse(
                    f"{sheet.at(*place(0, k))}: {field!r} means nothing here; delete it, or write one of {choices}"
                )
                continue
            try:
                _put(record, *fields[label], name, sheet.cell(*place(number, k)))
            except ValueError as error:
                remarks.refuse(f"{sheet.at(*place(number, k))}: {error}")
        if (
            cells
            and faults == len(remarks.problems)
            and (missing := [field for field in needed if field not in record])
        ):
            remarks.refuse(f"{sheet.at(*place(number, cells[0]))}: this has no {listed(missing)}; give that too")
        if cells:
            yield record


def _put(record: Record, field: str, parse: Parser, name: str, cell: str) -> None:
    if isinstance(cell, Faulty):
        raise ValueError(cell.complaint)
    if field in record and (not name or not isinstance(record[field], dict) or name in record[field]):
        raise ValueError(f"the {field.replace('_', ' ')} is given twice; empty one of the cells")
    if name:
        record.setdefault(field, {})[name] = parse(cell)
    else:
        record[field] = parse(cell)
