"""The stages that lower a count: the doubled stations, the moves, the transfers, or the whole cost."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from hybrid.checker.loads import cycle_time
from hybrid.data.answers.result import WITH_THE_PUBLISHED_GA
from hybrid.data.errors import counted
from hybrid.data.lines.line import takt_for
from hybrid.data.option_names import option
from hybrid.data.questions.balance import Balance
from hybrid.engines.core.run import Run
from hybrid.problem.building import with_cost, with_cost_limit, without_machines
from hybrid.problem.conversion import balance_of, solution_near
from hybrid.problem.folding import folded
from hybrid.problem.forms import Parallel
from hybrid.problem.judging import cost_of, is_valid, loads_of, move_count
from hybrid.problem.places import Crew, Solution
from hybrid.problem.problem import Problem
from hybrid.solving.aims.stage import Solved, Stage, hold_cycle
from hybrid.solving.findings import checked_cost
from hybrid.solving.search.lowest_cost import find_lowest_cost
from hybrid.solving.search.shortest_cycle import bend_depends_on_headcount, find_shortest_cycle
from hybrid.solving.search.subproblem import CostSubproblem, Subproblem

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


def with_move_limit(problem: Problem, limit: int) -> Problem:
    line = problem.line.but(rules=problem.line.rules.but(max_moves=limit))
    return replace(problem, line=line, rules=replace(problem.rules, max_moves=limit))


def _move_fewer(solved: Solved, run: Run) -> Solved:
    assert solved.today
    if run.method in WITH_THE_PUBLISHED_GA:
        return solved
    return _bisect(solved, _moves, with_move_limit, 0, solved.today, run)


def _hold_moves(solved: Solved) -> Solved:
    """Keep smoothing and the search on pace from adding moves, unless `max_moves` leaves room."""
    question, moves = solved.question, _moves(solved)
    if not (question.smooth or question.sequence) or solved.line.rules.max_moves is not None:
        return solved
    return replace(solved, allowed=with_move_limit(solved.allowed, moves)).with_findings(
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
                trial = replace(solution, crews=tuple(tuple(exchange.get(k, k) for k in own) for own in solution.crews))
                if is_valid(problem, trial) and loads_of(problem, trial).max() <= cycle:
                    solution = trial
                    break
    return replace(solved, solution=solution)


DOUBLING = Stage(_double_fewer, _doubled, _hold_doubling, share=0.15, most=0.15)
MOVES = Stage(_move_fewer, _moves, _hold_moves, share=0.18, most=0.3)
TRANSFERS = Stage(_keep_people_in_place, _transfers)


def _set_allowance(solved: Solved) -> Solved:
    """Raise the ceiling from the shortest cycle found, and give the problem its cost."""
    question, balance = solved.question, solved.balance
    caps = [question.takt_time] if question.takt_time else []
    if isinstance(question.within, Fraction):
        caps.append((1 + question.within) * cycle_time(solved.line, balance))
        solved = solved.with_findings(shortest=balance)
    elif not caps:  # the demand gives the takt time, and the headcount may be too small for that
        caps.append(
            max(takt_for(solved.line.demand, question.available_time) or Fraction(0), cycle_time(solved.line, balance))
        )
    allowed = with_cost(without_machines(solved.asked, min(caps)), question.avoid)
    return replace(solved, allowed=allowed, ceiling=min(caps)).with_balance(balance).with_findings(cycle_cap=min(caps))


def _lower_cost(solved: Solved, run: Run) -> Solved:
    """Search on all the stations that are allowed. If the balance has no counterpart on those, nothing is proven."""
    is_whole = not bend_depends_on_headcount(solved.allowed)
    problem = solved.allowed if is_whole else solved.problem
    assert solved.ceiling is not None and problem.rules.cost

    def near(balance: Balance | None) -> Solution | None:
        return solution_near(problem, balance) if balance else None

    as_it_is = solution_near(problem, solved.balance)
    start = folded(problem, as_it_is) if problem.rules.cost.weighs_the_shape else as_it_is
    found = find_lowest_cost(
        CostSubproblem(problem, solved.ceiling, start, near(solved.found.hint), near(solved.today)), run
    )
    solved = solved.with_findings(cost_bound=is_whole * found.bound * problem.rules.cost.unit)
    if found.found_by is None and start is as_it_is:
        return solved
    found_by = found.found_by or solved.found.found_by
    return solved.with_balance(balance_of(problem, found.solution)).with_findings(found_by=found_by)


def _hold_cost(solved: Solved) -> Solved:
    return hold_cycle(
        replace(solved, allowed=with_cost_limit(solved.allowed, cost_of(solved.problem, solved.solution)))
    )


ALLOWANCE = Stage(lambda solved, _: solved, hold=_set_allowance)
COST = Stage(_lower_cost, lambda solved, _: checked_cost(solved.question, solved.balance), _hold_cost, share=2.0)
