"""Which passes run on a cell: narrow ones that bisect on the limit, and ever wider ones until one is a proof."""

from collections.abc import Generator, Iterator
from dataclasses import replace

import numpy as np

from hybrid.engines.cell import settings
from hybrid.engines.cell.incumbent import CellIncumbent
from hybrid.engines.cell.loops import LoopCosts
from hybrid.engines.cell.recursion import Aim, CellTeam, Found, LoopPass, Recursion
from hybrid.engines.core.bound import Bound
from hybrid.engines.core.scheduler import Steps
from hybrid.problem.judging import cost_of
from hybrid.problem.places import Solution

_BYTES_A_STATE = 56  # beside one for each operator
ENGINE = "dynamic_programming"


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
