"""Who stands where during local search, and random changes to that."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hybrid.engines.core.compiler import inner
from hybrid.engines.core.problem_kernel import NOWHERE, CrewTables
from hybrid.engines.core.random_kernel import Stream, below
from hybrid.engines.local_search import settings
from hybrid.problem.forms import CANNOT
from hybrid.problem.places import Crew, Ints, zeros

OPERATOR, FROM, TO = SHIFT = range(3)  # the columns of a shift; an end of NOWHERE is the bench

# A draw below each of these numbers, and not below the one before, picks that change. Any other picks none.
CARRY = settings.CARRY_DRAWS
SWAP_CREWS = CARRY + settings.SWAP_CREWS_DRAWS
SWAP_OPERATORS = SWAP_CREWS + settings.SWAP_OPERATORS_DRAWS
TRANSFER = SWAP_OPERATORS + settings.TRANSFER_DRAWS


class Roster(NamedTuple):
    tables: CrewTables
    members: Ints  # by station: its operators, in the first sizes[station] columns
    sizes: Ints
    station_of: Ints  # by operator of a team: their station, or NOWHERE
    shifts: Ints  # the proposed change: a row for each operator who moves


def roster_of(tables: CrewTables, crews: Sequence[Crew]) -> Roster:
    members = zeros(len(crews), 2 * tables.parallel)  # in mid-swap a station holds both crews
    station_of = np.full(len(tables.times), NOWHERE, dtype=np.int64)
    for station, crew in enumerate(crews):
        members[station, : len(crew)] = crew
        station_of[list(crew)] = station
    sizes = np.array([len(crew) for crew in crews], dtype=np.int64)
    return Roster(tables, members, sizes, station_of, zeros(2 * tables.parallel, len(SHIFT)))


def crews_in(members: Ints, sizes: Ints) -> tuple[Crew, ...]:
    return tuple(tuple(row[:size]) for row, size in zip(members.tolist(), sizes.tolist(), strict=True))


@inner
def can_do(roster: Roster, operator: int, task: int) -> bool:
    return bool(roster.tables.times[operator, task] != CANNOT)


@inner
def propose_shifts(roster: Roster, stream: Stream, draw: int, task: int, one: int, two: int) -> int:
    """Write a change to the crews of two stations into `roster.shifts`. Return its rows, or 0 if it is none."""
    tables = roster.tables
    count = 0
    if CARRY <= draw < SWAP_CREWS:
        for seat in range(roster.sizes[one] + roster.sizes[two]):
            if seat < roster.sizes[one]:
                count = _append(roster, count, roster.members[one, seat], one, two)
            else:
                count = _append(roster, count, roster.members[two, seat - roster.sizes[one]], two, one)
    else:
        other = _draw_able_operator(roster, stream, task)
        if draw >= SWAP_CREWS and tables.has_team:
            two = roster.station_of[other]
        elif draw >= SWAP_CREWS and below(stream, 2):
            two = NOWHERE
        if draw < SWAP_OPERATORS and roster.sizes[one] > 0:
            count = _append(roster, count, roster.members[one, below(stream, roster.sizes[one])], one, two)
        if draw >= (SWAP_CREWS if tables.has_team else SWAP_OPERATORS) and (two == NOWHERE or roster.sizes[two] > 0):
            count = _append(roster, count, other, two, one)
    for row in range(count):
        if tables.tied_to[roster.shifts[row, OPERATOR]] != NOWHERE:
            return 0
    return count if one != two else 0


@inner
def _draw_able_operator(roster: Roster, stream: Stream, task: int) -> int:
    """Return a random operator, who most likely can do the task."""
    operator = 0
    for _ in range(settings.ABLE_ATTEMPTS):
        operator = below(stream, len(roster.station_of))
        if can_do(roster, operator, task):
            break
    return operator


@inner
def _append(roster: Roster, count: int, operator: int, origin: int, target: int) -> int:
    roster.shifts[count, OPERATOR] = operator
    roster.shifts[count, FROM] = origin
    roster.shifts[count, TO] = target
    return count + 1


@inner
def shift_operators(roster: Roster, count: int, undo: bool) -> None:
    for step in range(count):
        row = count - 1 - step if undo else step
        operator = roster.shifts[row, OPERATOR]
        origin = roster.shifts[row, TO if undo else FROM]
        target = roster.shifts[row, FROM if undo else TO]
        if origin != NOWHERE:
            roster.sizes[origin] -= 1
            for seat in range(roster.sizes[origin]):
                if roster.members[origin, seat] == operator:
                    roster.members[origin, seat] = roster.members[origin, roster.sizes[origin]]
        if target != NOWHERE:
            roster.members[target, roster.sizes[target]] = operator
            roster.sizes[target] += 1
        roster.station_of[operator] = target


@inner
def overstaffing(roster: Roster) -> int:
    """Return how far the crews exceed the headcount, the operators of a station, and the doubled stations."""
    tables, sizes = roster.tables, roster.sizes
    seats = doubled = excess = 0
    for station in range(len(sizes) - 1, -1, -1):
        is_held = seats > 0 and station < tables.named_stations
        seats += max(sizes[station], int(is_held))
        doubled += sizes[station] > 1
        excess += max(sizes[station] - tables.parallel, 0)
    return excess + max(seats - tables.headcount, 0) + max(doubled - tables.most_doubled, 0)


@inner
def seats_at(roster: Roster | None, station: int) -> int:
    """Return how many of the station's operators have times of their own. One stands for all who are alike."""
    if roster is not None and roster.tables.has_team:
        return max(int(roster.sizes[station]), 1)
    return 1


@inner
def operators_at(roster: Roster | None, station: int) -> int:
    return 1 if roster is None else int(roster.sizes[station])
