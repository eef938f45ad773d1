"""Repeats a bound from its witness, in exact arithmetic."""

import math
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hybrid.data.answers.result import Proof, Witness
from hybrid.data.lines.labels import labels_in
from hybrid.data.lines.line import (
    Layout,
    Line,
    cached_on,
    has_setups,
    limited_kinds,
    machine_times,
    setup_step,
    time_table,
)
from hybrid.data.lines.precedence import work_order
from hybrid.data.lines.speeds import speed_table
from hybrid.data.lines.workplaces import machines, shared_workplaces
from hybrid.data.numbers import common_divisor, exact_sum

_LARGEST_TABLE = 10**7

Rows = NDArray[Any]
_Times = dict[str, Fraction]  # by task; an operator's own times lack the tasks that they cannot do


def load_below(line: Line, layout: Layout, cycle: Fraction) -> Fraction:
    """Return the longest load that is possible below this cycle, as far as the steps of the times tell."""
    return max((-(-cycle // step) - 1) * step for step in _load_steps(line, layout))


def _load_steps(line: Line, layout: Layout) -> set[Fraction]:
    """Return the steps, of one of which every load is a whole multiple."""
    walk = line.rules.walk if layout == "u" else Fraction(0)
    of_operators = cached_on(line, "_steps", (time_table(line), speed_table(line)), lambda: _steps_of_times(line))
    setup = setup_step(line) * common_divisor(line.shares.values()) if has_setups(line) else Fraction(0)
    steps = {common_divisor([step, walk, setup]) for step in of_operators or [Fraction(0)]}
    return {step / count for step in steps for count in range(1, line.rules.parallel + 1)}


def _steps_of_times(line: Line) -> set[Fraction]:
    """Return for each operator who has any work the largest number that all their times are multiples of."""
    steps = set()
    for _, (overs, unders) in _times_as_ratios(line):
        if any(overs):
            common = np.gcd(overs, unders)
            steps.add(Fraction(math.gcd(*overs // common), math.lcm(*set(unders // common))))
    return steps


def _times_as_ratios(line: Line) -> Iterator[tuple[Rows, tuple[Rows, Rows]]]:
    """Yield for each operator the rows of the tasks that they can do, and the numerators and denominators of the times.

    Without a team there is one operator, who stands for everybody.
    """
    speeds = speed_table(line)
    time_overs, time_unders = _ratios(time_table(line).weighted.values())
    speed_overs, speed_unders = _ratios(speeds.values)
    for ranks in speeds.ranks:
        rows = np.flatnonzero(speed_overs[ranks])
        yield rows, (time_overs[rows] * speed_unders[ranks[rows]], time_unders[rows] * speed_overs[ranks[rows]])


def _ratios(values: Iterable[Fraction]) -> Rows:
    """Return a row of numerators and one of denominators. They are Python's own integers, which never overflow."""
    return np.array([value.as_integer_ratio() for value in values], dtype=object).T


def _times_by_operator(line: Line, tasks: Iterable[str]) -> list[_Times]:
    """Return each operator's times for those of these tasks that they can do."""
    times, wanted = time_table(line).weighted, set(tasks)
    chosen = [task for task in line.tasks if task.id in wanted]
    return [
        {task.id: times[task.id] / own for task in chosen if (own := operator.efficiency_at(task))}
        for operator in line.team
    ] or [{task.id: times[task.id] for task in chosen}]


def refutes(
    line: Line, layout: Layout, proof: Proof, stations: int, cycle: Fraction, operators: int | None = None
) -> bool:
    """Return whether the witness shows that these stations and operators cannot keep every load within `cycle`."""
    if (witness := proof.witness) is None:
        return False
    cycle = max(cycle - cycle % step for step in _load_steps(line, layout))
    operators = min(operators or stations, stations * line.rules.parallel)
    operators = min(operators, len(line.team) or operators)
    if operators < 1 or cycle < 0:
        return True
    tasks = set(witness.tasks)
    if not {task.id for task in line.tasks} >= tasks | witness.prices.keys():
        return False

    if proof.kind == "mean_load":
        weights = [witness.weights.get(name, 0) for name in _names(line)] if witness.weights else [1]
        return min(weights) >= 0 and any(weights) and even_share(line, witness.weights, operators) > cycle
    crew = min(line.rules.parallel, operators)
    if proof.kind == "packing":
        if not _are_usable(witness, crew * cycle):
            return False
        worth = [_most_price(times, witness, cycle, crew) for times in _times_by_operator(line, witness.prices)]
        return sum(witness.prices.values()) > _worth_at_work(line, worth, operators)
    fastest = _least_times(line, [1] * len(_names(line)))
    if proof.kind == "kinds":
        return any(_outnumber(line, column, fastest, cycle, operators) for column in limited_kinds(line))
    if proof.kind == "skills":
        hands = sum(map(bool, _times_by_operator(line, tasks)))
        is_too_much = sum(fastest[task] for task in tasks) > hands * cycle
        is_crowded = _crowded_work(fastest, tasks, max(hands, 1)) > min(line.rules.parallel, hands) * cycle
        return bool(line.team) and (is_too_much or is_crowded)
    if proof.kind == "crowding":
        return _crowded_work(fastest, tasks, min(stations, operators)) > crew * cycle
    between = sum(fastest[task] for task in _between(line, tasks))
    least_added = min(between, line.rules.walk) if layout == "u" else between
    is_too_long = sum(fastest[task] for task in tasks) + least_added > crew * cycle
    return proof.kind == "together" and _share_a_station(line, tasks) and is_too_long


def _crowded_work(times: _Times, tasks: set[str], stations: int) -> Fraction:
    """Return the least work of the station that gets most of these tasks."""
    return sum(sorted(times[task] for task in tasks)[: -(-len(tasks) // stations)], Fraction(0))


def _outnumber(line: Line, column: str, times: _Times, cycle: Fraction, operators: int) -> bool:
    """Return whether the operators that the column's kinds need, each on its own, are more than the limit allows."""
    work: dict[str, Fraction] = {}
    for task in line.tasks:
        if column in task.kinds:
            work[task.kinds[column]] = work.get(task.kinds[column], Fraction(0)) + times[task.id]
    if not cycle:
        return any(work.values())
    return sum(max(1, math.ceil(own / cycle)) for own in work.values()) > int(line.rules.limits[column]) * operators


def even_share(line: Line, weights: Mapping[str, int], operators: int) -> Fraction:
    """Return a load that one of so many operators reaches even if tasks can be split.

    Each operator's time counts with their weight. Without any weights, all count alike.
    """
    own = [weights.get(name, 0) if weights else 1 for name in _names(line)]
    return exact_sum(_least_times(line, own).values()) / _worth_at_work(line, list(map(Fraction, own)), operators)


def _names(line: Line) -> list[str]:
    return [operator.name for operator in line.team] or [""]


def _worth_at_work(line: Line, worth: list[Fraction], operators: int) -> Fraction:
    """Return the most that so many operators are worth together, given what each one is."""
    return sum(sorted(worth)[-operators:], Fraction(0)) if line.team else operators * worth[0]


def least_need(line: Line, witness: Witness) -> Fraction:
    """Return the time that these tasks' machine needs for a unit with its fastest operator, or 0 without one."""
    workplace = next((one for one in machines(line) if set(one.ids) == set(witness.tasks)), None)
    if workplace is None:
        return Fraction(0)
    able = [times for times in _times_by_operator(line, workplace.ids) if times.keys() >= set(workplace.ids)]
    manual = min((sum(times[task] for task in workplace.ids) for times in able), default=0)
    unattended = sum(map(machine_times(line).weighted.__getitem__, workplace.ids), Fraction(0))
    return (manual + unattended) / workplace.machine_count


def _least_times(line: Line, weights: list[int]) -> _Times:
    """Return each task's least weighted time over the operators who can do it, or 0 if nobody can."""
    if not line.team and weights == [1]:
        return time_table(line).weighted

    def make() -> _Times:
        # A denominator of 0 stands for a time without end, as long as nobody has been found.
        overs, unders = (np.full(len(line.tasks), start, dtype=object) for start in (1, 0))
        for weight, (rows, (own_overs, own_unders)) in zip(weights, _times_as_ratios(line), strict=True):
            own_overs = weight * own_overs
            is_less = own_overs * unders[rows] < overs[rows] * own_unders
            overs[rows[is_less]], unders[rows[is_less]] = own_overs[is_less], own_unders[is_less]
        ratios = zip(line.tasks, overs, unders, strict=True)
        return {task.id: Fraction(over, under) if under else Fraction(0) for task, over, under in ratios}

    return cached_on(line, "_least_times", (time_table(line), speed_table(line), weights), make)


def _share_a_station(line: Line, tasks: set[str]) -> bool:
    """Return whether a chain of labels links all the tasks: together labels, and those that have only one place."""
    unlinked: dict[str, set[tuple[str | None, str]]]
    unlinked = {task.id: {("", label) for label in task.together} for task in line.tasks if task.id in tasks}
    for workplace in shared_workplaces(line):
        for task in unlinked.keys() & workplace.ids:
            unlinked[task].add((None, workplace.name))
    for column in (*line.rules.whole, *line.rules.stock):
        for task, label in labels_in(line.tasks, column).items():
            if task in unlinked and (column in line.rules.whole or line.rules.stock[column].get(label) == 1):
                unlinked[task].add((column, label))
    labels = unlinked.popitem()[1] if unlinked else set()
    while linked := [task for task, own in unlinked.items() if own & labels]:
        labels = labels.union(*map(unlinked.pop, linked))
    return not unlinked


def _between(line: Line, tasks: set[str]) -> set[str]:
    """Return the other tasks that come after one of these and before another. On one leg, they cannot be left out."""
    before = {task.id: task.predecessors for task in line.tasks}
    order = work_order(before)
    after_one, before_one = set(tasks), set(tasks)
    for task in order:
        if after_one.intersection(before[task]):
            after_one.add(task)
    for task in reversed(order):
        if task in before_one:
            before_one.update(before[task])
    return (after_one & before_one) - tasks


def _are_usable(witness: Witness, longest_work: Fraction) -> bool:
    prices = witness.prices.values()
    has_small_table = witness.grid and longest_work // witness.grid <= _LARGEST_TABLE
    return bool(has_small_table) and min(prices, default=0) >= 0 and sum(prices) < 2**62


def _most_price(times: _Times, witness: Witness, cycle: Fraction, largest_crew: int) -> Fraction:
    """Return the most of the prices that one operator can account for. Those who share a station share its prices.

    Times are rounded down to the witness's grid, which can only let a load have more.
    """
    grid = witness.grid or 1
    room = largest_crew * cycle // grid
    knapsack = np.zeros(room + 1, dtype=np.int64)
    for task, price in witness.prices.items():
        if task in times and (size := times[task] // grid) <= room:
            knapsack[size:] = np.maximum(knapsack[size:], knapsack[: room + 1 - size] + price)
    return max(Fraction(int(knapsack[crew * cycle // grid]), crew) for crew in range(1, largest_crew + 1))
