"""The best loops of a cell so far. Its cycles are in the cell's own ticks."""

import math
from fractions import Fraction
from typing import Self

import numpy as np

from hybrid.engines.cell.loops import LoopTables
from hybrid.engines.core.arithmetic import slowest_machine
from hybrid.engines.core.bound import Bound, exact_bound
from hybrid.engines.core.incumbent import Incumbent
from hybrid.problem.problem import Problem
from hybrid.problem.solution import Solution
from hybrid.problem.vectors import Ints


class CellIncumbent(Incumbent):
    """An incumbent for a cell. With a `longest_need` for the machines, the largest load counts as its cycle."""

    def __init__(
        self, problem: Problem, ceiling: int | None = None, any_will_do: bool = False, gap: float = 0,
        longest_need: int | None = None,
    ) -> None:  # fmt: skip
        self.tables = LoopTables(problem)
        cell = self.tables.cell
        super().__init__(problem, cell.longest if ceiling is None else min(ceiling, cell.longest), any_will_do, gap)
        self.tick = cell.tick
        self.longest_need = longest_need
        self._by_arithmetic = bound = self.bound
        if bound.kind == "rules" and bound.cycle:
            self._bounds = [Bound(cell.longest + 1, "rules")]
            return
        if problem.rules.machines and longest_need is None:
            self._by_arithmetic = bound = max(slowest_machine(problem), bound, key=lambda own: own.time_in(problem))
        self._bounds = [Bound(math.ceil(bound.time_in(problem) / cell.tick), bound.kind)]

    @classmethod
    def within(cls, problem: Problem, ceiling: Fraction | None, any_will_do: bool, gap: float) -> Self:
        assert problem.rules.cell
        return cls(problem, None if ceiling is None else ceiling // problem.rules.cell.tick, any_will_do, gap)

    def is_valid(self, solution: Solution) -> bool:
        return super().is_valid(solution) and self.tables.admit(solution)

    def loads_of(self, solution: Solution) -> Ints:
        loads = self.tables.loads(solution)
        return np.maximum(loads, self.tables.needs(solution)) if self.longest_need is None else loads

    @property
    def proof(self) -> Bound:
        least = min(self.bound.cycle, self.ceiling + 1) * self.tick
        if self.bound.kind == "rules" or self._by_arithmetic.time_in(self.problem) >= least:
            return self._by_arithmetic
        return exact_bound(self.problem, self.bound.cycle * self.tick, "search")
