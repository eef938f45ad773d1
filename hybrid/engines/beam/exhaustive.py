"""The beam search as a proof: a pass that cuts nothing either finds a balance or rules its cycle out."""

from collections.abc import Generator

import numpy as np

from hybrid.engines.beam import settings
from hybrid.engines.beam.single_pass import BeamSearch, Pass
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.scheduler import Steps


def search_exhaustively(beam: BeamSearch) -> Steps:
    """Run rounds of growing width. The last width is tried again until the LP's duals have come to prune it."""
    incumbent = beam.incumbent
    last_width = settings.LAST_WIDTH_FACTOR * beam.most_width
    width = settings.FIRST_WIDTH
    while width < last_width or not incumbent.duals:
        deepest_cut = yield from _settle_cycles(beam, width)
        incumbent.promise["exhaustive"] = _promise(incumbent, deepest_cut)
        width = min(settings.WIDTH_GROWTH * width, last_width)


def _promise(incumbent: Incumbent, deepest_cut: int) -> float:
    """States multiply with each station, so passes that overflow at the first few will hardly ever get through.

    But when one cycle is all that is left open, a pass that does get through ends the search.
    """
    reach = deepest_cut / incumbent.problem.stations
    if incumbent.target == incumbent.lowest_useful and reach >= settings.LAST_CYCLE_REACH and deepest_cut > 2:
        return settings.LAST_CYCLE_PROMISE
    return min(max(settings.PROMISING_DEPTH_PARTS * reach, settings.LEAST_PROMISE), 1.0) ** 2


def _settle_cycles(beam: BeamSearch, width: int) -> Generator[float, None, int]:
    """Settle all the cycles that this width suffices for. Returns the deepest level at which a pass overflowed.

    The cycle just below the best comes first. If that overflows, shorter ones follow, as they have fewer states.
    """
    incumbent = beam.incumbent
    scores = beam.problem.time_array.astype(np.float64)
    nodes = min(settings.NODES_A_WIDTH * width, settings.MOST_NODES)
    directions = (False, True) if beam.reversible else (False,)
    deepest_cut = 0
    overflowing = None  # the shortest cycle that has overflowed
    while overflowing is None or incumbent.lowest_useful < overflowing:
        cycle = incumbent.target
        if overflowing is not None:
            lowest = incumbent.lowest_useful
            cycle = min(lowest + (overflowing - lowest) // 3, cycle)
        for backwards in directions:
            pass_ = Pass(cycle, width, nodes, scores, backwards=backwards, exhaustive=True)
            outcome = yield from beam.search(pass_, "exhaustive")
            if not outcome.cut:
                break
            deepest_cut = max(deepest_cut, outcome.levels)
        else:
            overflowing = cycle
    return deepest_cut
