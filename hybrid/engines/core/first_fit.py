"""Quick first solutions: an order of the tasks cut into stretches or, under rules, a first fit station by station.

It uses only the front leg and looks no further ahead than one station, so tight rules defeat it.
"""

import heapq
from collections.abc import Callable, Iterator

import numpy as np

from hybrid.engines.core.incumbent import Incumbent
from hybrid.problem.forms import CANNOT, FLOOR_RULES, WITH_SETUPS, Feature
from hybrid.problem.judging import is_valid
from hybrid.problem.places import ANYBODY, Crew, Ints, Solution, ints
from hybrid.problem.problem import Problem

# These solutions may break rules, or have setups beyond the cycle, so they are tested before they are taken.
CUTS_HOLD_FOR = FLOOR_RULES | {Feature.SETUPS}
HOLDS_FOR = WITH_SETUPS

_MOST_MISFITS = 12  # tasks that a station tries in vain before it is closed
_MOST_MISFITS_WITH_A_TEAM = 60  # there, most misfits are a matter of skills
_TASKS_THAT_CHOOSE_A_CREW = 16
_FIRST_MARGIN = 0.05  # above the lower bound; it is doubled after each failure
_MOST_FAILURES = 8
_HALVINGS = 2
_MOST_TASKS_OF_A_QUICK_START = 5_000  # with more, the engines may need longer for a good balance than there is time


def cut_in_equal_parts(problem: Problem) -> Solution:
    """Return a stretch of about the same time for each station, all on the front leg."""
    return Solution(cut_into(problem, problem.order, problem.stations))


