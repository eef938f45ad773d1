"""The part of a sheet that the user has chosen, with the text that the user has put in place of some cells."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from hybrid.data import limits
from hybrid.data.errors import InputError, counted, listed
from hybrid.data.option_names import option, pairs_of
from hybrid.reading.cells.ids import loose
from hybrid.reading.cells.quantities import is_quantity
from hybrid.reading.choices import Choices
from hybrid.reading.containers.grid import Sheet, tidy
from hybrid.reading.layout.column_roles import column_named, labels_of
from hybrid.reading.layout.stated import is_demand_label
from hybrid.reading.layout.table import Column, Table, filled_down
from hybrid.reading.remarks import Remarks

ANY_VALUE = "*"
_CORNER = r"\$?([A-Z]{1,3})?\$?([1-9][0-9]{0,6})?"
_ENDLESS = 10**9
ADDRESS = re.compile(r"(?:(.+)!)?([A-Z]{1,3})([1-9][0-9]{0,6})", re.DOTALL)


class Area(NamedTuple):
    """Rows and columns, counted from 0."""

    rows: range
    columns: range


def area_of(text: str) -> Area:
    """Return the area of "B3:F40". A corner may lack its row or its column, as in "B3:F" or "3:40"."""
    found = re.fullmatch(f"{_CORNER}:{_CORNER}", text.replace(" ", "").upper())
    if found and any(found.groups()):
        left, top, right, bottom = found.groups()
        rows = range(int(top or 1) - 1, int(bottom or _ENDLESS))
        columns = range(column_number(left or "A"), column_number(right) + 1 if right else _ENDLESS)
        if rows and columns:
            return Area(rows, columns)
    raise InputError(
        f"{option('range')}: {text[:60]!r} is no range; write it as in B3:F40, and name a sheet with {option('sheet')}"
    )


def cut_out(sheet: Sheet, choices: Choices, remarks: Remarks) -> Sheet:
    """Return the sheet with nothing outside the range or in the skipped rows. Each cell keeps its address."""
    area = area_of(choices.range or "A1:")
    if beyond := [number for number in choices.skip_rows if number > len(sheet.rows)]:
        raise InputError(f"{option('skip_rows')}: {sheet.at()} has no row {listed(beyond)}; correct the numbers")
    skipped = {number - 1 for number in choices.skip_rows}
    margin = [""] * min(area.columns.start, max(map(len, sheet.rows), default=0))
    rows = [
        margin + row[area.columns.start : area.columns.stop] if k in area.rows and k not in skipped else []
        for k, row in enumerate(sheet.rows)
    ]
    if not any(map(any, rows)):
        raise InputError(f"{sheet.at()} has nothing in the cells that are chosen; check {option('range')}")
    if skipped:
        labels = (_with_label(sheet, row) for row in sorted(skipped))
        remarks.notes.append(f"As asked, these rows are left out: {listed(labels)}.")
    _warn_if_the_table_goes_on(sheet, area, skipped, remarks)
    struck = {k: sheet.rows[k] for k in sorted(skipped) if k in area.rows}
    return replace(sheet, rows=rows, is_cut_out=bool(choices.range), struck=struck)


def _with_label(sheet: Sheet, row: int) -> str:
    return f"{row + 1} ({next(filter(None, sheet.rows[row]), '')[:30]!r})"


def _warn_if_the_table_goes_on(sheet: Sheet, area: Area, skipped: set[int], remarks: Remarks) -> None:
    """Warn if the row below the range is filled like its last one. A range that is used again may have become short."""

    def kinds(row: int) -> list[bool]:
        return [is_quantity(cell) for cell in sheet.rows[row][area.columns.start : area.columns.stop] if cell][:2]

    below = area.rows.stop
    is_there = below < len(sheet.rows) and below not in skipped
    if is_there and kinds(below) == kinds(below - 1) and len(kinds(below)) > 1:
        remarks.warnings.append(f"Row {_with_label(sheet, below)} is below the range, but is like the rows in it.")


def filtered(table: Table, choices: Choices, remarks: Remarks) -> Table:
    """Return the rows that have the chosen values. A row of demands without a value holds for all."""
    for name in choices.where:
        if not (column := column_named(table, name)):
            at = table.sheet.at(table.header)
            fault = f"{at} has no column {name!r} to filter on; choose from {labels_of(table.columns)}"
            if remarks.open_filters is None:
                raise InputError(fault)
            remarks.open_filters[name] = fault
            continue
        wanted = [str(value) for _, value in pairs_of({name: choices.where[name]})]
        if ANY_VALUE in wanted:
            continue
        values = group_names(table, column)
        having = {loose(value): value for value in values}
        if missing := [value for value in wanted if loose(value) not in having] or ([] if wanted else [""]):
            raise InputError(
                f"{table.at_header(column)}: no row has {listed(map(repr, missing))} under {column.label!r}; "
                f"choose from {listed(map(repr, filter(None, having.values())))}"
            )
        keys = set(map(loose, wanted))
        kept = [k for k, value in enumerate(values) if loose(value) in keys or (not value and _gives_demands(table, k))]
        if others := len(values) - len(kept):
            remarks.left_out.append(f"{counted(others, 'row')} with another {column.label!r}")
        table = table.only(kept)
    return table


def group_names(table: Table, column: Column) -> list[str]:
    """Return each row's value. Where each value stands only once, or is merged, it heads the rows below it."""
    filled = [cell for cell in column.cells if cell]
    is_merged = any(left == column.index for _, left, _, _ in table.sheet.merged)
    return filled_down(column.cells) if is_merged or 1 < len(set(filled)) == len(filled) else column.cells


def _gives_demands(table: Table, k: int) -> bool:
    return is_demand_label(next(filter(None, table.sheet.rows[table.rows[k]])))


def corrected(sheets: list[Sheet], corrections: Mapping[str, str], remarks: Remarks) -> list[Sheet]:
    """Return copies of the sheets with the corrections.

    An address is written as in D3, or as in Study!D3 if there are several sheets.
    """
    sheets = [replace(sheet, rows=sheet.rows.copy()) for sheet in sheets]
    for address, text in corrections.items():
        found = ADDRESS.fullmatch(address)
        meant = [sheet for sheet in sheets if found and found[1] in (None, sheet.name)]
        if not found or len(meant) != 1:
            raise InputError(f"{option('corrections')}: {address[:60]!r} is no cell; write it as in D3 or Study!D3")
        rows, row, column = meant[0].rows, int(found[3]) - 1, column_number(found[2])
        if row >= len(rows) or column >= limits.COLUMNS:
            raise InputError(f"{option('corrections')}: {address} is beyond the table; correct the address")
        rows[row] = rows[row] + [""] * (column + 1 - len(rows[row]))
        rows[row][column] = tidy(text)
    if corrections:
        remarks.notes.append(f"The file is read with {counted(len(corrections), 'correction')}: {listed(corrections)}.")
    return sheets


def column_number(letters: str) -> int:
    """Return the column's number, counted from 0, which is column A."""
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1
