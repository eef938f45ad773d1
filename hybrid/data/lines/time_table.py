"""A line's times in the forms that are quick to compute with. Each is worked out when it is first needed."""

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from operator import mul
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from hybrid.data.lines.options import Variants, undominated
from hybrid.data.numbers import exact_sum, over_one_denominator

Amount = TypeVar("Amount")
TaskTime = Fraction | dict[str, Fraction]  # one for all models, or one for each


class TimeTable:
    def __init__(
        self,
        times: Mapping[str, TaskTime],
        shares: Mapping[str, Fraction],
        variants: Variants | None,
        conditions: Mapping[str, str],
    ) -> None:
        self.times = times  # by task
        self.shares = shares  # by model, or by variant if there are any
        self.variants = variants
        self._conditions = conditions  # by task, if not every variant gets it
        self._models = variants.models if variants else list(shares)  # whose time each has

    def by_model(self, task: str) -> tuple[Fraction, ...]:
        time = self.times[task]
        times = [time[model] for model in self._models] if isinstance(time, dict) else [time] * len(self._models)
        return tuple(self._where_it_is_done(task, times, Fraction(0)))

    def _where_it_is_done(self, task: str, times: list[Amount], nothing: Amount) -> list[Amount]:
        if not self.variants or task not in self._conditions:
            return times
        getting = self.variants.getting(self._conditions[task])
        return [time if gets else nothing for time, gets in zip(times, getting, strict=True)]

    def getting(self, task: str) -> list[bool]:
        """Return by model whether it gets the task. A model whose own time is 0 does not."""
        time = self.times[task]
        have_a_time = [not isinstance(time, dict) or time[model] > 0 for model in self._models]
        return self._where_it_is_done(task, have_a_time, False)

    def timed(self, task: str) -> list[bool]:
        """Return by model whether it has any time for the task. Only then is the task in an operator's loop."""
        return list(map(bool, self._rows[task][0]))

    @cached_property
    def heaviest(self) -> list[int]:
        """Return some models, among which is the one that takes longest for any set of tasks."""
        if not self.variants:
            return list(range(len(self._models)))
        return undominated(list(map(self.variants.getting, set(self._conditions.values()))), self._models)

    @cached_property
    def _rows(self) -> dict[str, tuple[list[int], int]]:
        """Return by task the numerators of its times for the models, and their denominator."""

        def row(task: str, time: TaskTime) -> tuple[list[int], int]:
            if isinstance(time, dict):
                own, denominator = over_one_denominator(time.values())
                numerators = list(map(dict(zip(time, own, strict=True)).__getitem__, self._models))
            else:
                numerators, denominator = [time.numerator] * len(self._models), time.denominator
            return self._where_it_is_done(task, numerators, 0), denominator

        return {task: row(task, time) for task, time in self.times.items()}

    @cached_property
    def weighted(self) -> dict[str, Fraction]:
        """Return by task its demand-weighted mean time."""
        units, all_units = over_one_denominator(self.shares.values())

        def mean(task: str) -> Fraction:
            numerators, denominator = self._rows[task]
            return Fraction(sum(map(mul, units, numerators)), all_units * denominator)

        return {
            task: mean(task) if isinstance(time, dict) or task in self._conditions else time
            for task, time in self.times.items()
        }

    @cached_property
    def total(self) -> Fraction:
        return exact_sum(self.weighted.values())

    def sums_by_model(
        self, tasks: Sequence[str], speeds: Mapping[str, Fraction] | None = None, setups: "TimeTable | None" = None
    ) -> tuple[list[int], int]:
        """Return each model's time for these tasks, as numerators and their denominator. Unknown tasks take none.

        With `speeds`, each task's time is divided by its own. The times in the table of `setups` are added.
        """
        known = [task for task in tasks if task in self._rows]
        rows = [self._rows[task] for task in known]
        for k, speed in enumerate(map(speeds.__getitem__, known) if speeds else ()):
            rows[k] = [own * speed.denominator for own in rows[k][0]], rows[k][1] * speed.numerator
        rows += [setups._rows[task] for task in known if task in setups._rows] if setups else []
        common = math.lcm(*(denominator for _, denominator in rows))
        scaled = (own if under == common else [common // under * one for one in own] for own, under in rows)
        return list(map(sum, zip(*scaled, strict=True))) or [0] * len(self.shares), common

    def as_floats(self, tasks: Iterable[str]) -> NDArray[np.float64]:
        """Return the times of these tasks, by task and model."""
        rows = [self._rows[task] for task in tasks]
        numerators = np.array([own for own, _ in rows], float).reshape(len(rows), len(self.shares))
        return np.asarray(numerators / np.array([denominator for _, denominator in rows], float)[:, None])
