"""A team's efficiencies as one table. Most teams have few different ones, so arithmetic on each is done only once."""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from hybrid.data.lines.line import Line, cached_on


@dataclass(frozen=True, eq=False)
class SpeedTable:
    """Each operator's speed at each task. Without a team, one operator stands for everybody."""

    values: list[Fraction]  # each efficiency once, the lowest first
    ranks: NDArray[np.int64]  # by operator and row of the line: the efficiency's index in `values`


def speed_table(line: Line) -> SpeedTable:
    return cached_on(line, "_speed_table", (line.tasks, line.team), lambda: _table_of(line))


def _table_of(line: Line) -> SpeedTable:
    if not line.team:
        return SpeedTable([Fraction(1)], np.zeros((1, len(line.tasks)), dtype=np.int64))
    number_of: dict[tuple[int, int], int] = {}  # by efficiency, in the order in which they are met

    def number(efficiency: Fraction) -> int:
        return number_of.setdefault(efficiency.as_integer_ratio(), len(number_of))

    row_of = {task.id: row for row, task in enumerate(line.tasks)}
    rows_with = defaultdict(list)
    for row, task in enumerate(line.tasks):
        rows_with[task.skill or ""].append(row)
    numbers = []
    for operator in line.team:
        own = np.full(len(line.tasks), number(operator.efficiency))
        for skill in rows_with.keys() & operator.skills.keys():
            own[rows_with[skill]] = number(operator.skills[skill])
        named = [task for task in operator.skills if task in row_of]  # a task's id comes before its skill
        own[[row_of[task] for task in named]] = [number(operator.skills[task]) for task in named]
        numbers.append(own)
    values = [Fraction(*ratio) for ratio in number_of]
    lowest_first = sorted(range(len(values)), key=lambda k: (float(values[k]), values[k]))
    return SpeedTable([values[k] for k in lowest_first], np.argsort(lowest_first)[np.array(numbers)])
