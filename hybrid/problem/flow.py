"""A balance as a running line: the places that units pass, and the work that they need there."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from hybrid.data.lines.line import Line, time_table, variation_of
from hybrid.data.lines.time_table import TimeTable
from hybrid.data.questions.balance import Balance
from hybrid.problem.places import Floats, Ints, ints, opposite
from hybrid.problem.problem import Problem


@dataclass(frozen=True, eq=False)
class Place:
    """A leg that has tasks."""

    number: int  # as `places.py` counts
    station: int
    means: Floats  # by task and model
    variations: Floats  # by task
    periods: Ints  # by task: it is done on every so many of the units that have it, and then takes as many means

    @cached_property
    def fixed_work(self) -> Floats:
        """Return by model the time of the tasks that never vary and are not periodic."""
        return np.asarray(self.means[(self.variations == 0) & (self.periods == 1)].sum(axis=0))

    @cached_property
    def gamma_scales(self) -> dict[float, Floats]:
        """Return the scales by model of those that vary, for each shape of gamma distribution: 1 / variation²."""
        means, variations = self.means[self.periods == 1], self.variations[self.periods == 1]
        return {own**-2: means[variations == own] * own**2 for own in sorted(set(variations.tolist()) - {0.0})}


@dataclass(frozen=True, eq=False)
class Flow:
    """A balance as a running line. Times are floats in the line's unit."""

    places: list[Place]  # along the route
    operators: Ints  # by station
    walking: Floats  # by station: its walking for one unit
    buffer: int | None  # None for a line in step

    @classmethod
    def build(
        cls, line: Line, balance: Balance, walking: Sequence[Fraction], setups: TimeTable | None = None
    ) -> "Flow":
        """Build the flow of a line without a team, whose times are those that this balance's operators take."""
        table = time_table(line)
        variations = {task.id: float(variation_of(line, task)) for task in line.tasks}
        periods = {task.id: task.every or 1 for task in line.tasks}
        count = len(balance.stations)
        legs: dict[tuple[int, int], tuple[str, ...]] = {}
        for k, station in enumerate(balance.stations):
            legs[k, k] = station.front
            back = (opposite(k, count), k)
            legs[back] = legs.get(back, ()) + station.back  # the bend is one place

        def place(number: int, station: int, tasks: tuple[str, ...]) -> Place:
            """Return the place. A task's setups count as a task of their own, which never varies."""
            paying = [task for task in tasks if setups and task in setups.times]
            means = np.vstack([table.as_floats(tasks), (setups or table).as_floats(paying)])
            spreads = np.array([*map(variations.get, tasks), *[0] * len(paying)], float)
            return Place(number, station, means, spreads, ints([*map(periods.get, tasks), *[1] * len(paying)]))

        places = [place(*where, tasks) for where, tasks in sorted(legs.items()) if tasks]
        operators = ints([station.operator_count for station in balance.stations])
        return cls(places, operators, np.array(walking, float), line.rules.buffer)

    @cached_property
    def stations(self) -> Ints:
        """Return by place its station."""
        return ints([place.station for place in self.places])

    @cached_property
    def seats(self) -> Ints:
        """Return by place the units that it holds: one for each operator of its station."""
        return self.operators[self.stations]

    @cached_property
    def lags(self) -> Ints:
        """Return by place its lag: in round n, unit n less the lag leaves it. The buffers start half full."""
        in_buffers = np.arange(len(self.places)) * (self.buffer or 0) // 2
        lags: Ints = np.cumsum(self.seats) - self.seats[0] + in_buffers
        return lags

    @cached_property
    def walks(self) -> Floats:
        """Return by place the walking that comes before its work. A station with two places has half before each."""
        walks: Floats = self.walking[self.stations] / np.bincount(self.stations)[self.stations]
        return walks

    @property
    def varies(self) -> bool:
        return any(place.variations.any() for place in self.places)

    @cached_property
    def periods(self) -> set[int]:
        """Return the periods of the periodic work."""
        return {period for place in self.places for period in place.periods.tolist()} - {1}

    @property
    def size(self) -> int:
        """Return the number of tasks."""
        return sum(len(place.means) for place in self.places)

    def by_station(self, by_place: Floats) -> Floats:
        """Return the sums over each station's places."""
        return np.bincount(self.stations, by_place, len(self.operators)).astype(float)

    def work(self, shares: Floats) -> Floats:
        """Return by station the mean time of its tasks on one unit of this mix."""
        return self.by_station(np.array([place.means.sum(axis=0) @ shares for place in self.places]))

    def loads(self, shares: Floats) -> Floats:
        return (self.work(shares) + self.walking) / self.operators


@dataclass(frozen=True, eq=False)
class Launching:
    """Which model each unit is. Without an order, each is drawn by the shares."""

    shares: Floats
    order: Ints | None = None

    @classmethod
    def in_order(cls, order: Sequence[int], models: int) -> "Launching":
        return cls(np.bincount(order, minlength=models) / len(order), ints(order))


def variations_of(problem: Problem) -> Floats:
    """Return by task the standard deviation of its time, divided by the mean."""
    tasks = {task.id: task for task in problem.line.tasks}
    return np.array([variation_of(problem.line, tasks[id_]) for id_ in problem.ids], float)
