"""Runs CP-SAT on a model, with the settings that keep clear of its known faults."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from ortools.sat.python import cp_model

from hybrid.engines.core.incumbent import Board
from hybrid.engines.core.run import Run
from hybrid.engines.cpsat.variables import Variables
from hybrid.problem.problem import Ints

_WORK_A_SECOND = 0.5  # CP-SAT's deterministic seconds in a real one, roughly


@dataclass(frozen=True)
class Answer:
    infeasible: bool = False
    optimal: bool = False
    work: float = 1e-3


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, variables: Variables, found: Callable[[Ints], object]) -> None:
        super().__init__()
        self._variables, self._found = variables, found

    def on_solution_callback(self) -> None:
        v = self._variables
        places = np.zeros(v.problem.size, dtype=np.int64) if v.hint is None else v.hint.copy()
        for task, place in v.place.items():
            places[task] = self.value(place)
        self._found(places)


def run_solver(
    v: Variables,
    board: Board,
    run: Run,
    found: Callable[[Ints], object],
    seed: int,
    workers: int = 1,
    bounded: Callable[[float], None] | None = None,
) -> Answer:
    """Solve for the time that `run` has left, handing each solution to `found` and each bound to `bounded`."""
    if not run.left or board.closed:
        return Answer()
    solver = cp_model.CpSolver()
    if run.clock.counts_work:
        solver.parameters.max_deterministic_time = run.left * _WORK_A_SECOND
    else:
        solver.parameters.max_time_in_seconds = run.left
    solver.parameters.num_workers = workers
    solver.parameters.random_seed = seed
    solver.parameters.catch_sigint_signal = False  # or a later Ctrl-C kills Python
    solver.parameters.presolve_inclusion_work_limit = 0  # or-tools 5293: a false OPTIMAL
    solver.parameters.cp_model_probing_level = 0  # on large lines probing outlasts a short limit
    solver.best_bound_callback = bounded
    board.stoppers.add(solver.stop_search)
    try:
        status = solver.solve(v.model, _Listener(v, found))
    finally:
        board.stoppers.discard(solver.stop_search)
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {v.model.validate() or solver.solution_info()}")
    work = solver.deterministic_time / _WORK_A_SECOND + 2e-5 * len(v.model.proto.variables) + 1e-3
    if bounded and status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        bounded(solver.best_objective_bound)
    return Answer(status == cp_model.INFEASIBLE, status == cp_model.OPTIMAL, work)
