"""Lower bounds on the cycle that take no search."""

from dataclasses import dataclass
from itertools import accumulate

from hybrid.data.result import ProofKind
from hybrid.problem.problem import Ints, Problem


@dataclass(frozen=True, eq=False)
class Bound:
    """No balance has a cycle below `cycle` ticks."""

    cycle: int
    kind: ProofKind
    tasks: range | tuple[int, ...] = ()
    prices: "Prices | None" = None


@dataclass(frozen=True, eq=False)
class Prices:
    """A price for each task. No load within a cycle of c ticks is dearer than `dearest[c // grid]`."""

    of_tasks: Ints
    dearest: Ints
    grid: int


def impossible(problem: Problem, kind: ProofKind) -> Bound:
    """The bound that rules out every balance. It fits a machine word, as engines in mid-step compute with it."""
    return Bound(problem.longest_cycle + 1, kind)


def cheap_bound(problem: Problem) -> Bound:
    bounds = [mean_load(problem), crowding(problem), together(problem), rule_clash(problem)]
    return max(bounds, key=lambda bound: bound.cycle)


def mean_load(problem: Problem) -> Bound:
    return Bound(-(-problem.total // problem.stations), "mean_load")


def crowding(problem: Problem) -> Bound:
    """Some station takes k+1 of the k*m+1 longest tasks: at best the shortest k+1 of them."""
    sums, stations = [0, *accumulate(problem.times)], problem.stations
    counts = range(1, problem.size + 1, stations)
    cycle, count = max((sums[count] - sums[count - k - 1], -count) for k, count in enumerate(counts))
    return Bound(cycle, "crowding", range(-count))


def together(problem: Problem) -> Bound:
    """Tasks that share a station load it with all their time."""
    loads = [(sum(problem.times[task] for task in group), group) for group in problem.rules.groups]
    cycle, group = max(loads, default=(0, []))
    return Bound(cycle, "together", tuple(group))


def rule_clash(problem: Problem) -> Bound:
    """Rules that no cycle is long enough for: a task without a place, or more of something than fits."""
    rules, (first, last) = problem.rules, problem.windows
    leader = {task: group[0] for group in rules.groups for task in group}
    clash = bool((first > last).any()) or bool(rules.peak and max(map(max, rules.peak.times)) > rules.peak.limit)
    for group in rules.groups:
        allowed = [rules.allowed[task] for task in group if task in rules.allowed]
        clash |= bool(allowed) and not frozenset.intersection(*allowed)
    for capacity in rules.capacities:
        of_group: dict[int, int] = {}
        for task, amount in capacity.amounts.items():
            of_group[leader.get(task, task)] = of_group.get(leader.get(task, task), 0) + amount
        clash |= max(of_group.values(), default=0) > capacity.limit
        clash |= sum(of_group.values()) > problem.stations * capacity.limit
    return impossible(problem, "rules") if clash else Bound(0, "rules")
