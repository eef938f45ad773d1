"""A lower bound with its evidence, and all else that one search hands on to the next."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

from hybrid.data.answers.result import ProofKind
from hybrid.problem.places import Floats, Ints
from hybrid.problem.problem import Problem


@dataclass(frozen=True, eq=False)
class Duals:
    """A price for each task, from the bin-packing LP. Times are rounded down to multiples of `grid` ticks."""

    prices: Ints
    knapsack: Ints  # by room, in multiples of the grid: the highest sum of prices that fits
    grid: int
    convex_within: int | None = None  # if the table counts on precedence, it holds up to this cycle
    parallel: int = 1  # the most operators who may share a load

    def most_in_a_load(self, cycle: int) -> int | None:
        """Return the most of the prices that an operator accounts for, or None if the cycle is beyond the table."""
        rooms = [crew * cycle // self.grid for crew in range(1, self.parallel + 1)]
        if rooms[-1] >= len(self.knapsack) or (self.convex_within is not None and cycle > self.convex_within):
            return None
        return max(-(-int(self.knapsack[room]) // crew) for crew, room in enumerate(rooms, 1))

    def stations_needed(self, cycle: int) -> Fraction:
        """Return the fewest stations, or operators, that can hold all the prices, as far as the table tells."""
        most = self.most_in_a_load(cycle)
        return Fraction(int(self.prices.sum()), most) if most else Fraction(0)


@dataclass(frozen=True, eq=False)
class Bound:
    """A cycle in ticks that no balance is below. `tasks`, `duals` or `weights` are the witness, if it has one."""

    cycle: int
    kind: ProofKind
    tasks: range | tuple[int, ...] = ()
    duals: Duals | None = None
    weights: tuple[int, ...] = ()  # by operator
    exact: Fraction | None = None  # in the line's unit, where the bound is no whole number of ticks
    cases: Literal["machines", "bend", "wholes", "setups"] | None = None  # the proof is of other, simpler problems

    def time_in(self, problem: Problem) -> Fraction:
        """Return the bound in the line's unit, less what rounding to ticks may have added."""
        if self.exact is not None:
            return self.exact
        return max(self.cycle * problem.scale.tick - problem.scale.over, Fraction(0))


def exact_bound(problem: Problem, time: Fraction, kind: ProofKind, tasks: tuple[int, ...] = ()) -> Bound:
    return Bound(max(time - problem.scale.under, Fraction(0)) // problem.scale.tick, kind, tasks, exact=time)


def impossible(problem: Problem, kind: ProofKind) -> Bound:
    """Return the bound that rules out every balance. It fits a machine word, as engines in mid-step compute with it."""
    return Bound(problem.longest_cycle + 1, kind)


@dataclass
class Carryover:
    fewest_stations: int = 0  # that are not ruled out; 0 if no other number of stations will be searched
    duals: Duals | None = None
    operator_weights: Floats | None = None
    priced: set[str] = field(default_factory=set)  # the LPs that have been solved to the end
    convex_loads: dict[tuple[int, ...], int] = field(default_factory=dict)  # each with a cycle that it fits
    beam_effort: float = 0.0
    population: Any = None  # the GA's

    def is_priced(self, lp: str) -> bool:
        """Return whether an earlier search has solved this LP for the takt time."""
        return self.fewest_stations > 0 and lp in self.priced
