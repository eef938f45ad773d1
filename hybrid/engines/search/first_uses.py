"""A first use of each kernel, on a toy line. It compiles the kernel, or loads it from the cache."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import islice

import numpy as np

from hybrid.data.line import Line, Rules, Task
from hybrid.engines.core.greedy import cut_in_equal_parts
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.run import Clock, Run
from hybrid.problem.building import build_problem
from hybrid.problem.conversion import balance_of
from hybrid.problem.flow import Flow, Launching
from hybrid.problem.forms import Forms
from hybrid.problem.launch_order import OrderProblem
from hybrid.problem.problem import Problem
from hybrid.problem.vectors import zeros


def use_once(part: str) -> None:
    """Use the kernels of one of _FIRST_USES, and note in the cache that it has them."""
    from hybrid.engines.core.cache import mark

    line = Line(tasks=tuple(Task.model_validate({"id": time, "time": time}) for time in (4, 5, 6, 9)))
    _FIRST_USES[part](Incumbent(build_problem(line, "u", 2)), np.random.default_rng(0))
    mark(part)


def _published_ga(incumbent: Incumbent, rng: np.random.Generator) -> None:
    from hybrid.engines.genetic.published import evolve_as_published

    list(islice(evolve_as_published(incumbent, rng), 2))


def _beam_and_bounds(incumbent: Incumbent, rng: np.random.Generator) -> None:
    from hybrid.engines.beam.heuristic import improve_by_beam
    from hybrid.engines.beam.scarcity_kernel import scarcity_scores
    from hybrid.engines.beam.single_pass import BeamSearch
    from hybrid.engines.bounds.convex_packing import price_convex_loads
    from hybrid.engines.bounds.knapsack_kernel import trace_back
    from hybrid.engines.core.problem_kernel import graph_of, rule_arrays_of
    from hybrid.engines.genetic.split_kernel import best_cuts, filling_cuts

    problem = incumbent.problem
    times = problem.time_array
    graph = graph_of(problem)
    run = Run(Clock(), 1, rng, lambda *_: None)
    next(improve_by_beam(BeamSearch(incumbent, graph, rule_arrays_of(problem), rng), run, rng))
    next(scarcity_scores(problem, problem.total))
    next(price_convex_loads(problem, graph, times, problem.total, 0))
    trace_back(times, np.zeros((problem.size, 2), dtype=np.bool_), 1, zeros(problem.size))
    filling_cuts(times, 0)
    best_cuts(times, np.ones(problem.size), problem.stations, 0)


def _local_search(incumbent: Incumbent, rng: np.random.Generator) -> None:
    from hybrid.engines.core.problem_kernel import graph_of, rule_arrays_of
    from hybrid.engines.local_search.annealing import Annealer, search_locally

    problem = incumbent.problem
    next(search_locally(Annealer(incumbent, graph_of(problem), rule_arrays_of(problem), rng)))
    _search_with_weights(problem, rng)


def _local_search_under_rules(incumbent: Incumbent, rng: np.random.Generator) -> None:
    _search_with_weights(replace(incumbent.problem, rules=Forms(walk=1)), rng)


def _search_with_weights(problem: Problem, rng: np.random.Generator) -> None:
    from hybrid.engines.core.problem_kernel import graph_of, rule_arrays_of
    from hybrid.engines.local_search.weighting import WeightedSearch

    search = WeightedSearch(Incumbent(problem), graph_of(problem), rule_arrays_of(problem), rng)
    next(search.improve(cut_in_equal_parts(problem), np.ones(problem.stations), lambda: 0, 1, "ga"))


def _staffed(incumbent: Incumbent) -> Incumbent:
    line = incumbent.problem.line.model_copy(update={"rules": Rules(parallel=2)})
    return Incumbent(build_problem(line, "u", 3))


def _crew_annealing(incumbent: Incumbent, rng: np.random.Generator) -> None:
    from hybrid.engines.staffing.annealing import CrewAnnealer, anneal_crews

    next(anneal_crews(CrewAnnealer(_staffed(incumbent), rng)))


def _crew_beam(incumbent: Incumbent, rng: np.random.Generator) -> None:
    from hybrid.engines.bounds.crew_packing import solve_crew_lp
    from hybrid.engines.staffing.beam import CrewBeam
    from hybrid.engines.staffing.passes import improve_by_crew_beam

    staffed = _staffed(incumbent)
    next(improve_by_crew_beam(CrewBeam(staffed, rng), rng))
    next(solve_crew_lp(staffed, staffed.problem.total, {}))


def _smoothing(incumbent: Incumbent, rng: np.random.Generator) -> None:
    from hybrid.engines.local_search.smoothing import Smoother

    next(Smoother(incumbent.problem, cut_in_equal_parts(incumbent.problem)).steps(rng))


def _best_order(incumbent: Incumbent, rng: np.random.Generator) -> None:
    from hybrid.engines.sequencing.best_order import OrderSearch

    problem = incumbent.problem
    balance = balance_of(problem, cut_in_equal_parts(problem))
    search = OrderSearch(OrderProblem.build(problem.line, balance, [Fraction(0)] * problem.stations, [2]))
    next(search.enumerate_all())
    next(search.anneal(rng, 1))


def _flow(incumbent: Incumbent) -> Flow:
    problem = incumbent.problem
    return Flow.build(problem.line, balance_of(problem, cut_in_equal_parts(problem)), [Fraction(0)] * problem.stations)


def _simulator(incumbent: Incumbent, rng: np.random.Generator) -> None:
    from hybrid.engines.simulation.running_line import RunningLine

    for buffer in (None, 0):
        RunningLine(replace(_flow(incumbent), buffer=buffer), Launching.in_order([0], 1), rng, True).advance(1)


def _pacing(incumbent: Incumbent, rng: np.random.Generator, moves_tasks: bool) -> None:
    from hybrid.engines.pacing.annealing import Cooling, Movable, PlanAnnealer
    from hybrid.engines.pacing.surrogate_kernel import Weights

    movable = Movable(incumbent.problem, cut_in_equal_parts(incumbent.problem), None) if moves_tasks else None
    annealer = PlanAnnealer(_flow(incumbent), zeros(1), movable, rng)
    next(annealer.cool(annealer.start, Cooling(Weights(1.0, 1.0, 1.0), (1, 1), 1, True), Clock(counts_work=True), rng))


_FIRST_USES: dict[str, Callable[[Incumbent, np.random.Generator], None]] = {
    "published_ga": _published_ga,
    "beam_and_bounds": _beam_and_bounds,
    "local_search": _local_search,
    "local_search_under_rules": _local_search_under_rules,
    "crew_annealing": _crew_annealing,
    "crew_beam": _crew_beam,
    "smoothing": _smoothing,
    "best_order": _best_order,
    "simulator": _simulator,
    "pacing_orders": partial(_pacing, moves_tasks=False),
    "pacing_balances": partial(_pacing, moves_tasks=True),
}
PARTS = tuple(_FIRST_USES)
