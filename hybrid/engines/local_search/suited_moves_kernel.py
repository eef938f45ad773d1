"""Moves that look at the rules. Where those are tight, nearly every blind move breaks one."""

from hybrid.engines.core.capacity_kernel import has_room
from hybrid.engines.core.compiler import inner
from hybrid.engines.core.problem_kernel import NO_FAMILY, Graph, RuleArrays, station_of
from hybrid.engines.core.random_kernel import below
from hybrid.engines.local_search import settings
from hybrid.engines.local_search.evaluation_kernel import Evaluation
from hybrid.engines.local_search.neighbourhood_kernel import (
    WorkingBalance,
    append_row,
    close_move,
    drag,
    place_within,
    window_of,
)
from hybrid.engines.local_search.roster_kernel import Roster, can_do

_ALONE = settings.FAMILY_DRAWS + settings.ALONE_DRAWS
_SINGLE = _ALONE + settings.SINGLE_DRAWS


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
