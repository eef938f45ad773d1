"""The lowest cost within a cycle, and then the shortest cycle at that cost. In a cell, also the least walking."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from hybrid.engines.cell.passes import ENGINE, CellIncumbent, LoopSearch
from hybrid.engines.core.incumbent import Cheapest
from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Engine, SharedState, Steps, on_each_core, schedule
from hybrid.engines.cpsat import settings as cp_sat_settings
from hybrid.engines.cpsat.steps import lower_cost
from hybrid.engines.genetic.evolution import Population, evolve
from hybrid.engines.tidying import settings
from hybrid.problem.contraction import Contraction, contraction_of
from hybrid.problem.places import Solution
from hybrid.problem.problem import Problem
from hybrid.solving.search.portfolio import kind_of
from hybrid.solving.search.subproblem import CostOutcome, CostSubproblem
from hybrid.solving.search.warm_up import may_do_without_compiling, warm_up

_TIME_FOR_THE_COST = 0.94  # the rest is for the cycle
_MOST_TIME_FOR_THE_CYCLE = 0.15  # as a part of all that there was, even if the cost is proven at once
_LEAST_SECONDS_FOR_THE_CYCLE = 0.3
_TIME_BEFORE_COMPILING = 0.4


def find_lowest_cost(subproblem: CostSubproblem, run: Run) -> CostOutcome:
    problem = subproblem.problem
    if problem.rules.cell:
        return lowest_cost_in_a_cell(subproblem, run)
    if (contraction := contraction_of(problem)) and contraction.is_exact:
        return _contracted(subproblem, contraction, run)
    cheapest = Cheapest(problem, problem.scale.cap(subproblem.ceiling), subproblem.start)
    for known in (subproblem.hint, subproblem.today):
        cheapest.offer_if_valid(known, "start")
    cheapest.draft = subproblem.today if problem.rules.counts_moves or problem.rules.counts_transfers else None
    part = f"tidying.{kind_of(problem).name}"
    seconds = max(0 if run.stops_early else _MOST_TIME_FOR_THE_CYCLE * run.left, _LEAST_SECONDS_FOR_THE_CYCLE)
    if run.left and may_do_without_compiling(problem, run, part):
        _search(cheapest, replace(run, method="exact").part(_TIME_BEFORE_COMPILING), part)
    if not cheapest.is_settled:
        paying = run.while_it_pays("cost", settings.patience_for(problem), settings.LEAST_GAIN, growth=0)
        _search(cheapest, paying.until(lambda: cheapest.is_settled).part(_TIME_FOR_THE_COST), part)
    cheapest.may_cost_less = False
    _search(cheapest, run.part(most=seconds), part)
    return CostOutcome(cheapest.solution, cheapest.bound, cheapest.found_by)


def _contracted(subproblem: CostSubproblem, contraction: Contraction, run: Run) -> CostOutcome:
    """Search the line in which each whole operation is one task. It has the same balances, at the same costs."""
    start = contraction.contracted(subproblem.start)
    hint, today = (own and contraction.contracted(own) for own in (subproblem.hint, subproblem.today))
    found = find_lowest_cost(CostSubproblem(contraction.problem, subproblem.ceiling, start, hint, today), run)
    return found._replace(solution=contraction.expanded(found.solution))


def _search(cheapest: Cheapest, run: Run, part: str) -> None:
    if cheapest.closed or not run.left:
        return
    problem, engines = cheapest.problem, []
    assert problem.rules.cost
    if run.method == "exact":
        warm_up(run, "cp_sat")
        engines.append(Engine("cp_sat", lower_cost(cheapest, run, run.rng, run.workers)))
    elif problem.within(settings.HOLDS_FOR):
        warm_up(run, part)
        engines += _genetic_algorithm(cheapest, run)
    if run.method == "auto" and (share := cp_sat_settings.share_for_the_cost(problem)):
        warm_up(run, "cp_sat")  # or loading it would use up the patience of a search without a limit
        engines.append(
            Engine("cp_sat", lower_cost(cheapest, run, run.rng.spawn(1)[0]), share, cp_sat_settings.COST_DELAY)
        )
    unit = problem.rules.cost.unit
    schedule(
        engines, cheapest, run, lambda: run.report("cost", float(unit * cheapest.cost), float(unit * cheapest.bound))
    )


def _genetic_algorithm(cheapest: Cheapest, run: Run) -> list[Engine]:
    from hybrid.engines.tidying.species import Priced, TidySpecies, shorten_cycle

    population: Population[Priced] = Population()

    def start(rng: np.random.Generator) -> Steps:
        if cheapest.is_settled:
            return shorten_cycle(cheapest, run, rng)
        return evolve(population, TidySpecies(cheapest, run, rng), rng, run)

    return on_each_core("ga", start, run)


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
