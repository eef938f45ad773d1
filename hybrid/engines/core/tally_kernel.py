"""What the evaluator counts over the whole line: the places of each label, cut arcs, crossings and transfers."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid.engines.core.compiler import inner
from hybrid.problem.features import LINE_WIDE
from hybrid.problem.forms import Cost
from hybrid.problem.problem import Problem
from hybrid.problem.vectors import Ints, ints, row_starts, zeros

WEIGHT, MOST_PLACES, FIRST_TASK, END_TASK = LABEL = range(4)  # the columns of Tally.labels
FIRST_ARC, FIRST_LABEL = range(2)  # those of Tally.starts
# The terms hold four weights and two limits.
CUT_ARC, CROSSING, MOVE, TRANSFER, MOST_COST, MOST_TRANSFERS = range(6)
_NO_LIMIT = 2**62
_LAYERS = 8  # see `count_labels`
_NO_COST = Cost(Fraction(1), 0, [], [], 0, 0, 0)


class Tally(NamedTuple):
    """A task's rows of `relatives` hold the other ends of its arcs that count, and then its labels."""

    active: bool
    starts: Ints  # by task, and for one more
    relatives: Ints
    labels: Ints  # by label: a LABEL, whose rows of `relatives` hold its tasks
    terms: Ints
    operator_homes: Ints  # by operator: their station before rebalancing, or -1
    counts: NDArray[np.int16]  # by label: its tasks at each place, and then its layers

    def emptied(self) -> "Tally":
        return self._replace(counts=np.zeros(self.counts.shape, dtype=np.int16))


def tally_of(problem: Problem) -> Tally:
    rules, team = problem.rules, problem.rules.team
    if not problem.features & LINE_WIDE:
        return Tally(False, zeros(0, 0), zeros(0), zeros(0, 0), zeros(0), zeros(0), np.zeros((0, 0), dtype=np.int16))
    cost = rules.cost or _NO_COST
    labels = [(tasks, weight, problem.size) for tasks, weight in cost.labels]
    labels += [(stock.tasks, 0, stock.most) for stock in rules.stocks]
    rows: list[list[int]] = [[] for _ in range(2 * problem.size)]
    for earlier, later in cost.arcs:
        rows[2 * earlier].append(later)
        rows[2 * later].append(earlier)
    for label, (tasks, *_) in enumerate(labels):
        for task in tasks:
            rows[2 * task + 1].append(label)
    rows += [tasks for tasks, *_ in labels]
    starts = row_starts(rows)
    of_labels = starts[2 * problem.size :].tolist()
    limits = (_NO_LIMIT if most is None else most for most in (cost.most, rules.max_transfers))
    return Tally(
        active=True,
        starts=np.append(starts[: 2 * problem.size + 1], 0).reshape(-1, 2),
        relatives=ints([entry for row in rows for entry in row]),
        labels=ints([(*own[1:], *of_labels[k : k + 2]) for k, own in enumerate(labels)]).reshape(-1, len(LABEL)),
        terms=ints([cost.arc_weight, cost.crossing_weight, cost.move_weight, cost.transfer_weight, *limits]),
        operator_homes=ints([team.homes.get(k, -1) for k in range(len(team.names))] if team else [-1]),
        counts=np.zeros((len(labels), problem.places + _LAYERS), dtype=np.int16),
    )


@inner
def cost_of_cuts(tally: Tally, places: Ints, task: int, place: int) -> int:
    """Return the cost of the task's arcs that are cut if it is at this place."""
    cuts = 0
    for row in range(tally.starts[task, FIRST_ARC], tally.starts[task, FIRST_LABEL]):
        cuts += places[tally.relatives[row]] != place
    return int(cuts * tally.terms[CUT_ARC])


@inner
def count_labels(tally: Tally, task: int, place: int, change: int) -> tuple[int, int]:
    """Count the task's labels at the place, or with a change of -1 take them off.

    Return the rise of the cost, and that of the excess over the stocks. The places with a first task of a label form a
    layer, those with a second task another, and so on. Each layer is held to the stock. So the excess is the number of
    tasks that have to leave their places, and it falls with each one that does.
    """
    cost = excess = 0
    for row in range(tally.starts[task, FIRST_LABEL], tally.starts[task + 1, FIRST_ARC]):
        label = tally.relatives[row]
        others = min(tally.counts[label, place], tally.counts[label, place] + change)
        tally.counts[label, place] += change
        if others < _LAYERS:
            layer = tally.counts.shape[1] - _LAYERS + others
            before = tally.counts[label, layer]
            tally.counts[label, layer] += change
            most = tally.labels[label, MOST_PLACES]
            excess += max(before + change - most, 0) - max(before - most, 0)
            if others == 0 and min(before, before + change) > 0:
                cost += change * tally.labels[label, WEIGHT]
    return cost, excess


@inner
def is_transfer(tally: Tally, operator: int, station: int) -> bool:
    """Return whether the operator had a station, and this is another. Being off the line is no transfer."""
    return bool(station >= 0 and 0 <= tally.operator_homes[operator] != station)
