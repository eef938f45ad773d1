"""The later aims of a cell. Each is a sum or a maximum over the loops, so the cell's own recursion finds the best."""

from fractions import Fraction

from hybrid.engines.cell.incumbent import CellIncumbent
from hybrid.engines.cell.passes import ENGINE, LoopSearch
from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Engine, SharedState, schedule
from hybrid.problem.places import Solution
from hybrid.problem.problem import Problem
from hybrid.solving.search.subproblem import CostOutcome, CostSubproblem


def lowest_cost_in_a_cell(subproblem: CostSubproblem, run: Run) -> CostOutcome:
    problem = subproblem.problem
    incumbent = CellIncumbent.within(problem, subproblem.ceiling, False, 0)
    incumbent.draft = subproblem.today
    hints = [subproblem.hint] if subproblem.hint and incumbent.is_valid(subproblem.hint) else []
    found = [subproblem.start, *(own for own in hints if incumbent.loads_of(own).max() <= incumbent.ceiling)]
    bounds = [0]
    steps = LoopSearch(incumbent).minimise_cost(found, bounds)
    schedule([Engine(ENGINE, steps)] if run.left else [], incumbent, run, lambda: run.report("cost"))
    return CostOutcome(found[-1], bounds[-1], None if found[-1] is subproblem.start else ENGINE)


def lowest_largest_load(problem: Problem, start: Solution, cycle: Fraction, run: Run) -> Solution:
    """Return the loops with the lowest largest load. There is nothing to gain unless a machine can set the cycle."""
    incumbent = _within(problem, start, cycle)
    if run.left and (incumbent.tables.cell.needs == incumbent.ceiling).any():
        schedule([Engine(ENGINE, LoopSearch(incumbent).minimise())], incumbent, run, lambda: run.report("smoothing"))
    return incumbent.solution or start


def least_walking(problem: Problem, start: Solution, cycle: Fraction, today: Solution | None, run: Run) -> Solution:
    """Return the loops with the least walking. Among those, the ones win that move fewer tasks and people."""
    incumbent = _within(problem, start, cycle)
    incumbent.draft = today
    tables, found = incumbent.tables, [start]
    engines = [Engine(ENGINE, LoopSearch(incumbent).minimise_walking(found))] if run.left else []
    schedule(engines, SharedState(), run, lambda: run.report("smoothing"))
    return min(reversed(found), key=lambda own: tables.walking(tables.loops_in(own)[0]).sum())


def _within(problem: Problem, start: Solution, cycle: Fraction) -> CellIncumbent:
    """Return an incumbent that has the start, and whose cycle is the largest load."""
    assert problem.rules.cell
    ticks = cycle // problem.rules.cell.tick
    incumbent = CellIncumbent(problem, ticks, longest_need=ticks)
    incumbent.offer(start, "start")
    return incumbent
