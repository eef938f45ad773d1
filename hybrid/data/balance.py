"""A balance, and the looser form in which one arrives from outside."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from hybrid.data import limits
from hybrid.data.frozen import Frozen
from hybrid.data.line import Layout, Leg, Name, Rules, StationNumber
from hybrid.data.numbers import DerivedNumber, Number


class Station(Frozen):
    """One station's tasks, and its load."""

    front: tuple[Name, ...] = ()
    """The ids of the tasks on the front leg, in work order. All tasks of the bend are here."""
    back: tuple[Name, ...] = ()
    """The ids of the tasks on the back leg, in work order."""
    load: float | None = None
    """The weighted time of the tasks, with walking."""
    model_loads: dict[str, float] = Field(default_factory=dict)
    """By model, the time of the tasks, with walking."""


class Placement(Frozen):
    """Where one task is."""

    task: Name
    """The task's id."""
    station: StationNumber
    """The station, counted from 1."""
    leg: Leg | None = None
    """The leg. If none is given, either may be chosen."""


class Balance(Frozen):
    """An assignment of tasks to stations.

    Example:
        >>> balance = Balance(stations=[Station(front=["glue"], back=["pack"]), Station(front=["press"])])
    """

    stations: Annotated[tuple[Station, ...], Field(max_length=limits.STATIONS)]
    """The stations in order. The last is the bend. A result without a balance has none."""

    def placements(self) -> Iterator[Placement]:
        """Each task's station and leg."""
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
    """Which rule it is."""
    tasks: tuple[str, ...] = ()
    """The ids of the tasks that it concerns."""
    message: str
    """What is wrong or required, in words."""
