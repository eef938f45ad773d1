"""What the user has settled about a file."""

from pathlib import Path
from typing import Literal

from pydantic import Field

from hybrid.data.frozen import Frozen
from hybrid.data.names import Name
from hybrid.data.numbers import Number

Role = Literal[
    "task", "name", "time", "predecessors", "successors", "from", "to", "model", "demand",
    "allowed_stations", "leg", "together", "apart", "current_station",
    "observations", "rating", "allowance", "frequency", "deviation", "variance", "variation", "skill",
    "workplace", "x", "y", "machine_time", "machine_count", "walking_time",
]  # fmt: skip


class Choices(Frozen):
    sheet: str | None = None
    precedence: Path | None = None
    team: str | Path | None = None  # a file or a sheet; an empty name switches the workbook's own off
    team_cells: str | dict[Name, str | Number] | None = None
    columns: dict[Role, str] = Field(default_factory=dict)
    models: tuple[Name, ...] = ()
    demand: dict[Name, Number] | Number | None = None
    resources: tuple[Name, ...] = ()
    spacing: Number | None = None
    aisle: Number | None = None
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    corrections: dict[str, str] = Field(default_factory=dict)  # by a cell's address, its text

    @property
    def named_models(self) -> tuple[str, ...]:
        return self.models or (tuple(self.demand) if isinstance(self.demand, dict) else ())
