"""Simulated annealing on the cost. Work above the ceiling and broken rules are penalties."""

from typing import NamedTuple

import numpy as np

from hybrid.engines.core.compiler import inner, kernel_by_case
from hybrid.engines.core.problem_kernel import Graph, RuleArrays, station_of
from hybrid.engines.core.random_kernel import below, uniform
from hybrid.engines.local_search.annealing_kernel import Snapshot, count_from, keep, try_move
from hybrid.engines.local_search.energy_kernel import CoolingStep, exceeds_a_line_limit
from hybrid.engines.local_search.evaluation_kernel import COST, ON_LOAD, ON_RULES, VIOLATION, Evaluation
from hybrid.engines.local_search.neighbourhood_kernel import TARGET, WorkingBalance
from hybrid.engines.local_search.roster_kernel import SWAP_CREWS, TRANSFER, Roster, propose_shifts
from hybrid.engines.tidying import settings
from hybrid.engines.tidying.cluster_kernel import Habits, Sketch, propose_clusters


class Drift(NamedTuple):
    """The factors on a station's weights, once for each pass over the tasks."""

    rise: float  # while it is overloaded, or breaks a rule
    fall: float


@kernel_by_case
def anneal_cost(
    graph: Graph, rules: RuleArrays, roster: Roster | None, balance: WorkingBalance, evaluation: Evaluation,
    step: CoolingStep, drift: Drift, habits: Habits, sketch: Sketch, best: Snapshot, least: int,
) -> int:  # fmt: skip
    """Try the step's moves. Keep each valid solution within the target that costs less, and return the least cost."""
    totals, target = evaluation.totals, step.target
    overloaded = count_from(evaluation.loads, target + 1)
    trouble = 0  # the last station that was met in trouble
    weighed, turns_a_weighing = 0, 1 + len(balance.places) // graph.stations
    for turn in range(step.tries):
        if turn % turns_a_weighing == 0:
            weighed = weighed + 1 if weighed + 1 < graph.stations else 0
            _weigh(rules, evaluation, drift, weighed, target)
        if overloaded == 0 and totals[VIOLATION] == 0 and totals[COST] < least:
            least = totals[COST]
            keep(roster, None, balance.places, evaluation.loads, best)
        task = below(balance.stream, len(balance.places))
        own = other = station_of(balance.places[task], graph.stations)
        if evaluation.loads[own] > target or evaluation.faults[own] > 0:
            trouble = own
        elif below(balance.stream, settings.TROUBLE_ODDS) == 0:
            is_still_so = evaluation.loads[trouble] > target or evaluation.faults[trouble] > 0
            if is_still_so and balance.sizes[trouble] > 0:
                own = other = trouble
                task = balance.tasks_at[own, below(balance.stream, balance.sizes[own])]
        allowance = -step.temperature * np.log(uniform(balance.stream))
        draw = TRANSFER if roster is None else below(balance.stream, settings.ALL_CREW_DRAWS)
        size = shifts = 0
        if draw < SWAP_CREWS or draw >= TRANSFER:
            most = allowance if draw >= TRANSFER else allowance + step.target  # operators may come along
            size = propose_clusters(graph, rules, roster, balance, evaluation, step, habits, sketch, task, most)
            other = station_of(balance.move[0, TARGET], graph.stations) if size else own
        if roster is not None and draw < TRANSFER:
            shifts = propose_shifts(roster, balance.stream, draw, task, own, other)
        if size + shifts > 0:
            overloaded += try_move(
                graph, rules, roster, None, balance, evaluation, step, target, target + 1, size, shifts, allowance
            )
    return least


@inner
def _weigh(rules: RuleArrays, evaluation: Evaluation, drift: Drift, station: int, target: int) -> None:
    weights = evaluation.weights
    weights[station, ON_LOAD] = _drifted(weights[station, ON_LOAD], drift, evaluation.loads[station] > target)
    weights[station, ON_RULES] = _drifted(weights[station, ON_RULES], drift, evaluation.faults[station] > 0)
    if station == 0:
        evaluation.line_weight[0] = _drifted(evaluation.line_weight[0], drift, exceeds_a_line_limit(rules, evaluation))


@inner
def _drifted(weight: float, drift: Drift, is_faulty: bool) -> float:
    return min(weight * drift.rise, settings.MOST_WEIGHT) if is_faulty else max(weight * drift.fall, 1.0)
