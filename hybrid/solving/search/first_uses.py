"""A first use of each kernel, on a toy line. It compiles the kernel, or loads it from the cache.

A part is the name of a use. Where each kind of line compiles only its own code, it ends in that: "smoothing.ruled".
"""

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import islice

import numpy as np

from hybrid.data.lines.line import Line, Rules
from hybrid.data.lines.task import Task
from hybrid.data.questions.costs import CUT_ARCS
from hybrid.engines.beam.plain import BeamSearch, Pass
from hybrid.engines.beam.scarcity_kernel import scarcity_scores
from hybrid.engines.benches.best import BestFloors, first_floor
from hybrid.engines.benches.species import FloorSpecies
from hybrid.engines.bounds.packing import knapsack_table, price_convex_loads
from hybrid.engines.bounds.pricing_kernel import trace_back
from hybrid.engines.core.compiler import mark
from hybrid.engines.core.incumbent import Cheapest, Incumbent
from hybrid.engines.core.run import Clock, Run
from hybrid.engines.genetic.published import decode_random_order, evolve_as_published
from hybrid.engines.genetic.split_kernel import best_cuts, filling_cuts
from hybrid.engines.local_search.annealing import Annealer
from hybrid.engines.local_search.smoothing import Smoother
from hybrid.engines.local_search.start import rough_solution
from hybrid.engines.local_search.weighting_kernel import improve_with_weights
from hybrid.engines.pacing.plan_kernel import Weights
from hybrid.engines.pacing.plan_search import Movable, PlanAnnealer, PlanCooling
from hybrid.engines.sequencing.best_order import OrderSearch
from hybrid.engines.sequencing.order_list import ListSearch
from hybrid.engines.simulation.running_line import RunningLine
from hybrid.engines.staffing.beam import CrewBeam, CrewPass
from hybrid.engines.staffing.passes import Pricing
from hybrid.engines.tidying.settings import Schedule
from hybrid.engines.tidying.species import CostAnnealer
from hybrid.problem.benches import Benches
from hybrid.problem.building import build_problem, with_cost
from hybrid.problem.conversion import balance_of
from hybrid.problem.flow import Flow, Launching
from hybrid.problem.forms import Feature, Forms, Parallel
from hybrid.problem.launch_order import OrderList, OrderProblem
from hybrid.problem.places import ints, zeros
from hybrid.problem.problem import Problem

_TOY_RULES = {"plain": Rules(), "ruled": Rules(walk=Fraction(1)), "staffed": Rules(parallel=2)}
_TOY_RULES |= {"ordered": Rules(turn=Fraction(1)), "ordered_staffed": Rules(turn=Fraction(1), parallel=2)}


def use_once(part: str) -> None:
    """Use the kernels of this part, and note in the cache that it has them."""
    use, _, kind = part.partition(".")
    tasks = tuple(
        Task.model_validate({"id": time, "time": time, "kinds": {"orientation": time}}) for time in (4, 5, 6, 9)
    )
    problem = build_problem(Line(tasks=tasks, rules=_TOY_RULES[kind or "plain"]), "u", 2)
    _FIRST_USES[use](problem, np.random.default_rng(0))
    mark(part)


def main() -> None:
    """Compile the parts that follow the package's folder among the arguments. Any search has the cores first."""
    with suppress(AttributeError, OSError):
        os.nice(10)
    for part in sys.argv[2:]:
        use_once(part)


def _published_ga(problem: Problem, rng: np.random.Generator) -> None:
    list(islice(evolve_as_published(Incumbent(problem), "paper", rng), 2))


def _beam_and_bounds(problem: Problem, rng: np.random.Generator) -> None:
    incumbent, times = Incumbent(problem), problem.time_array
    next(BeamSearch(incumbent, rng).search(Pass(problem.total, 1, 1, np.ones(problem.size)), "beam"))
    next(scarcity_scores(problem, problem.total))
    next(price_convex_loads(problem, incumbent.arrays.graph, times, problem.total, 0))
    trace_back(times, knapsack_table(times, times, 1)[1], 1, zeros(problem.size))
    filling_cuts(times, 0)
    best_cuts(times, np.ones(problem.size), problem.stations, 0)


def _crew_beam(problem: Problem, rng: np.random.Generator) -> None:
    incumbent = Incumbent(replace(problem, rules=Forms(parallel=Parallel(1))))
    next(CrewBeam(incumbent, rng).search(CrewPass(problem.total, 1, 1, Pricing().prices(incumbent, 1, rng))))
    trace_back(problem.time_array, knapsack_table(problem.time_array, problem.time_array, 1)[1], 1, zeros(problem.size))


