"""How a file was read."""

from pydantic import Field

from hybrid.data.errors import counted, listed
from hybrid.data.frozen import Displayed
from hybrid.data.lines.line import Line

_COLUMNS_NAMED = 16  # in the summary


class Inspection(Displayed):
    """A line, and how it was read from its file."""

    line: Line = Field(exclude=True, repr=False)
    """The line. It is not part of the JSON."""
    file: str
    """The path of the file."""
    format: str
    """`workbook`, `csv`, `json`, `frame`, `in2`, `alb` or `alwabp`."""
    encoding: str | None = None
    """The encoding of a text file."""
    separator: str | None = None
    """The character between the cells of a text file."""
    decimal: str | None = None
    """The decimal mark of the times, where text shows one or one was given."""
    sheets: tuple[str, ...] = ()
    """The sheets that were used."""
    header_row: int | None = None
    """The row of the header, counted from 1."""
    columns: dict[str, str] = Field(default_factory=dict)
    """By header, what each column was used for."""
    left_out: tuple[str, ...] = ()
    """The sheets, columns and rows that were not used."""
    tasks: int
    """The number of tasks."""
    arcs: int
    """The number of arcs."""
    total_time: float
    """The sum of the weighted times."""
    unit: str | None
    """The unit of the times, if it is known."""
    demand: dict[str, float]
    """By model, its demand."""
    orders: int = 0
    """The number of orders."""
    variants: int = 0
    """The number of variants that the orders or the take rates give."""
    team: tuple[str, ...] = ()
    """The names of the operators."""
    workplaces: dict[str, tuple[float, float]] = Field(default_factory=dict)
    """In a cell, each workplace's x and y in metres, in the order of the route."""
    arithmetic: dict[str, str] = Field(default_factory=dict)
    """By task, how its time was worked out from observations, rating, allowance and frequency."""
    notes: tuple[str, ...] = ()
    """What the reader decided."""
    warnings: tuple[str, ...] = ()
    """What the user should check."""

    def summary(self) -> str:
        """Return what was read, from where, and what was left out, in one line."""
        models = f", {counted(len(self.demand), 'model')}" if len(self.demand) > 1 else ""
        models += f", {counted(self.orders, 'order')}" if self.orders else ""
        models += f", {counted(self.variants, 'variant')}" if self.variants else ""
        team = f", {counted(len(self.team), 'operator')}" if self.team else ""
        cell = f" at {counted(len(self.workplaces), 'workplace')}" if self.workplaces else ""
        parts = [f"{self.file}: {counted(self.tasks, 'task')}{cell}, {counted(self.arcs, 'arc')}{models}{team}"]
        where = []
        if self.sheets:
            where.append(f"sheet {listed(map(repr, self.sheets))}")
        if self.header_row:
            where.append(f"header in row {self.header_row}")
        if self.encoding not in (None, "utf-8"):
            where.append(f"read as {self.encoding}")
        if where:
            parts.append(", ".join(where))
        if self.columns:
            columns = [_column_and_use(name, use) for name, use in self.columns.items()]
            more = f" and {len(columns) - _COLUMNS_NAMED} more" if columns[_COLUMNS_NAMED:] else ""
            parts.append(f"columns {', '.join(columns[:_COLUMNS_NAMED])}{more}")
        if self.left_out:
            parts.append(f"left out {listed(self.left_out, most=8)}")
        return "; ".join(parts) + "."

    def table(self) -> list[list[str]]:
        return [["column", "used as"], *map(list, self.columns.items())] if self.columns else []


def _column_and_use(name: str, use: str) -> str:
    """Name the column and its use. The use is left unsaid where the header says it."""
    is_said = name.lower() in (use.split()[-1], use.replace("_", " ")) or use.startswith(("model ", "machine time "))
    return name if is_said else f"{name} as {use}"
