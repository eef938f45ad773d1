"""The stages that set how much of the cycle may be spent, and then spend it on a lower cost."""

from dataclasses import replace
from fractions import Fraction

from hybrid.checker.loads import cycle_time
from hybrid.data.balance import Balance
from hybrid.data.line import takt_for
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
    is_whole = not bend_may_be_named(solved.allowed)
    problem = solved.allowed if is_whole else solved.problem
    assert solved.ceiling is not None and problem.rules.cost

    def near(balance: Balance | None) -> Solution | None:
        return solution_near(problem, balance) if balance else None

    start = solution_near(problem, solved.balance)
    found = find_lowest_cost(
        CostSubproblem(problem, solved.ceiling, start, near(solved.found.hint), near(solved.today)), run
    )
    solved = solved.with_findings(cost_bound=is_whole * found.bound * problem.rules.cost.unit)
    if found.found_by is None:
        return solved
    return solved.with_balance(balance_of(problem, found.solution)).with_findings(found_by=found.found_by)


def _hold_cost(solved: Solved) -> Solved:
    return hold_cycle(
        replace(solved, allowed=with_cost_limit(solved.allowed, cost_of(solved.problem, solved.solution)))
    )


ALLOWANCE = Stage(lambda solved, _: solved, hold=_set_allowance)
COST = Stage(_lower_cost, lambda solved, _: checked_cost(solved.question, solved.balance), _hold_cost, share=2.0)
