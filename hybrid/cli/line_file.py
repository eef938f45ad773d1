"""A line's file, with the flags that say how to read it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import hybrid
from hybrid.cli import flags


@dataclass(frozen=True)
class LineFile:
    path: Path
    precedence: Path | None
    team: str | None
    team_cells: str | None
    sheet: str | None
    column: list[str] | None
    models: str | None
    demand: str | None
    encoding: str | None
    decimal: Literal[".", ","] | None
    limit: list[str] | None = None

    @property
    def paths(self) -> list[Path | None]:
        """The files that are read, which no output may replace."""
        return [self.path, self.precedence, Path(self.team) if self.team else None]

    def inspect(self) -> hybrid.Inspection:
        return hybrid.inspect(
            self.path,
            precedence=self.precedence,
            team=self.team,
            team_cells=self.team_cells,
            sheet=self.sheet,
            columns=flags.pairs(self.column, "--column", "time=Seconds", in_value=True),
            models=flags.names(self.models),
            demand=flags.demand_of(self.demand),
            resources=list(flags.limits_of(self.limit) or ()),
            encoding=self.encoding,
            decimal=self.decimal,
        )
