"""What a file states beside its tasks: the demand, a takt time, a number of stations, or a unit for all."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from hybrid.data import limits
from hybrid.data.errors import InputError
from hybrid.data.lines.line import Line
from hybrid.data.numbers import converted, shown
from hybrid.data.option_names import option
from hybrid.reading.cells.quantities import Numbers, is_dash, is_quantity
from hybrid.reading.cells.vocabulary import cell_words, key, meaning, unit_named, words
from hybrid.reading.choices import DECIMAL_MARKS
from hybrid.reading.containers.grid import Sheet
from hybrid.reading.layout.table import Table
from hybrid.reading.remarks import Remarks, with_mend

_NEAR_THE_ENDS = 60  # rows of a sheet that are searched
_WIDEST = 50  # columns that are searched
_ROUNDING = 0.005  # the part by which a total may differ from the sum of rounded times
_DEMAND_NEAR_THE_ENDS = 60  # rows of a sheet in which a table of demands is looked for


class Statement(NamedTuple):
    label: str
    cell: str
    at: str

    @property
    def subject(self) -> str:
        """Return the label without its unit."""
        return "".join(word for word in words(self.label) if not unit_named(word) and word != "in")


def statements(sheets: list[Sheet], tables: list[Table]) -> list[Statement]:
    """Return the labelled values outside these tables of tasks, and each column that has only one value."""
    found: list[Statement] = []
    for sheet in sheets:
        table = next((table for table in tables if table.sheet.name == sheet.name), None)
        found += _in_sheet(sheet, table)
    for table in tables:
        for column in table.having("other", "lookalike", None):
            if len(values := set(column.cells) - {""}) == 1 and (column.constant or column.cells[0]):
                found.append(Statement(column.header, values.pop(), table.at_header(column)))
    return found


def _in_sheet(sheet: Sheet, table: Table | None) -> Iterator[Statement]:
    taken: set[int] = set()
    if table and table.sheet.turned:
        taken = {column.index for column in table.columns if column.role not in ("other", "lookalike")}
    elif table:
        taken = {*table.rows, -1 if table.header is None else table.header}
    filled = [k for k, row in enumerate(sheet.rows) if k not in taken and any(row)]
    for row in dict.fromkeys(filled[:_NEAR_THE_ENDS] + filled[-_NEAR_THE_ENDS:]):
        cells = [(k, cell) for k, cell in enumerate(sheet.rows[row][:_WIDEST]) if cell]
        for position, (column, cell) in enumerate(cells):
            after = [text for _, text in cells[position + 1 : position + 3]]
            if both := re.fullmatch(r"([^:=：]{1,40})[:=：]\s*(\S.{0,30})", cell):
                yield Statement(both[1], both[2], sheet.at(row, column))
            elif after and is_quantity(after[0]):
                has_unit = len(after) > 1 and unit_named(after[1]) and after[0][-1].isdigit()
                yield Statement(cell, " ".join(after) if has_unit else after[0], sheet.at(row, column))
            elif after and unit_named(after[0]):
                yield Statement(cell, after[0], sheet.at(row, column))
            elif row + 1 in filled and row + 2 not in filled and is_quantity(sheet.cell(row + 1, column)):
                yield Statement(cell, sheet.cell(row + 1, column), sheet.at(row, column))


def stated_unit(found: list[Statement]) -> str | None:
    units = {unit_named(one.cell) for one in found if key(one.label) in cell_words("unit")}
    return units.pop() if len(units) == 1 else None


def stated_stations(found: list[Statement], numbers: Numbers, remarks: Remarks) -> int | None:
    values = {}
    for one in (one for one in found if one.subject in cell_words("stations")):
        value = _value_of(one, numbers)
        if value and not value[1] and value[0].denominator == 1 and value[0] <= limits.STATIONS:
            values[value[0]] = one
    only = _the_only(values, "number of stations", None, remarks)
    return None if only is None else int(only)


def stated_takt_time(
    found: list[Statement], unit: str | None, line: Line, numbers: Numbers, remarks: Remarks
) -> Fraction | None:
    """Return the takt time that the sheets state.

    A study calls the sum of its elements its cycle time, which is no target. A takt comes before a cycle time.
    """
    about = [one for one in found if one.subject in cell_words("takt_time")]
    about = about or [one for one in found if one.subject in cell_words("cycle_time")]
    values = {}
    for one in about:
        if not (value := _value_of(one, numbers)):
            continue
        time, own = value
        if own and not unit:
            remarks.notes.append(f"{one.label!r} in {one.at} is not used: it is in {own}, but the times have no unit.")
            continue
        time = converted(time, own, unit)
        if one.subject in cell_words("takt_time") or abs(time - line.total_time) > _ROUNDING * time:
            values[time] = one
    return _the_only(values, "takt time", unit, remarks)


def warn_of_factors(found: list[Statement], remarks: Remarks) -> None:
    """Warn of a factor for the whole sheet.

    A rating or an allowance for the whole sheet may or may not be in the times already.
    """
    for one in found:
        if (role := meaning(one.label).role) in ("rating", "allowance") and is_quantity(one.cell):
            remarks.warnings.append(
                f"The {role} of {one.cell} in {one.at} is not applied. If the times lack it, give it a column."
            )


def _value_of(statement: Statement, numbers: Numbers) -> tuple[Fraction, str | None] | None:
    try:
        value, unit = numbers.quantity(statement.cell)
    except ValueError:
        return None
    return (value, unit or meaning(statement.label).unit) if value and unit != "%" else None


def _the_only(values: dict[Fraction, Statement], what: str, unit: str | None, remarks: Remarks) -> Fraction | None:
    if len(values) > 1:
        remarks.notes.append(f"The file states more than one {what}, so none is used.")
    if len(values) != 1:
        return None
    ((value, statement),) = values.items()
    remarks.notes.append(f"The {what} is stated as {shown(value, unit)} in {statement.at}.")
    return value


@dataclass(frozen=True)
class Demand:
    cell: str
    at: str


def is_demand_label(cell: str) -> bool:
    subject = re.split(r"\s*/|\s+(?:per|a|pro|par|por)\s", cell)[0]  # as in "Units per day"
    is_a_rate = subject != cell and (meaning(subject).role == "demand" or key(subject) in cell_words("quantity"))
    is_a_rate &= not cell_words("period").isdisjoint(words(cell))
    return not cell[:1].isdigit() and (meaning(cell).role == "demand" or words(cell)[:1] == ("demand",) or is_a_rate)


def demands_by_name(sheets: list[Sheet], models: list[str]) -> dict[str, Demand]:
    """Return the demand of each model that a list gives, downwards or across, or that heads the model's own sheet."""
    wanted = {key(model): model for model in models}
    found: dict[str, Demand] = {}
    for sheet in sheets:
        rows = [k for k, row in enumerate(sheet.rows) if any(row)]
        for row in dict.fromkeys(rows[:_DEMAND_NEAR_THE_ENDS] + rows[-_DEMAND_NEAR_THE_ENDS:]):
            for column in (k for k, cell in enumerate(sheet.rows[row][:50]) if is_demand_label(cell)):
                for name, spot in _beside_label(sheet, row, column):
                    model = name if name in models else wanted.get(key(name))
                    if model and is_quantity(cell := sheet.cell(*spot)):
                        found.setdefault(model, Demand(cell, sheet.at(*spot)))
    return found


