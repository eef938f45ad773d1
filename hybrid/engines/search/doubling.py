"""Among the balances that are as good, finds one with few doubled stations, as each needs a second set of tools."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from hybrid.data.balance import Balance, doubled_stations
from hybrid.engines.core.run import Run
from hybrid.engines.search.question import Question
from hybrid.engines.search.shortest_cycle import find_shortest_cycle
from hybrid.problem.forms import Parallel
from hybrid.problem.problem import Problem

MOST_DOUBLING_TIME = 0.15  # of the whole time limit
_TIME_A_LIMIT = 0.4  # of the time that is left


def reduce_doubling(problem: Problem, balance: Balance, cycle: Fraction, run: Run) -> Balance:
    """Bisect on a limit to the doubled stations, with a short search for each limit."""
    too_few = _least_doubling(problem, problem.scale.cap(cycle)) - 1
    while run.left and (doubled := doubled_stations(balance)) > too_few + 1:
        limit = (too_few + doubled) // 2
        question = Question(with_doubling_limit(problem, limit), cycle, any_will_do=True, start=balance)
        if found := find_shortest_cycle(question, run.part(_TIME_A_LIMIT)).balance:
            balance = found
        else:
            too_few = limit
    return balance


def _least_doubling(problem: Problem, cycle: int) -> int:
    """Each task that exceeds the cycle needs a doubled station, and only so many of them fit into one."""
    too_long = sorted(time for time in problem.times if time > cycle)
    most_at_a_station = int(np.searchsorted(np.cumsum(too_long), problem.parallel * cycle, side="right"))
    return -(-len(too_long) // max(most_at_a_station, 1))


def with_doubling_limit(problem: Problem, limit: int) -> Problem:
    return replace(problem, rules=replace(problem.rules, parallel=Parallel(problem.parallel, limit)))
