"""CP-SAT on the whole line, for its cycle or its cost. Unlike those on a few stations, these answers are proofs."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from ortools.sat.python.cp_model import IntVar, LinearExpr

from hybrid.engines.core.arithmetic import least_moves, least_places
from hybrid.engines.core.bound import Bound, impossible
from hybrid.engines.core.incumbent import Cheapest, Incumbent
from hybrid.engines.core.run import Run
from hybrid.engines.cpsat import settings
from hybrid.engines.cpsat.crews import CrewModel, transfers
from hybrid.engines.cpsat.invocation import FLOAT_NOISE, Answer, run_solver
from hybrid.engines.cpsat.model import capacity, groups, move_limit, places_taken, precedence, state_all_rules
from hybrid.engines.cpsat.variables import OutOfTime, Terms, Variables, total
from hybrid.problem.judging import loads_of
from hybrid.problem.places import Solution
from hybrid.problem.problem import Problem


def solve_whole(incumbent: Incumbent, run: Run, seed: int, workers: int = 1) -> Answer:
    """Minimise the cycle, with the incumbent as a full hint and an upper bound."""
    problem = incumbent.problem
    if settings.literals_of(problem) > settings.MOST_LITERALS:
        return Answer()
    hint = incumbent.warm_start() if incumbent.solution and not problem.is_staffed else None
    longest = incumbent.target if hint is None else int(loads_of(problem, hint).max())

    def offer(solution: Solution) -> None:
        incumbent.offer(solution, "cp_sat")

    def prove(cycle: float) -> None:
        incumbent.prove(Bound(math.ceil(min(cycle, longest + 1) - FLOAT_NOISE), "cp_sat"), "cp_sat")

    choices = possible_places(problem, longest, range(problem.size))
    answer = Answer(infeasible=True)
    if all(choices.values()) and longest >= 0:
        try:
            v = Variables(problem, choices, hint, lambda: run.left > 0 and not incumbent.closed)
            _state_model(v, None if incumbent.any_will_do else min(incumbent.bound.cycle, longest), longest)
        except OutOfTime:
            return Answer()
        answer = run_solver(v, incumbent, run, offer, seed, workers, None if incumbent.any_will_do else prove)
    if answer.infeasible:
        incumbent.prove(Bound(longest + 1, "cp_sat"), "cp_sat")
    return answer


def _state_model(v: Variables, shortest: int | None, longest: int) -> None:
    """Minimise the cycle within these limits or, without a lower one, ask for any balance."""
    if shortest is None:
        limit_loads(v, longest)
    else:
        v.model.minimize(state_cycle(v, shortest, longest))


def limit_loads(v: Variables, cycle: int) -> None:
    """State all the rules, and that no load is above the cycle."""
    if v.problem.is_staffed:
        CrewModel.of_whole_line(v).limit_loads(cycle)
        return
    for terms in state_all_rules(v).values():
        v.at_most(terms, cycle)


def state_cycle(v: Variables, shortest: int, longest: int) -> IntVar:
    """State all the rules, and return a variable within these limits that no load is above."""
    if v.problem.is_staffed:
        return CrewModel.of_whole_line(v).new_cycle(shortest, longest)
    return _new_cycle(v, state_all_rules(v), shortest, longest)


def solve_relaxation(incumbent: Incumbent, run: Run, seed: int) -> Answer:
    """Place only the tasks that rules name, and ignore the loads.

    This model is small even for a long line. It is a relaxation, so all it can prove is that the rules clash.
    """
    problem, rules = incumbent.problem, incumbent.problem.rules
    capacities = [rule for rule in rules.capacities if len(rule.amounts) <= settings.LARGEST_RELAXED_CAPACITY]
    named = set(rules.tied_tasks).union(*rules.groups, *(rule.amounts for rule in capacities))
    choices = possible_places(problem, None, range(problem.size) if rules.max_moves is not None else sorted(named))
    answer = Answer(infeasible=True)
    if all(choices.values()):
        try:
            v = Variables(problem, choices, None, lambda: run.left > 0 and incumbent.solution is None)
            precedence(v)
            groups(v)
            move_limit(v)
            for rule in capacities:
                capacity(v, rule)
        except OutOfTime:
            return Answer()
        answer = run_solver(v, incumbent, run, lambda _: None, seed)
    if answer.infeasible:
        incumbent.prove(impossible(problem, "cp_sat"), "cp_sat")
    return answer


def possible_places(problem: Problem, cycle: int | None, tasks: Sequence[int]) -> dict[int, list[int]]:
    """Return each task's places. Its ancestors must fit those up to its own, and its descendants the rest."""
    first, last = problem.windows
    choices = {}
    for task in tasks:
        low = int(first[task])
        high = int(last[task])
        if cycle and problem.within(settings.WORK_CUTS_HOLD_FOR):
            places_before = -(-problem.closures.ancestors.work[task] // (problem.parallel * cycle))
            places_after = -(-problem.closures.descendants.work[task] // (problem.parallel * cycle))
            low = max(low, places_before - 1)
            high = min(high, problem.places - places_after)
        choices[task] = (low + np.flatnonzero(problem.permits(task)[low : max(high + 1, 0)])).tolist()
    return choices


def _new_cycle(v: Variables, loads: dict[int, Terms], shortest: int, longest: int) -> IntVar:
    problem = v.problem
    with_cuts = problem.within(settings.WORK_CUTS_HOLD_FOR)
    hinted_loads = loads_of(problem, v.whole_hint).tolist() if v.whole_hint else []
    cycle = v.new(shortest, longest, lambda _: longest)
    least_load = max(0, problem.total - (problem.stations - 1) * longest) if with_cuts else 0

    def new_load(station: int) -> IntVar:
        v.check_time()
        load = v.new(least_load, longest, lambda _: hinted_loads[station])
        v.model.add(load == total(loads[station]))
        v.model.add(load <= cycle)
        return load

    all_loads = sum(map(new_load, loads))
    if with_cuts:
        # This is implied, but it shows the solver that idle time spent at one station is missing at the others.
        work = all_loads - total([term for terms in v.setups.values() for term in terms])
        v.model.add_linear_constraint(work, problem.total, problem.total + problem.rules.walk * len(loads))
    return cycle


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
        (cost.leg_weight, _uneven_legs(v) if cost.leg_weight else 0),
        (cost.move_weight, sum(_moves_by_station(v, cycle) if cost.move_weight else ())),
        (cost.transfer_weight, sum(transfers(v))),
    ]
    return LinearExpr.weighted_sum([count for _, count in counts], [weight for weight, _ in counts])


def _uneven_legs(v: Variables) -> IntVar:
    lengths: list[list[IntVar]] = [[], []]
    for station, *legs in v.by_station(dict.fromkeys(v.choices, 1)):
        for length, terms in zip(lengths, legs, strict=True):
            if terms and station < v.problem.stations - 1:
                length.append(v.model.new_bool_var(""))
                v.model.add_max_equality(length[-1], [literal for _, literal in terms])
    uneven = v.model.new_int_var(0, v.problem.stations, "")
    for one, other in (lengths, lengths[::-1]):
        v.model.add(2 * uneven + 1 >= sum(one) - sum(other))
    return uneven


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
