"""The beam search as a proof: a pass that cuts nothing either finds a balance or rules its cycle out."""

from collections.abc import Generator

from hybrid.engines.beam import settings
from hybrid.engines.beam.passes import Passes
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.scheduler import Steps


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
