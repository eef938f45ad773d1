"""A lower bound on the cycle, with the evidence for it."""

from dataclasses import dataclass
from fractions import Fraction

from hybrid.data.result import ProofKind
from hybrid.problem.problem import Problem
from hybrid.problem.vectors import Ints


@dataclass(frozen=True, eq=False)
class Duals:
    """A price for each task, from the bin-packing LP. Times are rounded down to multiples of `grid` ticks."""

    prices: Ints
    knapsack: Ints  # by room, in multiples of the grid: the highest sum of prices that fits
    grid: int
    convex_within: int | None = None  # if the table counts on precedence, it holds up to this cycle

    def most_in_a_load(self, cycle: int) -> int | None:
        """The highest sum of prices within the cycle, or None if the cycle is longer than the table."""
        room = cycle // self.grid
        if room >= len(self.knapsack) or (self.convex_within is not None and cycle > self.convex_within):
            return None
        return int(self.knapsack[room])

    def stations_needed(self, cycle: int) -> Fraction:
        """The fewest stations that can hold all the prices, as far as the table tells."""
        most = self.most_in_a_load(cycle)
        return Fraction(int(self.prices.sum()), most) if most else Fraction(0)


@dataclass(frozen=True, eq=False)
class Bound:
    """No balance has a cycle below `cycle` ticks. `tasks` or `duals` are the witness, if the kind has one."""

    cycle: int
    kind: ProofKind
    tasks: range | tuple[int, ...] = ()
    duals: Duals | None = None


def impossible(problem: Problem, kind: ProofKind) -> Bound:
    """The bound that rules out every balance. It fits a machine word, as engines in mid-step compute with it."""
    return Bound(problem.longest_cycle + 1, kind)
