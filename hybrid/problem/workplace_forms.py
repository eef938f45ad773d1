"""The forms of machines and of cells."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from hybrid.data.line import Line, efficiencies
from hybrid.data.numbers import common_divisor
from hybrid.data.workplaces import Workplace, machine_time_of, machines, one_second, route
from hybrid.problem.vectors import Bools, Ints, whole_numbers


@dataclass(frozen=True)
class Machine:
    """A workplace with machine time. Its times are exact and in the line's unit, as no kernel sees them."""

    workplace: Workplace
    needs: list[Fraction | None]  # by operator: the time for a unit, or None if they cannot do the tasks

    @property
    def least_need(self) -> Fraction:
        return min((need for need in self.needs if need is not None), default=Fraction(0))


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
    longest: int  # no cycle is longer


def machines_of(line: Line) -> list[Machine]:
    if not (workplaces := machines(line)):
        return []
    weighted = line.weighted_times()
    shares = line.shares
    found = []
    for workplace in workplaces:
        unattended = sum(machine_time_of(task, shares) for task in workplace.tasks)
        manual = _by_operator(line, workplace, weighted)
        needs = [None if own is None else (own + unattended) / workplace.machine_count for own in manual]
        found.append(Machine(workplace, needs))
    return found


def cell_of(line: Line, number: dict[str, int], with_machines: list[Machine]) -> Cell | None:
    """`number` has each task's number by its id."""
    if not (workplaces := route(line)):
        return None
    weighted = line.weighted_times()
    by_task = line.model_times() if line.rules.peak is not None else {}
    by_model = [{id_: own[k] for id_, own in by_task.items()} for k in range(len(line.models)) if by_task]
    needs = {machine.workplace.position: machine.needs for machine in with_machines}
    no_needs: list[Fraction | None] = [None] * (len(line.team) or 1)
    # By kind of time, workplace and operator. The kinds are the manual time, the need, and each model's time.
    times = [
        [_by_operator(line, workplace, weighted) for workplace in workplaces],
        [needs.get(workplace.position, no_needs) for workplace in workplaces],
        *([_by_operator(line, workplace, own) for workplace in workplaces] for own in by_model),
    ]
    tenth = one_second(line) / 10
    tick = common_divisor([tenth, *(time for kind in times for own in kind for time in own if time)])
    counts = np.array([[[(time or 0) // tick for time in own] for own in kind] for kind in times], dtype=object)
    steps = _tenths_between(workplaces, line.rules.walk_speed) * (tenth // tick)
    longest = int(counts.max(axis=(0, 2)).sum() + len(workplaces) * steps.max())
    counts = whole_numbers(counts, longest).T
    return Cell(
        tasks=[[number[id_] for id_ in workplace.ids] for workplace in workplaces],
        tick=tick,
        is_able=np.array([[time is not None for time in own] for own in times[0]]).T,
        manual=counts[:, :, 0],
        needs=counts[:, :, 1],
        model_times=counts[:, :, 2:],
        steps=whole_numbers(steps, longest),
        longest=longest,
    )


def _by_operator(line: Line, workplace: Workplace, times: dict[str, Fraction]) -> list[Fraction | None]:
    """The workplace's manual time for each operator, or None for one who cannot do all its tasks."""
    found: list[Fraction | None] = []
    for speeds in zip(*(efficiencies(line, task) for task in workplace.tasks), strict=True):
        own = zip(workplace.ids, speeds, strict=True)
        found.append(sum((times[id_] / speed for id_, speed in own), Fraction(0)) if all(speeds) else None)
    return found


def _tenths_between(workplaces: list[Workplace], speed: Fraction) -> Ints:
    """Each step in tenths of a second, rounded up. Only whole numbers are used, so that no step is off by one."""
    grid = common_divisor(abs(metres) for workplace in workplaces for metres in workplace.position)
    points = [(workplace.position[0] // grid, workplace.position[1] // grid) for workplace in workplaces]
    over, under = ((10 * grid / speed) ** 2).as_integer_ratio()
    tenths = np.zeros((len(points), len(points)), dtype=object)
    for k, (x, y) in enumerate(points):
        squares = [-(-((x - u) ** 2 + (y - v) ** 2) * over // under) for u, v in points[:k]]
        tenths[k, :k] = tenths[:k, k] = [math.isqrt(square - 1) + 1 for square in squares]
    return tenths
