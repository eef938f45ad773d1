"""Moves of related tasks. Moving one task of a job mostly cuts more than it joins, so its relatives go along.

A move is judged while it is written, row by row, and so most are dropped before the evaluator sees them.
"""

from typing import NamedTuple

from hybrid.engines.core.compiler import inner
from hybrid.engines.core.problem_kernel import Graph, RuleArrays, draw_home, moves_at, opposite, station_of
from hybrid.engines.core.random_kernel import below
from hybrid.engines.core.tally_kernel import (
    END_TASK,
    FIRST_ARC,
    FIRST_LABEL,
    FIRST_TASK,
    MOST_PLACES,
    MOVE,
    cost_of_cuts,
)
from hybrid.engines.local_search.energy_kernel import CoolingStep
from hybrid.engines.local_search.evaluation_kernel import ON_LOAD, ON_RULES, Evaluation, count_at_place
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
from hybrid.engines.local_search.roster_kernel import Roster, operators_at
from hybrid.engines.local_search.settings import LONGEST_MOVE
from hybrid.engines.tidying import settings
from hybrid.problem.vectors import Ints

_NO_PLACE = -1


class Habits(NamedTuple):
    """How many of 64 draws go each way."""

    to_relative: int  # a task goes where a relative is, and not to a random place
    eager: int  # relatives may go along even if that joins no arc at once


class Sketch(NamedTuple):
    """A move that is being written. Between moves, the first two arrays are all zeros."""

    added: Ints  # by station: work
    is_moving: Ints  # by task
    tasks: Ints  # by row of the move; a task waits here until the rows before its own have been judged


@inner
def propose_clusters(
    graph: Graph, rules: RuleArrays, roster: Roster | None, balance: WorkingBalance, evaluation: Evaluation,
    step: CoolingStep, habits: Habits, sketch: Sketch, task: int, allowance: float,
) -> int:  # fmt: skip
    """Write a move of the task, and return its size. That is 0 if it is invalid, or seems to cost too much."""
    first = station = station_of(balance.places[task], graph.stations)
    allowance += step.penalty_weight * evaluation.weights[first, ON_RULES] * evaluation.penalties[first]  # if mended
    relief = _overload(roster, evaluation, step, sketch, first)
    size, cost, overload = 0, 0.0, 0.0
    for turn in range(settings.MOST_CLUSTERS):
        if turn and below(balance.stream, 64) < settings.IN_EXCHANGE:
            task, place = _draw_returning(graph, balance, station, first)
        else:
            task = balance.tasks_at[station, below(balance.stream, balance.sizes[station])] if turn else task
            place = _draw_target(graph, rules, balance, evaluation, habits, task)
        if place in (_NO_PLACE, balance.places[task]) or sketch.is_moving[task] or size >= settings.LARGEST_MOVE:
            break
        eagerness = settings.EAGERNESS * (below(balance.stream, 64) < habits.eager)
        queued = _enqueue(sketch, size, task)
        while size < queued:
            rises = _add_row(graph, rules, roster, balance, evaluation, step, sketch, size, place)
            if queued < settings.LARGEST_MOVE:  # if the move is cut short, it most likely breaks an arc
                queued = _gather(graph, rules, balance, evaluation, sketch, eagerness, size, queued)
            size, cost, overload = size + 1, cost + rises[0], overload + rises[1]
        station = station_of(place, graph.stations)
        is_full = balance.sizes[station] > 0 and _overload(roster, evaluation, step, sketch, station) > 0
        is_decided = cost + overload <= allowance or cost - relief > allowance
        if is_decided or not is_full or below(balance.stream, 64) >= settings.MAKING_ROOM:
            break
    _erase(graph, balance, evaluation, sketch, size)
    if cost + overload <= allowance:
        return close_move(graph, balance, size)
    for row in range(size):
        balance.places[balance.move[row, TASK]] = balance.move[row, ORIGIN]
    return 0


