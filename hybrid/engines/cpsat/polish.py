"""CP-SAT on a few stations at a time, with all other tasks held where the best balance has them."""

import numpy as np

from hybrid.engines.core.incumbent import Board
from hybrid.engines.core.run import Run
from hybrid.engines.cpsat import constraints
from hybrid.engines.cpsat.invocation import Answer, run_solver
from hybrid.engines.cpsat.variables import OutOfTime, Variables, total
from hybrid.problem.problem import Ints, Problem


def polish_stations(board: Board, best: Ints, count: int, run: Run, rng: np.random.Generator) -> Answer:
    """Minimise the summed load above the target. The largest load alone would hide most steps forward."""
    problem, loads = board.problem, board.problem.loads(best)
    stations, target = _pick(loads, count, rng), int(loads.max()) - 1
    try:
        v = Variables(problem, _choices(problem, best, stations), best, lambda: run.left > 0)
        excesses = []
        for station, terms in constraints.balance_rules(v).items():
            excesses.append(excess := v.new(0, 1, lambda _: loads[station] > target))  # noqa: B023
            v.model.add(total(terms) <= target + excess)
    except OutOfTime:
        return Answer()
    v.model.minimize(sum(excesses))
    return run_solver(v, board, run, lambda places: board.offer(places, "cp_sat"), int(rng.integers(2**31)))


def _pick(loads: Ints, count: int, rng: np.random.Generator) -> list[int]:
    """A fullest station, and others that are the likelier the nearer they are and the more room they have."""
    fullest = int(rng.choice(np.flatnonzero(loads == loads.max())))
    idle = loads.max() - loads
    weights = (idle + 0.3 * idle.mean() + 1e-9) / (1.0 + np.abs(np.arange(len(loads)) - fullest)) ** 1.5
    weights[fullest] = 0
    if len(loads) <= count:
        return list(range(len(loads)))
    return [fullest, *rng.choice(len(loads), count - 1, replace=False, p=weights / weights.sum()).tolist()]


def _choices(problem: Problem, best: Ints, stations: list[int]) -> dict[int, list[int]]:
    """For each task at those stations, their places that lie between its neighbours who stay."""
    in_play = np.isin(problem.station_of, stations)
    choices = {}
    for task in np.flatnonzero(in_play[best]).tolist():
        low = max((best[other] for other in problem.before[task] if not in_play[best[other]]), default=0)
        high = min((best[other] for other in problem.after[task] if not in_play[best[other]]), default=problem.places)
        choices[task] = (low + np.flatnonzero((in_play & problem.permits(task))[low : high + 1])).tolist()
    return choices
