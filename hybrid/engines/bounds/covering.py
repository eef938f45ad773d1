"""What the packing LPs share: the master problem of column generation, and the bisection on the cycle."""

from collections import Counter
from collections.abc import Callable, Generator, Mapping, Sequence
from fractions import Fraction

import numpy as np

from hybrid.engines.bounds import settings
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.scheduler import Steps
from hybrid.problem.vectors import Floats, Ints


class CoveringLP:
    """An LP whose columns bring each row up to its count at least cost. Read the answer before adding a column."""

    def __init__(self, counts: Sequence[int]) -> None:
        from ortools.linear_solver import pywraplp

        self._solver = pywraplp.Solver.CreateSolver("GLOP")
        self._solver.SetSolverSpecificParametersAsString("use_preprocessing:false")  # keeps the last basis
        self._rows = [self._solver.Constraint(float(count), self._solver.infinity()) for count in counts]
        self._columns: set[frozenset[tuple[int, float]]] = set()
        self.work = settings.SECONDS_A_ROUND  # of the last solve

    @classmethod
    def of_loads(cls, counts: Sequence[int]) -> "CoveringLP":
        """Return the LP of the fewest loads, with a load for each row alone."""
        lp = cls(counts)
        for row in range(len(counts)):
            lp.add_load([row])
        return lp

    def add_load(self, rows: Sequence[int]) -> bool:
        return self.add_column(Counter(sorted(rows)), 1)

    def add_column(self, amounts: Mapping[int, float], cost: float = 0) -> bool:
        """Add a column with these amounts by row, and return whether it is new."""
        if (key := frozenset(amounts.items())) in self._columns:
            return False
        self._columns.add(key)
        column = self._solver.NumVar(0, self._solver.infinity(), "")
        self._solver.Objective().SetCoefficient(column, cost)
        for row, amount in amounts.items():
            self._rows[row].SetCoefficient(column, amount)
        return True

    def solve(self) -> bool:
        """Return whether it was solved."""
        is_solved = self._solver.Solve() == self._solver.OPTIMAL
        pivots = self._solver.iterations()
        self.work = settings.SECONDS_A_ROUND + settings.SECONDS_A_PIVOT_AND_ROW * pivots * len(self._rows)
        return bool(is_solved)

    @property
    def value(self) -> float:
        return float(self._solver.Objective().Value())

    @property
    def duals(self) -> Floats:
        return np.array([max(row.dual_value(), 0.0) for row in self._rows])

    @property
    def prices(self) -> Ints:
        """Return by row its dual value as a whole number."""
        return (np.minimum(self.duals, 1) * settings.PRICE_SCALE).astype(np.int64)


def bisect_on_the_cycle(
    incumbent: Incumbent, lp: str, rules_out: Callable[[int], Generator[float, None, bool | None]], parts: float
) -> Steps:
    """Begin just below the best, and end within one part in so many of the cycle, or when the LP gives None."""
    while incumbent.solution is None and not incumbent.any_will_do:
        yield settings.WAITING_SECONDS
    cycle = fitting = incumbent.target
    while not incumbent.closed and not incumbent.carryover.is_priced(lp):
        if (is_ruled_out := (yield from rules_out(cycle))) is None:
            return
        if not is_ruled_out:
            incumbent.carryover.priced.add(lp)
            fitting = cycle
        if fitting - incumbent.lowest_useful <= fitting // parts:
            return
        cycle = min((incumbent.lowest_useful + fitting - 1) // 2, incumbent.target)


def has_converged(value: float, proven: Fraction, stations: int) -> bool:
    """Return whether the duals rule the stations out, or the LP fits them and is near its dual bound."""
    is_near = value - proven < min(settings.ABSOLUTE_GAP, settings.RELATIVE_GAP * value)
    return proven > stations or (is_near and value <= stations)
