"""Among the balances of the same cycle, finds one that moves few tasks from the start."""

from dataclasses import replace
from fractions import Fraction

from hybrid.data.balance import Balance
from hybrid.engines.core.run import Run
from hybrid.engines.search.shortest_cycle import Question, find_shortest_cycle
from hybrid.problem.problem import Problem

_TIME_A_LIMIT = 0.4  # of the time that is left


def reduce_moves(problem: Problem, balance: Balance, cycle: Fraction, start: Balance, run: Run) -> Balance:
    """Bisect on a limit to the moves, with a short search for each limit."""
    too_few = -1
    while run.left and (moves := problem.move_count(problem.solution_near(balance))) > too_few + 1:
        limit = (too_few + moves) // 2
        question = Question(with_move_limit(problem, limit), cycle, any_will_do=True, start=start)
        if found := find_shortest_cycle(question, run.part(_TIME_A_LIMIT)).balance:
            balance = start = found
        else:
            too_few = limit
    return balance


def with_move_limit(problem: Problem, limit: int) -> Problem:
    line = problem.line.model_copy(update={"rules": problem.line.rules.model_copy(update={"max_moves": limit})})
    return replace(problem, line=line, rules=replace(problem.rules, max_moves=limit))
