"""CP-SAT on the whole line: the only use of it whose answers are proofs."""

import math
from collections.abc import Sequence

import numpy as np

from hybrid.engines.bounds.arithmetic import Bound, impossible
from hybrid.engines.core.incumbent import Board
from hybrid.engines.core.run import Run
from hybrid.engines.cpsat import constraints
from hybrid.engines.cpsat.invocation import Answer, run_solver
from hybrid.engines.cpsat.variables import OutOfTime, Terms, Variables, total
from hybrid.problem.problem import Problem

MOST_LITERALS = 1_500_000  # about 2 GB in the solver
_SPARSE_CAPACITY = 50


def solve_whole(board: Board, run: Run, seed: int, workers: int = 1) -> Answer:
    """Minimise the cycle, from the board's best as a full hint and an upper bound."""
    problem, hint = board.problem, board.places
    longest = board.target if hint is None else int(problem.loads(hint).max())
    if problem.size * problem.places > MOST_LITERALS:
        return Answer()

    def bounded(cycle: float) -> None:
        board.prove(Bound(math.ceil(min(cycle, longest + 1) - 0.01), "cp_sat"), "cp_sat")

    choices = _choices(problem, longest, range(problem.size))
    answer = Answer(infeasible=True)
    if all(choices.values()):
        try:
            v = Variables(problem, choices, hint, lambda: run.left > 0 and not board.closed)
            loads = constraints.balance_rules(v)
            if board.any_will_do:
                for terms in loads.values():
                    v.at_most(terms, longest)
            else:
                _minimise_cycle(v, loads, min(board.bound.cycle, longest), longest)
        except OutOfTime:
            return Answer()
        answer = run_solver(
            v,
            board,
            run,
            lambda places: board.offer(places, "cp_sat"),
            seed,
            workers,
            None if board.any_will_do else bounded,
        )
    if answer.infeasible:
        board.prove(Bound(longest + 1, "cp_sat"), "cp_sat")
    return answer


def solve_outline(board: Board, run: Run, seed: int) -> Answer:
    """The tasks that rules name, without the loads: small even for a long line. It can only prove a clash."""
    problem, rules = board.problem, board.problem.rules
    sparse = [rule for rule in rules.capacities if len(rule.amounts) <= _SPARSE_CAPACITY]
    named = {*rules.allowed, *rules.legs}.union(*rules.groups, *(rule.amounts for rule in sparse))
    choices = _choices(problem, None, range(problem.size) if rules.max_moves is not None else sorted(named))
    answer = Answer(infeasible=True)
    if all(choices.values()):
        try:
            v = Variables(problem, choices, None, lambda: run.left > 0 and board.places is None)
            constraints.precedence(v)
            constraints.together(v)
            constraints.moves(v)
            for rule in sparse:
                constraints.capacity(v, rule)
        except OutOfTime:
            return Answer()
        answer = run_solver(v, board, run, lambda _: None, seed)
    if answer.infeasible:
        board.prove(impossible(problem, "cp_sat"), "cp_sat")
    return answer


def _choices(problem: Problem, cycle: int | None, tasks: Sequence[int]) -> dict[int, list[int]]:
    """Each task's places. Its ancestors must fit the stations passed by then, its descendants those to come."""
    (first, last), choices = problem.windows, {}
    for task in tasks:
        low, high = int(first[task]), int(last[task])
        if cycle:
            low = max(low, -(-problem.ancestry.work[task] // cycle) - 1)
            high = min(high, problem.places + problem.descent.work[task] // -cycle)
        choices[task] = (low + np.flatnonzero(problem.permits(task)[low : max(high + 1, 0)])).tolist()
    return choices


def _minimise_cycle(v: Variables, loads: dict[int, Terms], shortest: int, longest: int) -> None:
    problem = v.problem
    hinted = [] if v.hint is None else problem.loads(v.hint).tolist()
    cycle = v.new(shortest, longest, lambda _: longest)
    least = max(0, problem.total - (problem.stations - 1) * longest)
    of_stations = []
    for station, terms in loads.items():
        v.check_time()
        of_stations.append(load := v.new(least, longest, lambda _: hinted[station]))  # noqa: B023
        v.model.add(load == total(terms))
        v.model.add(load <= cycle)
    # Implied, but it shows the solver that idle time spent at one station is missing at the others.
    v.model.add_linear_constraint(sum(of_stations), problem.total, problem.total + problem.rules.walk * len(loads))
    v.model.minimize(cycle)
