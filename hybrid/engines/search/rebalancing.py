"""Among the balances of the same cycle, finds one that moves few tasks from the start."""

from dataclasses import replace
from fractions import Fraction

from hybrid.data.balance import Balance
from hybrid.engines.core.run import Run
from hybrid.engines.search.question import Question
from hybrid.engines.search.shortest_cycle import find_shortest_cycle
from hybrid.problem.building import rebuilt
from hybrid.problem.conversion import balance_of, solution_near
from hybrid.problem.judging import is_valid, loads_of
from hybrid.problem.problem import Problem
from hybrid.problem.solution import Solution

_TIME_A_LIMIT = 0.4  # of the time that is left


def moves_in(problem: Problem, balance: Balance) -> int:
    """Count by the balance's own station numbers. As a solution of the problem, it might be numbered differently."""
    stations = {placement.task: placement.station - 1 for placement in balance.placements()}
    return sum(stations[problem.ids[task]] != home for task, home in problem.homes.items())


def reduce_moves(problem: Problem, balance: Balance, cycle: Fraction, start: Balance, run: Run) -> Balance:
    """Bisect on a limit to the moves, with a short search for each limit."""
    too_few = -1
    while run.left and (moves := moves_in(problem, balance)) > too_few + 1:
        limit = (too_few + moves) // 2
        question = Question(with_move_limit(problem, limit), cycle, any_will_do=True, start=start)
        if found := find_shortest_cycle(question, run.part(_TIME_A_LIMIT)).balance:
            balance = start = found
        else:
            too_few = limit
    return balance


def keep_people_in_place(problem: Problem, balance: Balance, start: Balance) -> Balance:
    """Put each operator back at their station of the start, in exchange for one there, wherever that costs nothing."""
    if not problem.rules.team:
        return balance
    if problem.rounded:
        problem = rebuilt(problem, problem.line, "exact")
    if not is_valid(problem, solution := solution_near(problem, balance)):
        return balance
    cycle = loads_of(problem, solution).max()
    before = solution_near(problem, start).crews
    for home, crew in enumerate(before):
        for operator in crew:
            newcomers = [] if operator in solution.crews[home] else [k for k in solution.crews[home] if k not in crew]
            for other in newcomers:
                exchange = {operator: other, other: operator}
                crews = tuple(tuple(exchange.get(k, k) for k in own) for own in solution.crews)
                if (
                    is_valid(problem, trial := Solution(solution.places, crews))
                    and loads_of(problem, trial).max() <= cycle
                ):
                    solution = trial
                    break
    return balance_of(problem, solution)


def with_move_limit(problem: Problem, limit: int) -> Problem:
    line = problem.line.model_copy(update={"rules": problem.line.rules.model_copy(update={"max_moves": limit})})
    return replace(problem, line=line, rules=replace(problem.rules, max_moves=limit))
