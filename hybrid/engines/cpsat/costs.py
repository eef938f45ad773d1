"""The cost in CP-SAT: stated exactly, and minimised on the whole line. Only this gives proofs of it by search."""

import math
from collections import defaultdict

from ortools.sat.python.cp_model import IntVar, LinearExpr

from hybrid.engines.core.arithmetic import least_moves, least_places
from hybrid.engines.core.incumbent import Cheapest
from hybrid.engines.core.run import Run
from hybrid.engines.cpsat import settings
from hybrid.engines.cpsat.crews import transfers
from hybrid.engines.cpsat.invocation import FLOAT_NOISE, Answer, run_solver
from hybrid.engines.cpsat.model import OutOfTime, Variables, places_taken
from hybrid.engines.cpsat.whole_line import limit_loads, possible_places


def solve_for_cost(cheapest: Cheapest, run: Run, seed: int, workers: int = 1) -> Answer:
    """Ask for a lower cost than the best within the ceiling or, once that is settled, for a shorter cycle."""
    problem, is_settled = cheapest.problem, cheapest.is_settled
    if settings.literals_of(problem) > settings.MOST_LITERALS:
        return Answer()
    cycle, most = (cheapest.cycle - 1, cheapest.cost) if is_settled else (cheapest.ceiling, cheapest.cost - 1)

    def prove(cost: float) -> None:
        cheapest.prove_cost(math.ceil(min(cost, most + 1) - FLOAT_NOISE))

    choices = possible_places(problem, cycle, range(problem.size))
    answer = Answer(infeasible=True)
    if all(choices.values()) and cycle >= 0:
        try:
            v = Variables(problem, choices, None, lambda: run.left > 0 and not cheapest.closed)
            limit_loads(v, cycle)
            cost = cost_in(v, cycle)
        except OutOfTime:
            return Answer()
        v.model.add(cost <= most)
        if not is_settled:
            v.model.minimize(cost)
        answer = run_solver(
            v, cheapest, run, lambda own: cheapest.offer(own, "cp_sat"), seed, workers, None if is_settled else prove
        )
    if answer.infeasible and is_settled:
        cheapest.prove_cycle(most, cycle + 1)
    elif answer.infeasible:
        prove(most + 1)
    return answer


def cost_in(v: Variables, cycle: int) -> LinearExpr:
    """Return an expression that is never below the cost, and can equal it. Every task has to be free."""
    cost = v.problem.rules.cost
    assert cost
    counts = [
        (cost.arc_weight, sum(_is_cut(v, *arc) for arc in cost.arcs)),
        *((weight, _extra_places(v, tasks, cycle)) for tasks, weight in cost.labels),
        (cost.crossing_weight, sum(v.crosses.values())),
        (cost.move_weight, sum(_moves_by_station(v, cycle) if cost.move_weight else ())),
        (cost.transfer_weight, sum(transfers(v))),
    ]
    return LinearExpr.weighted_sum([count for _, count in counts], [weight for weight, _ in counts])


def _is_cut(v: Variables, earlier: int, later: int) -> IntVar:
    is_cut = v.model.new_bool_var("")
    v.model.add(v.place[earlier] == v.place[later]).only_enforce_if(~is_cut)
    v.model.add(v.place[earlier] < v.place[later]).only_enforce_if(is_cut)
    return is_cut


def _extra_places(v: Variables, tasks: list[int], cycle: int) -> IntVar:
    extra = v.model.new_int_var(least_places(v.problem, tasks, cycle) - 1, len(tasks) - 1, "")
    v.model.add(sum(places_taken(v, tasks)) == extra + 1)
    return extra


def _moves_by_station(v: Variables, cycle: int) -> list[IntVar]:
    """Return how many tasks leave each station. With its least stated, few moves leave most stations untouched."""
    leaving = defaultdict(list)
    for task, home in v.problem.homes:
        leaving[home].append(1 - sum(there for place, there in v.at(task).items() if v.station_of[place] == home))
    least = least_moves(v.problem, cycle)
    counts = {home: v.model.new_int_var(least[home], len(tasks), "") for home, tasks in leaving.items()}
    for home, count in counts.items():
        v.model.add(count == sum(leaving[home]))
    return list(counts.values())
