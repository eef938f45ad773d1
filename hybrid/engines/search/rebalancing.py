"""When rebalancing: among balances of the same cycle, one that moves few tasks."""

from dataclasses import replace
from fractions import Fraction

from hybrid.data.balance import Balance
from hybrid.engines.core.run import Run
from hybrid.engines.search.shortest_cycle import Question, shortest_cycle
from hybrid.problem.problem import Problem


def fewer_moves(problem: Problem, balance: Balance, cycle: Fraction, start: Balance, run: Run) -> Balance:
    """Bisect on a limit to the moves, with a short search for each."""
    too_few, begin = -1, start
    while run.left and (moves := move_count(problem, balance)) > too_few + 1:
        limit = (too_few + moves) // 2
        question = Question(with_move_limit(problem, limit), cycle, any_will_do=True, start=begin)
        if found := shortest_cycle(question, run.part(0.4)).balance:
            balance = begin = found
        else:
            too_few = limit
    return balance


def move_count(problem: Problem, balance: Balance) -> int:
    stations = problem.station_of[problem.places_near(balance)]
    return sum(int(stations[task] != home) for task, home in problem.rules.homes.items())


def with_move_limit(problem: Problem, limit: int) -> Problem:
    line = problem.line.model_copy(update={"rules": problem.line.rules.model_copy(update={"max_moves": limit})})
    return replace(problem, line=line, rules=replace(problem.rules, max_moves=limit))
