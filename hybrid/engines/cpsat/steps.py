"""CP-SAT as engines of the scheduler. It is imported at their first step, which a quick solve never reaches."""

import numpy as np

from hybrid.engines.core.incumbent import Board
from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Steps


def exact(board: Board, run: Run) -> Steps:
    """All cores and all the time for the whole line."""
    from hybrid.engines.cpsat.whole_line import solve_whole

    yield solve_whole(board, run, _seed(run.rng), run.workers).work


def whole_line(board: Board, run: Run, rng: np.random.Generator) -> Steps:
    """Start again from the best balance, for twice as long each time."""
    from hybrid.engines.cpsat.whole_line import solve_whole

    seconds = 0.5
    while True:
        yield solve_whole(board, run.part(most=seconds), _seed(rng)).work
        seconds *= 2


def outline(board: Board, run: Run, rng: np.random.Generator) -> Steps:
    """While there is no balance, ask whether the rules alone allow one."""
    seconds = 1.0
    while board.places is None:
        from hybrid.engines.cpsat.whole_line import solve_outline

        answer = solve_outline(board, run.part(most=seconds), _seed(rng))
        yield answer.work
        if answer.optimal:
            return
        seconds *= 2


def few_stations(board: Board, run: Run, rng: np.random.Generator) -> Steps:
    """Take more stations after a part that was solved in time, and fewer after one that was not."""
    while board.places is None:
        yield 0.005
    from hybrid.engines.cpsat.polish import polish_stations

    count = 4
    while True:
        answer = polish_stations(board, board.places, count, run.part(most=0.2), rng)
        count = min(count + 1, 12) if answer.optimal else max(count - 1, 2)
        yield answer.work


def _seed(rng: np.random.Generator) -> int:
    return int(rng.integers(2**31))
