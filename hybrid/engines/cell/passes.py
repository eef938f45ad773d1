"""The search of a cell, in its own ticks: quick first loops, and then ever wider passes until one is a proof."""

import math
from collections.abc import Generator, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Self

import numpy as np

from hybrid.engines.cell import settings
from hybrid.engines.cell.loops import LoopCosts, Loops, LoopTables, running_sums
from hybrid.engines.cell.recursion import Aim, CellTeam, Found, LoopPass, Recursion
from hybrid.engines.core.arithmetic import slowest_machine
from hybrid.engines.core.bound import Bound, exact_bound
from hybrid.engines.core.first_fit import fit_at_a_short_cycle
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.scheduler import Steps
from hybrid.problem.judging import cost_of, move_count
from hybrid.problem.places import Bools, Crew, Ints, Solution, zeros
from hybrid.problem.problem import Problem

_FIRST_REACH = 32  # workplaces; a longer loop is looked for only if somebody can walk this one
_BYTES_A_STATE = 56  # beside one for each operator
ENGINE = "dynamic_programming"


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
    fill = partial(_first_loops, incumbent.tables, CellTeam(incumbent.tables, None))
    lowest, highest = incumbent.lowest_useful, incumbent.target
    if not incumbent.closed and (found := fit_at_a_short_cycle(fill, lowest, highest)):
        incumbent.offer(found, "greedy")


def _first_loops(tables: LoopTables, roster: CellTeam, cycle: int) -> Solution | None:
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


class LoopSearch:
    def __init__(self, incumbent: CellIncumbent) -> None:
        self._incumbent = incumbent
        self._tables = incumbent.tables
        self._roster = CellTeam(self._tables, incumbent.draft)
        self._unreported = 0.0  # work

    def minimise(self) -> Steps:
        """Bisect on the incumbent's cycle. A wide pass first tries just below the best, which may settle all."""
        incumbent = self._incumbent
        yield from self._staff_the_draft()
        for width in self._widths():
            hopeful = incumbent.lowest_useful  # the least limit that has not failed at this width
            limit = self._next_limit(hopeful) if width == settings.FIRST_WIDTH else incumbent.target
            while hopeful <= limit <= incumbent.target and not incumbent.closed:
                solution, is_complete = yield from self._run(self._pass(limit, width))
                if solution:
                    incumbent.offer(solution, ENGINE)
                if is_complete:
                    incumbent.prove(Bound(min(limit + 1, incumbent.cycle), "search"), ENGINE)
                hopeful = max(incumbent.lowest_useful, hopeful if solution else limit + 1)
                if (incumbent.cycle - hopeful) * settings.BISECTION_PARTS <= incumbent.cycle:
                    break
                limit = self._next_limit(hopeful)

    def minimise_walking(self, found: list[Solution]) -> Steps:
        """Append the loops with the least walking that each pass finds within the incumbent's cycle."""
        for width in self._widths(settings.PROOF_WIDTH):
            pass_ = replace(self._pass(self._incumbent.cycle, width), aim=Aim.WALKING)
            solution, is_complete = yield from self._run(pass_)
            found += [solution] if solution else []
            if is_complete:
                return

    def minimise_cost(self, found: list[Solution], bounds: list[int]) -> Steps:
        """Append ever cheaper loops within the ceiling, and their cost once it is proven. Then bisect on the cycle."""
        incumbent, problem = self._incumbent, self._tables.problem
        costs = LoopCosts(problem)

        def rank(solution: Solution) -> tuple[int, int]:
            return cost_of(problem, solution), int(incumbent.loads_of(solution).max())

        def search(limit: int, width: int) -> Generator[float, None, bool]:
            solution, is_complete = yield from self._run(replace(self._pass(limit, width), aim=Aim.COST, costs=costs))
            found.append(min(filter(None, (found[-1], solution)), key=rank))
            return is_complete

        found.append(min(found, key=rank))
        for width in self._widths():
            if (yield from search(incumbent.ceiling, width)):
                bounds.append(rank(found[-1])[0])
                break
        too_short = incumbent.bound.cycle - 1
        while (cycle := rank(found[-1])[1]) > too_short + 1:
            yield from search(limit := (too_short + cycle) // 2, width)
            too_short = limit if rank(found[-1])[1] > limit else too_short

    def _next_limit(self, low: int) -> int:
        """Return the middle between this and the best, unless that is far up, as a long limit allows many loops."""
        high = self._incumbent.cycle
        stride = max(low // settings.LIMIT_GROWTH_PARTS, high // settings.BISECTION_PARTS)
        return min((low + high) // 2, low + stride)

    def _staff_the_draft(self) -> Steps:
        """Run a pass that holds each workplace and each operator where the draft has them, and fills in the rest."""
        incumbent, tables, tied_to = self._incumbent, self._tables, self._roster.tied_to
        if incumbent.draft and not incumbent.is_valid(incumbent.draft):
            held = tables.permitted & (tables.places_in(incumbent.draft)[:, None] == np.arange(tables.problem.places))
            at_home = {k: home for k, home in self._roster.homes.items() if home not in tied_to.values()}
            pass_ = replace(
                self._pass(incumbent.ceiling, settings.PROOF_WIDTH), permitted=held, tied_to=at_home | tied_to
            )
            if solution := (yield from self._run(pass_)).solution:
                incumbent.offer(solution, ENGINE)

    def _pass(self, limit: int, width: int) -> LoopPass:
        need = self._incumbent.longest_need
        aim, need = (Aim.CYCLE, limit) if need is None else (Aim.LOAD, need)
        return LoopPass(aim, limit, need, width, self._tables.permitted, self._roster.tied_to)

    def _widths(self, width: int = settings.FIRST_WIDTH) -> Iterator[int]:
        most = settings.MEMORY_BYTES // ((self._tables.problem.stations + 4) * (_BYTES_A_STATE + self._roster.size))
        while width < most:
            yield width
            width = max(settings.PROOF_WIDTH, settings.WIDTH_GROWTH * width)
        yield most

    def _run(self, pass_: LoopPass) -> Generator[float, None, Found]:
        """Run a pass. Small pieces of work are reported together, so that a small cell is solved within one step."""
        steps = Recursion(self._tables, self._roster, pass_).run()
        while True:
            try:
                self._unreported += next(steps)
            except StopIteration as end:
                found: Found = end.value
                return found
            if self._unreported >= settings.STEP_SECONDS:
                yield self._unreported
                self._unreported = 0.0
