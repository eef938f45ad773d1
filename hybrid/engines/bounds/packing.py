"""The LP relaxation of bin packing (Gilmore and Gomory), solved by column generation."""

from collections.abc import Generator

import numpy as np

from hybrid.engines.bounds import settings
from hybrid.engines.bounds.bound import Bound, Duals
from hybrid.engines.bounds.knapsack_kernel import fill_table, trace_back
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.scheduler import Steps
from hybrid.problem.vectors import Floats, Ints, zeros


def raise_packing_bound(incumbent: Incumbent) -> Steps:
    """Raise the bound until the LP fits the stations. Its duals stay with the incumbent, to guide the beam."""
    problem = incumbent.problem
    longest = min(incumbent.target, 2 * incumbent.lowest_useful)
    grid = 1 + longest // min(settings.MOST_CELLS // problem.size, settings.MOST_ROOMS)
    master = _MasterProblem(problem.time_array, longest, grid)
    while not incumbent.closed and (cycle := incumbent.lowest_useful) <= longest:
        duals = yield from master.solve(cycle // grid, incumbent)
        incumbent.duals = duals
        # In any shorter cycle than this, the stations together cannot hold the sum of all prices.
        enough = int(np.searchsorted(problem.stations * duals.knapsack, duals.prices.sum())) * grid
        incumbent.prove(Bound(enough, "packing", duals=duals), "packing")
        if enough <= cycle:
            return


class _MasterProblem:
    """Tasks of one size share a row. A column is a load, given by its rows; it stays valid as the room grows."""

    def __init__(self, times: Ints, longest_cycle: int, grid: int) -> None:
        from ortools.linear_solver import pywraplp

        self.grid = grid
        self.sizes = times // grid
        self.most_room = longest_cycle // grid
        self.row_sizes, self.row_of, self.counts = np.unique(self.sizes, return_inverse=True, return_counts=True)
        self.solver = pywraplp.Solver.CreateSolver("GLOP")
        self.solver.SetSolverSpecificParametersAsString("use_preprocessing:false")  # keeps the last basis
        self.rows = [self.solver.Constraint(float(count), self.solver.infinity()) for count in self.counts]
        self.columns: set[tuple[int, ...]] = set()
        for row in range(len(self.rows)):
            self._add_column([row])
        # A shorter task may always replace a longer one. These dual cuts steady the duals (Valerio de Carvalho).
        for shorter, longer in zip(self.rows, self.rows[1:], strict=False):
            replacement = self.solver.NumVar(0, self.solver.infinity(), "")
            shorter.SetCoefficient(replacement, 1)
            longer.SetCoefficient(replacement, -1)

    def solve(self, room: int, incumbent: Incumbent) -> Generator[float, None, Duals]:
        """Generate columns for loads within this room, and return the duals that prove the most stations."""
        stations = incumbent.problem.stations
        self._add_first_fit(room)
        best, _ = self._price(self.row_sizes / max(room, 1), room)
        while not incumbent.closed and self.solver.Solve() == self.solver.OPTIMAL:
            value = self.solver.Objective().Value()
            work = self._work_of_round()
            duals, loads = self._price(np.array([row.dual_value() for row in self.rows]).clip(0, 1), room)
            if int(duals.prices.sum()) * int(best.knapsack[room]) > int(best.prices.sum()) * int(duals.knapsack[room]):
                best = duals
            added = sum(self._add_column(load) for load in loads)
            yield work
            proven = best.prices.sum() / max(1, best.knapsack[room])
            converged = value - proven < min(settings.ABSOLUTE_GAP, settings.RELATIVE_GAP * value)
            if not added or proven > stations or (converged and value <= stations):
                break
        return best

    def _work_of_round(self) -> float:
        pivoting = settings.SECONDS_A_PIVOT_AND_ROW * self.solver.iterations() * len(self.rows)
        return float(settings.SECONDS_A_ROUND + pivoting + settings.SECONDS_A_CELL * len(self.sizes) * self.most_room)

    def _price(self, dual_values: Floats, room: int) -> tuple[Duals, list[list[int]]]:
        """The dual values as whole numbers, and loads that would lower the LP's value."""
        row_prices = (dual_values * settings.PRICE_SCALE).astype(np.int64)
        prices = row_prices[self.row_of]
        knapsack = zeros(self.most_room + 1)
        taken = np.zeros((len(prices), self.most_room + 1), dtype=np.bool_)
        fill_table(self.sizes, prices, knapsack, taken)
        items = zeros(len(prices))

        def best_load(within: int) -> list[int]:
            count = trace_back(self.sizes, taken, within, items)
            return list(self.row_of[items[:count]].tolist())

        threshold = settings.PRICE_SCALE * (1 + settings.LEAST_GAIN)
        loads = [best_load(room)] if knapsack[room] > threshold else []
        # For variety, also take the best load that has a task of a given row.
        rooms_left = room - self.row_sizes
        with_row = np.where(rooms_left >= 0, row_prices + knapsack[np.maximum(rooms_left, 0)], 0)
        for row in np.argsort(-with_row, kind="stable")[: settings.NEW_COLUMNS].tolist():
            if with_row[row] > threshold:
                rest = best_load(int(rooms_left[row]))
                if rest.count(row) < self.counts[row]:
                    loads.append([row, *rest])
        return Duals(prices, knapsack, self.grid), loads

    def _add_first_fit(self, room: int) -> None:
        rooms = np.full(len(self.sizes), room)
        loads: dict[int, list[int]] = {}
        for size, row in zip(self.sizes.tolist(), self.row_of.tolist(), strict=True):
            first = int(np.argmax(rooms >= size))
            rooms[first] -= size
            loads.setdefault(first, []).append(row)
        for load in loads.values():
            self._add_column(load)

    def _add_column(self, load: list[int]) -> bool:
        """Returns whether the column is new."""
        if (rows := tuple(sorted(load))) in self.columns:
            return False
        self.columns.add(rows)
        column = self.solver.NumVar(0, self.solver.infinity(), "")
        self.solver.Objective().SetCoefficient(column, 1)
        for row in dict.fromkeys(rows):
            self.rows[row].SetCoefficient(column, rows.count(row))
        return True
