"""The problem as arrays that kernels can read."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid.engines.core.compiler import inner
from hybrid.engines.core.counting_kernel import Capacities, Tally, capacity_arrays, tally_of
from hybrid.engines.core.random_kernel import Stream, below
from hybrid.problem import places
from hybrid.problem.forms import CANNOT, STAFFING, Feature
from hybrid.problem.places import Ints, ints, row_starts, zeros
from hybrid.problem.problem import Problem
from hybrid.problem.setups import ANY_WAY_UP, Setups

NO_FAMILY = -1  # for a task that has no kind, and that everybody can do
NOWHERE = -1  # in place of a station, for an operator or a task that has none

_GROUPS_A_WORD = 56  # whole bytes, without the sign
station_of = inner(places.station_of)
opposite = inner(places.opposite)


class Graph(NamedTuple):
    """The arcs. Task t's predecessors are before[before_start[t] : before_start[t + 1]], and so for successors."""

    times: Ints
    before_start: Ints
    before: Ints
    after_start: Ints
    after: Ints
    stations: int
    places: int

    def reversed(self) -> "Graph":
        """Return the same graph with every arc turned round."""
        return self._replace(
            before_start=self.after_start, before=self.after, after_start=self.before_start, after=self.before
        )


class RuleArrays(NamedTuple):
    """The problem's Forms, apart from its crews. A kernel skips them all unless they are `active`."""

    active: bool
    legs_matter: bool
    distance_row: Ints  # by task: its row of `distances`
    distances: NDArray[np.int16]  # by row and place: how far the nearest permitted place is
    next_in_group: Ints  # by task; the tasks of a group form a ring, and any other task is its own neighbour
    previous_in_group: Ints
    families: Ints  # by task: a number that it shares with those of the same kinds and skill, or NO_FAMILY
    capacities: Capacities
    walk: int
    model_times: Ints  # by operator, task and model, in the peak's ticks; there are no models if there is no peak
    peak_walk: int
    peak: int  # for each operator of a station
    mean_model_time: float
    home_starts: Ints  # task t has the rows of `homes` from home_starts[t] to before home_starts[t + 1]
    homes: Ints  # the stations before rebalancing
    max_moves: int  # the number of homes, if there is no limit


@inner
def moves_at(rules: RuleArrays, task: int, station: int) -> int:
    """Return how many moves it counts for if the task is at this station."""
    moves = 0
    for row in range(rules.home_starts[task], rules.home_starts[task + 1]):
        moves += rules.homes[row] != station
    return moves


@inner
def draw_home(rules: RuleArrays, stream: Stream, task: int) -> int:
    """Return a station that the task had before rebalancing, or NOWHERE."""
    first, end = rules.home_starts[task], rules.home_starts[task + 1]
    return int(rules.homes[first + below(stream, end - first)]) if first < end else NOWHERE


class CrewTables(NamedTuple):
    """Who may stand where. Without a team, the tables by operator have one row, which stands for everybody."""

    times: Ints  # by operator and task: the time, or CANNOT
    has_team: bool
    parallel: int
    headcount: int
    most_doubled: int  # the number of stations, if there is no limit
    named_stations: int  # the first so many keep their numbers, and count as one operator even if they are vacant
    tied_to: Ints  # by operator: a station, or NOWHERE


class SetupTables(NamedTuple):
    """The problem's Setups. A set of groups of units has a bit for each, in as many words as that takes."""

    kinds: Ints
    steps: NDArray[np.int32]
    turn: int
    orientations: Ints  # by task, and ANY_WAY_UP for each place and one more
    groups: Ints  # by word and task: the groups that get it
    oriented: Ints  # the same for the tasks with an orientation, and no group for any other task or for a place
    weights: Ints  # by word, by its byte, and by that byte's value: the sum of the groups' weights
    weight: int  # of all groups


class Arrays(NamedTuple):
    graph: Graph
    rules: RuleArrays
    crews: CrewTables | None  # None unless the line is staffed
    tally: Tally  # of stations without tasks
    setups: SetupTables | None


def arrays_of(problem: Problem) -> Arrays:
    crews = _crews_of(problem) if problem.is_staffed else None
    setups = setup_tables(problem.rules.setups, problem.stations) if problem.rules.setups else None
    return Arrays(_graph_of(problem), _rules_of(problem), crews, tally_of(problem), setups)


