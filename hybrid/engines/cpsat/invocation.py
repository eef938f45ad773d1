"""Runs CP-SAT on a model, with the settings that keep clear of its known faults."""

import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import SharedState
from hybrid.engines.cpsat import settings
from hybrid.engines.cpsat.variables import Variables
from hybrid.problem.places import Solution, zeros

FLOAT_NOISE = 0.01  # CP-SAT gives its whole-number bounds as floats
# A crew's limits hold only if some literals do. From sums of about 2**31 on, presolve gives false proofs on those.
_LARGEST_SAFE_SUM = 2**27
_MOST_WORKERS_WITHOUT_PRESOLVE = 8  # with ten, it can give a false INFEASIBLE (OR-Tools issue 5295)
# Some steps of presolve and of loading the model do not look at the clock. So a large model is told to stop sooner.
_OVERRUN_A_VARIABLE = 5e-6  # seconds
_MOST_FOR_OVERRUN = 0.25  # as a part of the time that is left
_SECONDS_UNTIL_HUNG = 60  # past the limit
_MOST_SECONDS_A_UNIT_OF_WORK = 10


@dataclass(frozen=True)
class Answer:
    infeasible: bool = False
    optimal: bool = False
    work: float = settings.SECONDS_A_SOLVE
    solver: cp_model.CpSolver | None = None  # if it has a solution


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, variables: Variables, on_solution: Callable[[Solution], object]) -> None:
        super().__init__()
        self._variables = variables
        self._on_solution = on_solution

    def on_solution_callback(self) -> None:
        v = self._variables
        places = zeros(v.problem.size) if v.hint is None else v.hint.copy()
        for task, place in v.place.items():
            places[task] = self.value(place)
        crews = dict(enumerate(v.hinted_crews))
        for station, crew in v.crews.items():
            crews[station] = tuple(operator for operator, count in crew for _ in range(self.value(count)))
        order = np.argsort([self.value(rank) for rank in v.ranks]) if v.ranks else None
        self._on_solution(Solution(places, tuple(crews.values()), order))


def run_solver(
    v: Variables,
    state: SharedState,
    run: Run,
    on_solution: Callable[[Solution], object],
    seed: int,
    workers: int = 1,
    on_bound: Callable[[float], None] | None = None,
    is_small: bool = False,
) -> Answer:
    """Solve for the time that `run` has left. A small model is solved sooner without presolve and the LP."""
    if not run.left or state.closed:
        return Answer()
    solver = cp_model.CpSolver()
    if run.clock.counts_work:
        solver.parameters.max_deterministic_time = run.left * settings.DETERMINISTIC_SECONDS_A_SECOND
    else:
        overrun = min(_OVERRUN_A_VARIABLE * len(v.model.proto.variables), _MOST_FOR_OVERRUN * run.left)
        solver.parameters.max_time_in_seconds = run.left - overrun
    if sys.platform == "darwin" and "pyarrow" in sys.modules:  # several workers can deadlock (OR-Tools issue 5119)
        workers = 1
    solver.parameters.num_workers = workers
    solver.parameters.random_seed = seed
    solver.parameters.catch_sigint_signal = False  # otherwise a later Ctrl-C kills Python
    solver.parameters.presolve_inclusion_work_limit = 0  # it can give a false OPTIMAL (OR-Tools issue 5293)
    solver.parameters.cp_model_probing_level = 0  # on large lines probing outlasts a short limit
    solver.parameters.cp_model_presolve = not is_small
    if is_small or v.problem.rules.team:  # a team's loads each hold only for one operator, so the LP says little
        solver.parameters.linearization_level = 0
    if v.crews and v.largest_sum > _LARGEST_SAFE_SUM:
        solver.parameters.cp_model_presolve = False
        solver.parameters.num_workers = min(workers, _MOST_WORKERS_WITHOUT_PRESOLVE)
    solver.best_bound_callback = on_bound
    state.stoppers.add(solver.stop_search)
    try:
        solve = partial(solver.solve, v.model, _Listener(v, on_solution))
        status = solve() if workers == 1 else _unless_it_hangs(solve, run)
    finally:
        state.stoppers.discard(solver.stop_search)
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {v.model.validate() or solver.solution_info()}")
    work = solver.deterministic_time / settings.DETERMINISTIC_SECONDS_A_SECOND
    work = work + settings.SECONDS_A_VARIABLE * len(v.model.proto.variables) + settings.SECONDS_A_SOLVE
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Answer(infeasible=status == cp_model.INFEASIBLE, work=work)
    if on_bound:
        on_bound(solver.best_objective_bound)
    return Answer(optimal=status == cp_model.OPTIMAL, work=work, solver=solver)


def _unless_it_hangs(solve: Callable[[], Any], run: Run) -> Any:
    """Solve in a thread that can be left behind. If CP-SAT's workers never return, the search goes on without them."""
    ended: Future[Any] = Future()

    def work() -> None:
        try:
            ended.set_result(solve())
        except Exception as error:
            ended.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    return ended.result(run.left * (_MOST_SECONDS_A_UNIT_OF_WORK if run.clock.counts_work else 1) + _SECONDS_UNTIL_HUNG)
