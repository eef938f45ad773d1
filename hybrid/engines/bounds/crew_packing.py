"""The bin-packing LP of a staffed line. A column is a load, with an operator and the size of the crew.

Each of k operators who share a load covers a k-th of its tasks. The LP asks by what factor the operators would
have to be multiplied to cover every task. A factor above 1 rules the cycle out.
"""

from collections.abc import Generator
from fractions import Fraction

import numpy as np

from hybrid.engines.bounds import settings
from hybrid.engines.bounds.knapsack_kernel import trace_back
from hybrid.engines.bounds.packing import knapsack_table
from hybrid.engines.core.bound import Bound, CrewDuals
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.scheduler import Steps
from hybrid.problem.forms import CANNOT
from hybrid.problem.problem import Problem
from hybrid.problem.vectors import Floats, Ints, zeros

Column = tuple[int, int, tuple[int, ...]]  # an operator, the size of the crew, and the tasks


def raise_crew_packing_bound(incumbent: Incumbent) -> Steps:
    """Bisect on the cycle, from just below the best. The duals of the longest cycle stay with the incumbent."""
    problem, carryover = incumbent.problem, incumbent.carryover
    while incumbent.solution is None and not incumbent.any_will_do:
        yield settings.WAITING_SECONDS
    columns: dict[Column, int] = {}
    cycle = fitting = incumbent.target
    while not incumbent.closed and not carryover.is_priced("crews"):
        duals = yield from solve_crew_lp(incumbent, cycle, columns)
        if duals is None:
            return
        kept = carryover.crew_duals
        if not kept or kept.cycle > cycle >= incumbent.target or kept.cycle <= cycle:
            carryover.crew_duals = duals
        if duals.stations_needed(cycle) > problem.usable_operators:
            incumbent.prove(Bound(problem.next_load(cycle + 1), "packing", duals=duals), "packing")
        else:
            carryover.priced.add("crews")
            fitting = cycle
        if fitting - incumbent.lowest_useful <= fitting // settings.CREW_BISECTION_PARTS:
            return
        cycle = min((incumbent.lowest_useful + fitting - 1) // 2, incumbent.target)


def solve_crew_lp(
    incumbent: Incumbent, cycle: int, columns: dict[Column, int]
) -> Generator[float, None, CrewDuals | None]:
    """Generate columns, and return the duals that prove most; or None if the tables would be too large.

    `columns` has those so far, each with a cycle that it fits, and gains the new ones.
    """
    problem = incumbent.problem
    times = problem.operator_times
    most_rooms = min(settings.CREW_MOST_CELLS // times.size, settings.MOST_ROOMS)
    step = max(int(np.gcd.reduce(times[times > 0])), 1)
    grid = step * (1 + problem.parallel * cycle // step // (most_rooms + 1))
    if grid > step and most_rooms < settings.CREW_LEAST_ROOMS * problem.parallel:
        return None
    sizes = np.where(times == CANNOT, problem.parallel * cycle // grid + 1, times // grid)
    lp = _CrewLP(problem)
    for column in (column for column, fitted in columns.items() if fitted <= cycle):
        lp.add_column(column)
    prices = problem.time_array / max(problem.times[0], 1)
    thresholds = np.zeros(len(times))
    best = None
    value = np.inf
    while True:
        duals, new_columns = _price(problem, sizes, grid, cycle, prices, thresholds)
        if best is None or _factor(problem, duals) > _factor(problem, best):
            best = duals
        columns |= dict.fromkeys(new_columns, cycle)
        added = sum(map(lp.add_column, new_columns))
        yield lp.work + settings.SECONDS_A_CELL * sizes.size * (problem.parallel * cycle // grid)
        proven = _factor(problem, best)
        has_converged = value - proven < min(settings.ABSOLUTE_GAP / problem.usable_operators, settings.RELATIVE_GAP)
        is_settled = (proven > 1 and (has_converged or not incumbent.any_will_do)) or (has_converged and value <= 1)
        if is_settled or not added or incumbent.closed or not lp.solve():
            return best
        value, prices, thresholds = lp.value, lp.prices, lp.thresholds


def _factor(problem: Problem, duals: CrewDuals) -> float:
    """The sum of the prices, as a multiple of what the operators at work can account for."""
    operators = problem.usable_operators
    worth = sum(sorted(duals.worth)[-operators:]) if duals.has_team else operators * duals.worth[0]
    return float(int(duals.prices.sum()) / max(worth, Fraction(1, 2)))


def _price(
    problem: Problem, sizes: Ints, grid: int, cycle: int, prices: Floats, thresholds: Floats
) -> tuple[CrewDuals, list[Column]]:
    """The prices as duals, and loads that are worth more than their operator's threshold."""
    unit = max(prices.max(), 1e-12) / settings.PRICE_SCALE
    whole = (prices / unit).astype(np.int64)
    items = zeros(problem.size)
    worth = []
    new_columns = []
    for operator, own in enumerate(sizes):
        knapsack, taken = knapsack_table(own, whole, problem.parallel * cycle // grid)
        rooms = {crew: crew * cycle // grid for crew in range(1, problem.parallel + 1)}
        worth.append(max(Fraction(int(knapsack[room]), crew) for crew, room in rooms.items()))
        for crew, room in rooms.items():
            # For variety, take the best load that has a given task, for each of several tasks.
            with_task = np.where(own <= room, whole + knapsack[np.maximum(room - own, 0)], 0)
            firsts = np.argsort(-with_task, kind="stable")[: settings.CREW_NEW_COLUMNS // len(sizes)].tolist()
            for first in [[], *([task] for task in firsts if own[task] <= room)]:
                load = {*first, *items[: trace_back(own, taken, room - int(own[first].sum()), items)].tolist()}
                if whole[list(load)].sum() * unit > crew * thresholds[operator] * (1 + settings.LEAST_GAIN):
                    new_columns.append((operator, crew, tuple(sorted(load))))
    return CrewDuals(whole, worth, grid, cycle, problem.rules.team is not None), new_columns


class _CrewLP:
    def __init__(self, problem: Problem) -> None:
        from ortools.linear_solver import pywraplp

        self._solver = solver = pywraplp.Solver.CreateSolver("GLOP")
        solver.SetSolverSpecificParametersAsString("use_preprocessing:false")  # keeps the last basis
        self._tasks = [solver.Constraint(1, solver.infinity()) for _ in range(problem.size)]
        self._operators = [solver.Constraint(0, solver.infinity()) for _ in problem.operator_times]
        self._headcount = solver.Constraint(0, solver.infinity())
        self._columns: set[Column] = set()
        self.work = settings.SECONDS_A_ROUND
        factor = solver.NumVar(0, solver.infinity(), "")
        solver.Objective().SetCoefficient(factor, 1)
        self._headcount.SetCoefficient(factor, problem.usable_operators)
        for row in self._operators:
            row.SetCoefficient(factor, 1 if problem.rules.team else problem.usable_operators)
        for row in self._tasks:  # a task may stay uncovered at a high cost, so that there is always a solution
            uncovered = solver.NumVar(0, solver.infinity(), "")
            row.SetCoefficient(uncovered, 1)
            solver.Objective().SetCoefficient(uncovered, 2 * problem.parallel / problem.usable_operators)

    def add_column(self, column: Column) -> bool:
        """Returns whether it is new."""
        if column in self._columns:
            return False
        self._columns.add(column)
        operator, crew, tasks = column
        share = self._solver.NumVar(0, self._solver.infinity(), "")
        self._headcount.SetCoefficient(share, -crew)
        self._operators[operator].SetCoefficient(share, -crew)
        for task in tasks:
            self._tasks[task].SetCoefficient(share, 1)
        return True

    def solve(self) -> bool:
        """Returns whether it was solved. Read the value and the duals before adding a column."""
        is_solved = self._solver.Solve() == self._solver.OPTIMAL
        pivots = self._solver.iterations()
        self.work = settings.SECONDS_A_ROUND + settings.SECONDS_A_PIVOT_AND_ROW * pivots * len(self._tasks)
        return bool(is_solved)

    @property
    def value(self) -> float:
        return float(self._solver.Objective().Value())

    @property
    def prices(self) -> Floats:
        return np.array([max(row.dual_value(), 0.0) for row in self._tasks])

    @property
    def thresholds(self) -> Floats:
        """By operator, the price of one seat."""
        return np.array([row.dual_value() + self._headcount.dual_value() for row in self._operators])
