"""The stages that lower a count within the same cycle: doubled stations, tasks that move, and people who do."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hybrid.data.balance import Balance
from hybrid.data.errors import counted
from hybrid.data.result import WITH_THE_PUBLISHED_GA
from hybrid.data.spelling import option
from hybrid.engines.core.run import Run
from hybrid.problem.conversion import solution_near
from hybrid.problem.forms import Parallel
from hybrid.problem.judging import is_valid, loads_of, move_count
from hybrid.problem.problem import Problem
from hybrid.problem.solution import Crew, Solution
from hybrid.solving.finishing import Solved, Stage
from hybrid.solving.search.shortest_cycle import find_shortest_cycle
from hybrid.solving.search.subproblem import Subproblem

_TIME_A_LIMIT = 0.4  # of the time that is left


def _bisect(
    solved: Solved, count: Callable[[Solved], int], limited: Callable[[Problem, int], Problem], least: int,
    start: Balance, run: Run,
) -> Solved:  # fmt: skip
    """Bisect on a limit to the count, with a short search for each limit."""
    run = run.showing("smoothing")
    too_few = least - 1
    while run.left and count(solved) > too_few + 1:
        limit = (too_few + count(solved)) // 2
        subproblem = Subproblem(limited(solved.allowed, limit), solved.ceiling, any_will_do=True, start=start)
        if found := find_shortest_cycle(subproblem, run.part(_TIME_A_LIMIT)).balance:
            solved, start = solved.with_balance(found), found
        else:
            too_few = limit
    return solved


def _doubled(solved: Solved, *_: Run) -> int:
    return sum(len(crew) > 1 for crew in solved.solution.crews)


def _with_doubling_limit(problem: Problem, limit: int) -> Problem:
    return replace(problem, rules=replace(problem.rules, parallel=Parallel(problem.parallel, limit)))


def _double_fewer(solved: Solved, run: Run) -> Solved:
    """Lower the doubled stations. Each task above the cycle needs one, and only so many of them fit into one."""
    assert solved.ceiling is not None
    problem, cycle = solved.allowed, solved.allowed.scale.cap(solved.ceiling)
    too_long = sorted(time for time in problem.times if time > cycle)
    most_at_a_station = int(np.searchsorted(np.cumsum(too_long), problem.parallel * cycle, side="right"))
    least = -(-len(too_long) // max(most_at_a_station, 1))
    return _bisect(solved, _doubled, _with_doubling_limit, least, solved.balance, run)


def _hold_doubling(solved: Solved) -> Solved:
    return replace(solved, allowed=_with_doubling_limit(solved.allowed, _doubled(solved)))


def _moves(solved: Solved, *_: Run) -> int:
    return move_count(solved.problem, solved.solution)


def _with_move_limit(problem: Problem, limit: int) -> Problem:
    line = problem.line.but(rules=problem.line.rules.but(max_moves=limit))
    return replace(problem, line=line, rules=replace(problem.rules, max_moves=limit))


def _move_fewer(solved: Solved, run: Run) -> Solved:
    assert solved.today
    if run.method in WITH_THE_PUBLISHED_GA:
        return solved
    return _bisect(solved, _moves, _with_move_limit, 0, solved.today, run)


def _hold_moves(solved: Solved) -> Solved:
    """Keep smoothing and the search on pace from adding moves, unless `max_moves` leaves room."""
    question, moves = solved.question, _moves(solved)
    if not (question.smooth or question.sequence) or solved.line.rules.max_moves is not None:
        return solved
    return replace(solved, allowed=_with_move_limit(solved.allowed, moves)).with_findings(
        f"{'Smoothing' if question.smooth else 'The search on pace'} was held to {counted(moves, 'move')}, "
        f"the fewest found for this cycle. To allow more, give {option('max_moves')}."
    )


def _todays_crews(solved: Solved) -> tuple[Crew, ...]:
    assert solved.today
    return solution_near(solved.allowed, solved.today).crews[: solved.stations]


def _transfers(solved: Solved, _: Run) -> int:
    pairs = zip(_todays_crews(solved), solved.solution.crews, strict=True)
    return sum(len({*before} - {*now}) for before, now in pairs)


def _keep_people_in_place(solved: Solved, _: Run) -> Solved:
    """Put each operator back at today's station, in exchange for one there, wherever that costs nothing."""
    problem, solution = solved.problem, solved.solution
    cycle = loads_of(problem, solution).max()
    for home, crew in enumerate(_todays_crews(solved)):
        for operator in crew:
            newcomers = [] if operator in solution.crews[home] else [k for k in solution.crews[home] if k not in crew]
            for other in newcomers:
                exchange = {operator: other, other: operator}
                trial = Solution(
                    solution.places, tuple(tuple(exchange.get(k, k) for k in own) for own in solution.crews)
                )
                if is_valid(problem, trial) and loads_of(problem, trial).max() <= cycle:
                    solution = trial
                    break
    return replace(solved, solution=solution)


DOUBLING = Stage(_double_fewer, _doubled, _hold_doubling, share=0.15, most=0.15)
MOVES = Stage(_move_fewer, _moves, _hold_moves, share=0.18, most=0.3)
TRANSFERS = Stage(_keep_people_in_place, _transfers)
