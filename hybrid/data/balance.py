"""A balance, and the looser form in which one arrives from outside."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from hybrid.data import limits
from hybrid.data.frozen import Frozen
from hybrid.data.line import Layout, Leg, Line, Rules, Team
from hybrid.data.names import Name, StationNumber
from hybrid.data.numbers import DerivedNumber, Number
from hybrid.data.station import Station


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


def headcount(balance: Balance) -> int:
    """The operators that the stations have room for. A station without tasks counts as one."""
    return sum(station.operator_count for station in balance.stations)


def people_at_work(balance: Balance) -> int:
    """The headcount, less the stations that a team leaves vacant."""
    return sum(len(station.operator_names) for station in balance.stations) or headcount(balance)


def doubled_stations(balance: Balance) -> int:
    return sum(station.operator_count > 1 for station in balance.stations)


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
    crews: dict[StationNumber, Station] = Field(default_factory=dict)  # the stations' operators, without tasks
    team: Team = ()
    absent: tuple[Name, ...] = ()
    available_time: Number | None = None


def present_balance(line: Line) -> Assignment | None:
    """The balance in the line's own current_station column."""
    placed = [Placement(task=task.id, station=task.current_station) for task in line.tasks if task.current_station]
    return Assignment(placements=tuple(placed), stations=max(p.station for p in placed)) if placed else None


RuleName = Literal[
    "tasks", "layout", "precedence", "allowed_stations", "leg", "together", "apart",
    "walk", "peak", "limit", "max_moves", "takt_time", "parallel", "team", "skill", "operator_station",
    "workplace", "route", "pin",
]  # fmt: skip


class Violation(Frozen):
    """A rule or an arc, in the user's words: one that a balance breaks, or a member of a conflict."""

    rule: RuleName
    """Which rule it is."""
    tasks: tuple[str, ...] = ()
    """The ids of the tasks that it concerns."""
    message: str
    """What is wrong or required, in words."""
