"""The loops that one station of a cell can take, many at once, and what each costs.

The workplaces from `first` to before `end` are unserved. A loop takes some from the start of that stretch as its
front, and some from its end as its back. So any sum over a loop is two differences of running sums.
"""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid.engines.cell.settings import TOLERANCE
from hybrid.problem.forms import Capacity
from hybrid.problem.places import Bools, Floats, Ints, Solution, ints, opposite, whole_numbers, zeros
from hybrid.problem.problem import Problem


class Loops(NamedTuple):
    """The front is from `first` to before `new_first`, and the back from `new_end` to before `end`."""

    state: Ints  # the one that each loop starts from
    first: Ints
    new_first: Ints
    new_end: Ints
    end: Ints

    def where(self, chosen: Bools | Ints) -> "Loops":
        return Loops(*(column[chosen] for column in self))

    def on_front(self, running: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(running[self.new_first] - running[self.first])

    def on_back(self, running: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(running[self.end] - running[self.new_end])

    def total(self, running: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(self.on_front(running) + self.on_back(running))

    @property
    def is_empty(self) -> Bools:
        return np.asarray((self.first == self.new_first) & (self.new_end == self.end))


def running_sums(values: NDArray[Any]) -> NDArray[Any]:
    """Return the running sums along the first axis, from 0."""
    sums = np.cumsum(values, axis=0)
    return np.concatenate([np.zeros_like(sums[:1]), sums])


def each_between(low: Ints, high: Ints) -> tuple[Ints, Ints]:
    """Return every whole number from each `low` to its `high`, with the index of the pair that it belongs to."""
    counts = np.maximum(high - low + 1, 0)
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner] + low[owner]


def _maxima_of_spans(values: Ints) -> Ints:
    """Return a sparse table along the last axis. Row k has the maxima of 2 ** (k - 1) values, and row 0 of none."""
    rows = [np.concatenate([values, values[:, :1] * 0], axis=1)]
    for k in range(values.shape[1].bit_length() - 1):
        rows.append(np.maximum(rows[-1], np.roll(rows[-1], -(1 << k), axis=1)))
    return np.array([rows[0] * 0, *rows])


def _round_trip(loops: Loops, along: Ints, across: NDArray[Any], kinds: Ints) -> Ints:
    """Return what it takes to go along the front, across to the back, along that, and back to the start.

    `along` has the sums from the first stop to each, and `across` the way from each kind of stop to each.
    """
    has_front, has_back = loops.new_first > loops.first, loops.end > loops.new_end
    # A leg that is missing shrinks to a point at the near end of the other.
    front_start = np.where(has_front, loops.first, np.where(has_back, loops.new_end, 0))
    front_end = np.where(has_front, loops.new_first - 1, front_start)
    back_start = np.where(has_back, loops.new_end, front_end)
    back_end = np.where(has_back, loops.end - 1, front_end)
    over = (has_front & has_back) * across[kinds[front_end], kinds[back_start]]
    home = (has_front | has_back) * across[kinds[back_end], kinds[front_start]]
    return np.asarray(along[front_end] - along[front_start] + along[back_end] - along[back_start] + over + home)


class LoopTables:
    """Running sums over the workplaces. Floats are parts of the longest cycle, and only narrow down the loops."""

    def __init__(self, problem: Problem) -> None:
        assert problem.rules.cell
        self.problem = problem
        self.cell = cell = problem.rules.cell
        self.size = len(cell.tasks)
        self.manual = running_sums(cell.manual.T)  # by workplace and operator
        self.model_times = running_sums(cell.model_times.transpose(1, 0, 2))
        self.peak = None if problem.line.rules.peak is None else problem.line.rules.peak // cell.tick
        self.path = running_sums(np.append(np.diagonal(cell.steps, 1), 0))  # from the first workplace to each
        self.rough_manual = np.where(cell.is_able, self.rough(cell.manual), np.inf)
        self.least_work = running_sums(np.nan_to_num(self.rough_manual.min(axis=0), posinf=0))
        self.rough_path = self.rough(self.path)
        # A leg from a to before b takes at least _ends[b] - _starts[a].
        self._starts = self.least_work + self.rough_path
        self._ends = self.least_work + np.append(0, self.rough_path[:-1])
        self._longest_needs = _maxima_of_spans(cell.needs)
        self.permitted = np.ones((self.size, problem.places), dtype=np.bool_)  # by workplace and place
        self._workplace_of = {task: k for k, tasks in enumerate(cell.tasks) for task in tasks}
        self._first_tasks = [tasks[0] for tasks in cell.tasks]
        for task in problem.rules.tied_tasks:
            self.permitted[self._workplace_of[task]] &= problem.permits(task)
        self._groups = [(self._sums(dict.fromkeys(group, 1)), len(group)) for group in problem.rules.groups]
        self._capacities = [(*self._uses(capacity), capacity.limit) for capacity in problem.rules.capacities]

    def rough(self, ticks: Ints | int) -> Floats:
        return np.asarray(ticks / max(self.cell.longest, 1), dtype=float)

    def _sums(self, amounts: dict[int, int]) -> Ints:
        by_workplace = [0] * self.size
        for task, amount in amounts.items():
            by_workplace[self._workplace_of[task]] += amount
        return running_sums(whole_numbers(by_workplace, sum(by_workplace)))

    def _uses(self, capacity: Capacity) -> tuple[Ints, list[tuple[Ints, int]]]:
        """Return the sums of the tasks' own amounts, and for each kind the sums of its tasks and its amount."""
        own = {task: amount for task, amount in capacity.amounts.items() if task not in capacity.kinds}
        tasks_of_kind: dict[str, list[int]] = {}
        for task, kind in capacity.kinds.items():
            tasks_of_kind.setdefault(kind, []).append(task)
        kinds = [(self._sums(dict.fromkeys(tasks, 1)), capacity.amounts[tasks[0]]) for tasks in tasks_of_kind.values()]
        return self._sums(own), kinds

    def moves_if_at(self, station: int) -> Ints:
        """Return the sums of the tasks that would move if they were at this station."""
        return self._sums({task: 1 for task, home in self.problem.homes if home != station})

    def moves_if_after(self, station: int) -> Ints:
        """Return the sums of the tasks that must move if they are left to a later station."""
        stations = range(station + 1, self.problem.stations)
        return self._sums({task: 1 for task, home in self.problem.homes if home not in stations})

    def most_loops(self, limit: int) -> int:
        """Return about the most loops that one state can have."""
        reach = np.searchsorted(self._ends, self._starts + self.rough(limit)) - np.arange(self.size + 1)
        longest_leg = int(reach.max()) + 1
        return longest_leg * (longest_leg // 2 + 1 if self.problem.layout == "u" else 1)

    def candidates(self, station: int, first: Ints, end: Ints, limit: int) -> Loops:
        """Return the loops that may be within the limit, and that leave no more work than the later stations can do."""
        later = self.problem.stations - 1 - station
        if not later:
            return Loops(np.arange(len(first)), first, end, end, end)
        room = float(self.rough(limit)) + TOLERANCE
        farthest = np.searchsorted(self._ends, self._starts[first] + room, side="right") - 1
        state, new_first = each_between(first, np.clip(farthest, first, end))
        first, end = first[state], end[state]
        left = room - np.where(new_first > first, self._ends[new_first] - self._starts[first], 0)
        lowest = np.clip(np.searchsorted(self._starts, self._ends[end] - left), new_first, end)
        highest = np.searchsorted(self.least_work, self.least_work[new_first] + later * room, side="right") - 1
        front, new_end = each_between(lowest if self.problem.layout == "u" else end, np.minimum(highest, end))
        return Loops(state[front], first[front], new_first[front], new_end, end[front])

    def keep_rules(self, loops: Loops, station: int, permitted: Bools) -> Bools:
        """Return which loops keep the rules that hold whoever walks them."""
        kept = loops.on_front(running_sums(~permitted[:, station])) == 0
        if self.problem.layout == "u":
            kept &= loops.on_back(running_sums(~permitted[:, opposite(station, self.problem.stations)])) == 0
        for members, size in self._groups:
            kept &= loops.total(members) % size == 0
        for own, kinds, limit in self._capacities:
            kept &= loops.total(own) + sum(amount * (loops.total(tasks) > 0) for tasks, amount in kinds) <= limit
        return np.asarray(kept, dtype=np.bool_)

    def walking(self, loops: Loops) -> Ints:
        """Return the time of each loop that is not spent on tasks: its walk, and its setups."""
        time = _round_trip(loops, self.path, self.cell.steps, np.arange(self.size))
        for own in self.cell.setups:
            in_tasks = Loops(loops.state, *(own.starts[ends] for ends in loops[1:]))
            steps = _round_trip(in_tasks, own.forward, own.backward, own.kinds) + in_tasks.total(own.turns)
            time = time + own.weight * steps.astype(time.dtype)
        return time

    def longest_need(self, loops: Loops, operator: int | Ints) -> Ints:
        """Return the longest time that a machine on each loop needs with this operator, or with that of each."""
        table = self._longest_needs
        longest = []
        for first, end in ((loops.first, loops.new_first), (loops.new_end, loops.end)):
            row = np.frexp(end - first)[1]  # two spans of this row cover the leg
            longest.append(np.maximum(table[row, operator, first], table[row, operator, end - ((1 << row) >> 1)]))
        return np.asarray(np.maximum(*longest))

    def within_peak(self, loops: Loops, operator: int, walking: Ints) -> Bools:
        times = self.model_times[:, operator]
        return np.asarray(loops.on_front(times).max(axis=1) + loops.on_back(times).max(axis=1) + walking <= self.peak)

    def places_in(self, solution: Solution) -> Ints:
        """Return the place of each workplace."""
        return solution.places[self._first_tasks]

    def loops_in(self, solution: Solution) -> tuple[Loops, Ints]:
        """Return the loop of each station, and its operator."""
        places, stations = self.places_in(solution), np.arange(self.problem.stations)
        first, new_first = np.searchsorted(places, [stations, stations + 1])
        backs = opposite(stations, len(stations))
        new_end, end = np.maximum(np.searchsorted(places, [backs, backs + 1]), new_first)
        operators = [crew[0] if crew else 0 for crew in solution.crews] or [0] * len(stations)
        return Loops(stations, first, new_first, new_end, end), ints(operators)

    def loads(self, solution: Solution) -> Ints:
        loops, operators = self.loops_in(solution)
        return np.asarray(loops.total(self.manual)[loops.state, operators] + self.walking(loops))

    def needs(self, solution: Solution) -> Ints:
        """Return the longest time that a machine of each station needs."""
        return self.longest_need(*self.loops_in(solution))

    def admit(self, solution: Solution) -> bool:
        """Return whether each workplace has one place, the loops do not cross, and each keeps within the peak."""
        if (np.diff(solution.places[self.problem.order]) < 0).any() or any(
            solution.places[tasks[0]] != solution.places[tasks[-1]] for tasks in self.cell.tasks
        ):
            return False
        loops, operators = self.loops_in(solution)
        walking = self.walking(loops)
        return self.peak is None or all(
            self.within_peak(loops.where(np.array([k])), operators[k], walking[k])[0] for k in loops.state
        )


class LoopCosts:
    """A leg pays for the arcs that leave it, and for each of its labels that a later workplace has too."""

    def __init__(self, problem: Problem) -> None:
        cell, cost = problem.rules.cell, problem.rules.cost
        assert cell and cost
        self._cost = cost
        self._homes = problem.rules.team.homes if problem.rules.team else {}
        workplace_of = {task: k for k, tasks in enumerate(cell.tasks) for task in tasks}
        # What a leg would pay for each workplace alone, and what it saves for each pair of them that it holds.
        alone, pairs = zeros(len(cell.tasks) + 1), zeros(len(cell.tasks) + 1, len(cell.tasks) + 1)
        links = [(workplace_of[a], workplace_of[b], cost.arc_weight) for a, b in cost.arcs]
        for tasks, weight in cost.labels:
            holders = sorted({workplace_of[task] for task in tasks})
            links += [(one, two, weight) for one, two in pairwise(holders)]
        for one, two, weight in links:
            alone[one + 1] += weight
            pairs[one, two + 1] += weight
        within = np.cumsum(np.cumsum(pairs[::-1], axis=0)[::-1], axis=1)
        self._of_legs = np.cumsum(alone) - np.cumsum(alone)[:, None] - within  # by first workplace, and end
        by_station = cost.crossing_weight + cost.transfer_weight
        self.most = int(alone.sum()) + cost.move_weight * problem.size + by_station * problem.stations

    def of_loops(self, loops: Loops, moves: Ints, operator: int, station: int) -> Ints:
        cost = self._cost
        crosses = (loops.new_first > loops.first) & (loops.end > loops.new_end)
        of_legs = self._of_legs[loops.first, loops.new_first] + self._of_legs[loops.new_end, loops.end]
        transfers = cost.transfer_weight * (self._homes.get(operator, station) != station)
        return np.asarray(of_legs + cost.crossing_weight * crosses + cost.move_weight * moves + transfers)
