"""Random moves that keep precedence: the neighbourhood of every local search."""

from typing import NamedTuple

import numpy as np

from hybrid.engines.core.compiler import inner
from hybrid.engines.core.problem_kernel import NOWHERE, Graph, RuleArrays, draw_home, opposite, station_of
from hybrid.engines.core.random_kernel import Stream, below
from hybrid.engines.local_search import settings
from hybrid.engines.local_search.settings import LONGEST_MOVE
from hybrid.problem.places import Ints, stations_of, zeros

TASK, ORIGIN, TARGET = range(3)  # the columns of a move
TO_HOME, TO_GROUP = range(2)  # two of the four kinds of drag; the others go to a random station nearby

# A draw below each of these numbers, and not below the one before, picks that kind of move.
_SWAP = settings.SWAP_DRAWS
_EXCHANGE = _SWAP + settings.EXCHANGE_DRAWS
_DRAG = _EXCHANGE + settings.DRAG_DRAWS
_SHIFT = _DRAG + settings.SHIFT_DRAWS
_ONE_FOR_ONE = _SHIFT + settings.ONE_FOR_ONE_DRAWS
_ALL_DRAWS = _ONE_FOR_ONE + settings.ONE_FOR_TWO_DRAWS


class WorkingBalance(NamedTuple):
    """A balance under local search. It always keeps precedence, but may break rules."""

    places: Ints
    tasks_at: Ints  # by station: its tasks in no order, in the first sizes[station] columns
    sizes: Ints
    columns: Ints  # by task: its column in `tasks_at`
    move: Ints  # the proposed move: a row for each task, with its place before and after
    stream: Stream


def working_balance(graph: Graph, places: Ints, stream: Stream) -> WorkingBalance:
    count = len(places)
    stations = stations_of(places, graph.stations)
    sizes = np.bincount(stations, minlength=graph.stations).astype(np.int64)
    columns = zeros(count)
    columns[np.argsort(stations, kind="stable")] = np.arange(count) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    # A column for every task would take too much memory on a long line, so a station can grow only so far.
    most_tasks = min(count, 4 * int(sizes.max()) + 64) + LONGEST_MOVE
    tasks_at = np.empty((graph.stations, most_tasks), dtype=np.int64)
    tasks_at[stations, columns] = np.arange(count)
    return WorkingBalance(places.copy(), tasks_at, sizes, columns, zeros(LONGEST_MOVE, 3), stream)


@inner
def propose(graph: Graph, rules: RuleArrays | None, balance: WorkingBalance, task: int) -> int:
    """Write a move of `task` into `balance.move`. Return how many tasks it moves, or 0 if it is no valid move."""
    draw = below(balance.stream, _ALL_DRAWS)
    first, last = window_of(graph, balance, task)
    if draw < _SWAP:
        size = _swap_with_similar(graph, balance, task, first, last)
    elif draw < _EXCHANGE:
        size = _exchange_stations(graph, balance, task)
    elif rules is not None and draw < _DRAG:
        size = drag(graph, rules, balance, task)
    else:
        size = append_row(balance, 0, task, first + below(balance.stream, last - first + 1))
        returning_tasks = (draw >= _SHIFT) + (draw >= _ONE_FOR_ONE)
        for _ in range(returning_tasks):
            size = send_one_back(graph, balance, size)
    return close_move(graph, balance, size)


@inner
def close_move(graph: Graph, balance: WorkingBalance, size: int) -> int:
    """Put the tasks of the written move back. Return its size, or 0 if it breaks an arc or changes nothing."""
    valid = size > 0 and balance.move[0, ORIGIN] != balance.move[0, TARGET]
    for row in range(size):
        target = balance.move[row, TARGET]
        valid &= balance.sizes[station_of(target, graph.stations)] + size <= balance.tasks_at.shape[1]
        if valid:
            first, last = window_of(graph, balance, balance.move[row, TASK])
            valid = first <= target <= last
    for row in range(size):
        balance.places[balance.move[row, TASK]] = balance.move[row, ORIGIN]
    return size if valid else 0


