"""What the heuristic and the exhaustive search ask of the beam search of a kind of line."""

from collections.abc import Callable, Generator
from typing import NamedTuple, Protocol

import numpy as np

from hybrid.engines.core.incumbent import Incumbent


class PassOutcome(NamedTuple):
    found: bool
    cut: bool  # some state or load was dropped for lack of width or nodes
    reach: float  # the part of the line that the pass got through


Passing = Generator[float, None, PassOutcome]
Attempt = Callable[[int, float], Passing]  # runs a narrow pass for a cycle, with an effort


class Passes(Protocol):
    """The passes of one beam search. Each offers the incumbent what it finds or proves."""

    incumbent: Incumbent
    directions: tuple[bool, ...]  # whether a pass goes backwards
    first_effort: float
    last_width: int

    def draw(self, effort: float, rng: np.random.Generator) -> Attempt:
        """Return an attempt with a new strategy. The effort is 0 for the very first one."""

    def settle(self, cycle: int, width: int, nodes: int, backwards: bool) -> Passing:
        """Run a pass that gives up as soon as anything is cut."""
