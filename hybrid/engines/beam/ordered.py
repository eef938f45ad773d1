"""Beam search for a straight line with setups, on which every unit gets every task.

A station is filled task by task. Its state is the set of the tasks that are placed, its first and its last task, and
its load. Once it is closed, only the set matters. A pass that has cut no state and found no balance is a proof.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid.engines.beam import settings
from hybrid.engines.core.bound import Bound
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.scheduler import Steps
from hybrid.problem.places import Bools, Floats, Ints, Solution, ints, zeros
from hybrid.problem.problem import Problem


def suits_ordered_beam(problem: Problem) -> bool:
    setups = problem.rules.setups
    is_plain = problem.size <= settings.MOST_ORDERED_TASKS and problem.within(settings.ORDERED_HOLDS_FOR)
    return bool(setups and is_plain and not setups.turn and setups.groups.all() and len(setups.groups) == 1)


def search_in_order(incumbent: Incumbent, rng: np.random.Generator) -> Steps:
    """Run passes for a cycle below the best, from either end of the line. They widen while they fail."""
    problem, width = incumbent.problem, float(settings.FIRST_ORDERED_WIDTH)
    while True:
        cycle = incumbent.target
        pass_ = _Pass(problem, cycle, int(width), rng)
        if solution := (yield from pass_.run(incumbent)):
            incumbent.offer(solution, "beam")
        elif pass_.is_complete:
            incumbent.prove(Bound(min(cycle + 1, incumbent.cycle), "search"), "beam")
        elif cycle == incumbent.target:
            width = min(settings.ORDERED_WIDTH_GROWTH * width, settings.MOST_ORDERED_CELLS / problem.size)
        yield 0.0


class _States(NamedTuple):
    sets: Ints  # by state and word
    first: Ints  # in the open station; the number of tasks stands for none
    last: Ints
    load: Ints
    work: Ints  # of all the tasks that are placed
    worth: Floats  # the sum of their prices
    node: Ints  # in the tree of all steps

    def where(self, chosen: Bools | Ints) -> "_States":
        return _States._make(column[chosen] for column in self)


class _Pass:
    def __init__(self, problem: Problem, cycle: int, width: int, rng: np.random.Generator) -> None:
        setups = problem.rules.setups
        assert setups
        self.is_complete = True
        self._problem, self._cycle, self._width = problem, cycle, width
        self._is_reversed = rng.random() < 0.5
        steps = setups.weights[0] * ints(setups.steps[:, setups.kinds[:, None], setups.kinds])
        self._forward, self._backward = np.pad(steps.mT if self._is_reversed else steps, ((0, 0), (0, 1), (0, 1)))
        tasks, closures = np.arange(problem.size), problem.closures
        self._bits = zeros(problem.size, (problem.size + 63) // 64)
        self._bits[tasks, tasks >> 6] = 1 << (tasks & 63)
        self._earlier = (closures.descendants if self._is_reversed else closures.ancestors).sets
        self._work_after = ints((closures.ancestors if self._is_reversed else closures.descendants).work)
        self._hashes = rng.integers(2**62, size=self._bits.shape[1] + 2) | 1
        # A state is better if the long tasks are behind it, and those that much work waits for.
        times = problem.time_array
        of_length, of_position, noise = (10 ** rng.uniform(*own) for own in settings.ORDERED_PRICE_EXPONENTS)
        hardness = of_length * times / cycle + of_position * self._work_after / problem.total
        self._prices = times * (hardness + noise * rng.random(problem.size))
        self._tree: list[NDArray[np.int32]] = [np.zeros((1, 3), dtype=np.int32)]  # a parent, a task and a station
        self._nodes = 1

    def run(self, incumbent: Incumbent) -> Generator[float, None, Solution | None]:
        problem, cycle = self._problem, self._cycle
        none = ints([problem.size])
        closed = _States(0 * self._bits[:1], none, none, zeros(1), zeros(1), np.zeros(1), zeros(1))
        for station in range(problem.stations):
            least_work = problem.total - (problem.stations - 1 - station) * cycle
            due = np.bitwise_or.reduce(self._bits[self._work_after > problem.total - least_work])
            states, closing = closed, []
            while len(states.load):
                yield (
                    settings.SECONDS_AN_ORDERED_STEP
                    + settings.SECONDS_AN_ORDERED_CELL * len(states.load) * problem.size
                )
                if incumbent.target < cycle:
                    self.is_complete = False
                    return None
                states = self._children(states, station, least_work)
                fits = states.load + self._backward[states.last, states.first] <= cycle
                closing.append(states.where(fits & (states.work >= least_work) & ~(due & ~states.sets).any(axis=1)))
            closed = _States._make(map(np.concatenate, zip(*closing, strict=True)))
            if not len(closed.load):
                break
            if closed.work.max() == problem.total:
                return self._solution(closed.node[closed.work.argmax()], station + 1)
            empty = np.full_like(closed.load, problem.size)
            closed = self._best_of(closed._replace(first=empty, last=empty, load=0 * empty))
        return None

    def _children(self, states: _States, station: int, least_work: int) -> _States:
        """Return the best states with one task more in the open station, which can still reach the least work."""
        times, is_ready = self._problem.time_array, np.ones((len(states.load), self._problem.size), dtype=np.bool_)
        for sets, earlier, bits in zip(states.sets.T, self._earlier.T, self._bits.T, strict=True):
            is_ready &= sets[:, None] & (earlier | bits) == earlier
        rows, tasks = np.nonzero(is_ready)
        load = states.load[rows] + times[tasks] + self._forward[states.last[rows], tasks]
        work = states.work[rows] + times[tasks]
        kept = (load <= self._cycle) & (work + self._cycle - load >= least_work)
        rows, tasks = rows[kept], tasks[kept]
        first = np.where(states.load[rows] > 0, states.first[rows], tasks)
        sets, worth = states.sets[rows] | self._bits[tasks], states.worth[rows] + self._prices[tasks]
        children = self._best_of(_States(sets, first, tasks, load[kept], work[kept], worth, states.node[rows]))
        self._tree.append(np.column_stack([children.node, children.last, 0 * children.last + station]).astype(np.int32))
        self._nodes += len(children.node)
        return children._replace(node=np.arange(self._nodes - len(children.node), self._nodes))

    def _best_of(self, states: _States) -> _States:
        """Return each state once, with its least load, and no more states than the width."""
        keys = np.column_stack([states.sets, states.first, states.last])
        order = np.lexsort((states.load, keys @ self._hashes))
        is_new = np.ones(len(order), dtype=np.bool_)
        is_new[1:] = np.diff(keys[order], axis=0).any(axis=1)
        order = order[is_new]
        if len(order) > self._width:
            self.is_complete = False
            scores = (states.load - states.work - states.worth)[order]
            order = order[np.argpartition(scores, self._width)[: self._width]]
        return states.where(order)

    def _solution(self, node: int, stations: int) -> Solution:
        tree, places, order = np.concatenate(self._tree), zeros(self._problem.size), []
        while node:
            node, task, station = tree[node].tolist()
            places[task] = stations - 1 - station if self._is_reversed else station
            order.append(task)
        return Solution(places, order=ints(order if self._is_reversed else order[::-1]))
