"""Simulated annealing on the cost, with overloads and broken rules as penalties.

Moving one task of a job mostly cuts more than it joins, so its relatives move along. A move is judged while it
is written, row by row, and so most are dropped before the evaluator sees them.
"""

from typing import NamedTuple

import numpy as np

from hybrid.engines.core.compiler import inner, kernel_by_case
from hybrid.engines.core.counting_kernel import (
    END_TASK,
    FIRST_ARC,
    FIRST_LABEL,
    FIRST_TASK,
    MOST_PLACES,
    MOVE,
    cost_of_cuts,
)
from hybrid.engines.core.problem_kernel import Graph, RuleArrays, draw_home, moves_at, opposite, station_of
from hybrid.engines.core.random_kernel import below, uniform
from hybrid.engines.local_search.annealing_kernel import Snapshot, count_from, keep, try_move
from hybrid.engines.local_search.energy_kernel import CoolingStep, exceeds_a_line_limit
from hybrid.engines.local_search.evaluation_kernel import COST, ON_LOAD, ON_RULES, VIOLATION, Evaluation, count_at_place
from hybrid.engines.local_search.neighbourhood_kernel import (
    ORIGIN,
    TARGET,
    TASK,
    WorkingBalance,
    append_row,
    close_move,
    place_within,
    window_of,
)
from hybrid.engines.local_search.order_kernel import WorkOrder, propose_run
from hybrid.engines.local_search.roster_kernel import SWAP_CREWS, TRANSFER, Roster, operators_at, propose_shifts
from hybrid.engines.local_search.settings import LONGEST_MOVE
from hybrid.engines.tidying import settings
from hybrid.problem.places import Ints

NO_PLACE = -1


class MoveOdds(NamedTuple):
    """How many of 64 draws go each way."""

    to_relative: int  # a task goes where a relative is, and not to a random place
    eager: int  # relatives may go along even if that joins no arc at once


class Scratch(NamedTuple):
    """A move that is being written. Between moves, the first two arrays are all zeros."""

    added: Ints  # by station: work
    is_moving: Ints  # by task
    tasks: Ints  # by row of the move; a task waits here until the rows before its own have been judged


@inner
def propose_clusters(
    graph: Graph, rules: RuleArrays, roster: Roster | None, balance: WorkingBalance, evaluation: Evaluation,
    step: CoolingStep, odds: MoveOdds, scratch: Scratch, task: int, allowance: float,
) -> int:  # fmt: skip
    """Write a move of the task, and return its size. That is 0 if it is invalid, or seems to cost too much."""
    first = station = station_of(balance.places[task], graph.stations)
    allowance += step.penalty_weight * evaluation.weights[first, ON_RULES] * evaluation.penalties[first]  # if mended
    relief = _overload(roster, evaluation, step, scratch, first)
    size, cost, overload = 0, 0.0, 0.0
    for turn in range(settings.MOST_CLUSTERS):
        if turn and below(balance.stream, 64) < settings.IN_EXCHANGE:
            task, place = draw_returning(graph, balance, station, first)
        else:
            task = balance.tasks_at[station, below(balance.stream, balance.sizes[station])] if turn else task
            place = draw_target(graph, rules, balance, evaluation, odds, task)
        if place in (NO_PLACE, balance.places[task]) or scratch.is_moving[task] or size >= settings.LARGEST_MOVE:
            break
        eagerness = settings.EAGERNESS * (below(balance.stream, 64) < odds.eager)
        queued = enqueue(scratch, size, task)
        while size < queued:
            rises = _add_row(graph, rules, roster, balance, evaluation, step, scratch, size, place)
            if queued < settings.LARGEST_MOVE:  # if the move is cut short, it most likely breaks an arc
                queued = take_along(graph, rules, balance, evaluation, scratch, eagerness, size, queued)
            size, cost, overload = size + 1, cost + rises[0], overload + rises[1]
        station = station_of(place, graph.stations)
        is_full = balance.sizes[station] > 0 and _overload(roster, evaluation, step, scratch, station) > 0
        is_decided = cost + overload <= allowance or cost - relief > allowance
        if is_decided or not is_full or below(balance.stream, 64) >= settings.MAKING_ROOM:
            break
    _erase(graph, balance, evaluation, scratch, size)
    if cost + overload <= allowance:
        return close_move(graph, balance, size)
    for row in range(size):
        balance.places[balance.move[row, TASK]] = balance.move[row, ORIGIN]
    return 0