def _local_search(problem: Problem, rng: np.random.Generator) -> None:
    if problem.has_rules:
        next(Annealer(Incumbent(problem), rng).cool(rough_solution(problem), 1, (1.0, 1.0)))
    if problem.rules.features <= {Feature.SETUPS}:
        decode_random_order(Incumbent(problem).arrays.graph, rng)
    if not problem.is_staffed and not problem.rules.setups:
        next(improve_with_weights(Incumbent(problem), rough_solution(problem), np.ones(2), lambda: 0, 1, rng))


def _smoothing(problem: Problem, rng: np.random.Generator) -> None:
    next(Smoother(problem, rough_solution(problem)).steps(rng))


def _tidying(problem: Problem, rng: np.random.Generator) -> None:
    problem = with_cost(problem, {CUT_ARCS: Fraction(1)})
    start = rough_solution(problem)
    run = Run(Clock(counts_work=True), 1, rng)
    next(CostAnnealer(Cheapest(problem, 0, start), run, rng).cool(start, Schedule(1, 1), 1))


def _benches(problem: Problem, rng: np.random.Generator) -> None:
    benches = Benches(replace(problem, layout="straight"), 1 - np.eye(2, dtype=np.int64), [1], [])
    start = first_floor(benches)
    next(FloorSpecies(BestFloors(benches), start, Run(Clock(counts_work=True), 1, rng), rng).cool(start, (1, 1)))


def _best_order(problem: Problem, rng: np.random.Generator) -> None:
    balance = balance_of(problem, rough_solution(problem))
    search = OrderSearch(OrderProblem.build(problem.line, balance, [Fraction(0)] * 2, [2]))
    next(search.enumerate_all())
    next(search.anneal(rng, 1))


def _order_list(problem: Problem, rng: np.random.Generator) -> None:
    balance = balance_of(problem, rough_solution(problem))
    orders = OrderList(zeros(3), ints([[1, 1, 0]]), ints([1]), ints([2]), ints([2, 2, 2]), [])
    search = ListSearch(OrderProblem.build(problem.line, balance, [Fraction(0)] * 2, [3]), orders, None, [[0, 1, 2]])
    next(search.keep_ratios(rng))
    next(search.lower_pace(rng, Run(Clock(counts_work=True), 1, rng)))


def _flow(problem: Problem) -> Flow:
    return Flow.build(problem.line, balance_of(problem, rough_solution(problem)), [Fraction(0)] * 2)


def _simulator(problem: Problem, rng: np.random.Generator) -> None:
    for buffer in (None, 0):
        RunningLine(replace(_flow(problem), buffer=buffer), Launching.in_order([0], 1), rng, True).advance(1)


def _pacing(problem: Problem, rng: np.random.Generator, moves_tasks: bool) -> None:
    movable = Movable(problem, rough_solution(problem), None) if moves_tasks else None
    annealer = PlanAnnealer(_flow(problem), zeros(1), movable, rng)
    next(
        annealer.cool(
            annealer.start, PlanCooling(Weights(1.0, 1.0, 1.0), (1, 1), 1, True), Clock(counts_work=True), rng
        )
    )


_FIRST_USES: dict[str, Callable[[Problem, np.random.Generator], None]] = {
    "published_ga": _published_ga,
    "beam_and_bounds": _beam_and_bounds,
    "crew_beam": _crew_beam,
    "local_search": _local_search,
    "smoothing": _smoothing,
    "tidying": _tidying,
    "benches": _benches,
    "best_order": _best_order,
    "order_list": _order_list,
    "simulator": _simulator,
    "pacing_orders": partial(_pacing, moves_tasks=False),
    "pacing_balances": partial(_pacing, moves_tasks=True),
}
_BY_KIND = {
    "local_search": [*_TOY_RULES],
    "smoothing": [*_TOY_RULES],
    "tidying": [*_TOY_RULES][1:],  # a line with a cost is never plain
    "benches": ["plain", "ruled", "ordered"],
    "pacing_balances": ["plain", "ruled", "staffed"],
}
PARTS = (
    *(use for use in _FIRST_USES if use not in _BY_KIND),
    *(f"{use}.{kind}" for use, kinds in _BY_KIND.items() for kind in kinds),
)
