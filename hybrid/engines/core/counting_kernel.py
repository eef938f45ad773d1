"""What kernels count: each station's use of its capacities, and over the whole line labels, arcs and crossings."""

from collections import Counter
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid.engines.core.compiler import inner
from hybrid.problem.forms import LINE_WIDE, Cost
from hybrid.problem.places import Floats, Ints, ints, row_starts, zeros
from hybrid.problem.problem import Problem

CAPACITY, AMOUNT, KIND_COUNTER, FIRST_LAYER = NEED = range(4)  # the columns of Capacities.needs
UNSHARED = -1  # in place of a counter, for a task that shares its amount with no other
_LAYERS = 8  # see `count_use`
_LAYER_WEIGHT = 0.7
WEIGHT, MOST_PLACES, FIRST_TASK, END_TASK = LABEL = range(4)  # the columns of Tally.labels
FIRST_ARC, FIRST_LABEL = range(2)  # those of Tally.starts
# The terms hold five weights and two limits.
CUT_ARC, CROSSING, UNEVEN_LEG, MOVE, TRANSFER, MOST_COST, MOST_TRANSFERS = range(7)
_NO_LIMIT = 2**62
_TALLY_LAYERS = 8  # see `count_labels`
_NO_COST = Cost(Fraction(1), 0, [], [], 0, 0, 0, 0)


class Capacities(NamedTuple):
    starts: Ints  # task t has the rows of `needs` from starts[t] to before starts[t + 1]
    needs: Ints
    limits: Ints  # by capacity
    weights: Floats  # by capacity: makes an excess comparable with other violations
    counters: int  # the length of a station's row: its use of each capacity, its tasks of each kind, and the layers


def capacity_arrays(problem: Problem) -> Capacities:
    capacities = problem.rules.capacities
    needs: list[list[tuple[int, ...]]] = [[] for _ in range(problem.size)]
    counters = len(capacities)
    for number, capacity in enumerate(capacities):
        shared_kinds = [kind for kind, count in Counter(capacity.kinds.values()).items() if count > 1]
        counter_of: dict[str | None, int] = {kind: counters + k for k, kind in enumerate(shared_kinds)}
        first_layer = counters + len(shared_kinds)
        counters = first_layer + (_LAYERS if shared_kinds else 0)
        for task, amount in capacity.amounts.items():
            needs[task].append((number, amount, counter_of.get(capacity.kinds.get(task), UNSHARED), first_layer))
    return Capacities(
        starts=row_starts(needs),
        needs=ints([need for of_task in needs for need in of_task]).reshape(-1, len(NEED)),
        limits=ints([capacity.limit for capacity in capacities]),
        weights=np.array([len(c.amounts) / max(1, sum(c.amounts.values())) for c in capacities], float),
        counters=counters,
    )


@inner
def has_room(capacities: Capacities, used: Ints, task: int) -> bool:
    """Return whether the task can join the station whose counters are `used`."""
    for row in range(capacities.starts[task], capacities.starts[task + 1]):
        counter = capacities.needs[row, KIND_COUNTER]
        if counter != UNSHARED and used[counter] > 0:
            continue  # its kind is there already
        capacity = capacities.needs[row, CAPACITY]
        if used[capacity] + capacities.needs[row, AMOUNT] > capacities.limits[capacity]:
            return False
    return True


@inner
def count_use(capacities: Capacities, used: Ints, task: int, change: int) -> tuple[int, float]:
    """Add the task to the counters, or with a change of -1 take it off.

    Return the rise of the excess over the limits: as a plain sum, and weighted.

    The second tasks of the station's kinds form a layer, the third tasks another, and so on. Each layer is held to the
    limit too. So the excess is the number of tasks that have to leave, and it falls with each one that does.
    """
    excess, weighted = 0, 0.0
    for row in range(capacities.starts[task], capacities.starts[task + 1]):
        capacity = tally = capacities.needs[row, CAPACITY]
        counter = capacities.needs[row, KIND_COUNTER]
        if counter != UNSHARED:
            others = min(used[counter], used[counter] + change)
            used[counter] += change
            if others > _LAYERS:
                continue
            if others > 0:
                tally = capacities.needs[row, FIRST_LAYER] + others - 1
        amount = change * capacities.needs[row, AMOUNT]
        over = used[tally] - capacities.limits[capacity]
        rise = max(over + amount, 0) - max(over, 0)
        used[tally] += amount
        excess += rise
        weighted += rise * capacities.weights[capacity] * (1 if tally == capacity else _LAYER_WEIGHT)
    return excess, weighted


class Tally(NamedTuple):
    """A task's rows of `relatives` hold the other ends of its arcs that count, and then its labels."""

    active: bool
    starts: Ints  # by task, and for one more
    relatives: Ints
    labels: Ints  # by label: a LABEL, whose rows of `relatives` hold its tasks
    terms: Ints
    operator_homes: Ints  # by operator: their station before rebalancing, or -1
    counts: NDArray[np.int16]  # by label: its tasks at each place, and then its layers. A last row is for the legs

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
        terms=ints(
            [cost.arc_weight, cost.crossing_weight, cost.leg_weight, cost.move_weight, cost.transfer_weight, *limits]
        ),
        operator_homes=ints([team.homes.get(k, -1) for k in range(len(team.names))] if team else [-1]),
        counts=np.zeros((len(labels) + 1, problem.places + _TALLY_LAYERS), dtype=np.int16),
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
        if others < _TALLY_LAYERS:
            layer = tally.counts.shape[1] - _TALLY_LAYERS + others
            before = tally.counts[label, layer]
            tally.counts[label, layer] += change
            most = tally.labels[label, MOST_PLACES]
            excess += max(before + change - most, 0) - max(before - most, 0)
            if others == 0 and min(before, before + change) > 0:
                cost += change * tally.labels[label, WEIGHT]
    return cost, excess


@inner
def count_leg(tally: Tally, change: int) -> int:
    """Change by how many occupied places the front is longer than the back, and return the rise of the cost."""
    before = int(tally.counts[-1, 0])
    tally.counts[-1, 0] += change
    return int((abs(before + change) // 2 - abs(before) // 2) * tally.terms[UNEVEN_LEG])


@inner
def is_transfer(tally: Tally, operator: int, station: int) -> bool:
    """Return whether the operator had a station, and this is another. Being off the line is no transfer."""
    return bool(station >= 0 and 0 <= tally.operator_homes[operator] != station)