@inner
def draw_target(
    graph: Graph, rules: RuleArrays, balance: WorkingBalance, evaluation: Evaluation, odds: MoveOdds, task: int
) -> int:
    """Return the task's old station, the place of a relative, or a place in or just beyond its window."""
    tally, own = evaluation.tally, balance.places[task]
    home = draw_home(rules, balance.stream, task)
    if 0 <= home < graph.stations and home != station_of(own, graph.stations) and below(balance.stream, 4) == 0:
        return opposite(home, graph.stations) if graph.places > graph.stations and below(balance.stream, 2) else home
    first_row = tally.starts[task, FIRST_ARC]
    rows = tally.starts[task + 1, FIRST_ARC] - first_row
    if rows and below(balance.stream, 64) < odds.to_relative:
        row = first_row + below(balance.stream, rows)
        if row >= tally.starts[task, FIRST_LABEL]:
            label = tally.relatives[row]
            first_row = tally.labels[label, FIRST_TASK]
            row = first_row + below(balance.stream, tally.labels[label, END_TASK] - first_row)
        return int(balance.places[tally.relatives[row]])
    first, last = window_of(graph, balance, task)
    if first == last or below(balance.stream, settings.BEYOND_WINDOW_ODDS) == 0:
        if graph.places > graph.stations and below(balance.stream, 4) == 0:
            return int(opposite(own, graph.stations))
        first, last = max(first - 1, 0), min(last + 1, graph.places - 1)
    return first + below(balance.stream, last - first + 1)


@inner
def draw_returning(graph: Graph, balance: WorkingBalance, station: int, target: int) -> tuple[int, int]:
    """Return a task of the station that precedence lets go to the target station, and its place there."""
    task, place = 0, NO_PLACE
    for _ in range(settings.RETURN_ATTEMPTS):
        task = balance.tasks_at[station, below(balance.stream, balance.sizes[station])]
        first, last = window_of(graph, balance, task)
        place = place_within(graph, balance, target, first, last)
        if place != NO_PLACE:
            break
    return task, place


@inner
def enqueue(scratch: Scratch, queued: int, task: int) -> int:
    """Let the task go along, unless it does already or the move is full. Return how many tasks are in the move."""
    if scratch.is_moving[task] or queued == LONGEST_MOVE:
        return queued
    scratch.is_moving[task] = 1
    scratch.tasks[queued] = task
    return queued + 1


@inner
def take_along(
    graph: Graph, rules: RuleArrays, balance: WorkingBalance, evaluation: Evaluation, scratch: Scratch,
    eagerness: int, row: int, queued: int,
) -> int:  # fmt: skip
    """Add those whom the row's task would pass, and some that it would leave behind. Return the move's size."""
    places, tally = balance.places, evaluation.tally
    task, origin, target = balance.move[row, TASK], balance.move[row, ORIGIN], balance.move[row, TARGET]
    for is_later in (False, True):
        starts = graph.after_start if is_later else graph.before_start
        neighbours = graph.after if is_later else graph.before
        for k in range(starts[task], starts[task + 1]):
            other = neighbours[k]
            joins = places[other] < target if is_later else places[other] > target
            if not joins and places[other] == origin:
                is_drawn = cost_of_cuts(tally, places, other, target) < cost_of_cuts(tally, places, other, origin)
                joins = below(balance.stream, 64) < (settings.DRAWN_ALONG if is_drawn else eagerness)
            queued = enqueue(scratch, queued, other) if joins else queued
    for k in range(tally.starts[task, FIRST_LABEL], tally.starts[task + 1, FIRST_ARC]):
        label = tally.relatives[k]
        first, end = tally.labels[label, FIRST_TASK], tally.labels[label, END_TASK]
        is_left = tally.counts[label, origin] > 0 and end - first <= settings.LARGEST_LABEL
        if is_left and (tally.labels[label, MOST_PLACES] == 1 or below(balance.stream, 64) < settings.WITH_LABEL):
            for member in range(first, end):
                if places[tally.relatives[member]] == origin:
                    queued = enqueue(scratch, queued, tally.relatives[member])
    mate = rules.next_in_group[task]
    if mate != task and station_of(places[mate], graph.stations) != station_of(target, graph.stations):
        queued = enqueue(scratch, queued, mate)
    return queued


