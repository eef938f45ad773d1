"""The peers: the paper's integer model in CP-SAT, and didppy's CABS. Both solve type-II U-lines."""

import math
import time
from dataclasses import dataclass, field

from benchmarks.cases import CORES
from hybrid.engines.core.arithmetic import arithmetic_bound
from hybrid.problem.problem import Problem


@dataclass
class Trace:
    """Each better cycle time, with the seconds it took."""

    found: list[tuple[float, float]] = field(default_factory=list)
    proven: bool = False
    seconds: float = 0.0

    def best_at(self, seconds: float = math.inf) -> float:
        return min((cycle for when, cycle in self.found if when <= seconds), default=math.inf)


def integer_model(problem: Problem, limit: float) -> Trace:
    """A forward and a backward binary for each task and station, as the paper's text describes them."""
    from ortools.sat.python import cp_model

    start, trace, model, stations = time.perf_counter(), Trace(), cp_model.CpModel(), range(problem.stations)
    forward, backward = ([[model.new_bool_var("") for _ in stations] for _ in problem.times] for _ in range(2))
    cycle = model.new_int_var(arithmetic_bound(problem).cycle, problem.total, "")

    def earliness(row: list[cp_model.IntVar]) -> cp_model.LinearExpr:
        return cp_model.LinearExpr.weighted_sum(row, [problem.stations - k for k in stations])

    for task, predecessors in enumerate(problem.before):
        model.add_exactly_one(forward[task] + backward[task])
        for earlier in predecessors:
            model.add(earliness(forward[earlier]) >= earliness(forward[task]))
            model.add(earliness(backward[task]) >= earliness(backward[earlier]))
    for k in stations:
        model.add(sum(t * (forward[task][k] + backward[task][k]) for task, t in enumerate(problem.times)) <= cycle)
    model.minimize(cycle)

    class Listener(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            trace.found.append((time.perf_counter() - start, float(self.value(cycle) * problem.scale.tick)))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(0.01, limit - (time.perf_counter() - start))
    solver.parameters.num_workers = CORES
    trace.proven = solver.solve(model, Listener()) == cp_model.OPTIMAL
    trace.seconds = time.perf_counter() - start
    return trace


def cabs(problem: Problem, limit: float) -> Trace:
    """Tries the cheap bound, then bisects on the cycle. A probe gets a third of the time that is left."""
    start, trace = time.perf_counter(), Trace()
    proven = floor = cycle = arithmetic_bound(problem).cycle
    best = 2 * proven + 1
    while proven < best and (left := limit - (time.perf_counter() - start)) > 0.01:
        fits = _fits(problem, cycle, left if cycle == best - 1 else left / 3)
        if fits:
            best = cycle
            trace.found.append((time.perf_counter() - start, float(cycle * problem.scale.tick)))
        else:
            floor, proven = cycle + 1, proven if fits is None else cycle + 1
        cycle = min((floor + best) // 2, floor + max(1, floor // 50), best - 1)
    trace.proven, trace.seconds = proven >= best, time.perf_counter() - start
    return trace


def _fits(problem: Problem, cycle: int, seconds: float) -> bool | None:
    """A task is free when its predecessors or its successors are done. The dual bounds are bin packing's."""
    import didppy

    model, times = didppy.Model(), problem.times
    kind = model.add_object_type(number=problem.size)
    left = model.add_set_var(object_type=kind, target=list(range(problem.size)))
    room = model.add_int_resource_var(target=0, less_is_better=False)
    before, after = (model.add_set_table(rows, object_type=kind) for rows in (problem.before, problem.after))
    blocked = []
    for task, own in enumerate(times):
        free = (left & before[task]).is_empty() | (left & after[task]).is_empty()
        effects = [(left, left.remove(task)), (room, room - own)]
        conditions = [left.contains(task), room >= own, free]
        model.add_transition(didppy.Transition(f"task {task}", didppy.IntExpr.state_cost(), conditions, effects))
        blocked.append(~left.contains(task) | (room < own) | ~free)
    opening = didppy.Transition("open", didppy.IntExpr.state_cost() + 1, blocked, [(room, cycle)])
    model.add_transition(opening, forced=True)
    model.add_base_case([left.is_empty()])
    halves = [2 * (2 * t > cycle) + (2 * t == cycle) for t in times]
    sixths = [
        6 if 3 * t > 2 * cycle else 4 if 3 * t == 2 * cycle else 3 if 3 * t > cycle else 2 * (3 * t == cycle)
        for t in times
    ]
    model.add_dual_bound((model.add_int_table(times)[left] - room + cycle - 1) // cycle)
    model.add_dual_bound((model.add_int_table(halves)[left] + 1) // 2 - (2 * room >= cycle).if_then_else(1, 0))
    model.add_dual_bound((model.add_int_table(sixths)[left] + 5) // 6 - (3 * room >= cycle).if_then_else(1, 0))
    solver = didppy.CABS(model, primal_bound=problem.stations + 1, time_limit=seconds, quiet=True, threads=CORES)
    solution, _ = solver.search_next()
    if solution.cost is not None and solution.cost <= problem.stations:
        return True
    return None if solution.time_out else False
