"""Which passes run on a cell: narrow ones that bisect on the limit, and ever wider ones until one is a proof."""

from collections.abc import Generator, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from hybrid.data.balance import Balance
from hybrid.engines.cell import settings
from hybrid.engines.cell.first_loops import first_loops
from hybrid.engines.cell.loops import LoopTables
from hybrid.engines.cell.recursion import Aim, Found, Pass, Plan, Recursion
from hybrid.engines.cell.roster import Roster
from hybrid.engines.core.first_fit import fit_at_a_short_cycle
from hybrid.engines.core.scheduler import Steps
from hybrid.problem.conversion import solution_near
from hybrid.problem.problem import Problem
from hybrid.problem.workplace_forms import Cell

_BYTES_A_STATE = 56  # beside one for each operator


class LoopSearch:
    """The best plan so far, and the least cycle that is not ruled out. Times are in the cell's ticks."""

    def __init__(self, problem: Problem, cell: Cell, start: Balance | None, lower: int, ceiling: int) -> None:
        self.cell = cell
        self.lower = lower
        self.ceiling = ceiling
        self.best: Plan | None = None
        self.first: Plan | None = None  # the one that took no search
        self._problem = problem
        self._start = start
        self._tables = LoopTables(problem, cell)
        self._roster = Roster(self._tables, start)
        self._unreported = 0.0  # work

    def start_quickly(self, any_will_do: bool) -> None:
        """Make sure that a large cell without tight rules has loops, however little time there is."""
        fill = partial(first_loops, self._tables, self._roster)
        self.first = fill(self.ceiling) if any_will_do else fit_at_a_short_cycle(fill, self.lower, self.ceiling)
        self.best = self.first

    def find_any(self) -> Steps:
        yield from self._take_start()
        for width in self._widths():
            if self.best or self.lower > self.ceiling:
                return
            found = yield from self._run(self._pass(Aim.CYCLE, self.ceiling, self.ceiling, width))
            self.best = found.plan
            if found.is_complete and not found.plan:
                self.lower = self.ceiling + 1

    def minimise_cycle(self, gap: float) -> Steps:
        yield from self._take_start()
        yield from self._bisect(Aim.CYCLE, self.lower, gap)

    def minimise_load(self, lower: int) -> Steps:
        """Within the same cycle. There is nothing to gain unless some machine can need just that cycle."""
        if self.best and (self.cell.needs == self.best.cycle).any():
            yield from self._bisect(Aim.LOAD, lower, 0.0)

    def minimise_walking(self) -> Steps:
        """Within the same cycle and largest load."""
        for width in self._widths(settings.PROOF_WIDTH):
            if not (best := self.best):
                return
            found = yield from self._run(self._pass(Aim.WALKING, best.largest_load, best.cycle, width))
            if found.plan and found.plan.walking <= best.walking:
                self.best = found.plan
            if found.is_complete:
                return

    def _bisect(self, aim: Aim, lower: int, gap: float) -> Steps:
        """A wide pass first tries just below the best, which settles all if it is complete."""

        def upper() -> int:
            if not self.best:
                return self.ceiling + 1
            return self.best.cycle if aim == Aim.CYCLE else self.best.largest_load

        for width in self._widths():
            hopeful = lower  # the least limit that has not failed at this width
            limit = self._next_limit(hopeful, upper()) if width == settings.FIRST_WIDTH else upper() - 1
            while hopeful <= limit < upper():
                if self.best and (upper() - lower) / upper() <= gap:
                    return
                need_limit = limit if aim == Aim.CYCLE or not self.best else self.best.cycle
                found = yield from self._run(self._pass(aim, limit, need_limit, width))
                self.best = found.plan or self.best
                if found.is_complete:
                    lower = upper() if found.plan else limit + 1
                    self.lower = lower if aim == Aim.CYCLE else self.lower
                hopeful = max(lower, hopeful if found.plan else limit + 1)
                if (upper() - hopeful) * settings.BISECTION_PARTS <= upper():
                    break
                limit = self._next_limit(hopeful, upper())
            if lower >= upper():
                return

    @staticmethod
    def _next_limit(low: int, high: int) -> int:
        """The middle, unless that is far above the low end, as a long limit allows very many loops."""
        stride = max(low // settings.LIMIT_GROWTH_PARTS, high // settings.BISECTION_PARTS)
        return min((low + high) // 2, low + stride)

    def _take_start(self) -> Steps:
        """A pass in which each workplace and each operator is held where the start has them."""
        if not self._start:
            return
        places = solution_near(self._problem, self._start).places[[tasks[0] for tasks in self.cell.tasks]]
        held = self._tables.permitted & (places[:, None] == np.arange(self._problem.places))
        pass_ = self._pass(Aim.CYCLE, self.ceiling, self.ceiling, settings.PROOF_WIDTH)
        tied_to = self._roster.tied_to
        at_home = {k: home for k, home in self._roster.homes.items() if home not in tied_to.values()}
        plan = (yield from self._run(replace(pass_, permitted=held, tied_to=at_home | tied_to))).plan
        if plan and (not self.best or plan.cycle <= self.best.cycle):
            self.best = plan

    def _pass(self, aim: Aim, load_limit: int, need_limit: int, width: int) -> Pass:
        return Pass(aim, load_limit, need_limit, width, self._tables.permitted, self._roster.tied_to)

    def _widths(self, width: int = settings.FIRST_WIDTH) -> Iterator[int]:
        most = settings.MEMORY_BYTES // ((self._problem.stations + 4) * (_BYTES_A_STATE + self._roster.size))
        while width < most:
            yield width
            width = max(settings.PROOF_WIDTH, settings.WIDTH_GROWTH * width)
        yield most

    def _run(self, pass_: Pass) -> Generator[float, None, Found]:
        """Small pieces of work are reported together, so that a small cell is solved within one step."""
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
