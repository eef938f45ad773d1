"""Drives the beam search of either kind of line: narrow passes as a heuristic, and uncut ones as a proof.

A pass that cuts nothing either finds a balance or rules its cycle out.
"""

import math
from collections.abc import Callable, Generator
from typing import NamedTuple, Protocol

import numpy as np

from hybrid.engines.beam import settings
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.scheduler import Steps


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


def improve_by_beam(passes: Passes, rng: np.random.Generator) -> Steps:
    """Try the bound, then cycles between it and the best. When even the longest of those fails, raise the effort."""
    incumbent = passes.incumbent
    effort = max(passes.first_effort, incumbent.carryover.beam_effort)
    winner = passes.draw(0, rng)
    winner_has_failed = False
    failed_cycle = incumbent.lowest_useful - 1  # the longest that has failed at this effort
    while True:
        incumbent.carryover.beam_effort = min(2 * effort, settings.MOST_CARRIED_EFFORT)
        repeats = not winner_has_failed or rng.random() < settings.REPEAT_WINNER_CHANCE
        attempt = winner if repeats else passes.draw(effort, rng)
        cycle = _next_cycle(incumbent, failed_cycle)
        if (yield from attempt(cycle, effort)).found:
            winner = attempt
            winner_has_failed = False
        elif cycle < incumbent.target:
            failed_cycle = cycle
        else:
            winner_has_failed = True
            growth = settings.EFFORT_GROWTH + settings.EFFORT_STEP / math.sqrt(effort)
            effort = min(effort * growth**2, settings.MOST_EFFORT)
            stride = 1 + (incumbent.target - incumbent.lowest_useful) // settings.RETRY_PARTS
            failed_cycle = max(incumbent.target - int(rng.geometric(0.5)) * stride, incumbent.lowest_useful - 1)


def _next_cycle(incumbent: Incumbent, failed_cycle: int) -> int:
    """Return the bound at first, then ever further above it, but never past halfway to the best."""
    lowest = incumbent.lowest_useful
    if failed_cycle < lowest:
        return lowest
    stride = max(1, settings.GALLOP_FACTOR * (failed_cycle - lowest), lowest // settings.LEAST_GALLOP_PARTS)
    halfway = (failed_cycle + incumbent.cycle + 1) // 2
    return min(failed_cycle + stride, halfway, incumbent.target)


def search_exhaustively(passes: Passes) -> Steps:
    """Run rounds of growing width. The last width is tried again until the LP's duals have come to prune it."""
    incumbent = passes.incumbent
    width = settings.FIRST_WIDTH
    while width < passes.last_width or not incumbent.duals:
        reach = yield from _settle_cycles(passes, width)
        incumbent.promise["exhaustive"] = _promise(incumbent, reach)
        width = min(settings.WIDTH_GROWTH * width, passes.last_width)


def _promise(incumbent: Incumbent, reach: float) -> float:
    """Return how promising a proof is. States multiply, so passes that overflow early hardly ever get through.

    But when one cycle is all that is left open, a pass that does get through ends the search.
    """
    problem = incumbent.problem
    is_deep = reach >= settings.LAST_CYCLE_REACH and reach > 2 / problem.stations
    if incumbent.target == incumbent.lowest_useful and is_deep and not problem.is_staffed:
        return settings.LAST_CYCLE_PROMISE
    return min(max(settings.PROMISING_DEPTH_PARTS * reach, settings.LEAST_PROMISE), 1.0) ** 2


def _settle_cycles(passes: Passes, width: int) -> Generator[float, None, float]:
    """Settle all the cycles that this width suffices for. Return the farthest reach of a pass that overflowed.

    The cycle just below the best comes first. If that overflows, shorter ones follow, as they have fewer states.
    """
    incumbent = passes.incumbent
    reach = 0.0
    overflowing = None  # the shortest cycle that has overflowed
    while overflowing is None or incumbent.lowest_useful < overflowing:
        cycle = incumbent.target
        if overflowing is not None:
            lowest = incumbent.lowest_useful
            cycle = min(lowest + (overflowing - lowest) // 3, cycle)
        for backwards in passes.directions:
            outcome = yield from passes.settle(cycle, width, settings.NODES_A_WIDTH * width, backwards)
            if outcome.found or not outcome.cut:
                break
            reach = max(reach, outcome.reach)
        else:
            overflowing = cycle
    return reach
