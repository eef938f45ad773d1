"""The bin-packing LP of a staffed line. A column is a load, with an operator and the size of the crew.

Each of k operators who share a load covers a k-th of its tasks. The LP asks by what factor the operators would
have to be multiplied to cover every task. A factor above 1 rules the cycle out.
"""

from collections.abc import Generator
from fractions import Fraction

import numpy as np

from hybrid.engines.bounds import settings
from hybrid.engines.bounds.covering import CoveringLP, bisect_on_the_cycle
from hybrid.engines.bounds.knapsack_kernel import trace_back
from hybrid.engines.bounds.packing import knapsack_table
from hybrid.engines.core.bound import Bound, CrewDuals
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.scheduler import Steps
from hybrid.problem.forms import CANNOT
from hybrid.problem.problem import Problem
from hybrid.problem.vectors import Floats, Ints, zeros

CrewLoad = tuple[int, int, tuple[int, ...]]  # an operator, the size of the crew, and the tasks


def raise_crew_packing_bound(incumbent: Incumbent) -> Steps:
    """Bisect on the cycle. The duals of the longest cycle stay with the incumbent."""
    problem, carryover = incumbent.problem, incumbent.carryover
    columns: dict[CrewLoad, int] = {}

    def rules_out(cycle: int) -> Generator[float, None, bool | None]:
        if (duals := (yield from solve_crew_lp(incumbent, cycle, columns))) is None:
            return None
        if not carryover.crew_duals or cycle >= min(incumbent.target, carryover.crew_duals.cycle):
            carryover.crew_duals = duals
        if is_ruled_out := duals.stations_needed(cycle) > problem.usable_operators:
            incumbent.prove(Bound(problem.next_load(cycle + 1), "packing", duals=duals), "packing")
        return is_ruled_out

    return bisect_on_the_cycle(incumbent, "crews", rules_out, settings.CREW_BISECTION_PARTS)


def solve_crew_lp(
    incumbent: Incumbent, cycle: int, columns: dict[CrewLoad, int]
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
    lp = _master_problem(problem)

    def add_column(column: CrewLoad) -> bool:
        operator, crew, tasks = column
        seats = dict.fromkeys((problem.size + operator, problem.size + len(times)), -crew)
        return lp.add_column(dict.fromkeys(tasks, 1) | seats)

    for column in (column for column, fitted in columns.items() if fitted <= cycle):
        add_column(column)
    prices = problem.time_array / max(problem.times[0], 1)
    thresholds = np.zeros(len(times))
    best = None
    value = np.inf
    while True:
        duals, new_columns = _price(problem, sizes, grid, cycle, prices, thresholds)
        if best is None or _factor(problem, duals) > _factor(problem, best):
            best = duals
        columns |= dict.fromkeys(new_columns, cycle)
        added = sum(map(add_column, new_columns))
        yield lp.work + settings.SECONDS_A_CELL * sizes.size * (problem.parallel * cycle // grid)
        proven = _factor(problem, best)
        has_converged = value - proven < min(settings.ABSOLUTE_GAP / problem.usable_operators, settings.RELATIVE_GAP)
        is_settled = (proven > 1 and (has_converged or not incumbent.any_will_do)) or (has_converged and value <= 1)
        if is_settled or not added or incumbent.closed or not lp.solve():
            return best
        value = lp.value
        prices, of_operators, of_headcount = np.split(lp.duals, [problem.size, -1])
        thresholds = of_operators + of_headcount  # the price of one seat


def _factor(problem: Problem, duals: CrewDuals) -> float:
    """Return the sum of the prices, as a multiple of what the operators at work can account for."""
    operators = problem.usable_operators
    worth = sum(sorted(duals.worth)[-operators:]) if duals.has_team else operators * duals.worth[0]
    return float(int(duals.prices.sum()) / max(worth, Fraction(1, 2)))


def _price(
    problem: Problem, sizes: Ints, grid: int, cycle: int, prices: Floats, thresholds: Floats
) -> tuple[CrewDuals, list[CrewLoad]]:
    """Return the prices as duals, and loads that are worth more than their operator's threshold."""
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


def _master_problem(problem: Problem) -> CoveringLP:
    """Return the LP without loads. It has a row for each task, one for each operator, and a last for the headcount."""
    operators, usable = len(problem.operator_times), problem.usable_operators
    lp = CoveringLP([1] * problem.size + [0] * (operators + 1))
    seats = [1 if problem.rules.team else usable] * operators + [usable]
    lp.add_column(dict(enumerate(seats, problem.size)), 1)  # the factor on the operators
    for task in range(problem.size):  # it may stay uncovered at a high cost, so that there is always a solution
        lp.add_column({task: 1}, 2 * problem.parallel / usable)
    return lp
