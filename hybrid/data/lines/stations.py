"""A station of a balance, and pins: the tasks, stations and people that stay where they are."""

from collections.abc import Iterable
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from hybrid.data import limits
from hybrid.data.errors import listed
from hybrid.data.frozen import Frozen
from hybrid.data.names import Name, StationNumber

OperatorCount = Annotated[int, Field(ge=1, le=limits.OPERATORS)]


class Station(Frozen):
    """One station's tasks, its operators, and its load."""

    front: tuple[Name, ...] = ()
    """The ids of the tasks on the front leg, in work order. All tasks of the bend are here."""
    back: tuple[Name, ...] = ()
    """The ids of the tasks on the back leg, in work order."""
    load: float | None = None
    """The weighted time of the tasks, with setups and walking, divided by the operators."""
    model_loads: dict[str, float] = Field(default_factory=dict)
    """By model, the time of the tasks, with setups and walking, divided by the operators."""
    operator_count: OperatorCount = 1
    """The operators who take units in turn here."""
    operator_names: tuple[Name, ...] = ()
    """Who they are, if the line has a team. A station without tasks may have nobody."""
    walking: float | None = None
    """In a cell, the time that the operator walks on one loop. It is part of the load."""
    setups: float | None = None
    """On a line with setups, their weighted time on one loop. It is part of the load."""
    amounts: dict[str, float] = {}
    """By column that has a limit, what the station has of it, counted as the limit does."""
    value_added: float | None = None
    """The share of the load that adds value, if a column marks such work."""

    @model_validator(mode="after")
    def _count_names(self) -> Self:
        if self.operator_names and "operator_count" not in self.model_fields_set:
            self.__dict__["operator_count"] = len(self.operator_names)  # the model is frozen only for others
        return self


def with_tasks(station: Station, front: tuple[str, ...] = (), back: tuple[str, ...] = ()) -> Station:
    """Return the same operators with these tasks."""
    return Station().but(
        front=front, back=back, operator_count=station.operator_count, operator_names=station.operator_names
    )


_WithoutLoads = Annotated[Station, AfterValidator(lambda station: with_tasks(station, station.front, station.back))]


class Pins(Frozen):
    """What has to stay where it is.

    Example:
        >>> pins = Pins(tasks={"pack": 1}, stations={2: Station(front=["glue", "press"])})
    """

    tasks: dict[Name, StationNumber] = Field(default_factory=dict)
    """By task, the station that it keeps. It may change its leg."""
    stations: dict[StationNumber, _WithoutLoads] = Field(default_factory=dict)
    """By number, each station that keeps its tasks and its named people, and takes no other task."""
    people: dict[Name, StationNumber] = Field(default_factory=dict)
    """By operator, the station that they keep."""

    def __len__(self) -> int:
        return len(self.tasks) + len(self.stations) + len(self.people)

    @model_validator(mode="after")
    def _check_one_station_each(self) -> Self:
        for held in (_tasks_held(self), _people_held(self)):
            first_station: dict[str, int] = {}
            for name, station in held:
                if first_station.setdefault(name, station) != station:
                    raise ValueError(f"{name} is pinned to stations {first_station[name]} and {station}; keep one pin")
        return self


def _tasks_held(pins: Pins) -> list[tuple[str, int]]:
    of_stations = [(task, number) for number, own in pins.stations.items() for task in own.front + own.back]
    return [*of_stations, *pins.tasks.items()]


def _people_held(pins: Pins) -> list[tuple[str, int]]:
    of_stations = [(name, number) for number, own in pins.stations.items() for name in own.operator_names]
    return [*of_stations, *pins.people.items()]


def pinned_tasks(pins: Pins) -> dict[str, int]:
    """Return the station of each task that has a pin, or whose station has one."""
    return dict(_tasks_held(pins))


def pinned_people(pins: Pins) -> dict[str, int]:
    """Return the station of each person who has a pin, or whose station has one."""
    return dict(_people_held(pins))


def single_pins(pins: Pins) -> list[Pins]:
    """Return each pin by itself."""
    return [
        *(Pins(stations={number: station}) for number, station in sorted(pins.stations.items())),
        *(Pins(tasks={task: number}) for task, number in pins.tasks.items()),
        *(Pins(people={name: number}) for name, number in pins.people.items()),
    ]


def joined(parts: Iterable[Pins]) -> Pins:
    """Return all these pins as one set."""
    whole = Pins()
    for part in parts:
        whole.tasks.update(part.tasks)
        whole.stations.update(part.stations)
        whole.people.update(part.people)
    return whole


def pins_in_words(pins: Pins, most: int = 12) -> str:
    """Name what is pinned, as in "station 1, task lid at station 2 and Ana at station 3"."""
    names = [f"station {number}" for number in sorted(pins.stations)]
    names += [f"task {task} at station {number}" for task, number in pins.tasks.items()]
    names += [f"{name} at station {number}" for name, number in pins.people.items()]
    return listed(names, most)


def pin_as_a_rule(pin: Pins) -> str:
    """State a single pin as a sentence, as a conflict lists it."""
    for number in pin.stations:
        return f"station {number} is pinned: it keeps what it has, and takes no other task"
    for task, number in pin.tasks.items():
        return f"task {task} is pinned to station {number}"
    ((name, number),) = pin.people.items()
    return f"{name} is pinned to station {number}"
