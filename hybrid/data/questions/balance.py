"""A balance, and the looser form in which one arrives from outside."""

from collections.abc import Iterable, Iterator
from typing import Annotated, Literal

from pydantic import Field

from hybrid.data import limits
from hybrid.data.frozen import Frozen
from hybrid.data.lines.line import Line
from hybrid.data.lines.precedence import work_order
from hybrid.data.lines.stations import Station, with_tasks
from hybrid.data.lines.task import Leg
from hybrid.data.names import Name, StationNumber
from hybrid.data.questions.conditions import Conditions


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
        """Yield each task's station and leg."""
        for number, station in enumerate(self.stations, 1):
            yield from (Placement(task=task, station=number, leg="front") for task in station.front)
            yield from (Placement(task=task, station=number, leg="back") for task in station.back)


def headcount(balance: Balance) -> int:
    """Return the operators that the stations have room for. A station without tasks counts as one."""
    return sum(station.operator_count for station in balance.stations)


def people_at_work(balance: Balance) -> int:
    """Return the headcount, less the stations that a team leaves vacant."""
    return sum(len(station.operator_names) for station in balance.stations) or headcount(balance)


class Assignment(Conditions):
    """A balance as a file gave it, not yet checked, with the conditions that were saved with it."""

    placements: tuple[Placement, ...]
    stations: StationNumber
    launch_order: Annotated[tuple[Name, ...], Field(max_length=limits.UNITS)] = ()
    crews: dict[StationNumber, Station] = Field(default_factory=dict)  # the stations' operators, without tasks
    start: "Assignment | None" = None  # the balance that moves are counted from, with its legs and its operators


def as_placed(balance: Balance) -> Assignment:
    """Return the balance as one that is still to be checked, with no conditions."""
    crews = {number: with_tasks(own) for number, own in enumerate(balance.stations, 1)}
    return Assignment(placements=tuple(balance.placements()), stations=len(balance.stations), crews=crews)


def seats_of(assignment: Assignment) -> int:
    """Return the headcount of a balance that is not yet checked."""
    return assignment.stations + sum(crew.operator_count - 1 for crew in assignment.crews.values())


def station_by_task(stations: Iterable[Station]) -> dict[str, int]:
    return {task: number for number, station in enumerate(stations, 1) for task in station.front + station.back}


def station_by_operator(stations: Iterable[Station]) -> dict[str, int]:
    return {name: number for number, station in enumerate(stations, 1) for name in station.operator_names}


def operators_in(assignment: Assignment) -> dict[str, int]:
    """Return the station of each person whom a balance that is not yet checked names."""
    return {name: number for number, crew in assignment.crews.items() for name in crew.operator_names}


def present_balance(line: Line) -> Assignment | None:
    """Return the balance in the line's own current_station column, with the operators' current stations."""
    if not (homes := {task.id: task.current_station for task in line.tasks if task.current_station}):
        return None
    order = work_order({task.id: task.predecessors for task in line.tasks})
    placed = [Placement(task=id_, station=homes[id_]) for id_ in order if id_ in homes]
    names: dict[int, list[str]] = {}
    for name, number in line.current_operators.items():
        names.setdefault(number, []).append(name)
    crews = {number: Station(operator_names=tuple(own)) for number, own in names.items()}
    return Assignment(placements=tuple(placed), stations=max(*crews, 1, *(p.station for p in placed)), crews=crews)


RuleName = Literal[
    "tasks", "layout", "precedence", "allowed_stations", "leg", "together", "apart",
    "walk", "peak", "limit", "max_moves", "takt_time", "parallel", "team", "skill", "operator_station",
    "workplace", "route", "pin", "whole", "stock", "max_transfers", "same_entry_exit",
]  # fmt: skip


class Violation(Frozen):
    """A rule or an arc, in the user's words: one that a balance breaks, or a member of a conflict."""

    rule: RuleName
    """Which rule it is."""
    tasks: tuple[str, ...] = ()
    """The ids of the tasks that it concerns."""
    message: str
    """What is wrong or required, in words."""
