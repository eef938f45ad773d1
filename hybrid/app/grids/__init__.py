"""A line as grids of text. An edit is made on a draft, which has to be a valid line again at its end."""

from collections.abc import Callable, Sequence
from typing import Any, Literal

from hybrid import InputError
from hybrid.app.grids.draft import Draft, Grid
from hybrid.app.grids.line import RuleGrid, TeamGrid
from hybrid.app.grids.products import ModelGrid, OptionGrid
from hybrid.app.grids.tasks import TaskGrid
from hybrid.app.state.project import Project

GridName = Literal["tasks", "models", "options", "rules", "team"]
_GRIDS: dict[GridName, Callable[[Draft], Grid]] = {
    "tasks": TaskGrid,
    "models": ModelGrid,
    "options": OptionGrid,
    "rules": RuleGrid,
    "team": TeamGrid,
}


def grid_view(project: Project, name: GridName) -> dict[str, Any]:
    grid = _GRIDS[name](Draft(project))
    return {
        "columns": [
            {"label": own.label, "hint": own.hint, "isFixed": own.write is None, "isOwn": own.is_own}
            for own in grid.columns
        ],
        "rows": [[column.read(record) for column in grid.columns] for record in grid.records],
    }


def with_cells(project: Project, name: GridName, cells: Sequence[tuple[int, int, str]]) -> Project:
    """Return the draft with these cells changed.

    Each cell is a row, a column and its text. A block that is pasted below the last row adds rows.
    """
    grid = _GRIDS[name](draft := Draft(project))
    for row in sorted({row for row, _, _ in cells}):
        if row == len(grid.records):
            grid.insert(row)
    for row, number, text in sorted(cells, key=lambda cell: cell[1]):  # ids come first, as other cells name them
        if row >= len(grid.records) or number >= len(grid.columns):
            raise InputError("the cells reach beyond the grid; paste fewer, or further to the left")
        column = grid.columns[number]
        try:
            if column.write and text.strip() != column.read(grid.records[row]):
                column.write(grid.records[row], text.strip())
        except ValueError as error:
            raise InputError(f"row {row + 1}, {column.label}: {error}") from None
    return draft.project()


def with_row(project: Project, name: GridName, row: int) -> Project:
    grid = _GRIDS[name](draft := Draft(project))
    grid.insert(min(row, len(grid.records)))
    return draft.project()


def without_row(project: Project, name: GridName, row: int) -> Project:
    grid = _GRIDS[name](draft := Draft(project))
    if row < len(grid.records):
        grid.delete(row)
    return draft.project()