def cut_into(problem: Problem, order: list[int], stretches: int) -> Ints:
    """Return each task's stretch of this order, which is the one in which its midpoint lies."""
    places = [0] * problem.size
    done = 0
    for task in order:
        twice_midpoint = 2 * done + problem.times[task]
        places[task] = min(twice_midpoint * stretches // max(1, 2 * problem.total), stretches - 1)
        done += problem.times[task]
    return ints(places)


def offer_first_solutions(incumbent: Incumbent) -> None:
    """Make sure that a line without tight rules has a balance, however little time there is."""
    problem = incumbent.problem
    if problem.within(CUTS_HOLD_FOR) and is_valid(problem, first := cut_in_equal_parts(problem)):
        incumbent.offer(first, "greedy")
    is_wanted = incumbent.solution is None or problem.size > _MOST_TASKS_OF_A_QUICK_START
    if not is_wanted or incumbent.closed or not problem.within(HOLDS_FOR):
        return
    if fitted := first_fit(problem, incumbent.lowest_useful, incumbent.target):
        incumbent.offer(fitted, "greedy")


def first_fit(problem: Problem, lower: int, ceiling: int) -> Solution | None:
    """Return a valid solution within the ceiling, if filling the stations up to one of a few cycles gives any."""
    return fit_at_a_short_cycle(_Filler(problem).fill, lower, ceiling)


def fit_at_a_short_cycle(fill: Callable[[int], Solution | None], lower: int, ceiling: int) -> Solution | None:
    """Try ever longer cycles from the lower bound on, and then halve the last step a few times."""
    failed = lower - 1
    for cycle in _ever_longer(lower, ceiling):
        if found := fill(cycle):
            break
        failed = cycle
    else:
        return None
    for _ in range(_HALVINGS if lower < ceiling else 0):
        middle = (failed + cycle + 1) // 2
        if shorter := fill(middle):
            found, cycle = shorter, middle
        else:
            failed = middle
    return found


def _ever_longer(lower: int, ceiling: int) -> Iterator[int]:
    first_step = max(1, lower // round(1 / _FIRST_MARGIN))
    yield from (cycle for k in range(_MOST_FAILURES) if (cycle := lower + (first_step << k)) < ceiling)
    yield ceiling


class _Filler:
    """The tasks of a group move as one, and the first of them stands for all."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        rules = problem.rules
        self.members = {task: [task] for task in problem.order}
        leader = list(range(problem.size))
        for group in rules.groups:
            for task in group:
                leader[task] = group[0]
                del self.members[task]
            self.members[group[0]] = group
        self.followers = problem.after
        if rules.groups:
            self.followers = [
                [
                    leader[later]
                    for own in self.members.get(task, ())
                    for later in problem.after[own]
                    if leader[later] != task
                ]
                for task in range(problem.size)
            ]
        self.waiting_for = np.bincount([later for own in self.followers for later in own], minlength=problem.size)
        # Tasks whose last place comes soonest go first, and otherwise those that come first in the table.
        most_urgent_first = np.lexsort((np.argsort(problem.order), problem.windows[1]))
        self.by_rank: list[int] = most_urgent_first.tolist()
        self.rank: list[int] = np.argsort(most_urgent_first).tolist()
        self.permitted = problem.permitted
        self.needs: dict[int, list[int]] = {}  # by task, the capacities that it uses
        for number, capacity in enumerate(rules.capacities):
            for task in capacity.amounts:
                self.needs.setdefault(task, []).append(number)
        self.has_rules_of_stations = bool(self.permitted or self.needs or rules.peak)
        self.most_misfits = _MOST_MISFITS_WITH_A_TEAM if rules.team else _MOST_MISFITS

    def fill(self, cycle: int) -> Solution | None:
        problem = self.problem
        waiting_for = self.waiting_for.tolist()
        free = sorted(self.rank[task] for task in self.members if not waiting_for[task])  # a heap of ranks
        places = [problem.places] * problem.size
        roster = _Seating(problem)
        for station in range(problem.stations):
            if not (crew := roster.next_crew([self.by_rank[rank] for rank in free[:_TASKS_THAT_CHOOSE_A_CREW]], cycle)):
                continue
            times = roster.slowest_times(crew)
            room = len(crew) * cycle
            use = _Use(self, station, crew)
            misfits: list[int] = []
            while free and len(misfits) < self.most_misfits:
                task = self.by_rank[free[0]]
                time = 0
                for own in self.members[task]:
                    time += room + 1 if times[own] == CANNOT else times[own]
                if time > room or (self.has_rules_of_stations and not use.take(self.members[task])):
                    misfits.append(heapq.heappop(free))
                    continue
                heapq.heappop(free)
                room -= time
                for own in self.members[task]:
                    places[own] = station
                for later in self.followers[task]:
                    waiting_for[later] -= 1
                    if not waiting_for[later]:
                        heapq.heappush(free, self.rank[later])
            for rank in misfits:
                heapq.heappush(free, rank)
        solution = Solution(ints(places), tuple(roster.crews) if problem.is_staffed else ())
        return solution if is_valid(problem, solution) else None


class _Use:
    """What one station has used of its capacities and of its peak."""

    def __init__(self, filler: _Filler, station: int, crew: Crew) -> None:
        self._filler = filler
        self._station = station
        self._crew = crew
        self._used: dict[int, int] = {}  # by capacity
        self._kinds: set[tuple[int, str]] = set()
        self._model_loads: list[int] = []  # for each different operator and each model

    def take(self, tasks: list[int]) -> bool:
        """Add these tasks if the rules let them all in, and return whether they did."""
        filler, rules = self._filler, self._filler.problem.rules
        if any(task in filler.permitted and not filler.permitted[task][self._station] for task in tasks):
            return False
        used: dict[int, int] = {}
        kinds: set[tuple[int, str]] = set()
        for task in tasks:
            for number in filler.needs.get(task, ()):
                capacity = rules.capacities[number]
                if task in capacity.kinds:
                    if (kind := (number, capacity.kinds[task])) in self._kinds or kind in kinds:
                        continue
                    kinds.add(kind)
                used[number] = used.get(number, self._used.get(number, 0)) + capacity.amounts[task]
                if used[number] > capacity.limit:
                    return False
        if peak := rules.peak:
            rows = [[time for own in set(self._crew) for time in peak.by_operator[own][task]] for task in tasks]
            loads = list(map(sum, zip(*rows, self._model_loads or [0] * len(rows[0]), strict=True)))
            if max(loads) > len(self._crew) * peak.limit:
                return False
            self._model_loads = loads
        self._used |= used
        self._kinds |= kinds
        return True


class _Seating:
    """The crews so far, and who is still free for the next station."""

    def __init__(self, problem: Problem) -> None:
        self.crews: list[Crew] = []
        self._problem = problem
        team = problem.rules.team
        self._tied_to = team.stations if team else {}
        self._tied_at: dict[int, Crew] = {}
        for operator, station in self._tied_to.items():
            self._tied_at[station] = (*self._tied_at.get(station, ()), operator)
        self._is_free = np.ones(len(problem.operator_times), dtype=np.bool_)
        self._is_free[list(self._tied_to)] = False
        self._seats = problem.usable_operators - len(self._tied_to)

    def next_crew(self, free_tasks: list[int], cycle: int) -> Crew:
        """Seat as few as the most urgent task needs, unless the stations would run out before the operators do."""
        problem, station = self._problem, len(self.crews)
        crew = self._tied_at.get(station, ())
        if free_tasks:
            for_the_task = -(-problem.times[free_tasks[0]] // max(cycle, 1))
            size = min(max(1, for_the_task, self._seats // (problem.stations - station)), problem.parallel)
            newcomers = max(min(size - len(crew), self._seats), 0)
            self._seats -= newcomers
            crew += self._fittest(newcomers, free_tasks) if problem.rules.team else (ANYBODY,) * newcomers
        self.crews.append(crew)
        return crew

    def _fittest(self, count: int, tasks: list[int]) -> Crew:
        """Return the free operators who do most of these tasks, and do them fastest. The first task counts most."""
        if not count:
            return ()
        times = self._problem.operator_times[:, tasks].astype(float)
        speeds = np.where(times < 0, 0, (self._problem.time_array[tasks].astype(float) + 1) / (np.abs(times) + 1))
        fitness = np.where(self._is_free, speeds @ (1 / np.arange(1, len(tasks) + 1)), -1)
        chosen = np.argsort(-fitness, kind="stable")[:count]
        self._is_free[chosen] = False
        return tuple(chosen.tolist())

    def slowest_times(self, crew: Crew) -> list[int]:
        """Return by task the longest time of any of the crew, or CANNOT."""
        if not (team := self._problem.rules.team):
            return self._problem.times
        if len(crew) == 1:
            return team.times[crew[0]]
        times = self._problem.operator_times[list(crew)]
        return list(np.where((times == CANNOT).any(axis=0), CANNOT, times.max(axis=0)).tolist())
