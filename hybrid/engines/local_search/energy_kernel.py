"""What annealing minimises, the work above a target and broken rules, and the moves that look at those rules."""

from typing import NamedTuple

from hybrid.engines.core.compiler import inner
from hybrid.engines.core.counting_kernel import has_room
from hybrid.engines.core.problem_kernel import NO_FAMILY, NOWHERE, Graph, RuleArrays, station_of
from hybrid.engines.core.random_kernel import below
from hybrid.engines.local_search import settings
from hybrid.engines.local_search.evaluation_kernel import EXCESS, MOVES, ON_LOAD, ON_RULES, Evaluation
from hybrid.engines.local_search.neighbourhood_kernel import (
    ORIGIN,
    TARGET,
    TASK,
    WorkingBalance,
    append_row,
    close_move,
    drag,
    place_within,
    window_of,
)
from hybrid.engines.local_search.order_kernel import WorkOrder, steps_added
from hybrid.engines.local_search.roster_kernel import OPERATOR, TO, Roster, can_do, operators_at
from hybrid.problem.forms import CANNOT
from hybrid.problem.places import ANYBODY

_ALONE = settings.FAMILY_DRAWS + settings.ALONE_DRAWS
_SINGLE = _ALONE + settings.SINGLE_DRAWS
_ANY_SETUPS = 2**62


class CoolingStep(NamedTuple):
    """What one step of a cooling aims at. Cycles, the temperature and the penalty are in ticks."""

    tries: int
    target: int
    best_cycle: int  # a valid balance with a shorter cycle is kept
    temperature: float
    penalty_weight: float = 0.0  # the cost of a violation of size 1
    work_weight: float = 0.0  # on all the work of a staffed line, above the target or not
    trouble: int = 0  # a station that breaks a rule, or is this far above the target, draws moves to its neighbourhood
    cost_weight: float = 0.0  # on the cost of the tally
    adaptation: float = 1.0  # how fast the stations' weights change, as a part of the usual


@inner
def work_cost(evaluation: Evaluation, step: CoolingStep, station: int, work: int, room: int) -> float:
    """Return the cost of so much work at the station, whose operators have that much room within the target."""
    return float(evaluation.weights[station, ON_LOAD] * max(work - room, 0) + step.work_weight * work)


@inner
def adapt_weights(rules: RuleArrays, evaluation: Evaluation, station: int, target: int, adaptation: float) -> None:
    """Raise the station's weight on whatever it fails at, so that the search is driven out of a dead end.

    The weight of the whole line is kept just high enough for its limits, so that a move can be traded for a better one.
    """
    factor = settings.LINE_WEIGHT_RISE if exceeds_a_line_limit(rules, evaluation) else settings.LINE_WEIGHT_FALL
    lowest, highest = settings.LINE_WEIGHTS
    evaluation.line_weight[0] = min(max(evaluation.line_weight[0] * factor, lowest), highest)
    weights = evaluation.weights
    is_overloaded, is_faulty = evaluation.loads[station] > target, evaluation.faults[station] > 0
    rises = ((ON_LOAD, settings.LOAD_WEIGHT_RISE * is_overloaded), (ON_RULES, settings.RULE_WEIGHT_RISE * is_faulty))
    for kind, rise in rises:
        weights[station, kind] += adaptation * (rise - settings.STATION_WEIGHT_LOST * (weights[station, kind] - 1))


@inner
def exceeds_a_line_limit(rules: RuleArrays, evaluation: Evaluation) -> bool:
    return bool(evaluation.totals[MOVES] > rules.max_moves or evaluation.totals[EXCESS] > 0)


@inner
def least_rise_of_swap(
    graph: Graph, roster: Roster, balance: WorkingBalance, evaluation: Evaluation, step: CoolingStep, target: int
) -> float:
    """Return the least that it can cost if two operators change places. That is far quicker than trying it."""
    rise = 0.0
    for row in range(2):
        station = roster.shifts[row, TO]
        if station == NOWHERE:
            continue
        work = unable = 0
        for column in range(balance.sizes[station]):
            task = balance.tasks_at[station, column]
            time = roster.tables.times[roster.shifts[row, OPERATOR], task]
            unable += time == CANNOT
            work += max(time, graph.times[task])
        penalty = unable * evaluation.skill_weight - evaluation.penalties[station]
        rise += _rise_at(roster, evaluation, step, target, station, work, penalty)
    return rise


@inner
def least_rise(
    graph: Graph, rules: RuleArrays, roster: Roster | None, balance: WorkingBalance, evaluation: Evaluation,
    order: WorkOrder | None, step: CoolingStep, target: int, size: int,
) -> float:  # fmt: skip
    """Return about the least that a move of tasks can cost, taking each station that it touches once."""
    if exceeds_a_line_limit(rules, evaluation):
        return 0.0
    rise = 0.0
    for end in range(2 * size):
        station = station_of(balance.move[end >> 1, ORIGIN + (end & 1)], graph.stations)
        is_new = True
        for earlier in range(end):
            is_new &= station != station_of(balance.move[earlier >> 1, ORIGIN + (earlier & 1)], graph.stations)
        if is_new:
            work, penalty = _foresee(graph, rules, roster, balance, evaluation, size, station)
            if order is not None:
                work -= min(_setups_saved(graph, order, balance, size, station), evaluation.setups[station])
            rise += _rise_at(roster, evaluation, step, target, station, work, penalty)
    return rise


