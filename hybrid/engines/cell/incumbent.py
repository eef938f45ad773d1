"""The best loops of a cell so far, in the cell's own ticks, and quick first ones."""

import math
from fractions import Fraction
from functools import partial
from typing import Self

import numpy as np

from hybrid.engines.cell.loops import Loops, LoopTables, running_sums
from hybrid.engines.cell.recursion import CellTeam
from hybrid.engines.core.arithmetic import slowest_machine
from hybrid.engines.core.bound import Bound, exact_bound
from hybrid.engines.core.first_fit import fit_at_a_short_cycle
from hybrid.engines.core.incumbent import Incumbent
from hybrid.problem.judging import move_count
from hybrid.problem.places import Bools, Crew, Ints, Solution, zeros
from hybrid.problem.problem import Problem

_FIRST_REACH = 32  # workplaces; a longer loop is looked for only if somebody can walk this one


class CellIncumbent(Incumbent):
    """An incumbent for a cell. With a `longest_need` for the machines, the largest load counts as its cycle."""

    def __init__(
        self, problem: Problem, ceiling: int | None = None, any_will_do: bool = False, gap: float = 0,
        longest_need: int | None = None,
    ) -> None:  # fmt: skip
        self.tables = LoopTables(problem)
        cell = self.tables.cell
        super().__init__(problem, cell.longest if ceiling is None else min(ceiling, cell.longest), any_will_do, gap)
        self.tick = cell.tick
        self.longest_need = longest_need
        self._by_arithmetic = bound = self.bound
        if bound.kind == "rules" and bound.cycle:
            self._bounds = [Bound(cell.longest + 1, "rules")]
            return
        if problem.rules.machines and longest_need is None:
            self._by_arithmetic = bound = max(slowest_machine(problem), bound, key=lambda own: own.time_in(problem))
        self._bounds = [Bound(math.ceil(bound.time_in(problem) / cell.tick), bound.kind)]

    @classmethod
    def within(cls, problem: Problem, ceiling: Fraction | None, any_will_do: bool, gap: float) -> Self:
        assert problem.rules.cell
        return cls(problem, None if ceiling is None else ceiling // problem.rules.cell.tick, any_will_do, gap)

    def is_valid(self, solution: Solution) -> bool:
        return super().is_valid(solution) and self.tables.admit(solution)

    def loads_of(self, solution: Solution) -> Ints:
        loads = self.tables.loads(solution)
        return np.maximum(loads, self.tables.needs(solution)) if self.longest_need is None else loads

    @property
    def proof(self) -> Bound:
        least = min(self.bound.cycle, self.ceiling + 1) * self.tick
        if self.bound.kind == "rules" or self._by_arithmetic.time_in(self.problem) >= least:
            return self._by_arithmetic
        return exact_bound(self.problem, self.bound.cycle * self.tick, "search")


def offer_first_loops(incumbent: Incumbent) -> None:
    """Make sure that a large cell without tight rules has loops, however little time there is."""
    assert isinstance(incumbent, CellIncumbent)
    fill = partial(first_loops, incumbent.tables, CellTeam(incumbent.tables, None))
    lowest, highest = incumbent.lowest_useful, incumbent.target
    if not incumbent.closed and (found := fit_at_a_short_cycle(fill, lowest, highest)):
        incumbent.offer(found, "greedy")


def first_loops(tables: LoopTables, roster: CellTeam, cycle: int) -> Solution | None:
    """Return loops within the cycle that use only the front leg, or None if these do not serve the whole cell."""
    problem, cell = tables.problem, tables.cell
    unable = running_sums(~(cell.is_able & np.asarray(cell.needs <= cycle, dtype=np.bool_)).T)
    tied_at = {station: operator for operator, station in roster.tied_to.items()}
    is_free = np.array([operator not in roster.tied_to for operator in range(roster.size)])
    places = zeros(problem.size)
    crews: list[Crew] = [(tied_at[station],) if station in tied_at else () for station in range(problem.stations)]
    first = 0
    for station in range(problem.stations):
        operators = np.array(crews[station]) if crews[station] else np.flatnonzero(is_free)
        if first == tables.size or not len(operators):
            continue
        reach = _FIRST_REACH
        while True:
            loops = _fronts_from(tables, first, min(first + reach, tables.size))
            loads = loops.on_front(tables.manual)[:, operators] + tables.walking(loops)[:, None]
            can_walk: Bools = np.asarray((loads <= cycle) & (loops.on_front(unable)[:, operators] == 0), dtype=np.bool_)
            if first + reach >= tables.size or not can_walk[-1].any():
                break
            reach *= 2
        can_walk &= tables.keep_rules(loops, station, tables.permitted)[:, None]
        if not (chosen := _longest(tables, loops, operators, loads, can_walk)):
            continue
        row, column = chosen
        end, operator = int(loops.new_first[row]), int(operators[column])
        places[[task for tasks in cell.tasks[first:end] for task in tasks]] = station
        crews[station] = (operator,)
        is_free[operator] = not roster.has_team
        first = end
    solution = Solution(places, tuple(crews) if roster.has_team else ())
    most_moves = problem.rules.max_moves
    if first < tables.size or (most_moves is not None and move_count(problem, solution) > most_moves):
        return None
    return solution


def _fronts_from(tables: LoopTables, first: int, last_end: int) -> Loops:
    ends = np.arange(first + 1, last_end + 1)
    no_back = np.full(len(ends), tables.size)
    return Loops(0 * ends, np.full(len(ends), first), ends, no_back, no_back)


def _longest(tables: LoopTables, loops: Loops, operators: Ints, loads: Ints, can_walk: Bools) -> tuple[int, int] | None:
    """Return the row and column of the longest loop within the peak. The slowest who can walk it gets it."""
    for row in np.flatnonzero(can_walk.any(axis=1))[::-1].tolist():
        loop, columns = loops.where(np.array([row])), np.flatnonzero(can_walk[row])
        for column in columns[np.argsort(-loads[row, columns], kind="stable")].tolist():
            if tables.peak is None or tables.within_peak(loop, operators[column], tables.walking(loop))[0]:
                return row, column
    return None