@inner
def commit(graph: Graph, balance: WorkingBalance, size: int) -> None:
    """Make the move final."""
    for row in range(size):
        task = balance.move[row, TASK]
        origin = station_of(balance.move[row, ORIGIN], graph.stations)
        target = station_of(balance.move[row, TARGET], graph.stations)
        balance.places[task] = balance.move[row, TARGET]
        # The last task of the old station fills the gap.
        balance.sizes[origin] -= 1
        last = balance.tasks_at[origin, balance.sizes[origin]]
        balance.tasks_at[origin, balance.columns[task]] = last
        balance.columns[last] = balance.columns[task]
        balance.tasks_at[target, balance.sizes[target]] = task
        balance.columns[task] = balance.sizes[target]
        balance.sizes[target] += 1


@inner
def pick_task(balance: WorkingBalance, bottleneck: int, trouble: int) -> int:
    """Return a random task. It is often one of the bottleneck, and mostly near a station in trouble, if any."""
    if trouble != NOWHERE and below(balance.stream, 64) < settings.TROUBLE_DRAWS:
        near = trouble - settings.TROUBLE_REACH + below(balance.stream, 2 * settings.TROUBLE_REACH + 1)
        if 0 <= near < len(balance.sizes) and balance.sizes[near]:
            return int(balance.tasks_at[near, below(balance.stream, balance.sizes[near])])
    if balance.sizes[bottleneck] and below(balance.stream, settings.BOTTLENECK_ODDS) == 0:
        return int(balance.tasks_at[bottleneck, below(balance.stream, balance.sizes[bottleneck])])
    return below(balance.stream, len(balance.places))


@inner
def window_of(graph: Graph, balance: WorkingBalance, task: int) -> tuple[int, int]:
    """Return the first and the last place that precedence leaves the task."""
    first, last = 0, graph.places - 1
    for k in range(graph.before_start[task], graph.before_start[task + 1]):
        first = max(first, balance.places[graph.before[k]])
    for k in range(graph.after_start[task], graph.after_start[task + 1]):
        last = min(last, balance.places[graph.after[k]])
    return first, last


@inner
def append_row(balance: WorkingBalance, size: int, task: int, target: int) -> int:
    """Add a row to the move, and return its new size. The task stands at its target until `propose` returns."""
    balance.move[size, TASK] = task
    balance.move[size, ORIGIN] = balance.places[task]
    balance.move[size, TARGET] = target
    balance.places[task] = target
    return size + 1


@inner
def place_within(graph: Graph, balance: WorkingBalance, station: int, first: int, last: int) -> int:
    """Return a place of the station from `first` to `last`, or -1. If both legs will do, one is drawn."""
    back = opposite(station, graph.stations)
    front_fits = first <= station <= last
    if first <= back <= last and not (front_fits and below(balance.stream, 2)):
        return back
    return station if front_fits else -1


@inner
def _swap_with_similar(graph: Graph, balance: WorkingBalance, task: int, first: int, last: int) -> int:
    """Swap stations with a task of about the same time. Tasks are numbered by time, so it has a number nearby."""
    station = station_of(balance.places[task], graph.stations)
    reach = 4 << below(balance.stream, settings.SWAP_REACHES)
    for _ in range(settings.SWAP_ATTEMPTS):
        other = task - reach + below(balance.stream, 2 * reach + 1)
        if not 0 <= other < len(balance.places):
            continue
        other_station = station_of(balance.places[other], graph.stations)
        if other_station == station:
            continue
        target = place_within(graph, balance, other_station, first, last)
        if target >= 0:
            earliest, latest = window_of(graph, balance, other)
            other_target = place_within(graph, balance, station, earliest, latest)
            if other_target >= 0:
                size = append_row(balance, 0, task, target)
                return append_row(balance, size, other, other_target)
    return 0


