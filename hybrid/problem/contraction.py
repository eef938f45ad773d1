"""A simpler problem that all engines can work on.

In it, the tasks that must have one place are one task, and each task takes only its least setup.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hybrid.problem.conversion import pushed_forward
from hybrid.problem.forms import CANNOT, Capacity, Forms, Stock
from hybrid.problem.places import Ints, Solution, ints
from hybrid.problem.problem import Problem
from hybrid.problem.rules.placement import merge_overlapping
from hybrid.problem.ticks import fastest_times


@dataclass(frozen=True, eq=False)
class Contraction:
    """A relaxation of a problem, so its bounds hold. If it is exact, its valid solutions are valid too."""

    problem: Problem
    merged_into: Ints  # by task of the whole problem
    is_exact: bool

    def expanded(self, solution: Solution) -> Solution:
        return Solution(solution.places[self.merged_into], solution.crews)

    def contracted(self, solution: Solution) -> Solution:
        """Return the same solution if it keeps the merged tasks together, and else one nearby that keeps precedence."""
        _, first_parts = np.unique(self.merged_into, return_index=True)
        return Solution(pushed_forward(self.problem, solution.places[first_parts]), solution.crews)


def contraction_of(problem: Problem) -> Contraction | None:
    """Return None if there is nothing to simplify, or if the rules of merged tasks would contradict each other."""
    wholes, setups = [stock.tasks for stock in problem.rules.stocks if stock.most == 1], problem.rules.setups
    if not (wholes or setups) or problem.rules.cell:
        return None
    in_order, by_task = blocks_in_order(problem, wholes), problem.operator_times
    if setups:
        by_task = np.where(by_task == CANNOT, CANNOT, by_task + np.array(setups.least(), dtype=by_task.dtype))
    times = np.array([_sums(by_task.T, block) for block in in_order]).T
    fastest = fastest_times(times)
    longest_first = sorted(range(len(in_order)), key=lambda k: -fastest[k])
    blocks = [in_order[k] for k in longest_first]
    merged_into = {task: number for number, block in enumerate(blocks) for task in block}
    if not (rules := _merged_rules(problem.rules, blocks, merged_into, times[:, longest_first])):
        return None

    def neighbours(of_tasks: list[list[int]]) -> list[list[int]]:
        return [
            sorted({merged_into[k] for task in block for k in of_tasks[task]} - {own})
            for own, block in enumerate(blocks)
        ]

    merged = replace(
        problem,
        ids=[problem.ids[block[0]] for block in blocks],
        times=[fastest[k] for k in longest_first],
        before=neighbours(problem.before),
        after=neighbours(problem.after),
        order=np.argsort(longest_first).tolist(),
        homes=[(merged_into[task], home) for task, home in problem.homes],
        rules=rules,
    )
    is_exact = len(rules.capacities) == len(problem.rules.capacities) and not setups
    return Contraction(merged, ints([merged_into[task] for task in range(problem.size)]), is_exact)


def blocks_in_order(problem: Problem, wholes: list[list[int]]) -> list[list[int]]:
    """Return the tasks that share a place, in an order that keeps precedence. A task between two of a block is in it.

    With a ring of arcs through each whole, the blocks are the strong components, which Kosaraju's method finds.
    """
    before, after = ([list(own) for own in arcs] for arcs in (problem.before, problem.after))
    for tasks in wholes:
        for one, two in zip(tasks, [*tasks[1:], tasks[0]], strict=True):
            after[one].append(two)
            before[two].append(one)
    finished = [task for tree in _trees(after, reversed(problem.order)) for task in tree]
    return _trees(before, reversed(finished))


def _trees(arcs: list[list[int]], roots: Iterable[int]) -> list[list[int]]:
    """Search depth first from each root that has not been reached. Return each search's tasks as it leaves them."""
    is_reached = [False] * len(arcs)
    trees = []
    for root in roots:
        tree, path = [], [] if is_reached[root] else [(root, iter(arcs[root]))]
        is_reached[root] = True
        while path:
            if (task := next((other for other in path[-1][1] if not is_reached[other]), None)) is None:
                tree.append(path.pop()[0])
            else:
                is_reached[task] = True
                path.append((task, iter(arcs[task])))
        trees += [tree] if tree else []
    return trees


def _sums(times: Ints, block: list[int]) -> Ints:
    """Return by operator the block's time, or CANNOT. `times` are by task and operator."""
    return np.where((times[block] == CANNOT).any(axis=0), CANNOT, times[block].sum(axis=0))


def _merged_rules(rules: Forms, blocks: list[list[int]], merged_into: dict[int, int], times: Ints) -> Forms | None:
    def merged(tasks: Sequence[int]) -> list[int]:
        return sorted({merged_into[task] for task in tasks})

    own = Forms(walk=rules.walk, max_moves=rules.max_moves, max_transfers=rules.max_transfers, parallel=rules.parallel)
    for task, stations in rules.allowed_stations.items():
        own.allowed_stations[merged_into[task]] = stations & own.allowed_stations.get(merged_into[task], stations)
    for task, stations in rules.barred_stations.items():
        own.barred_stations[merged_into[task]] = stations | own.barred_stations.get(merged_into[task], stations)
    legs_agree = all(own.legs.setdefault(merged_into[task], leg) == leg for task, leg in rules.legs.items())
    if not legs_agree or not all(own.allowed_stations.values()):
        return None
    own.groups = [group for group in merge_overlapping(list(map(merged, rules.groups))) if len(group) > 1]
    own.stocks = [Stock(tasks, one.most) for one in rules.stocks if len(tasks := merged(one.tasks)) > one.most]
    own.capacities = [kept for one in rules.capacities if (kept := _merged_capacity(one, blocks, merged_into))]
    if cost := rules.cost:
        arcs = [(merged_into[one], merged_into[two]) for one, two in cost.arcs if merged_into[one] != merged_into[two]]
        labels = [(own_tasks, weight) for tasks, weight in cost.labels if len(own_tasks := merged(tasks)) > 1]
        own.cost = replace(cost, arcs=arcs, labels=labels)
    if rules.team:
        own.team = replace(rules.team, times=times.tolist())
    if rules.peak:
        by_task = np.array(rules.peak.by_operator, dtype=object).transpose(1, 0, 2)
        by_block = np.array([by_task[block].sum(axis=0) for block in blocks], dtype=object)
        own.peak = replace(rules.peak, by_operator=by_block.transpose(1, 0, 2).tolist())
    return own


def _merged_capacity(capacity: Capacity, blocks: list[list[int]], merged_into: dict[int, int]) -> Capacity | None:
    """Return None if some block has several kinds, which a task cannot have."""
    kinds: dict[int, str] = {}
    if any(kinds.setdefault(merged_into[task], kind) != kind for task, kind in capacity.kinds.items()):
        return None
    users = sorted({merged_into[task] for task in capacity.amounts})
    return Capacity({block: capacity.use(blocks[block]) for block in users}, capacity.limit, kinds)