@inner
def _add_row(
    graph: Graph, rules: RuleArrays, roster: Roster | None, balance: WorkingBalance, evaluation: Evaluation,
    step: CoolingStep, scratch: Scratch, row: int, target: int,
) -> tuple[float, float]:  # fmt: skip
    """Put the row's task at the target. Return the rise of the cost with any shortage, and that of the overloads."""
    task, tally = scratch.tasks[row], evaluation.tally
    origin = balance.places[task]
    cost = shortage = 0
    overload = 0.0
    for change in range(-1, 2, 2):
        place = target if change > 0 else origin
        station = station_of(place, graph.stations)
        scatter, lack = count_at_place(graph, evaluation, task, place, change)
        of_moves = moves_at(rules, task, station) * tally.terms[MOVE]
        cost += scatter + change * (cost_of_cuts(tally, balance.places, task, place) + of_moves)
        shortage += lack
        time = graph.times[task]
        if roster is not None:
            time = max(time, roster.tables.times[roster.members[station, 0], task])
        overload -= _overload(roster, evaluation, step, scratch, station)
        scratch.added[station] += change * time
        overload += _overload(roster, evaluation, step, scratch, station)
    append_row(balance, row, task, target)
    return step.cost_weight * cost + step.penalty_weight * evaluation.line_weight[0] * shortage, overload


@inner
def _overload(
    roster: Roster | None, evaluation: Evaluation, step: CoolingStep, scratch: Scratch, station: int
) -> float:
    """Return the cost of the station's work above the target, with what the move has added so far."""
    operators = operators_at(roster, station)
    work = evaluation.loads[station] * max(operators, 1) + scratch.added[station]
    return float(evaluation.weights[station, ON_LOAD] * max(work - operators * step.target, 0))


@inner
def _erase(graph: Graph, balance: WorkingBalance, evaluation: Evaluation, scratch: Scratch, size: int) -> None:
    """Take the rows out of the counts. Their tasks still stand at their targets."""
    for row in range(size):
        task = balance.move[row, TASK]
        scratch.is_moving[task] = 0
        for change in range(-1, 2, 2):
            place = balance.move[row, ORIGIN if change > 0 else TARGET]
            count_at_place(graph, evaluation, task, place, change)
            scratch.added[station_of(place, graph.stations)] = 0


class Drift(NamedTuple):
    """The factors on a station's weights, once for each pass over the tasks."""

    rise: float  # while it is overloaded, or breaks a rule
    fall: float


@kernel_by_case
def anneal_cost(
    graph: Graph, rules: RuleArrays, roster: Roster | None, balance: WorkingBalance, evaluation: Evaluation,
    order: WorkOrder | None, step: CoolingStep, drift: Drift, odds: MoveOdds, scratch: Scratch, best: Snapshot,
    least: int,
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
            keep(roster, None, order, balance.places, evaluation.loads, best)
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
        if order is not None and below(balance.stream, 64) < settings.REORDERING_DRAWS:
            size, draw = propose_run(graph, order, balance, task, True), TRANSFER
        elif draw < SWAP_CREWS or draw >= TRANSFER:
            most = allowance if draw >= TRANSFER else allowance + step.target  # operators may come along
            size = propose_clusters(graph, rules, roster, balance, evaluation, step, odds, scratch, task, most)
            other = station_of(balance.move[0, TARGET], graph.stations) if size else own
        if roster is not None and draw < TRANSFER:
            shifts = propose_shifts(roster, balance.stream, draw, task, own, other)
        if size + shifts > 0:
            overloaded += try_move(
                graph, rules, roster, None, balance, evaluation, order,
                step, target, target + 1, size, shifts, allowance,
            )  # fmt: skip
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
