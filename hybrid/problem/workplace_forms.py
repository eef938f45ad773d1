"""The forms of machines and of cells."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from operator import add
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid.data.lines.line import Line, machine_times, peak_times
from hybrid.data.lines.speeds import speed_table
from hybrid.data.lines.task import Position
from hybrid.data.lines.workplaces import Workplace, machines, one_second, route
from hybrid.data.numbers import common_divisor
from hybrid.problem.places import Bools, Ints, ints, row_starts, whole_numbers
from hybrid.problem.setups import BACKWARD, FORWARD, UnscaledSetups

_EXACT_ROOTS = 2**50  # below this, a float's root is a whole number only if the true root is


@dataclass(frozen=True)
class Machine:
    """A workplace with machine time. Its times are exact and in the line's unit, as no kernel sees them."""

    workplace: Workplace
    needs: list[Fraction | None]  # by operator: the time for a unit, or None if they cannot do the tasks
    least_need: Fraction  # of those, or 0 if there are none
    most_need: Fraction


class RouteSetups(NamedTuple):
    """The setups of one group of units along a cell's route, on which the order of the tasks is fixed."""

    weight: int  # of a step, in the cell's ticks
    starts: Ints  # by workplace, and for one more: how many of the group's tasks come before it
    kinds: Ints  # by task of the group
    forward: Ints  # by task of the group: the steps from its first task to this one
    turns: Ints  # by task of the group, and for one more: the steps for turning the unit before it
    backward: NDArray[np.int32]  # from kind to kind


@dataclass(frozen=True, eq=False)
class Cell:
    """Workplaces are numbered along the route. Without a team, one row stands for every operator.

    A cell has exact ticks of its own, in which its walking and its machines' needs are whole too.
    """

    tasks: list[list[int]]  # by workplace, in work order
    tick: Fraction
    is_able: Bools  # by operator and workplace
    manual: Ints  # by operator and workplace
    needs: Ints  # by operator and workplace
    model_times: Ints  # by operator, workplace and model; there are no models if there is no peak
    steps: Ints  # from workplace to workplace
    setups: list[RouteSetups]
    longest: int  # no cycle is longer


class _ByOperator(NamedTuple):
    """A time for each operator. Operators who are equally fast share one, which is then worked out only once."""

    different: list[Fraction | None]  # None is for those who cannot do the tasks
    which: Ints  # by operator, the index of theirs

    def each(self, convert: Callable[[Fraction | None], object]) -> NDArray[Any]:
        return np.array(list(map(convert, self.different)), dtype=object)[self.which]


class _ManualTimes:
    def __init__(self, line: Line) -> None:
        self._speeds = speed_table(line)
        self._row_of = {task.id: row for row, task in enumerate(line.tasks)}

    def at(self, workplace: Workplace, times: Mapping[str, Fraction]) -> _ByOperator:
        ranks = self._speeds.ranks[:, [self._row_of[id_] for id_ in workplace.ids]]
        number_of: dict[tuple[int, ...], int] = {}
        index = [number_of.setdefault(own, len(number_of)) for own in zip(*ranks.T.tolist(), strict=True)]
        different: list[Fraction | None] = []
        for own in number_of:
            speeds = [self._speeds.values[rank] for rank in own]
            each = (times[id_] / speed for id_, speed in zip(workplace.ids, speeds, strict=True))
            different.append(reduce(add, each) if all(speeds) else None)
        return _ByOperator(different, ints(index))


def _needs(workplace: Workplace, manual: _ByOperator, by_themselves: dict[str, Fraction]) -> _ByOperator:
    unattended = reduce(add, (by_themselves[task] for task in workplace.ids))
    count = workplace.machine_count
    return manual._replace(different=[None if own is None else (own + unattended) / count for own in manual.different])


def machines_of(line: Line) -> list[Machine]:
    if not (workplaces := machines(line)):
        return []
    manual_times, weighted, by_themselves = _ManualTimes(line), line.weighted_times(), machine_times(line).weighted
    found = []
    for workplace in workplaces:
        needs = _needs(workplace, manual_times.at(workplace, weighted), by_themselves)
        possible = [need for need in needs.different if need is not None] or [Fraction(0)]
        found.append(Machine(workplace, needs.each(lambda need: need).tolist(), min(possible), max(possible)))
    return found


