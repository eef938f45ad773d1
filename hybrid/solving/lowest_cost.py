"""The stages that set how much of the cycle may be spent, and then spend it on a lower cost."""

from dataclasses import replace
from fractions import Fraction

from hybrid.checker.loads import cycle_time
from hybrid.data.balance import Balance
from hybrid.engines.core.run import Run
from hybrid.problem.conversion import balance_of, solution_near
from hybrid.problem.costing import with_cost, with_cost_limit
from hybrid.problem.judging import cost_of
from hybrid.problem.machines import without_machines
from hybrid.problem.solution import Solution
from hybrid.solving.findings import checked_cost
from hybrid.solving.finishing import Solved, Stage, hold_cycle
from hybrid.solving.search.lowest_cost import find_lowest_cost
from hybrid.solving.search.shortest_cycle import bend_may_be_named
from hybrid.solving.search.subproblem import CostSubproblem


def _set_allowance(solved: Solved) -> Solved:
    """Raise the ceiling from the shortest cycle found, and give the problem its cost."""
    goal, balance = solved.goal, solved.balance
    caps = [goal.cycle_time] if goal.cycle_time else []
    if isinstance(goal.within, Fraction):
        caps.append((1 + goal.within) * cycle_time(solved.line, balance))
        solved = solved.telling(shortest=balance)
    allowed = with_cost(without_machines(solved.asked, min(caps)), goal.avoid)
    return replace(solved, allowed=allowed, ceiling=min(caps)).with_balance(balance).telling(cycle_cap=min(caps))


def _lower_cost(solved: Solved, run: Run) -> Solved:
    """Search on all the stations that are allowed. If the balance has no counterpart on those, nothing is proven."""
    is_whole = not bend_may_be_named(solved.allowed)
    problem = solved.allowed if is_whole else solved.problem
    assert solved.ceiling is not None and problem.rules.cost

    def near(balance: Balance | None) -> Solution | None:
        return solution_near(problem, balance) if balance else None

    start = solution_near(problem, solved.balance)
    found = find_lowest_cost(
        CostSubproblem(problem, solved.ceiling, start, near(solved.found.hint), near(solved.today)), run
    )
    solved = solved.telling(cost_bound=is_whole * found.bound * problem.rules.cost.unit)
    if found.found_by is None:
        return solved
    return solved.with_balance(balance_of(problem, found.solution)).telling(found_by=found.found_by)


def _hold_cost(solved: Solved) -> Solved:
    return hold_cycle(
        replace(solved, allowed=with_cost_limit(solved.allowed, cost_of(solved.problem, solved.solution)))
    )


ALLOWANCE = Stage(lambda solved, _: solved, hold=_set_allowance)
COST = Stage(
    _lower_cost, lambda solved, _: checked_cost(solved.line, solved.goal, solved.balance), _hold_cost, share=2.0
)
