"""Among balances of one cycle, looks for one that runs more evenly. It is plain Python, and does little work.

A station's term is E exp(s * work), over the mix and the variation. The smaller the sum of the terms, the less
often some station is far above the cycle; see `plan_kernel.py`.
"""

import math
from collections.abc import Iterator
from itertools import islice, product

import numpy as np

from hybrid.problem.flow import variations_of
from hybrid.problem.judging import is_valid, loads_of
from hybrid.problem.places import Solution, ints, opposite, station_of
from hybrid.problem.problem import Problem

Move = tuple[tuple[int, int], ...]  # tasks with their new places

_MOST_MOVES = 2_500  # that are tried
_MOST_MODELS = 100
_MOST_PAIRS = 30_000  # of tasks that are looked at for a swap
_MOST_CHECKS = 100  # of the rules
_NEIGHBOURS = 24  # in time; a task is swapped only with these
_ROOMY_STATIONS = 6  # a task is shifted only to these
_LEAST_GAIN = 1e-6
_SHARPEST = 100  # divided by the cycle
_LARGEST_EXPONENT = 600


def run_more_evenly(problem: Problem, solution: Solution) -> Solution:
    """Return a valid solution with no longer a cycle. Each station has one operator, and all are alike."""
    descent = _Descent(problem, solution)
    for move in islice(descent.moves(), _MOST_MOVES):
        descent.try_move(move)
    return Solution(ints(descent.places))


class _Descent:
    def __init__(self, problem: Problem, solution: Solution) -> None:
        self.places: list[int] = solution.places.tolist()
        self._problem = problem
        self._loads: list[int] = loads_of(problem, solution).tolist()
        self._cycle = max(self._loads)
        self._checks = 0
        self._has_improved = True
        line = problem.line
        shares = np.array(list(line.shares.values()), float)
        if len(shares) > _MOST_MODELS:  # an even sample of the units stands for all their variants
            sample = np.searchsorted(np.cumsum(shares), (np.arange(_MOST_MODELS) + 0.5) / _MOST_MODELS)
            shares = np.bincount(sample, minlength=len(shares)) / _MOST_MODELS
        times = problem.model_times()[:, shares > 0] / max(self._cycle, 1)
        variances = (times * variations_of(problem)[:, None]) ** 2
        shares = shares[shares > 0]
        # This sharpness makes the bound on the slowest of that many normal times tightest.
        variance = ((times - (times @ shares)[:, None]) ** 2 + variances).sum(axis=0) @ shares / problem.stations
        self._sharpness = min(math.sqrt(2 * math.log(problem.stations + 1) / max(variance, 1e-12)), _SHARPEST)
        self._exponents = (self._sharpness * times + self._sharpness**2 / 2 * variances).tolist()
        self._shares = shares.tolist()
        self._tasks_at: list[set[int]] = [set() for _ in range(2 * problem.stations - 1)]
        for task, place in enumerate(self.places):
            self._tasks_at[place].add(task)
        self._terms = [self._judge(station)[1] for station in range(problem.stations)]

    def moves(self) -> Iterator[Move]:
        """Yield changes of leg, shifts and swaps that may fit the cycle, in passes until one has gained nothing."""
        problem, loads, times = self._problem, self._loads, self._problem.times
        pairs = 0
        while self._has_improved:
            self._has_improved = False
            roomy = sorted(range(problem.stations), key=loads.__getitem__)[:_ROOMY_STATIONS]
            for task in range(problem.size):
                for station in (self._station(task), *roomy):
                    if station == self._station(task) or loads[station] + times[task] <= self._cycle:
                        yield from (((task, place),) for place in self._open_places(task, station))
                for other in range(task + 1, min(task + _NEIGHBOURS, problem.size)):
                    pairs += 1
                    one, two = self._station(task), self._station(other)
                    if one != two and loads[two] + times[task] - times[other] <= self._cycle:
                        for there, here in product(self._open_places(task, two), self._open_places(other, one)):
                            yield (task, there), (other, here)
                if pairs > _MOST_PAIRS or self._checks >= _MOST_CHECKS:
                    return

    def try_move(self, move: Move) -> None:
        way_back = tuple((task, self.places[task]) for task, _ in move)
        stations = {station_of(place, self._problem.stations) for _, place in move + way_back}
        self._apply(move)
        judged = {station: self._judge(station) for station in stations}
        old_sum = sum(self._terms[station] for station in stations)
        is_better = sum(term for _, term in judged.values()) < old_sum * (1 - _LEAST_GAIN)
        if not (is_better and max(load for load, _ in judged.values()) <= self._cycle and self._is_valid(move)):
            self._apply(way_back)
            return
        for station, (load, term) in judged.items():
            self._loads[station] = load
            self._terms[station] = term
        self._has_improved = True

    def _station(self, task: int) -> int:
        return station_of(self.places[task], self._problem.stations)

    def _legs(self, station: int) -> list[int]:
        back = opposite(station, self._problem.stations)
        return [station, back] if station < back < self._problem.places else [station]

    def _open_places(self, task: int, station: int) -> list[int]:
        """Return where at the station the task may go. No leg is begun, as that would add a crossing."""
        legs = [place for place in self._legs(station) if self._tasks_at[place]] or [station]
        return [place for place in legs if place != self.places[task] and self._may_be_at(task, place)]

    def _may_be_at(self, task: int, place: int) -> bool:
        places, problem = self.places, self._problem
        follows = all(places[other] <= place for other in problem.before[task])
        return follows and all(place <= places[other] for other in problem.after[task])

    def _apply(self, move: Move) -> None:
        for task, place in move:
            self._tasks_at[self.places[task]].remove(task)
            self._tasks_at[place].add(task)
            self.places[task] = place

    def _judge(self, station: int) -> tuple[int, float]:
        """Return the station's load and its term."""
        legs = [tasks for place in self._legs(station) if (tasks := self._tasks_at[place])]
        walk = self._problem.rules.walk if len(legs) == 2 else 0
        logarithm = self._sharpness * (walk / max(self._cycle, 1) - 1)
        for tasks in legs:
            by_model = list(map(sum, zip(*(self._exponents[task] for task in tasks), strict=True)))
            top = max(by_model)
            logarithm += top + math.log(sum(p * math.exp(x - top) for p, x in zip(self._shares, by_model, strict=True)))
        load = walk + sum(self._problem.times[task] for tasks in legs for task in tasks)
        return load, math.exp(min(logarithm, _LARGEST_EXPONENT))

    def _is_valid(self, move: Move) -> bool:
        if not all(self._may_be_at(task, place) for task, place in move):
            return False
        self._checks += self._problem.has_rules
        return not self._problem.has_rules or is_valid(self._problem, Solution(ints(self.places)))
