"""What the user has settled about a file, and what the reader has to say of it."""

from dataclasses import dataclass, field
from typing import Literal

from pydantic import Field

from hybrid.data.errors import InputError
from hybrid.data.frozen import Frozen
from hybrid.data.line import Name
from hybrid.data.numbers import Number

Role = Literal[
    "task", "name", "time", "predecessors", "successors", "from", "to", "model", "demand",
    "allowed_stations", "leg", "together", "apart", "current_station",
]  # fmt: skip


class Choices(Frozen):
    sheet: str | None = None
    columns: dict[Role, str] = Field(default_factory=dict)
    models: tuple[Name, ...] = ()
    demand: dict[Name, Number] | Number | None = None
    resources: tuple[Name, ...] = ()
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None

    @property
    def named_models(self) -> tuple[str, ...]:
        return self.models or (tuple(self.demand) if isinstance(self.demand, dict) else ())


@dataclass
class Remarks:
    """Problems are collected, so that they can all be mended in one go."""

    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)

    def refuse(self, problem: str) -> None:
        self.problems.append(problem)
        if len(self.problems) >= 1000:
            self.stop_if_refused()

    def stop_if_refused(self) -> None:
        if self.problems:
            raise InputError(*dict.fromkeys(self.problems))
