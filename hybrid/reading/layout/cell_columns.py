"""Finds the columns of a cell: positions, workplaces, and machines. Any of them may be a model instead."""

import re
from dataclasses import replace
from fractions import Fraction

from hybrid.data.numbers import METRES
from hybrid.reading.cells.vocabulary import cell_words, key, meaning, model_name, words
from hybrid.reading.choices import Choices
from hybrid.reading.containers.grid import Sheet
from hybrid.reading.layout.stated import demands_by_name, is_demand_label
from hybrid.reading.layout.table import IDS, TIMES, Column, Table

_MOST_COLUMNS = 300


def mark_cell_columns(table: Table, choices: Choices, sheets: list[Sheet]) -> None:
    """Give these columns their roles, unless the user has settled them."""
    settled = {key(name) for name in (*choices.columns.values(), *choices.resources)}
    columns = [column for column in table.columns[:_MOST_COLUMNS] if column.header and key(column.label) not in settled]
    axes = {axis: [c for c in columns if _without_length_unit(c) in cell_words(axis)] for axis in ("x", "y")}
    of_machines = [column for column in columns if _model_beside("machine", column) and column.numeric]
    if of_machines or any(axes.values()):
        models = _columns_in_demand(table, choices, sheets)
        _mark_positions(
            table, {axis: [c for c in own if c not in models] for axis, own in axes.items()}, models, choices
        )
        if "machine_time" not in choices.columns:
            _mark_machine_times(columns, [column for column in of_machines if column not in models])
    has_machines = any(column.numeric for column in table.having("machine_time"))
    is_a_cell = choices.spacing or any(column.numeric for column in table.having("x", "walking_time"))
    for column in columns:
        if has_machines and column.numeric and key(column.header) in cell_words("machine_count"):
            _mark(column, "machine_count", choices)
        has_other_ids = any(other is not column for other in table.having(*IDS))
        if (has_machines or is_a_cell) and has_other_ids and key(column.header) in cell_words("workplace"):
            _mark(column, "workplace", choices)


def metres_in(column: Column) -> Fraction | None:
    """Return the length of the unit that ends the header, if there is one."""
    return METRES.get(words(column.header)[-1]) if len(words(column.header)) > 1 else None


def _without_length_unit(column: Column) -> str:
    return "".join(words(column.header)[: -1 if metres_in(column) else None])


def _mark(column: Column, role: str, choices: Choices) -> None:
    column.meaning = replace(column.meaning, role="other" if role in choices.columns else role)


def _columns_in_demand(table: Table, choices: Choices, sheets: list[Sheet]) -> list[Column]:
    """Return the columns that are models because a row, another table or the user gives them a demand."""
    sheet = table.sheet
    rows = [*table.rows, *range(table.header or 0)]
    demand_rows = [row for row in rows if is_demand_label(next(filter(None, sheet.rows[row]), ""))]
    named = [*choices.named_models, *demands_by_name(sheets, [column.model_name for column in table.columns])]
    return [
        column
        for column in table.having(None, "other", *TIMES)
        if key(column.model_name) in map(key, named) or any(sheet.cell(row, column.index) for row in demand_rows)
    ]


def _mark_positions(table: Table, axes: dict[str, list[Column]], models: list[Column], choices: Choices) -> None:
    """Mark the columns of positions. X and Y are positions only where other columns are known to hold the times."""
    found = {axis: own[0] for axis, own in axes.items() if len(own) == 1 and any(own[0].cells)}
    has_both = all(axis in found or table.having(axis) for axis in axes)
    has_times = models or table.having(*TIMES) or any(_model_beside("manual", column) for column in table.columns)
    if not has_both or not has_times or not all(column.numeric for column in found.values()):
        return
    is_switched_off = "" in (choices.columns.get("x"), choices.columns.get("y"))
    for axis, column in found.items():
        _mark(column, "other" if is_switched_off else axis, choices)


def _mark_machine_times(columns: list[Column], of_machines: list[Column]) -> None:
    """Mark the columns of machine times.

    A header such as "Auto A" goes with the column of model A, which may be called "Manual A".
    """
    by_model = {
        key(name): (column, name)
        for column in columns
        if column not in of_machines and (name := _model_beside("manual", column) or column.model_name)
    }
    for column in of_machines:
        partner, name = by_model.get(key(_model_beside("machine", column)), (None, ""))
        if partner and partner.role in (None, *TIMES) and not meaning(name).exact and partner.numeric:
            column.model = partner.model = name
            column.meaning = replace(column.meaning, role="machine_time")
            partner.meaning = replace(partner.meaning, role="time")


def _model_beside(kind: str, column: Column) -> str:
    """Return what is left of a header that has a word of this kind, without that word and those for time."""
    parts = re.split(r"[\s_()\[\]（）/:]+", column.header)
    others = [part for part in parts if part and key(part) not in cell_words(kind)]
    if not any(key(part) in cell_words(kind) for part in parts):
        return ""
    unit = column.meaning.unit
    name = model_name(" ".join(["time", *others, f"({unit})" if unit else ""]))
    return "" if name.startswith("time") else name
