"""A lower bound on the cycle, with the evidence for it."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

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
        """Return the highest sum of prices within the cycle, or None if the cycle is longer than the table."""
        room = cycle // self.grid
        if room >= len(self.knapsack) or (self.convex_within is not None and cycle > self.convex_within):
            return None
        return int(self.knapsack[room])

    def stations_needed(self, cycle: int) -> Fraction:
        """Return the fewest stations that can hold all the prices, as far as the table tells."""
        most = self.most_in_a_load(cycle)
        return Fraction(int(self.prices.sum()), most) if most else Fraction(0)


@dataclass(frozen=True, eq=False)
class CrewDuals:
    """A price for each task on a staffed line, and the most of those prices that each operator can account for."""

    prices: Ints
    worth: list[Fraction]  # by operator
    grid: int
    cycle: int  # the worths hold up to this cycle
    has_team: bool  # if not, the one worth is everybody's

    def stations_needed(self, cycle: int) -> Fraction:
        """Return the fewest operators who can account for all prices, or one more than the team has if it cannot."""
        left = Fraction(int(self.prices.sum()))
        if cycle > self.cycle or not left:
            return Fraction(0)
        if not self.has_team:
            return left / self.worth[0] if self.worth[0] else Fraction(0)
        for count, worth in enumerate(sorted(self.worth, reverse=True)):
            if left <= worth:
                return count + left / worth
            left -= worth
        return Fraction(len(self.worth) + 1)


@dataclass(frozen=True, eq=False)
class Bound:
    """A cycle in ticks that no balance is below. `tasks`, `duals` or `weights` are the witness, if it has one."""

    cycle: int
    kind: ProofKind
    tasks: range | tuple[int, ...] = ()
    duals: Duals | CrewDuals | None = None
    weights: tuple[int, ...] = ()  # by operator
    exact: Fraction | None = None  # in the line's unit, where the bound is no whole number of ticks
    cases: Literal["machines", "bend"] | None = None  # what was taken case by case, each with a proof of its own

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