def setup_tables(setups: Setups, stations: int) -> SetupTables:
    spare, bits = -len(setups.weights) % _GROUPS_A_WORD, np.arange(_GROUPS_A_WORD)
    gets = np.pad(setups.groups, ((0, spare), (0, 2 * stations))).reshape(
        -1, len(bits), len(setups.kinds) + 2 * stations
    )
    groups = (gets << bits[:, None]).sum(axis=1)
    orientations = np.append(setups.orientations, np.full(2 * stations, ANY_WAY_UP))
    by_byte = ints([*setups.weights, *[0] * spare]).reshape(-1, len(bits) // 8, 8)
    weights = by_byte @ (np.arange(256) >> np.arange(8)[:, None] & 1)
    oriented = groups * (orientations != ANY_WAY_UP)
    return SetupTables(
        setups.kinds, setups.steps, setups.turn, orientations, groups, oriented, weights, sum(setups.weights)
    )


def _graph_of(problem: Problem) -> Graph:
    return Graph(
        times=problem.time_array,
        before_start=row_starts(problem.before),
        before=ints([task for row in problem.before for task in row]),
        after_start=row_starts(problem.after),
        after=ints([task for row in problem.after for task in row]),
        stations=problem.stations,
        places=problem.places,
    )


def _rules_of(problem: Problem) -> RuleArrays:
    rules, peak = problem.rules, problem.rules.peak
    next_in_group = np.arange(problem.size, dtype=np.int64)
    previous_in_group = next_in_group.copy()
    for group in rules.groups:
        next_in_group[group] = np.roll(group, -1)
        previous_in_group[group] = np.roll(group, 1)
    model_times = ints(peak.by_operator) if peak else zeros(len(problem.operator_times), problem.size, 0)
    distance_row, distances = _distances(problem)
    tasks_with_homes, homes = ints(sorted(problem.homes)).reshape(-1, 2).T
    return RuleArrays(
        active=bool(rules.features - STAFFING - {Feature.SETUPS}),
        legs_matter=rules.legs_matter,
        distance_row=distance_row,
        distances=distances,
        next_in_group=next_in_group,
        previous_in_group=previous_in_group,
        families=_families(problem),
        capacities=capacity_arrays(problem),
        walk=rules.walk,
        model_times=model_times,
        peak_walk=peak.walk if peak else 0,
        peak=peak.limit if peak else 0,
        mean_model_time=max(1, int(model_times.sum())) / max(1, model_times.size),
        home_starts=np.searchsorted(tasks_with_homes, np.arange(problem.size + 1)),
        homes=homes.copy(),
        max_moves=len(homes) if rules.max_moves is None else rules.max_moves,
    )


def _families(problem: Problem) -> Ints:
    """Number the tasks by their kinds, and by who cannot do them."""
    kinds = [capacity.kinds for capacity in problem.rules.capacities if capacity.kinds]
    if not kinds and not problem.rules.team:
        return np.full(problem.size, NO_FAMILY)
    unable = np.packbits(problem.operator_times.T == CANNOT, axis=1)
    numbers: dict[tuple[object, ...], int] = {(bytes(unable.shape[1]), *[None] * len(kinds)): NO_FAMILY}
    traits = ((unable[task].tobytes(), *(own.get(task) for own in kinds)) for task in range(problem.size))
    return ints([numbers.setdefault(own, len(numbers)) for own in traits])


def _crews_of(problem: Problem) -> CrewTables:
    tied_to = np.full(len(problem.operator_times), NOWHERE, dtype=np.int64)
    if team := problem.rules.team:
        tied_to[list(team.stations)] = list(team.stations.values())
    return CrewTables(
        times=problem.operator_times,
        has_team=team is not None,
        parallel=problem.parallel,
        headcount=problem.headcount,
        most_doubled=problem.most_doubled,
        named_stations=problem.last_named_station,
        tied_to=tied_to,
    )


def _distances(problem: Problem) -> tuple[Ints, NDArray[np.int16]]:
    """Return each task's row, and the rows. Row 0 is for untied tasks. No place outside a window is permitted."""
    every_place = np.arange(problem.places)
    first, last = problem.windows
    row_of = zeros(problem.size)
    rows = [np.zeros(problem.places, dtype=np.int16)]
    for task in sorted(problem.rules.tied_tasks):
        permitted = problem.permits(task) & (every_place >= first[task]) & (every_place <= last[task])
        nearest_behind = np.maximum.accumulate(np.where(permitted, every_place, -problem.places))
        nearest_ahead = np.minimum.accumulate(np.where(permitted, every_place, 2 * problem.places)[::-1])[::-1]
        row_of[task] = len(rows)
        rows.append(np.minimum(every_place - nearest_behind, nearest_ahead - every_place).astype(np.int16))
    return row_of, np.array(rows)
