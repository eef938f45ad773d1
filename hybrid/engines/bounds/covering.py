"""The master problem of column generation: cover each row as often as it asks, with the fewest operators."""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction

import numpy as np

from hybrid.engines.bounds import settings
from hybrid.problem.vectors import Ints, ints


class CoveringLP:
    """An LP whose columns bring each row up to its count at least cost. Read the answer before adding a column."""

    def __init__(self, counts: Sequence[int], parallel: int = 1) -> None:
        from ortools.linear_solver import pywraplp

        self._solver = pywraplp.Solver.CreateSolver("GLOP")
        self._solver.SetSolverSpecificParametersAsString("use_preprocessing:false")  # keeps the last basis
        self._rows = [self._solver.Constraint(float(count), self._solver.infinity()) for count in counts]
        self._columns: set[tuple[int, ...]] = set()
        self._parallel = parallel
        for row in range(len(counts)):
            self.add_load([row], parallel)

    def add_load(self, rows: Sequence[int], operators: int = 1) -> bool:
        """Add a load, given by its rows, and return whether it is new."""
        if (key := (operators, *sorted(rows))) in self._columns:
            return False
        self._columns.add(key)
        self.add_column(Counter(key[1:]), operators)
        return True

    def add_column(self, amounts: Mapping[int, int], cost: int) -> None:
        column = self._solver.NumVar(0, self._solver.infinity(), "")
        self._solver.Objective().SetCoefficient(column, cost)
        for row, amount in amounts.items():
            self._rows[row].SetCoefficient(column, amount)

    def solve(self) -> bool:
        """Return whether it was solved."""
        return bool(self._solver.Solve() == self._solver.OPTIMAL)

    @property
    def work(self) -> float:
        pivots = self._solver.iterations()
        return float(settings.SECONDS_A_ROUND + settings.SECONDS_A_PIVOT_AND_ROW * pivots * len(self._rows))

    @property
    def value(self) -> float:
        return float(self._solver.Objective().Value())

    @property
    def prices(self) -> Ints:
        """Return by row its dual value as a whole number."""
        duals = np.array([row.dual_value() for row in self._rows]).clip(0, self._parallel)
        return ints(duals * settings.PRICE_SCALE)


def has_converged(value: float, proven: Fraction, stations: int) -> bool:
    """Return whether the duals rule the stations out, or the LP fits them and is near its dual bound."""
    is_near = value - proven < min(settings.ABSOLUTE_GAP, settings.RELATIVE_GAP * value)
    return proven > stations or (is_near and value <= stations)
