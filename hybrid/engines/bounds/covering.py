"""The master problem of column generation: cover each row as often as it asks, with the fewest loads."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from hybrid.engines.bounds import settings
from hybrid.problem.vectors import Ints


class CoveringLP:
    def __init__(self, counts: Sequence[int]) -> None:
        from ortools.linear_solver import pywraplp

        self._solver = pywraplp.Solver.CreateSolver("GLOP")
        self._solver.SetSolverSpecificParametersAsString("use_preprocessing:false")  # keeps the last basis
        self._rows = [self._solver.Constraint(float(count), self._solver.infinity()) for count in counts]
        self._columns: set[tuple[int, ...]] = set()
        for row in range(len(counts)):
            self.add_column([row])

    def add_column(self, load: Sequence[int]) -> bool:
        """Add a load, given by its rows. Returns whether it is new."""
        if (rows := tuple(sorted(load))) in self._columns:
            return False
        self._columns.add(rows)
        column = self._solver.NumVar(0, self._solver.infinity(), "")
        self._solver.Objective().SetCoefficient(column, 1)
        for row in dict.fromkeys(rows):
            self._rows[row].SetCoefficient(column, rows.count(row))
        return True

    def let_each_row_replace_the_next(self) -> None:
        """If the rows are sizes, shortest first, these dual cuts steady the duals (Valerio de Carvalho)."""
        for shorter, longer in zip(self._rows, self._rows[1:], strict=False):
            replacement = self._solver.NumVar(0, self._solver.infinity(), "")
            shorter.SetCoefficient(replacement, 1)
            longer.SetCoefficient(replacement, -1)

    def solve(self) -> bool:
        """Returns whether it was solved. Read the value, the prices and the work before adding a column."""
        return bool(self._solver.Solve() == self._solver.OPTIMAL)

    @property
    def value(self) -> float:
        return float(self._solver.Objective().Value())

    @property
    def prices(self) -> Ints:
        """By row, its dual value as a whole number."""
        duals = np.array([row.dual_value() for row in self._rows]).clip(0, 1)
        prices: Ints = (duals * settings.PRICE_SCALE).astype(np.int64)
        return prices

    @property
    def work(self) -> float:
        pivots = self._solver.iterations()
        return float(settings.SECONDS_A_ROUND + settings.SECONDS_A_PIVOT_AND_ROW * pivots * len(self._rows))


def has_converged(value: float, proven: Fraction, stations: int) -> bool:
    """Whether the duals rule the stations out, or the LP fits them and is near its dual bound."""
    is_near = value - proven < min(settings.ABSOLUTE_GAP, settings.RELATIVE_GAP * value)
    return proven > stations or (is_near and value <= stations)
