"""The integer problem: a line on a given number of stations, with its times in ticks.

Tasks are numbered from 0, the longest first. `places.py` says how stations and places are numbered. On a staffed
line a task's time is that of its fastest operator, and `crews.py` has what depends on who stands where.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from hybrid.data.balance import Balance
from hybrid.data.line import Layout, Line, is_cell, time_table
from hybrid.data.station import Station
from hybrid.data.topology import work_order
from hybrid.problem import crews
from hybrid.problem.closure import Closures, TransitiveClosure
from hybrid.problem.features import STAFFING, Feature, Features
from hybrid.problem.forms import Forms, Parallel, Team
from hybrid.problem.operator_times import fastest_times, times_in_ticks
from hybrid.problem.places import opposite, places_in_u, stations_of
from hybrid.problem.rules import RULES
from hybrid.problem.rules.rule import Translation
from hybrid.problem.solution import ANYBODY, Solution
from hybrid.problem.ticks import Rounding, Scale
from hybrid.problem.vectors import Bools, Floats, Ints, ints
from hybrid.problem.workplace_forms import cell_of, machines_of

_OF_THE_TASKS_ALONE = ("time_array", "operator_times", "_load_steps", "_arcs")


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
    homes: dict[int, int]  # by task: its station before rebalancing, if it had one
    rules: Forms
    rounded: bool  # some time or amount is not a whole number of its ticks
    most_operators: int | None = None  # if this is given, the number of stations is open: `stations` is only a limit

    @classmethod
    def build(cls, line: Line, layout: Layout, stations: int, rounding: Rounding = "loose") -> "Problem":
        walk = line.rules.walk if layout == "u" else Fraction(0)
        ticks, by_operator = times_in_ticks(line, walk, "exact" if is_cell(line) else rounding)
        times = fastest_times(by_operator)
        longest_first = sorted(range(len(line.tasks)), key=lambda row: -times[row])
        tasks = [line.tasks[row] for row in longest_first]
        number = {task.id: k for k, task in enumerate(tasks)}
        before = [[number[id_] for id_ in task.predecessors] for task in tasks]
        after: list[list[int]] = [[] for _ in tasks]
        for task, predecessors in enumerate(before):
            for predecessor in predecessors:
                after[predecessor].append(task)
        translation = Translation(line, tasks, walk, ticks, Forms())
        if line.rules.parallel > 1:
            translation.forms.parallel = Parallel(line.rules.parallel)
        if line.team:
            translation.forms.team = Team(
                names=[operator.name for operator in line.team],
                times=by_operator[:, longest_first].tolist(),
                stations={k: operator.station - 1 for k, operator in enumerate(line.team) if operator.station},
            )
        for rule in RULES:
            rule.translate(translation)
        translation.forms.machines = machines_of(line)
        if cell := cell_of(line, number, translation.forms.machines):
            translation.forms.cell = cell
            order = [task for workplace in cell.tasks for task in workplace]
        else:
            order = [number[id_] for id_ in work_order({task.id: task.predecessors for task in line.tasks})]
        return cls(
            line=line,
            layout=layout,
            stations=stations,
            ids=list(number),
            times=[times[row] for row in longest_first],
            scale=ticks,
            before=before,
            after=after,
            order=order,
            homes={k: task.current_station - 1 for k, task in enumerate(tasks) if task.current_station},
            rules=translation.forms,
            rounded=ticks.rounded or translation.rounded,
            most_operators=stations if line.rules.parallel > 1 else None,
        )

    def with_stations(self, stations: int, most_operators: int | None = None) -> "Problem":
        """The same line on other stations. The two problems share what depends only on the tasks."""
        other = replace(self, stations=stations, most_operators=most_operators)
        vars(other).update(
            {name: vars(self)[name] for name in _OF_THE_TASKS_ALONE if name in vars(self)}, closures=self.closures
        )
        return other

    def with_headcount(self, operators: int) -> "Problem":
        """The same line with that many operators. Unless stations may be doubled, that is as many stations."""
        if self.parallel == 1:
            return self.with_stations(operators)
        return self.with_stations(min(operators, self.last_named_station + self.size), operators)

    def in_other_ticks(self, rounding: Rounding) -> "Problem":
        return self.for_line(self.line, rounding)

    def for_line(self, line: Line, rounding: Rounding = "loose") -> "Problem":
        """The same stations, operators and limit on doubling, for another line."""
        other = Problem.build(line, self.layout, self.stations, rounding)
        return replace(
            other, most_operators=self.most_operators, rules=replace(other.rules, parallel=self.rules.parallel)
        )

    @property
    def headcount(self) -> int:
        return self.most_operators or self.stations

    @property
    def open_ended(self) -> bool:
        """Whether a balance may have fewer stations than the problem."""
        return self.most_operators is not None

    @property
    def parallel(self) -> int:
        """The most operators at a station."""
        return self.rules.parallel.most if self.rules.parallel else 1

    @property
    def usable_operators(self) -> int:
        """The most that can be at work."""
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
        """Whether the problem has no other features than these."""
        return self.features <= features

    @cached_property
    def has_rules(self) -> bool:
        return bool(self.rules.features)

    @cached_property
    def last_named_station(self) -> int:
        """The highest station that a rule names, counted from 1; or 0 if no rule names any."""
        named = list(map(max, {*self.rules.allowed_stations.values(), *self.rules.barred_stations.values()}))
        if self.rules.max_moves is not None:
            named += self.homes.values()
        if self.rules.team:
            named += self.rules.team.stations.values()
        return 1 + max(named, default=-1)

    @property
    def size(self) -> int:
        """The number of tasks."""
        return len(self.times)

    @property
    def places(self) -> int:
        """The number of places."""
        return places_in_u(self.stations) if self.layout == "u" else self.stations

    @cached_property
    def total(self) -> int:
        return sum(self.times)

    @property
    def longest_cycle(self) -> int:
        """No balance has a longer cycle than one station that does every task and walks."""
        return self.scale.total if self.rules.team else self.total + self.rules.walk

    @property
    def longest_time(self) -> Fraction:
        """The same in the line's unit, and with the walking of a cell and the needs of machines."""
        if cell := self.rules.cell:
            return cell.longest * cell.tick
        needs = (need for machine in self.rules.machines for need in machine.needs if need)
        return max([self.longest_cycle * self.scale.tick + self.scale.under, *needs])

    @cached_property
    def time_array(self) -> Ints:
        """The times. Where exact ticks are too many for a machine word, the array holds Python's own integers."""
        return np.array(self.times, dtype=np.int64 if self.longest_cycle < 2**62 else object)

    @cached_property
    def operator_times(self) -> Ints:
        """By operator and task, the time or CANNOT. Without a team, one row stands for everybody."""
        return np.array(self.rules.team.times if self.rules.team else [self.times], dtype=self.time_array.dtype)

    def next_load(self, ticks: int) -> int:
        """The shortest load from this one on that some operator's times can add up to, as far as their steps tell."""
        return min(-(-ticks // step) * step for step in self._load_steps) if self.is_staffed else ticks

    @cached_property
    def _load_steps(self) -> set[int]:
        of_operators = set(np.gcd.reduce(np.maximum(self.operator_times, 0), axis=1).tolist()) - {0}
        steps = {math.gcd(self.rules.walk, step) for step in of_operators or [0]}
        return {max(step // count, 1) for step in steps for count in range(1, self.parallel + 1)}

    def model_times(self) -> Floats:
        """The times by task and model, in ticks. They are not whole, so they may only steer a search."""
        return time_table(self.line).as_floats(self.ids) / float(self.scale.tick)

    @cached_property
    def station_of(self) -> Ints:
        """The station of each place."""
        return stations_of(np.arange(self.places, dtype=np.int64), self.stations)

    @cached_property
    def closures(self) -> Closures:
        return Closures(self.times, self.before, self.after, self.order)

    @property
    def ancestors(self) -> TransitiveClosure:
        return self.closures.ancestors

    @property
    def descendants(self) -> TransitiveClosure:
        return self.closures.descendants

    def permits(self, task: int) -> Bools:
        """Which places the task's own rules allow. The bend serves either leg; a straight line has no back."""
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
    def _permitted(self) -> dict[int, Bools]:
        return {task: self.permits(task) for task in self.rules.tied_tasks}

    @cached_property
    def windows(self) -> tuple[Ints, Ints]:
        """Each task's first and last place, given its own rules and those of its ancestors and descendants."""
        first = [0] * self.size
        last = [self.places - 1] * self.size
        choices = {task: np.flatnonzero(permitted) for task, permitted in self._permitted.items()}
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

    def loads(self, solution: Solution) -> Ints:
        """Each station's load, with walking."""
        places = solution.places
        stations = self.station_of[places]
        if self.is_staffed:
            loads = crews.slowest_work(self, solution)
        else:
            loads = np.zeros(self.stations, dtype=self.time_array.dtype)
            np.add.at(loads, stations, self.time_array)
        if self.rules.walk:
            on_both_legs = np.intersect1d(stations[places < self.stations], stations[places >= self.stations])
            loads[on_both_legs] += self.rules.walk
        if self.is_staffed:
            loads //= ints([max(len(crew), 1) for crew in solution.crews])
        return loads

    def move_count(self, solution: Solution) -> int:
        stations = self.station_of[solution.places].tolist()
        return sum(stations[task] != home for task, home in self.homes.items())

    def is_valid(self, solution: Solution) -> bool:
        """Whether the solution keeps precedence and every rule, in ticks. The checker has the last word."""
        return self._keeps_precedence(solution.places) and (not self.has_rules or self._keeps_rules(solution))

    @cached_property
    def _arcs(self) -> Ints:
        return ints([(other, task) for task, others in enumerate(self.before) for other in others]).reshape(-1, 2)

    def _keeps_precedence(self, places: Ints) -> bool:
        on_line = places.min() >= 0 and places.max() < self.places
        return bool(on_line and (places[self._arcs[:, 0]] <= places[self._arcs[:, 1]]).all())

    def _keeps_rules(self, solution: Solution) -> bool:
        rules, places = self.rules, solution.places
        stations = self.station_of[places].tolist()
        return (
            all(permitted[places[task]] for task, permitted in self._permitted.items())
            and all(len({stations[task] for task in group}) == 1 for group in rules.groups)
            and all(capacity.holds(stations) for capacity in rules.capacities)
            and (not self.is_staffed or crews.keeps_crews(self, solution))
            and (
                rules.peak is None or rules.peak.holds(places.tolist(), solution.crews or [(ANYBODY,)] * self.stations)
            )
            and (rules.max_moves is None or self.move_count(solution) <= rules.max_moves)
        )

    def balance(self, solution: Solution) -> Balance:
        """The solution in the line's own ids, with each leg in work order."""
        tasks_at: list[list[str]] = [[] for _ in range(places_in_u(self.stations))]
        for task in self.order:
            tasks_at[solution.places[task]].append(self.ids[task])
        bend = self.stations - 1
        others = [
            Station(front=tuple(tasks_at[station]), back=tuple(tasks_at[opposite(station, self.stations)]))
            for station in range(bend)
        ]
        balance = Balance(stations=(*others, Station(front=tuple(tasks_at[bend]))))
        return crews.with_crews(self, balance, solution.crews) if self.is_staffed else balance

    def solution_near(self, balance: Balance) -> Solution:
        """A solution that keeps precedence and follows `balance`, which may lack tasks or have other stations."""
        wanted: dict[str, int] = {}
        new_numbers = self._renumbered(len(balance.stations))
        for front, station in zip(new_numbers, balance.stations, strict=True):
            wanted |= dict.fromkeys(station.front, front)
            wanted |= dict.fromkeys(station.back, min(opposite(front, self.stations), self.places - 1))
        places = [0] * self.size
        for task in self.order:
            places[task] = max([wanted.get(self.ids[task], 0), *(places[other] for other in self.before[task])])
        return Solution(ints(places), crews.crews_near(self, balance, new_numbers) if self.is_staffed else ())

    def _renumbered(self, count: int) -> list[int]:
        """The stations of this problem that those of a balance correspond to."""
        if self.last_named_station:  # the rules hold a station to its number
            numbers = [min(number, self.stations - 1) for number in range(count)]
        else:  # if there are fewer stations now, squeeze the balance evenly
            numbers = [number * min(self.stations, count) // count for number in range(count)]
        if self.open_ended and self.rules.legs and count > self.last_named_station:
            numbers[-1] = self.stations - 1  # the bend serves either leg
        return numbers