@inner
def _setups_saved(graph: Graph, order: WorkOrder, balance: WorkingBalance, size: int, station: int) -> int:
    """Return about the most that the station saves by the tasks that leave it. Tasks in a row may save any amount."""
    steps = 0
    for row in range(size):
        task, place = balance.move[row, TASK], balance.move[row, ORIGIN]
        if station_of(place, graph.stations) == station:
            if row > 0 and order.preceding[task] == balance.move[row - 1, TASK]:
                return _ANY_SETUPS
            steps += max(steps_added(graph, order, task, place, order.preceding[task], order.following[task]), 0)
    return steps * order.tables.weight


@inner
def _foresee(
    graph: Graph, rules: RuleArrays, roster: Roster | None, balance: WorkingBalance, evaluation: Evaluation,
    size: int, station: int,
) -> tuple[int, float]:  # fmt: skip
    """Return the work of the station's first operator after the move, and about the least rise of its penalty."""
    work, unable = evaluation.work[station, 0], 0
    may_mend = lacks_room = False
    for row in range(size):
        task = balance.move[row, TASK]
        leaves = station_of(balance.move[row, ORIGIN], graph.stations) == station
        arrives = station_of(balance.move[row, TARGET], graph.stations) == station
        time = graph.times[task]
        if roster is not None:
            operator = roster.members[station, 0] if roster.sizes[station] else ANYBODY
            own = roster.tables.times[operator, task] if roster.sizes[station] else CANNOT
            unable += arrives and own == CANNOT
            time = max(time, own)
        work += (arrives - leaves) * time
        may_mend |= leaves or rules.next_in_group[task] != task
        if arrives and not may_mend and rules.families[task] != NO_FAMILY:
            lacks_room |= not has_room(rules.capacities, evaluation.used[station], task)
    of_rules = -evaluation.penalties[station] if may_mend else 1.0 * lacks_room
    return work, of_rules + unable * evaluation.skill_weight


@inner
def _rise_at(
    roster: Roster | None, evaluation: Evaluation, step: CoolingStep,
    target: int, station: int, work: int, penalty: float,
) -> float:  # fmt: skip
    operators = operators_at(roster, station)
    before = work_cost(evaluation, step, station, evaluation.loads[station] * max(operators, 1), operators * target)
    after = work_cost(evaluation, step, station, work, operators * target)
    return float(after - before + step.penalty_weight * evaluation.weights[station, ON_RULES] * penalty)


@inner
def propose_suited(
    graph: Graph, rules: RuleArrays, roster: Roster | None, balance: WorkingBalance, evaluation: Evaluation, task: int
) -> int:
    """Send the task to a station that suits it, often in exchange for some that suit its own. Return the move's size.

    Now and then its whole family leaves the station, so that a kind or a skill is no longer needed there.
    """
    first, last = window_of(graph, balance, task)
    if first == last or below(balance.stream, 64) < settings.SUITED_DRAG_DRAWS:
        return close_move(graph, balance, drag(graph, rules, balance, task))
    origin = place = balance.places[task]
    for _ in range(settings.SUITING_ATTEMPTS):
        place = first + below(balance.stream, last - first)
        place += place >= origin
        if _suits(graph, rules, roster, evaluation, task, place):
            break
    one, two = station_of(origin, graph.stations), station_of(place, graph.stations)
    size = append_row(balance, 0, task, place)
    if one == two:
        return close_move(graph, balance, size)
    draw = below(balance.stream, 64)
    in_families = draw < settings.FAMILY_DRAWS
    size = _take_along(graph, rules, balance, size, task, one, two, in_families)
    wanted = below(balance.stream, 2) if in_families else (draw >= _ALONE) + (draw >= _SINGLE)
    column = below(balance.stream, balance.sizes[two])
    for _ in range(min(balance.sizes[two], settings.LONGEST_SCAN)):
        if wanted == 0 or size >= settings.LONGEST_MOVE:
            break
        column = column + 1 if column + 1 < balance.sizes[two] else 0
        other = balance.tasks_at[two, column]
        first, last = window_of(graph, balance, other)
        place = place_within(graph, balance, one, first, last)
        if place < 0 or station_of(balance.places[other], graph.stations) != two:
            continue
        is_welcome = in_families or _suits(graph, rules, roster, evaluation, other, place)
        if is_welcome or below(balance.stream, settings.UNSUITED_ODDS) == 0:
            size = append_row(balance, size, other, place)
            size = _take_along(graph, rules, balance, size, other, two, one, in_families)
            wanted -= 1
    return close_move(graph, balance, size)


@inner
def _suits(
    graph: Graph, rules: RuleArrays, roster: Roster | None, evaluation: Evaluation, task: int, place: int
) -> bool:
    """Return whether the task could join the station as it is, time aside."""
    station = station_of(place, graph.stations)
    if roster is not None and not (roster.sizes[station] and can_do(roster, roster.members[station, 0], task)):
        return False
    if not rules.active:
        return True
    return rules.distances[rules.distance_row[task], place] == 0 and has_room(
        rules.capacities, evaluation.used[station], task
    )


@inner
def _take_along(
    graph: Graph, rules: RuleArrays, balance: WorkingBalance, size: int, task: int, origin: int, target: int,
    with_family: bool,
) -> int:  # fmt: skip
    """Add the task's neighbours in its group, and perhaps its family, as far as they can go. Return the move's size."""
    family = rules.families[task] if with_family else NO_FAMILY
    if family == NO_FAMILY and rules.next_in_group[task] == task:
        return size
    for column in range(balance.sizes[origin]):
        other = balance.tasks_at[origin, column]
        is_kin = NO_FAMILY != family == rules.families[other]
        is_kin |= rules.next_in_group[task] == other or rules.previous_in_group[task] == other
        if is_kin and size < settings.LONGEST_MOVE and station_of(balance.places[other], graph.stations) == origin:
            first, last = window_of(graph, balance, other)
            place = place_within(graph, balance, target, first, last)
            if place >= 0:
                size = append_row(balance, size, other, place)
    return size