@inner
def _draw_target(
    graph: Graph, rules: RuleArrays, balance: WorkingBalance, evaluation: Evaluation, habits: Habits, task: int
) -> int:
    """Return the task's old station, the place of a relative, or a place in or just beyond its window."""
    tally, own = evaluation.tally, balance.places[task]
    home = draw_home(rules, balance.stream, task)
    if 0 <= home < graph.stations and home != station_of(own, graph.stations) and below(balance.stream, 4) == 0:
        return opposite(home, graph.stations) if graph.places > graph.stations and below(balance.stream, 2) else home
    first_row = tally.starts[task, FIRST_ARC]
    rows = tally.starts[task + 1, FIRST_ARC] - first_row
    if rows and below(balance.stream, 64) < habits.to_relative:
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
def _draw_returning(graph: Graph, balance: WorkingBalance, station: int, target: int) -> tuple[int, int]:
    """Return a task of the station that precedence lets go to the target station, and its place there."""
    task, place = 0, _NO_PLACE
    for _ in range(settings.RETURN_ATTEMPTS):
        task = balance.tasks_at[station, below(balance.stream, balance.sizes[station])]
        first, last = window_of(graph, balance, task)
        place = place_within(graph, balance, target, first, last)
        if place != _NO_PLACE:
            break
    return task, place


@inner
def _enqueue(sketch: Sketch, queued: int, task: int) -> int:
    """Let the task go along, unless it does already or the move is full. Return how many tasks are in the move."""
    if sketch.is_moving[task] or queued == LONGEST_MOVE:
        return queued
    sketch.is_moving[task] = 1
    sketch.tasks[queued] = task
    return queued + 1


@inner
def _gather(
    graph: Graph, rules: RuleArrays, balance: WorkingBalance, evaluation: Evaluation, sketch: Sketch,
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
            queued = _enqueue(sketch, queued, other) if joins else queued
    for k in range(tally.starts[task, FIRST_LABEL], tally.starts[task + 1, FIRST_ARC]):
        label = tally.relatives[k]
        first, end = tally.labels[label, FIRST_TASK], tally.labels[label, END_TASK]
        is_left = tally.counts[label, origin] > 0 and end - first <= settings.LARGEST_LABEL
        if is_left and (tally.labels[label, MOST_PLACES] == 1 or below(balance.stream, 64) < settings.WITH_LABEL):
            for member in range(first, end):
                if places[tally.relatives[member]] == origin:
                    queued = _enqueue(sketch, queued, tally.relatives[member])
    mate = rules.next_in_group[task]
    if mate != task and station_of(places[mate], graph.stations) != station_of(target, graph.stations):
        queued = _enqueue(sketch, queued, mate)
    return queued


@inner
def _add_row(
    graph: Graph, rules: RuleArrays, roster: Roster | None, balance: WorkingBalance, evaluation: Evaluation,
    step: CoolingStep, sketch: Sketch, row: int, target: int,
) -> tuple[float, float]:  # fmt: skip
    """Put the row's task at the target. Return the rise of the cost with any shortage, and that of the overloads."""
    task, tally = sketch.tasks[row], evaluation.tally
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
        overload -= _overload(roster, evaluation, step, sketch, station)
        sketch.added[station] += change * time
        overload += _overload(roster, evaluation, step, sketch, station)
    append_row(balance, row, task, target)
    return step.cost_weight * cost + step.penalty_weight * evaluation.line_weight[0] * shortage, overload


@inner
def _overload(roster: Roster | None, evaluation: Evaluation, step: CoolingStep, sketch: Sketch, station: int) -> float:
    """Return the cost of the station's work above the target, with what the move has added so far."""
    operators = operators_at(roster, station)
    work = evaluation.loads[station] * max(operators, 1) + sketch.added[station]
    return float(evaluation.weights[station, ON_LOAD] * max(work - operators * step.target, 0))


@inner
def _erase(graph: Graph, balance: WorkingBalance, evaluation: Evaluation, sketch: Sketch, size: int) -> None:
    """Take the rows out of the counts. Their tasks still stand at their targets."""
    for row in range(size):
        task = balance.move[row, TASK]
        sketch.is_moving[task] = 0
        for change in range(-1, 2, 2):
            place = balance.move[row, ORIGIN if change > 0 else TARGET]
            count_at_place(graph, evaluation, task, place, change)
            sketch.added[station_of(place, graph.stations)] = 0
