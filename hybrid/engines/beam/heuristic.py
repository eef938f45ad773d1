"""The beam search as a heuristic: narrow passes that look for a shorter cycle."""

import math

import numpy as np

from hybrid.engines.beam import settings
from hybrid.engines.beam.passes import Passes
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.scheduler import Steps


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
