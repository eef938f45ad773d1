"""The tasks of one table as far as they are read, and its columns of times in one unit."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from hybrid.data.lines.task import Position
from hybrid.data.numbers import converted
from hybrid.data.option_names import column_option
from hybrid.reading.cells.quantities import Numbers, is_dash, is_none
from hybrid.reading.choices import DECIMAL_MARKS
from hybrid.reading.layout.column_roles import Roles
from hybrid.reading.layout.stated import Demand
from hybrid.reading.layout.table import Column, Table
from hybrid.reading.remarks import Remarks, with_mend

Time = tuple[Fraction, str | None]


def read_times(
    table: Table, column: Column, ids: list[str], skippable: bool, numbers: Numbers, remarks: Remarks
) -> list[Time]:
    """Read the column's times. With `skippable`, an empty cell or a dash is a model that skips the task."""
    times: list[Time] = []
    no_times = (
        f"{table.at_header(column)}: {column.label!r} is taken for times, but many of its cells hold none; "
        f"fill them in, or name the column of times with {column_option('time')}"
    )
    for k, cell in enumerate(column.cells):
        times.append((Fraction(0), None))
        try:
            if not is_none(cell):
                times[k] = numbers.quantity(cell)
            elif not skippable:
                instead = f" ({cell!r})" if cell else ""
                raise ValueError(f"no time is given{instead}; give one, or 0")
            elif not is_dash(cell):
                remarks.warnings.append(f"{cell!r} in {column.label!r} is taken to mean that the model skips the task.")
            if times[k][1] == "%":
                raise ValueError(f"{cell!r} is a percentage, not a time")
        except ValueError as error:
            fault = with_mend(error, "give a time such as 12.5")
            remarks.refuse(
                f"{table.at(k, column)}: task {ids[k]}: {fault}", None if fault == str(error) and cell else no_times
            )
            times[k] = (Fraction(0), None)
    if numbers.is_in_doubt:
        remarks.suggest(*DECIMAL_MARKS)
    units = {unit for _, unit in times if unit}
    clocks = [cell for cell in column.cells if ":" in cell]
    usual = column.meaning.unit or (next(iter(units)) if len(units) == 1 and not clocks else None)
    if (
        units
        and not usual
        and (bare := next((k for k, (value, unit) in enumerate(times) if value and not unit), None)) is not None
    ):
        remarks.refuse(
            f"{table.at(bare, column)}: task {ids[bare]}: {column.cells[bare]} has no unit, unlike others; "
            "add one to it or to the header"
        )
    if clocks and all(cell.count(":") == 2 and cell.endswith(":00") for cell in clocks) and any(v for v, _ in times):
        remarks.warnings.append(
            f"Every time in {column.label!r} is whole minutes. A spreadsheet stores a typed 1:30 as 1 h 30 min: if "
            "minutes and seconds were meant, the balance holds but its times are 60 times too long."
        )
    if column.meaning.unit and not clocks:
        return [(converted(value, unit, usual), usual) for value, unit in times]
    return [(value, unit or usual) for value, unit in times]


@dataclass
class WorkplaceRow:
    at: str
    name: str | None = None
    position: Position | None = None
    machine_times: dict[str | None, Time] = field(default_factory=dict)  # by model, or under None for all
    machine_count: int = 1
    walk: Time | None = None  # to the next row; a unit of "m" says that it is a distance


@dataclass
class TaskTable:
    """A table of tasks. `table` has their rows alone, and each list has an entry for each of them."""

    whole: Table
    table: Table
    roles: Roles
    numbers: Numbers
    ids: list[str]
    models: list[str | None] = field(default_factory=list)  # where the model is given by row
    times: dict[str | None, list[Time]] = field(default_factory=dict)  # by the column's model
    fields: list[dict[str, Any]] = field(default_factory=list)
    demands: dict[str, Demand] = field(default_factory=dict)
    used: dict[str, str] = field(default_factory=dict)  # what each column that was used is for
    arithmetic: dict[str, str] = field(default_factory=dict)  # by task, how its time was worked out
    observed_rows: tuple[Table, list[list[int]]] | None = None  # all rows, and those of each task
    workplace_rows: list[WorkplaceRow] = field(default_factory=list)  # none if the table has no such columns
    take_rates: dict[str, Fraction] = field(default_factory=dict)  # by option
    doubts_of_rates: list[str] = field(default_factory=list)  # warnings, unless orders take their place
    has_matrix: bool = False
    time_columns: list[Column] = field(default_factory=list)

    @property
    def has_arcs(self) -> bool:
        has_lists = any(any(self.table.column(index).cells) for index in self.roles.arcs)
        return has_lists or self.has_matrix or "from" in self.roles.single

    def at(self, k: int, column: Column | None = None) -> str:
        return f"{self.table.at(k, column)}: task {self.ids[k]}"

    def numbers_of(self, column: Column) -> Numbers:
        """Return a reader for another column than the times. It takes their decimal mark, if they show one."""
        known = self.numbers.decimal if self.numbers.decimal in (".", ",") else None
        return Numbers.learnt(column.cells, self.table.sheet.separator, known)
