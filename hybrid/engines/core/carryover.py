"""What engines have learnt about a line. Under a takt time, each number of stations hands it on to the next."""

from dataclasses import dataclass, field
from typing import Any

from hybrid.engines.core.bound import Duals
from hybrid.problem.vectors import Floats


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