def _beside_label(sheet: Sheet, row: int, column: int) -> list[tuple[str, tuple[int, int]]]:
    """Return each name that might go with a cell below or to the right of the label."""
    below = range(row + 1, min(row + 120, len(sheet.rows)))
    pairs = [(sheet.cell(k, left), (k, column)) for k in below for left in range(max(0, column - 2), column)]
    right = range(column + 1, min(column + 120, len(sheet.rows[row])))
    pairs += [(sheet.cell(row - 1, k), (row, k)) for k in right if row]
    return [*pairs, (sheet.name or "", (row, column + 1))]


def demand_values(demands: dict[str, Demand], numbers: Numbers, remarks: Remarks) -> dict[str, Fraction]:
    values = {}
    for model, demand in demands.items():
        try:
            values[model] = Fraction(0) if is_dash(demand.cell) else numbers.number(demand.cell)
        except ValueError as error:
            mend = f"correct it, or give {option('demand')}"
            remarks.refuse(f"{demand.at}: the demand of {model}: {with_mend(error, mend)}")
    if numbers.is_in_doubt:
        remarks.suggest(*DECIMAL_MARKS)
    remarks.stop_if_refused()
    at = next(iter(demands.values())).at
    percent = ["%" in d.cell for m, d in demands.items() if values[m]]
    if any(percent) and not (all(percent) and 0.985 <= float(sum(values.values())) <= 1.015):
        raise InputError(
            f"{at}: the demands must all be percentages, and sum to 100, "
            f"not {shown(100 * sum(values.values()))}; correct them"
        )
    if not any(values.values()):
        raise InputError(f"{at}: every demand is zero; give at least one model a demand")
    if max(values.values()) >= 100 and (odd := [model for model, own in values.items() if own < 10 and own % 1]):
        remarks.warnings.append(
            f"{demands[odd[0]].at}: the demand of {odd[0]} is read as {shown(values[odd[0]])}, beside "
            f"{shown(max(values.values()))} for another model. A spreadsheet may have taken thousands for a decimal."
        )
    return values
