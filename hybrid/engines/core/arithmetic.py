"""Lower bounds that take no search: on the cycle, with each task at its fastest, and on the cost."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import accumulate
from operator import attrgetter, itemgetter

import numpy as np

from hybrid.engines.core.bound import Bound, exact_bound, impossible
from hybrid.problem.forms import CANNOT, WITH_WORKPLACES
from hybrid.problem.problem import Problem
from hybrid.problem.rules.placement import merge_overlapping

_MOST_SKILLS = 40  # the scarcest so many are tried


def arithmetic_bound(problem: Problem) -> Bound:
    """Return the highest of the bounds that hold for this problem."""
    bounds = [bound(problem) for bound, features in HOLDS_FOR.items() if problem.within(features)]
    best = max(bounds, key=lambda bound: bound.cycle, default=Bound(0, "mean_load"))
    return replace(best, cycle=problem.next_load(best.cycle))


def mean_load(problem: Problem) -> Bound:
    return Bound(-(-problem.total // problem.usable_operators), "mean_load")


def crowding(problem: Problem) -> Bound:
    """Bound by the k * m + 1 longest tasks, of which some station takes k + 1, and at best the shortest."""
    cycle, count = _most_crowded(problem.times, min(problem.stations, problem.usable_operators))
    return Bound(_shared(problem, cycle), "crowding", range(count))


def _most_crowded(times: list[int], stations: int) -> tuple[int, int]:
    """Return the most work that some station has to take of these falling times, and how many of them show it."""
    sums = [0, *accumulate(times)]
    counts = range(1, len(times) + 1, stations)
    return max(((sums[count] - sums[count - k - 1], count) for k, count in enumerate(counts)), key=itemgetter(0))


def scarce_skills(problem: Problem) -> Bound:
    """Bound by the tasks that only a few people can do: by their mean load, and by the crowding of their stations."""
    best = Bound(0, "mean_load")
    if not problem.rules.team or (can_do := problem.operator_times.T != CANNOT).all():
        return best
    tasks_of: dict[int, list[int]] = {}  # by the set of those who can do them
    for task, row in enumerate(np.packbits(can_do, axis=1)):
        tasks_of.setdefault(int.from_bytes(row.tobytes()), []).append(task)
    for people in sorted(filter(None, tasks_of), key=int.bit_count)[:_MOST_SKILLS]:
        tasks = sorted(task for able, own in tasks_of.items() if able and not able & ~people for task in own)
        times, hands = [problem.times[task] for task in tasks], people.bit_count()
        work, count = _most_crowded(times, hands)
        for cycle, witness in ((-(-sum(times) // hands), tasks), (work // min(problem.parallel, hands), tasks[:count])):
            if cycle > best.cycle:
                best = Bound(cycle, "skills", tuple(witness))
    return best


def kinds(problem: Problem) -> Bound:
    """Bound by the whole operators that each kind's time needs, as each of them serves only so many kinds."""
    best = 0
    for capacity in filter(attrgetter("kinds"), problem.rules.capacities):
        work: Counter[str] = Counter()
        for task, kind in capacity.kinds.items():
            work[kind] += problem.times[task]
        best = max(best, _cycle_for_kinds(list(work.values()), capacity.limit * problem.usable_operators))
    return Bound(best, "kinds" if best else "mean_load")


