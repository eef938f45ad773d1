"""A line's times in the forms that are quick to compute with. Each is worked out when it is first needed."""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from operator import mul

import numpy as np
from numpy.typing import NDArray

from hybrid.data.numbers import exact_sum, over_one_denominator

TaskTime = Fraction | dict[str, Fraction]  # one for all models, or one for each


class TimeTable:
    def __init__(self, times: Mapping[str, TaskTime], shares: Mapping[str, Fraction]) -> None:
        self.times = times  # by task
        self.shares = shares  # by model

    @cached_property
    def _rows(self) -> dict[str, tuple[list[int], int]]:
        """Return by task the numerators of its times for the models, and their denominator."""

        def row(time: TaskTime) -> tuple[list[int], int]:
            if isinstance(time, dict):
                return over_one_denominator(map(time.__getitem__, self.shares))
            return [time.numerator] * len(self.shares), time.denominator

        return {task: row(time) for task, time in self.times.items()}

    @cached_property
    def weighted(self) -> dict[str, Fraction]:
        """Return by task its demand-weighted mean time."""
        units, all_units = over_one_denominator(self.shares.values())

        def mean(task: str) -> Fraction:
            numerators, denominator = self._rows[task]
            return Fraction(sum(map(mul, units, numerators)), all_units * denominator)

        return {task: mean(task) if isinstance(time, dict) else time for task, time in self.times.items()}

    @cached_property
    def total(self) -> Fraction:
        return exact_sum(self.weighted.values())

    def sums_by_model(self, tasks: Iterable[str]) -> tuple[list[int], int]:
        """Return each model's time for these tasks, as numerators and their denominator. Unknown tasks take none."""
        rows = [self._rows[task] for task in tasks if task in self._rows]
        common = math.lcm(*(denominator for _, denominator in rows))
        scaled = (own if under == common else [common // under * one for one in own] for own, under in rows)
        return list(map(sum, zip(*scaled, strict=True))) or [0] * len(self.shares), common

    def as_floats(self, tasks: Iterable[str]) -> NDArray[np.float64]:
        """Return the times of these tasks, by task and model."""
        rows = [self._rows[task] for task in tasks]
        numerators = np.array([own for own, _ in rows], float).reshape(len(rows), len(self.shares))
        return np.asarray(numerators / np.array([denominator for _, denominator in rows], float)[:, None])
