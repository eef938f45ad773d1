"""The bin-packing LP, by column generation. Precedence and rules are ignored, so its bound holds under all."""

from collections.abc import Generator

import numpy as np

from hybrid.engines.bounds.arithmetic import Bound, Prices
from hybrid.engines.bounds.knapsack_kernel import pack, unpack
from hybrid.engines.core.incumbent import Board
from hybrid.engines.core.scheduler import Steps
from hybrid.problem.problem import Floats, Ints

_CELLS = 8_000_000  # of the knapsack's table: times are rounded down to a grid that keeps within it
_PRICE_SCALE = 2**24
_NEW_COLUMNS = 150


def packing_bound(board: Board) -> Steps:
    """Raise the bound until the LP fits the stations, then leave its prices on the board to guide the beam."""
    problem = board.problem
    longest = min(board.target, 2 * board.lowest_useful)
    grid = 1 + longest // min(_CELLS // problem.size, 20_000)
    master = _Master(problem.time_array // grid, longest // grid)
    while not board.closed and (cycle := board.lowest_useful) <= longest:
        of_tasks, dearest = yield from master.solve(cycle // grid, problem.stations, board)
        board.prices = prices = Prices(of_tasks, dearest, grid)
        enough = int(np.searchsorted(problem.stations * dearest, of_tasks.sum())) * grid
        board.prove(Bound(enough, "packing", prices=prices), "packing")
        if enough <= cycle:
            return


class _Master:
    """Tasks of one size are one row. Columns are loads; they stay valid as the room grows."""

    def __init__(self, sizes: Ints, longest: int) -> None:
        from ortools.linear_solver import pywraplp

        self.sizes, self.longest = sizes, longest
        self.kinds, self.kind_of, self.counts = np.unique(sizes, return_inverse=True, return_counts=True)
        self.solver = pywraplp.Solver.CreateSolver("GLOP")
        self.solver.SetSolverSpecificParametersAsString("use_preprocessing:false")  # keeps the last basis
        self.rows = [self.solver.Constraint(float(count), self.solver.infinity()) for count in self.counts]
        self.known: set[tuple[int, ...]] = set()
        for kind in range(len(self.kinds)):
            self._add([kind])
        # A shorter task may always take a longer one's seat. Saying so steadies the prices (Valerio de Carvalho).
        for shorter, longer in zip(self.rows, self.rows[1:], strict=False):
            swap = self.solver.NumVar(0, self.solver.infinity(), "")
            shorter.SetCoefficient(swap, 1)
            longer.SetCoefficient(swap, -1)

    def solve(self, room: int, stations: int, board: Board) -> Generator[float, None, tuple[Ints, Ints]]:
        """The best prices found for this room, and the dearest load for each room under them."""
        self._add_first_fit(room)
        best = self._price(self.kinds / max(room, 1), room)[:2]
        while not board.closed and self.solver.Solve() == self.solver.OPTIMAL:
            value = self.solver.Objective().Value()
            duals = np.array([row.dual_value() for row in self.rows]).clip(0, 1)
            work = 1e-3 + 2e-7 * self.solver.iterations() * len(self.rows) + 2e-9 * len(self.sizes) * self.longest
            prices, dearest, loads = self._price(duals, room)
            if int(prices.sum()) * int(best[1][room]) > int(best[0].sum()) * int(dearest[room]):
                best = prices, dearest
            added = sum(self._add(load) for load in loads)
            yield work
            needed = best[0].sum() / max(1, best[1][room])
            if not added or needed > stations or (value - needed < min(0.05, 1e-3 * value) and value <= stations):
                break
        return best

    def _price(self, duals: Floats, room: int) -> tuple[Ints, Ints, list[list[int]]]:
        """Whole-number prices, the dearest load for each room, and loads that would lower the LP's value."""
        of_kinds = (duals * _PRICE_SCALE).astype(np.int64)
        prices = of_kinds[self.kind_of]
        dearest = np.zeros(self.longest + 1, dtype=np.int64)
        taken = np.zeros((len(prices), self.longest + 1), dtype=np.bool_)
        pack(self.sizes, prices, dearest, taken)
        items = np.empty(len(prices), dtype=np.int64)

        def dearest_load(within: int) -> list[int]:
            return list(self.kind_of[items[: unpack(self.sizes, taken, within, items)]].tolist())

        worth = _PRICE_SCALE * (1 + 1e-6)
        loads = [dearest_load(room)] if dearest[room] > worth else []
        with_kind = np.where(self.kinds <= room, of_kinds + dearest[np.maximum(room - self.kinds, 0)], 0)
        for kind in np.argsort(-with_kind, kind="stable")[:_NEW_COLUMNS].tolist():
            if (
                with_kind[kind] > worth
                and (rest := dearest_load(room - int(self.kinds[kind]))).count(kind) < self.counts[kind]
            ):
                loads.append([kind, *rest])
        return prices, dearest, loads

    def _add_first_fit(self, room: int) -> None:
        rooms = np.full(len(self.sizes), room)
        loads: dict[int, list[int]] = {}
        for size, kind in zip(self.sizes.tolist(), self.kind_of.tolist(), strict=True):
            first = int(np.argmax(rooms >= size))
            rooms[first] -= size
            loads.setdefault(first, []).append(kind)
        for load in loads.values():
            self._add(load)

    def _add(self, load: list[int]) -> bool:
        if (key := tuple(sorted(load))) in self.known:
            return False
        self.known.add(key)
        column = self.solver.NumVar(0, self.solver.infinity(), "")
        self.solver.Objective().SetCoefficient(column, 1)
        for kind in dict.fromkeys(key):
            self.rows[kind].SetCoefficient(column, key.count(kind))
        return True
