"""CP-SAT as engines of the scheduler. Each imports OR-Tools at its first step, which a quick solve never reaches."""

import math

import numpy as np

from hybrid.engines.core.incumbent import Cheapest, Incumbent
from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Steps
from hybrid.engines.cpsat import settings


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


def look_for_a_conflict(incumbent: Incumbent, run: Run, rng: np.random.Generator) -> Steps:
    """While there is no solution, ask whether the rules alone allow one."""
    seconds = settings.FIRST_RELAXATION_SECONDS
    while incumbent.solution is None:
        from hybrid.engines.cpsat.whole_line import solve_relaxation

        answer = solve_relaxation(incumbent, run.part(most=seconds), _seed(rng))
        yield answer.work
        if answer.optimal:
            return
        seconds *= 2


def polish(incumbent: Incumbent, run: Run, rng: np.random.Generator) -> Steps:
    """Polish a few stations of the best solution at a time: one more after a solve that ends in time, or else fewer."""
    from hybrid.engines.cpsat.polish import polish_stations

    count, (fewest, most) = settings.FIRST_POLISH_STATIONS, settings.POLISH_STATIONS
    while True:
        if start := incumbent.warm_start():
            run.steps["polish"] += 1
            answer = polish_stations(incumbent, start, count, run.part(most=settings.POLISH_SECONDS), rng)
            count = min(count + 1, most) if answer.optimal else max(count - 1, fewest)
            yield answer.work
        else:
            yield settings.WAITING_SECONDS


def _seed(rng: np.random.Generator) -> int:
    return int(rng.integers(2**31))


def lower_cost(cheapest: Cheapest, run: Run, rng: np.random.Generator, workers: int = 1) -> Steps:
    """Solve the whole line for its cost again and again, for longer each time. Alone, the first has all the time."""
    from hybrid.engines.cpsat.whole_line import solve_for_cost

    seconds, growth = (math.inf, 1) if run.method == "exact" else settings.COST_RESTARTS
    while settings.literals_of(cheapest.problem) <= settings.MOST_LITERALS:
        answer = solve_for_cost(cheapest, run.part(most=seconds), _seed(rng), workers)
        yield answer.work
        seconds *= 1 if answer.optimal or answer.infeasible else growth
