"""CP-SAT as engines of the scheduler. Each imports OR-Tools at its first step, which a quick solve never reaches."""

import math
from collections.abc import Generator, Sequence

import numpy as np

from hybrid.engines.core.cheapest import Cheapest
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Steps
from hybrid.engines.cpsat import settings
from hybrid.problem.solution import Solution


def solve_alone(incumbent: Incumbent, run: Run) -> Steps:
    """Solve the whole line once, with all the cores and all the time."""
    from hybrid.engines.cpsat.whole_line import solve_whole

    yield solve_whole(incumbent, run, _seed(run.rng), run.workers).work


def solve_with_restarts(incumbent: Incumbent, run: Run, rng: np.random.Generator) -> Steps:
    """Solve the whole line from the incumbent again and again, for longer each time."""
    from hybrid.engines.cpsat.whole_line import solve_whole

    seconds, growth = settings.TEAM_RESTARTS if incumbent.problem.rules.team else settings.WHOLE_LINE_RESTARTS
    while True:
        yield solve_whole(incumbent, run.part(most=seconds), _seed(rng)).work
        seconds *= growth


def look_for_a_clash(incumbent: Incumbent, run: Run, rng: np.random.Generator) -> Steps:
    """While there is no solution, ask whether the rules alone allow one."""
    seconds = settings.FIRST_OUTLINE_SECONDS
    while incumbent.solution is None:
        from hybrid.engines.cpsat.whole_line import solve_outline

        answer = solve_outline(incumbent, run.part(most=seconds), _seed(rng))
        yield answer.work
        if answer.optimal:
            return
        seconds *= 2


class Polisher:
    """The polish of a few stations at a time: one more after a solve that ended in time, and one fewer otherwise."""

    def __init__(self, incumbent: Incumbent, run: Run, rng: np.random.Generator) -> None:
        self._incumbent = incumbent
        self._run = run
        self._rng = rng
        self._count = settings.FIRST_POLISH_STATIONS

    def polish(self, start: Solution, faulty: Sequence[int] = ()) -> Generator[float, None, Solution]:
        from hybrid.engines.cpsat.polish import polish_stations

        fewest, most = settings.POLISH_STATIONS
        run = self._run.part(most=settings.POLISH_SECONDS)
        solution, answer = polish_stations(self._incumbent, start, [*faulty], self._count, run, self._rng)
        self._count = min(self._count + 1, most) if answer.optimal else max(self._count - 1, fewest)
        yield answer.work
        return solution


def polish(incumbent: Incumbent, run: Run, rng: np.random.Generator) -> Steps:
    """Polish the best solution again and again."""
    polisher = Polisher(incumbent, run, rng)
    while True:
        if start := incumbent.warm_start():
            run.steps["polish"] += 1
            yield from polisher.polish(start)
        else:
            yield settings.WAITING_SECONDS


def _seed(rng: np.random.Generator) -> int:
    return int(rng.integers(2**31))


def lower_cost(cheapest: Cheapest, run: Run, rng: np.random.Generator, workers: int = 1) -> Steps:
    """Solve the whole line for its cost again and again, for longer each time. Alone, the first has all the time."""
    from hybrid.engines.cpsat.costs import solve_for_cost

    seconds, growth = (math.inf, 1) if run.method == "exact" else settings.COST_RESTARTS
    while settings.literals_of(cheapest.problem) <= settings.MOST_LITERALS:
        answer = solve_for_cost(cheapest, run.part(most=seconds), _seed(rng), workers)
        yield answer.work
        seconds *= 1 if answer.optimal or answer.infeasible else growth