@inner
def send_one_back(graph: Graph, balance: WorkingBalance, size: int) -> int:
    """Add a task that goes the other way: from the first task's new station to its old one."""
    origin = station_of(balance.move[0, ORIGIN], graph.stations)
    target = station_of(balance.move[0, TARGET], graph.stations)
    if origin == target or balance.sizes[target] == 0:
        return size
    other = balance.tasks_at[target, below(balance.stream, balance.sizes[target])]
    first, last = window_of(graph, balance, other)
    place = place_within(graph, balance, origin, first, last)
    already_moving = station_of(balance.places[other], graph.stations) != target
    if place < 0 or already_moving:
        return size
    return append_row(balance, size, other, place)


@inner
def _exchange_stations(graph: Graph, balance: WorkingBalance, task: int) -> int:
    """Let two stations near each other trade all their tasks. No load changes, but other moves become possible."""
    one = station_of(balance.places[task], graph.stations)
    reach = 1 << below(balance.stream, settings.EXCHANGE_REACHES)
    two = one - reach + below(balance.stream, 2 * reach + 1)
    if not 0 <= two < graph.stations or two == one:
        return 0
    if balance.sizes[one] + balance.sizes[two] > settings.LARGEST_EXCHANGE:
        return 0
    size = 0
    for _ in range(2):
        for column in range(balance.sizes[one]):
            moving = balance.tasks_at[one, column]
            on_front = balance.places[moving] == one
            size = append_row(balance, size, moving, two if on_front else opposite(two, graph.stations))
        one, two = two, one
    return size


@inner
def drag(graph: Graph, rules: RuleArrays, balance: WorkingBalance, task: int) -> int:
    """Take the task to a station where a rule may want it, with its group and with the tasks that it would pass."""
    kind = below(balance.stream, 4)
    station = station_of(balance.places[task], graph.stations)
    joins = kind == TO_GROUP and station_of(balance.places[rules.next_in_group[task]], graph.stations) != station
    goes_far = below(balance.stream, settings.FAR_DRAG_ODDS) == 0
    home = draw_home(rules, balance.stream, task) if kind == TO_HOME else NOWHERE
    if 0 <= home < graph.stations and home != station:
        station = home
    elif joins:
        station = station_of(balance.places[rules.next_in_group[task]], graph.stations)
    else:
        reaches = settings.FAR_DRAG_REACHES if goes_far else settings.DRAG_REACHES
        steps = 1 + below(balance.stream, 1 << below(balance.stream, reaches))
        station = min(max(station + steps * (2 * below(balance.stream, 2) - 1), 0), graph.stations - 1)

    # The whole group goes, unless the task is only joining it.
    size = 0
    moving = task
    while size < LONGEST_MOVE and (size == 0 or moving != task):
        changes_leg = goes_far and below(balance.stream, 2) == 0
        on_back = (balance.places[moving] >= graph.stations) != changes_leg and graph.places > graph.stations
        size = append_row(balance, size, moving, opposite(station, graph.stations) if on_back else station)
        moving = task if joins else rules.next_in_group[moving]

    # Each task that moves pushes along the successors, or the predecessors, that it would pass.
    row = 0
    while row < size:
        moving = balance.move[row, TASK]
        place = balance.move[row, TARGET]
        forward = place > balance.move[row, ORIGIN]
        starts = graph.after_start if forward else graph.before_start
        neighbours = graph.after if forward else graph.before
        for k in range(starts[moving], starts[moving + 1]):
            other = neighbours[k]
            passed = balance.places[other] < place if forward else balance.places[other] > place
            if passed and size < LONGEST_MOVE:
                for earlier in range(size):
                    passed &= balance.move[earlier, TASK] != other
                if passed:
                    size = append_row(balance, size, other, place)
        row += 1
    return size