def cell_of(
    line: Line, number: dict[str, int], with_machines: list[Machine], setups: UnscaledSetups | None
) -> Cell | None:
    """Return the line's cell, if it is one. `number` has each task's number by its id."""
    if not (workplaces := route(line)):
        return None
    weighted = line.weighted_times()
    by_task = peak_times(line)
    by_model = [dict(zip(by_task, own, strict=True)) for own in zip(*by_task.values(), strict=True)]
    manual_times, by_themselves = _ManualTimes(line), machine_times(line).weighted
    manual = [manual_times.at(workplace, weighted) for workplace in workplaces]
    has_machine = {machine.workplace.position for machine in with_machines}
    needs = [
        _needs(workplace, own, by_themselves)
        if workplace.position in has_machine
        else _ByOperator([None], 0 * own.which)
        for workplace, own in zip(workplaces, manual, strict=True)
    ]
    # By kind of time and workplace. The kinds are the manual time, the need, and each model's time.
    times = [manual, needs, *([manual_times.at(workplace, own) for workplace in workplaces] for own in by_model)]
    tenth = one_second(line) / 10
    of_tasks = (time for kind in times for own in kind for time in own.different if time)
    tick = common_divisor([tenth, *of_tasks, *(setups.weights if setups else ())])
    counts = np.array([[own.each(lambda time: (time or 0) // tick) for own in kind] for kind in times])
    tenths = tenths_between([own.position for own in workplaces], line.rules.walk_speed)
    longest = int(counts.max(axis=(0, 2)).sum() + len(workplaces) * int(tenths.max()) * (tenth // tick))
    longest += int(setups.setups.most_steps.sum()) * (sum(setups.weights) // tick) if setups else 0
    counts = whole_numbers(counts, longest).T
    return Cell(
        tasks=[[number[id_] for id_ in workplace.ids] for workplace in workplaces],
        tick=tick,
        is_able=np.array([own.each(lambda time: time is not None) for own in manual], dtype=np.bool_).T,
        manual=counts[:, :, 0],
        needs=counts[:, :, 1],
        model_times=counts[:, :, 2:],
        steps=whole_numbers(tenths, max(longest, tenth // tick)) * (tenth // tick),
        setups=list(_along_the_route(line, workplaces, setups, tick)) if setups else [],
        longest=longest,
    )


def _along_the_route(
    line: Line, workplaces: list[Workplace], unscaled: UnscaledSetups, tick: Fraction
) -> Iterator[RouteSetups]:
    row_of, setups = {task.id: row for row, task in enumerate(line.tasks)}, unscaled.setups
    rows = ints([row_of[id_] for workplace in workplaces for id_ in workplace.ids])
    for gets, weight in zip(setups.groups, unscaled.weights, strict=True):
        own = rows[gets[rows]]
        kinds = setups.kinds[own]
        yield RouteSetups(
            weight=weight // tick,
            starts=np.cumsum([0, *gets[rows]])[row_starts([workplace.tasks for workplace in workplaces])],
            kinds=kinds,
            forward=np.cumsum([0, *setups.steps[FORWARD, kinds[:-1], kinds[1:]]]),
            turns=np.cumsum([0, *setups.turns(own)[own]]),
            backward=setups.steps[BACKWARD],
        )


def tenths_between(spots: list[Position], speed: Fraction) -> Ints:
    """Return each step in tenths of a second, rounded up. The squares are exact, so that no step is off by one."""
    grid = common_divisor(abs(metres) for spot in spots for metres in spot)
    points = [(x // grid, y // grid) for x, y in spots]
    over, under = ((10 * grid / speed) ** 2).as_integer_ratio()
    farthest = max(1, *(abs(metres) for point in points for metres in point))
    xs, ys = whole_numbers(points, 8 * farthest**2 * over + under).T
    squares = -(-((xs[:, None] - xs) ** 2 + (ys[:, None] - ys) ** 2) * over // under)
    if squares.max() < _EXACT_ROOTS:
        return ints(np.ceil(np.sqrt(squares.astype(float))))
    return np.array(
        [[square and math.isqrt(square - 1) + 1 for square in row] for row in squares.tolist()], dtype=object
    )
