"""How a file was read."""

from pydantic import Field

from hybrid.data.display import Displayed
from hybrid.data.errors import counted, listed
from hybrid.data.line import Line


class Inspection(Displayed):
    """`columns` gives each header that was used with what it was used for."""

    line: Line = Field(exclude=True, repr=False)
    file: str
    format: str
    encoding: str | None = None
    separator: str | None = None
    sheets: tuple[str, ...] = ()
    header_row: int | None = None
    columns: dict[str, str] = Field(default_factory=dict)
    left_out: tuple[str, ...] = ()
    tasks: int
    arcs: int
    total_time: float
    unit: str | None
    demand: dict[str, float]
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def summary(self) -> str:
        """What was read, from where, and what was left out, in one line."""
        models = f", {counted(len(self.demand), 'model')}" if len(self.demand) > 1 else ""
        parts = [f"{self.file}: {counted(self.tasks, 'task')}, {counted(self.arcs, 'arc')}{models}"]
        where = [f"sheet {listed(map(repr, self.sheets))}"] * bool(self.sheets)
        where += [f"header in row {self.header_row}"] * bool(self.header_row)
        where += [f"read as {self.encoding}"] * (self.encoding not in (None, "utf-8"))
        used = [
            name if use.split()[-1] == name.lower() or use.startswith("model ") else f"{name} as {use}"
            for name, use in self.columns.items()
        ]
        parts += [", ".join(where)] * bool(where) + [f"columns {', '.join(used)}"] * bool(used)
        return "; ".join(parts + [f"left out {listed(self.left_out, most=8)}"] * bool(self.left_out)) + "."

    def table(self) -> list[list[str]]:
        return [["column", "used as"], *map(list, self.columns.items())] if self.columns else []
