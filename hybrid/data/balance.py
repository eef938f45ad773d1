"""A balance, and the looser form in which one arrives from outside."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from hybrid.data import limits
from hybrid.data.line import Frozen, Layout, Leg, Name, Rules, StationNumber
from hybrid.data.numbers import DerivedNumber, Number


class Station(Frozen):
    """One operator's tasks on each leg, in work order. Loads include walking."""

    front: tuple[Name, ...] = ()
    back: tuple[Name, ...] = ()
    load: float | None = None
    model_loads: dict[str, float] = Field(default_factory=dict)


class Placement(Frozen):
    """Where one task is. Without a leg, either may be chosen."""

    task: Name
    station: StationNumber
    leg: Leg | None = None


class Balance(Frozen):
    """The stations, first one first. The last is the bend, whose tasks are listed under `front`."""

    stations: Annotated[tuple[Station, ...], Field(max_length=limits.STATIONS)]

    def placements(self) -> Iterator[Placement]:
        for number, station in enumerate(self.stations, 1):
            yield from (Placement(task=task, station=number, leg="front") for task in station.front)
            yield from (Placement(task=task, station=number, leg="back") for task in station.back)


class Assignment(Frozen):
    """A balance as a file gave it, not yet checked, with what the file says of the conditions."""

    placements: tuple[Placement, ...]
    stations: StationNumber
    layout: Layout | None = None
    rules: Rules | None = None
    demand: dict[Name, Number] = Field(default_factory=dict)
    takt_time: DerivedNumber | None = None
    current_stations: dict[Name, StationNumber] = Field(default_factory=dict)
    launch_order: Annotated[tuple[Name, ...], Field(max_length=limits.UNITS)] = ()


RuleName = Literal[
    "tasks", "layout", "precedence", "allowed_stations", "leg", "together", "apart",
    "walk", "peak", "limit", "max_moves", "takt_time",
]  # fmt: skip


class Violation(Frozen):
    """A rule or an arc, in the user's words: one that a balance breaks, or a member of a conflict."""

    rule: RuleName
    tasks: tuple[str, ...] = ()
    message: str
