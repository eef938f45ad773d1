"""Gets the engines ready before the clock runs. Kernels are compiled, or loaded from the cache, by a first use."""

import threading
from collections.abc import Callable
from importlib import import_module
from itertools import islice

import numpy as np

from hybrid.data.line import Line, Task
from hybrid.engines.core.greedy import cut_in_equal_parts
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.run import Run
from hybrid.problem.launch_order import OrderProblem
from hybrid.problem.problem import Problem
from hybrid.problem.vectors import zeros

PARTS_OF_METHOD = {
    "exact": ["cp_sat"],
    "paper": ["genetic"],
    "ga": ["genetic", "search"],
    "auto": ["genetic", "search"],
}

_lock = threading.Lock()
_ready: set[str] = set()


def warm_up(run: Run, *parts: str) -> None:
    """Get these parts ready, with the clock stopped. A part is "cp_sat", or one of _FIRST_USES."""
    with run.clock.paused(), _lock, run.faults.contained("compiling"):
        for part in [part for part in parts if part not in _ready]:
            if part == "cp_sat":
                import_module("hybrid.engines.cpsat.whole_line")
            else:
                _use_on_toy_line(part, run)
            _ready.add(part)


def _use_on_toy_line(part: str, run: Run) -> None:
    from hybrid.engines.core.compiler import announcing

    line = Line(tasks=tuple(Task.model_validate({"id": time, "time": time}) for time in (4, 5, 6, 9)))
    with announcing(lambda: run.report("compiling")):
        _FIRST_USES[part](Incumbent(Problem.build(line, "u", 2)), np.random.default_rng(0))


def _genetic(incumbent: Incumbent, rng: np.random.Generator) -> None:
    from hybrid.engines.genetic.published import evolve_as_published

    list(islice(evolve_as_published(incumbent, rng), 2))


def _search(incumbent: Incumbent, rng: np.random.Generator) -> None:
    from hybrid.engines.beam.heuristic import improve_by_beam
    from hybrid.engines.beam.single_pass import BeamSearch
    from hybrid.engines.bounds.knapsack_kernel import fill_table, trace_back
    from hybrid.engines.core.problem_kernel import graph_of, rule_arrays_of
    from hybrid.engines.local_search.annealing import Annealer, search_locally

    problem = incumbent.problem
    graph = graph_of(problem)
    rules = rule_arrays_of(problem)
    next(improve_by_beam(BeamSearch(incumbent, graph, rules, rng), rng))
    next(search_locally(Annealer(incumbent, graph, rules, rng)))
    taken = np.zeros((problem.size, 2), dtype=np.bool_)
    fill_table(problem.time_array, problem.time_array, zeros(2), taken)
    trace_back(problem.time_array, taken, 1, zeros(problem.size))


def _smoothing(incumbent: Incumbent, rng: np.random.Generator) -> None:
    from hybrid.engines.local_search.smoothing import Smoother

    next(Smoother(incumbent.problem, cut_in_equal_parts(incumbent.problem)).steps(rng))


def _best_order(incumbent: Incumbent, rng: np.random.Generator) -> None:
    from hybrid.engines.sequencing.best_order import OrderSearch

    problem = incumbent.problem
    search = OrderSearch(OrderProblem.build(problem.line, problem.balance(cut_in_equal_parts(problem)), [2]))
    next(search.enumerate_all())
    next(search.anneal(rng, 1))


def _joint_search(incumbent: Incumbent, rng: np.random.Generator) -> None:
    from hybrid.engines.sequencing.joint_search import JointSearch

    next(JointSearch(incumbent.problem, cut_in_equal_parts(incumbent.problem), [0], incumbent.ceiling).steps(rng, 1))


_FIRST_USES: dict[str, Callable[[Incumbent, np.random.Generator], None]] = {
    "genetic": _genetic,
    "search": _search,
    "smoothing": _smoothing,
    "best_order": _best_order,
    "joint_search": _joint_search,
}
