"""Translates the weights on what is to be avoided into the form of a cost."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from hybrid.data.costs import CROSSINGS, CUT_ARCS, MOVES, OWN_COUNTS, TRANSFERS
from hybrid.data.labels import tasks_by_label
from hybrid.data.numbers import common_divisor
from hybrid.problem.forms import Cost
from hybrid.problem.problem import Problem


def with_cost(problem: Problem, avoid: Mapping[str, Fraction]) -> Problem:
    unit = common_divisor(avoid.values())
    weights = {name: int(weight / unit) for name, weight in avoid.items()}
    number = {id_: task for task, id_ in enumerate(problem.ids)}
    labels = [
        ([number[id_] for id_ in ids], weight)
        for column, weight in weights.items()
        if column not in OWN_COUNTS
        for ids in tasks_by_label(problem.line, column).values()
        if len(ids) > 1
    ]
    cost = Cost(
        unit=unit,
        arc_weight=weights.get(CUT_ARCS, 0),
        arcs=_direct_arcs(problem) if CUT_ARCS in weights else [],
        labels=labels,
        crossing_weight=weights.get(CROSSINGS, 0) if problem.layout == "u" else 0,
        move_weight=weights.get(MOVES, 0),
        transfer_weight=weights.get(TRANSFERS, 0),
    )
    return replace(problem, rules=replace(problem.rules, cost=cost))


def with_cost_limit(problem: Problem, most: int) -> Problem:
    assert problem.rules.cost
    return replace(problem, rules=replace(problem.rules, cost=replace(problem.rules.cost, most=most)))


def _direct_arcs(problem: Problem) -> list[tuple[int, int]]:
    """Return each arc whose earlier task is no ancestor of another predecessor."""
    ancestors = problem.closures.ancestors.sets
    arcs = []
    for task, before in enumerate(problem.before):
        for other in before:
            if len(before) == 1 or not (ancestors[before, other >> 6] >> (other & 63) & 1).any():
                arcs.append((other, task))
    return arcs