def _cycle_for_kinds(work: list[int], seats: int) -> int:
    """Return the shortest cycle at which the kinds need no more seats than these, or 0 if there is none."""
    if len(work) > seats or not any(work):
        return 0
    too_short, enough = 0, max(work)
    while enough - too_short > 1:  # exact ticks can be too many for `bisect`
        cycle = (too_short + enough) // 2
        if sum(max(1, -(-own // cycle)) for own in work) <= seats:
            enough = cycle
        else:
            too_short = cycle
    return enough


def together(problem: Problem) -> Bound:
    """Bound by the tasks that share a station. They load it with all their time, and with what their gaps cost."""
    groups = problem.rules.groups
    loads = [(sum(problem.times[task] for task in group) + _cost_of_gaps(problem, group), group) for group in groups]
    work, group = max(loads, default=(0, []))
    return Bound(_shared(problem, work), "together", tuple(group))


def _shared(problem: Problem, work: int) -> int:
    """Return the load of a station with this work and as many operators as it can have."""
    return work // min(problem.parallel, problem.usable_operators)


def _cost_of_gaps(problem: Problem, group: list[int]) -> int:
    """Return the time of the tasks between two of the group. They join its station, unless that walks across a U."""
    if len(group) < 2 or (problem.layout == "u" and not problem.rules.walk):
        return 0
    between = np.bitwise_or.reduce(problem.closures.descendants.sets[group]) & np.bitwise_or.reduce(
        problem.closures.ancestors.sets[group]
    )
    tasks = np.flatnonzero(np.unpackbits(between.astype("<i8").view(np.uint8), bitorder="little"))
    time = sum(problem.times[task] for task in set(tasks.tolist()).difference(group))
    return min(time, problem.rules.walk) if problem.layout == "u" else time


def slowest_machine(problem: Problem) -> Bound:
    """Bound by the time that a machine needs for a unit, even with its fastest operator."""
    machine = max(problem.rules.machines, key=lambda machine: machine.least_need)
    return exact_bound(problem, machine.least_need, "machine", tuple(map(problem.ids.index, machine.workplace.ids)))


def rule_clash(problem: Problem) -> Bound:
    """Rule out every cycle if a task has no place, or there is more of something than fits."""
    if _lacks_a_place(problem) or _exceeds_a_limit(problem) or _lacks_a_crew(problem):
        return impossible(problem, "rules")
    return Bound(0, "rules")


def _lacks_a_place(problem: Problem) -> bool:
    first, last = problem.windows
    allowed = problem.rules.allowed_stations
    for group in problem.rules.groups:
        choices = [allowed[task] for task in group if task in allowed]
        if choices and not frozenset.intersection(*choices):
            return True
    return bool((first > last).any())


def _lacks_a_crew(problem: Problem) -> bool:
    """Return whether nobody can do some task, or operators are tied where there is no room for them."""
    if not (team := problem.rules.team):
        return False
    tied = Counter(team.stations.values())
    if max(tied, default=0) >= problem.stations or max(tied.values(), default=0) > problem.parallel:
        return True
    return bool((problem.operator_times == CANNOT).all(axis=0).any())


def _exceeds_a_limit(problem: Problem) -> bool:
    rules = problem.rules
    if rules.peak:
        longest = [list(map(max, times)) for times in rules.peak.by_operator]
        if max(map(min, zip(*longest, strict=True))) > problem.parallel * rules.peak.limit:
            return True
    group_of = {task: number for number, group in enumerate(rules.groups) for task in group}
    for capacity in rules.capacities:
        groups = [rules.groups[number] for number in {group_of[task] for task in capacity.amounts if task in group_of}]
        if max(capacity.amounts.values(), default=0) > capacity.limit:
            return True
        if any(capacity.use(group) > capacity.limit for group in groups):
            return True
        if capacity.use(capacity.amounts) > problem.stations * capacity.limit:
            return True
    return False


HOLDS_FOR = dict.fromkeys((mean_load, crowding, together, scarce_skills, kinds, rule_clash), WITH_WORKPLACES)


def least_cost(problem: Problem, cycle: int) -> int:
    """Return a cost that no solution within the cycle is below."""
    cost = problem.rules.cost
    assert cost
    connected = merge_overlapping([list(arc) for arc in cost.arcs])  # at k places, such tasks have k - 1 cut arcs
    spread = [*cost.labels, *((tasks, cost.arc_weight) for tasks in connected)]
    of_places = sum(weight * (least_places(problem, tasks, cycle) - 1) for tasks, weight in spread)
    return of_places + cost.move_weight * least_moves(problem, cycle).total()


def least_places(problem: Problem, tasks: Iterable[int], cycle: int) -> int:
    work = sum(problem.times[task] for task in tasks)
    return max(1, -(-work // max(problem.parallel * cycle, 1)))


def least_moves(problem: Problem, cycle: int) -> Counter[int]:
    """Return by station how many tasks have to leave it, even if its shortest ones stay.

    A merged task brings its whole time to a station, so that time is shared among its parts that were there.
    """
    times_at: dict[int, list[int]] = defaultdict(list)
    for (task, home), parts in Counter(problem.homes).items():
        times_at[home] += [problem.times[task] // parts] * parts
    return Counter(
        home
        for home, times in times_at.items()
        for work in accumulate(sorted(times))
        if home >= problem.stations or work > problem.parallel * cycle
    )
