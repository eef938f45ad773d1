"""What one search is asked, for the shortest cycle or for the lowest cost, and what it answers."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from hybrid.data.questions.balance import Balance
from hybrid.engines.core.bound import Bound, Carryover, Duals
from hybrid.engines.core.incumbent import Polished
from hybrid.problem.places import Solution
from hybrid.problem.problem import Problem


@dataclass(frozen=True)
class Subproblem:
    problem: Problem
    ceiling: Fraction | None = None  # no longer cycle is wanted
    any_will_do: bool = False  # stop at the first balance within the ceiling
    start: Balance | None = None  # it need not be valid, and may have any number of stations
    carryover: Carryover | None = None  # from the searches on other numbers of stations
    patience: float | None = None  # stop after about this many seconds without a gain


@dataclass(frozen=True)
class Outcome:
    """The best balance found, if any, and a bound that holds for the line as given."""

    problem: Problem  # the bound is in its ticks and task numbers
    bound: Bound
    balance: Balance | None = None
    cycle: Fraction | None = None
    found_by: str | None = None
    polished: Polished | None = None
    ruled_out: bool = False  # it is proven that no balance is within the ceiling
    duals: Duals | None = None  # the LP's, whether or not they gave the bound

    @property
    def lower(self) -> Fraction:
        return self.bound.time_in(self.problem)


class CostSubproblem(NamedTuple):
    problem: Problem  # with a cost
    ceiling: Fraction
    start: Solution  # it is valid, and within the ceiling
    hint: Solution | None = None  # it may be neither
    today: Solution | None = None


class CostOutcome(NamedTuple):
    solution: Solution
    bound: int
    found_by: str | None
