"""The integer problem: a line on a given number of stations, with its times in ticks.

Tasks are numbered from 0, the longest first. `places.py` says how stations and places are numbered. On a staffed
line a task's time is that of its fastest operator. `building.py` makes a problem, and `judging.py` judges a solution.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from hybrid.data.lines.line import Layout, Line, time_table
from hybrid.problem.closure import Closures
from hybrid.problem.forms import STAFFING, Feature, Features, Forms
from hybrid.problem.places import Bools, Floats, Ints, Solution, ints, places_in_u, stations_of
from hybrid.problem.ticks import Scale

_OF_THE_TASKS_ALONE = ("time_array", "operator_times", "_load_steps", "arcs")


@dataclass(frozen=True, eq=False)
class Problem:
    line: Line
    layout: Layout
    stations: int
    ids: list[str]  # by task
    times: list[int]  # by task: its weighted time in ticks
    scale: Scale
    before: list[list[int]]  # by task: its immediate predecessors
    after: list[list[int]]  # by task: its immediate successors
    order: list[int]  # all tasks, in an order that keeps precedence
    homes: list[tuple[int, int]]  # tasks with their stations before rebalancing; a merged task has one for each part
    rules: Forms
    rounded: bool  # some time or amount is not a whole number of its ticks
    most_operators: int | None = None  # if this is given, the number of stations is open: `stations` is only a limit

    def with_stations(self, stations: int, most_operators: int | None = None) -> "Problem":
        """Return the same line on other stations. The two problems share what depends only on the tasks."""
        other = replace(self, stations=stations, most_operators=most_operators)
        vars(other).update(
            {name: vars(self)[name] for name in _OF_THE_TASKS_ALONE if name in vars(self)}, closures=self.closures
        )
        return other

    def without_leg_rules(self) -> "Problem":
        return replace(self, rules=replace(self.rules, legs={}))

    def with_headcount(self, operators: int) -> "Problem":
        """Return the same line with that many operators. Unless stations may be doubled, that is as many stations."""
        if self.parallel == 1:
            return self.with_stations(operators)
        return self.with_stations(min(operators, self.last_named_station + self.size), operators)

    @property
    def headcount(self) -> int:
        return self.most_operators or self.stations

    @property
    def open_ended(self) -> bool:
        """Return whether a balance may have fewer stations than the problem."""
        return self.most_operators is not None

    @property
    def parallel(self) -> int:
        """Return the most operators at a station."""
        return self.rules.parallel.most if self.rules.parallel else 1

    @property
    def most_doubled(self) -> int:
        """Return how many stations may have more than one operator."""
        limit = self.rules.parallel.most_doubled if self.rules.parallel else None
        return self.stations if limit is None else limit

    @property
    def usable_operators(self) -> int:
        """Return the most that can be at work."""
        most = min(self.headcount, self.stations * self.parallel)
        return min(most, len(self.rules.team.names)) if self.rules.team else most

    @cached_property
    def is_staffed(self) -> bool:
        return bool(self.features & STAFFING)

    @cached_property
    def features(self) -> Features:
        shape = {Feature.U_SHAPE} if self.layout == "u" else set()
        return self.rules.features | shape

    def within(self, features: Features) -> bool:
        """Return whether the problem has no other features than these."""
        return self.features <= features

    @cached_property
    def has_rules(self) -> bool:
        return bool(self.rules.features)

    @cached_property
    def last_named_station(self) -> int:
        """Return the highest station that a rule names, counted from 1; or 0 if no rule names any."""
        named = list(map(max, {*self.rules.allowed_stations.values(), *self.rules.barred_stations.values()}))
        if self.rules.counts_moves:
            named += [home for _, home in self.homes]
        if team := self.rules.team:
            named += [*team.stations.values(), *(team.homes.values() if self.rules.counts_transfers else ())]
        return 1 + max(named, default=-1)

    @property
    def size(self) -> int:
        """Return the number of tasks."""
        return len(self.times)

    @property
    def places(self) -> int:
        """Return the number of places."""
        return places_in_u(self.stations) if self.layout == "u" else self.stations

    @cached_property
    def total(self) -> int:
        return sum(self.times)

    @property
    def longest_cycle(self) -> int:
        """Return the load of one station that does every task and walks. No balance has a longer cycle."""
        return self.scale.total if self.rules.team or self.rules.setups else self.total + self.rules.walk

    @property
    def longest_time(self) -> Fraction:
        """Return the same in the line's unit, and with the walking of a cell and the needs of machines."""
        if cell := self.rules.cell:
            return cell.longest * cell.tick
        needs = (need for machine in self.rules.machines for need in machine.needs if need)
        return max([self.longest_cycle * self.scale.tick + self.scale.under, *needs])

    @cached_property
    def time_array(self) -> Ints:
        """Return the times. Where exact ticks are too many for a machine word, they are Python's own integers."""
        return np.array(self.times, dtype=np.int64 if self.longest_cycle < 2**62 else object)

    @cached_property
    def operator_times(self) -> Ints:
        """Return by operator and task the time or CANNOT. Without a team, one row stands for everybody."""
        return np.array(self.rules.team.times if self.rules.team else [self.times], dtype=self.time_array.dtype)

    def next_load(self, ticks: int) -> int:
        """Return the shortest load from this one on that some operator's times can add up to, by their steps."""
        return min(-(-ticks // step) * step for step in self._load_steps) if self.is_staffed else ticks

    @cached_property
    def _load_steps(self) -> set[int]:
        of_operators = set(np.gcd.reduce(np.maximum(self.operator_times, 0), axis=1).tolist()) - {0}
        others = math.gcd(self.rules.walk, *(self.rules.setups.weights if self.rules.setups else ()))
        steps = {math.gcd(others, step) for step in of_operators or [0]}
        return {max(step // count, 1) for step in steps for count in range(1, self.parallel + 1)}

    def route(self, solution: Solution) -> Ints:
        """Return the tasks in the order in which a unit meets them."""
        order = ints(self.order) if solution.order is None else solution.order
        return order[np.argsort(solution.places[order], kind="stable")]

    def model_times(self) -> Floats:
        """Return the times by task and model at the fastest speed, in ticks. They may only steer a search."""
        times = time_table(self.line).as_floats(self.ids)
        weighted = times @ np.array(list(self.line.shares.values()), dtype=float)
        at_fastest = np.divide(self.time_array.astype(float), weighted, np.zeros(self.size), where=weighted > 0)
        return np.asarray(times * at_fastest[:, None])

    @cached_property
    def station_of(self) -> Ints:
        """Return the station of each place."""
        return stations_of(np.arange(self.places, dtype=np.int64), self.stations)

    @cached_property
    def closures(self) -> Closures:
        return Closures(self.times, self.before, self.after, self.order)

    def permits(self, task: int) -> Bools:
        """Return which places the task's own rules allow. The bend serves either leg; a straight line has no back."""
        permitted = np.ones(self.places, dtype=np.bool_)
        if task in self.rules.allowed_stations:
            permitted = np.isin(self.station_of, list(self.rules.allowed_stations[task]))
        if task in self.rules.barred_stations:
            permitted &= ~np.isin(self.station_of, list(self.rules.barred_stations[task]))
        if self.rules.legs.get(task) == "front":
            permitted[self.stations :] = False
        if self.rules.legs.get(task) == "back":
            first_on_back = self.stations - 1 if self.layout == "u" else self.places
            permitted[:first_on_back] = False
        return permitted

    @cached_property
    def permitted(self) -> dict[int, Bools]:
        """Return by tied task which places its own rules allow."""
        return {task: self.permits(task) for task in self.rules.tied_tasks}

    @cached_property
    def windows(self) -> tuple[Ints, Ints]:
        """Return each task's first and last place, given its own rules and those of its ancestors and descendants."""
        first = [0] * self.size
        last = [self.places - 1] * self.size
        choices = {task: np.flatnonzero(permitted) for task, permitted in self.permitted.items()}
        if not choices:
            return ints(first), ints(last)
        for task in self.order:
            first[task] = max((first[other] for other in self.before[task]), default=0)
            if task in choices:
                first[task] = int(choices[task][choices[task] >= first[task]].min(initial=self.places))
        for task in reversed(self.order):
            last[task] = min((last[other] for other in self.after[task]), default=self.places - 1)
            if task in choices:
                last[task] = int(choices[task][choices[task] <= last[task]].max(initial=-1))
        return ints(first), ints(last)

    @cached_property
    def arcs(self) -> Ints:
        """Return a row for each arc, with its earlier task and its later one."""
        return ints([(other, task) for task, others in enumerate(self.before) for other in others]).reshape(-1, 2)
