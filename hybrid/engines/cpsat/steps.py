"""CP-SAT as engines of the scheduler. Each imports OR-Tools at its first step, which a quick solve never reaches."""

import numpy as np

from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Steps
from hybrid.engines.cpsat import settings


def solve_alone(incumbent: Incumbent, run: Run) -> Steps:
    """Solve the whole line once, with all the cores and all the time."""
    from hybrid.engines.cpsat.whole_line import solve_whole

    yield solve_whole(incumbent, run, _seed(run.rng), run.workers).work


def solve_with_restarts(incumbent: Incumbent, run: Run, rng: np.random.Generator) -> Steps:
    """Solve the whole line from the incumbent again and again, for twice as long each time."""
    from hybrid.engines.cpsat.whole_line import solve_whole

    seconds = settings.FIRST_WHOLE_LINE_SECONDS
    while True:
        yield solve_whole(incumbent, run.part(most=seconds), _seed(rng)).work
        seconds *= 2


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


def polish(incumbent: Incumbent, run: Run, rng: np.random.Generator) -> Steps:
    """Polish a few stations at a time: one more after a solve that ended in time, and one fewer otherwise."""
    while incumbent.solution is None:
        yield settings.WAITING_SECONDS
    from hybrid.engines.cpsat.polish import polish_stations

    fewest, most = settings.POLISH_STATIONS
    count = settings.FIRST_POLISH_STATIONS
    while True:
        answer = polish_stations(incumbent, incumbent.solution, count, run.part(most=settings.POLISH_SECONDS), rng)
        count = min(count + 1, most) if answer.optimal else max(count - 1, fewest)
        yield answer.work


def _seed(rng: np.random.Generator) -> int:
    return int(rng.integers(2**31))
