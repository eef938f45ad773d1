"""Compiles the kernels before the clock runs, or loads them from the cache, by using each on a toy line."""

import threading
from collections.abc import Callable
from importlib import import_module
from itertools import islice

import numpy as np

from hybrid.data.line import Line, Task
from hybrid.engines.core.greedy import cut_route
from hybrid.engines.core.incumbent import Board
from hybrid.engines.core.run import Run
from hybrid.problem.beats import Beats
from hybrid.problem.problem import Problem

_lock = threading.Lock()
_ready: set[str] = set()


KERNELS_OF = {"exact": ["cp_sat"], "paper": ["paper"], "ga": ["paper", "search"], "auto": ["paper", "search"]}


def warm_up(run: Run, *kernels: str) -> None:
    """Make ready, off the clock, "cp_sat" or the named sets of kernels: see _USES."""
    with run.clock.paused(), _lock, run.faults.contained("compiling"):
        for name in [name for name in kernels if name not in _ready]:
            if name == "cp_sat":
                import_module("hybrid.engines.cpsat.whole_line")
            else:
                _use_on_toy_line(name, run)
            _ready.add(name)


def _use_on_toy_line(name: str, run: Run) -> None:
    from hybrid.engines.core.compiler import announcing

    tasks = (Task.model_validate({"id": time, "time": time}) for time in (4, 5, 6, 9))
    with announcing(lambda: run.report("compiling")):
        _USES[name](Board(Problem.build(Line(tasks=tuple(tasks)), "u", 2)), np.random.default_rng(0))


def _paper(board: Board, rng: np.random.Generator) -> None:
    from hybrid.engines.genetic.published import published_ga

    list(islice(published_ga(board, rng), 2))


def _search(board: Board, rng: np.random.Generator) -> None:
    from hybrid.engines.beam.single_pass import BeamSearch
    from hybrid.engines.beam.strategies import hunt
    from hybrid.engines.bounds.knapsack_kernel import pack, unpack
    from hybrid.engines.core.problem_kernel import floor_of
    from hybrid.engines.local_search.annealing import Annealer, local_search

    floor, times = floor_of(board.problem), board.problem.time_array
    next(hunt(BeamSearch(board, floor, rng), rng))
    next(local_search(Annealer(board, floor, rng)))
    taken = np.zeros((4, 2), dtype=np.bool_)
    pack(times, times, np.zeros(2, dtype=np.int64), taken)
    unpack(times, taken, 1, times.copy())


def _smoothing(board: Board, rng: np.random.Generator) -> None:
    from hybrid.engines.local_search.smoothing import Smoother

    next(Smoother(board.problem, cut_route(board.problem)).steps(rng))


def _ordering(board: Board, rng: np.random.Generator) -> None:
    from hybrid.engines.sequencing.best_order import Orders

    orders = Orders(Beats.build(board.problem.line, board.problem.balance(cut_route(board.problem)), [2]))
    next(orders.enumerating())
    next(orders.annealing(rng, 1))


def _pacing(board: Board, rng: np.random.Generator) -> None:
    from hybrid.engines.sequencing.joint_search import Pacer

    next(Pacer(board.problem, cut_route(board.problem), [0], board.ceiling).steps(rng, 1))


_USES: dict[str, Callable[[Board, np.random.Generator], None]] = {
    "paper": _paper,
    "search": _search,
    "smoothing": _smoothing,
    "ordering": _ordering,
    "pacing": _pacing,
}
