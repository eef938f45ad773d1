"""How a pass of either beam search starts, and runs."""

from collections.abc import Callable, Generator

import numpy as np

from hybrid.engines.beam.level_kernel import RUNNING
from hybrid.engines.beam.partial_load_kernel import BACK, FRONT, MOVES, PartialLoad
from hybrid.engines.core.bitset_kernel import packed, words_for
from hybrid.engines.core.problem_kernel import Graph, RuleArrays
from hybrid.problem.places import Ints, opposite, zeros
from hybrid.problem.problem import Problem


def latest_stations(problem: Problem) -> Ints:
    """Return by task the last station that the rules leave it."""
    first, last = problem.windows
    latest: Ints = np.minimum(np.minimum(last, opposite(first, problem.stations)), problem.stations - 1)
    for task, allowed in problem.rules.allowed_stations.items():
        latest[task] = min(latest[task], max(allowed))
    return latest


def empty_load(problem: Problem, graph: Graph, rules: RuleArrays, backwards: bool) -> PartialLoad:
    """Return the load of the first station, before any task is done."""
    waiting_for = np.stack([np.diff(graph.before_start), np.diff(graph.after_start)])
    if backwards:
        waiting_for = waiting_for[::-1].copy()
    if problem.layout == "straight":
        waiting_for[BACK] += 1  # so no task ever becomes free for the back
    if rules.legs_matter:
        is_free = (waiting_for.T == 0).ravel()
    else:
        is_free = (waiting_for[FRONT] == 0) | (waiting_for[BACK] == 0)
    free = packed(is_free[None, :])[0]
    return PartialLoad(
        done=zeros(words_for(problem.size)),
        on_back=zeros(words_for(problem.size)),
        free=free,
        no_options=np.zeros_like(free),
        waiting_for=waiting_for,
        chosen=zeros(problem.size),
        counts=zeros(MOVES + 1),
        used=zeros(rules.capacities.counters),
        model_loads=zeros(2, rules.model_times.shape[2]),
        closure=problem.closures.backwards if backwards else problem.closures.forwards,
    )


def run_pass(
    advance: Callable[[], int], nodes: Ints, seconds: tuple[float, float], gives_up: Callable[[], bool]
) -> Generator[float, None, tuple[int, float]]:
    """Call the kernel until the pass ends. Return its state, and the work of its last step, which is not yet yielded.

    The kernel counts its nodes in `nodes[0]`. `seconds` has the time of a step, and that of a node.
    """
    while True:
        before = nodes[0]
        state = advance()
        work = seconds[0] + seconds[1] * float(nodes[0] - before)
        if state != RUNNING:
            return state, work
        yield work
        if gives_up():
            return state, 0.0
