"""When rebalancing: among balances of the same cycle, one that moves few tasks."""

from dataclasses import replace
from fractions import Fraction

from hybrid.data.balance import Balance
from hybrid.engines.cycle import Question, shortest_cycle
from hybrid.engines.run import Run
from hybrid.problem.problem import Problem


def fewer_moves(problem: Problem, balance: Balance, cycle: Fraction, start: Balance, run: Run) -> Balance:
    """Bisect on a limit to the moves, with a short search for each."""

    def moves(of: Balance) -> int:
        stations = problem.station_of[problem.places_near(of)]
        return sum(int(stations[task] != home) for task, home in problem.rules.homes.items())

    too_few, begin = -1, start
    while run.left and moves(balance) > too_few + 1:
        limit = (too_few + moves(balance)) // 2
        line = problem.line.model_copy(update={"rules": problem.line.rules.model_copy(update={"max_moves": limit})})
        limited = replace(problem, line=line, rules=replace(problem.rules, max_moves=limit))
        if found := shortest_cycle(Question(limited, cycle, True, begin), run.part(0.4)).balance:
            balance = begin = found
        else:
            too_few = limit
    return balance
