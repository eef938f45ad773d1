"""Local search on a whole line, which turns a new genome into a good one."""

from collections.abc import Generator

import numpy as np

from hybrid.engines.core.incumbent import FAR, Incumbent
from hybrid.engines.genetic import settings
from hybrid.engines.local_search.weighting import improve_with_weights
from hybrid.problem.solution import Solution
from hybrid.problem.vectors import Floats


class Education:
    """One core's local search. It aims some way below the best cycle, and further after each success."""

    def __init__(self, incumbent: Incumbent, rng: np.random.Generator) -> None:
        self._incumbent = incumbent
        self._rng = rng
        self._part_of_gap = settings.MOST_OF_GAP
        self._patience = float(settings.FIRST_PATIENCE)

    def target(self) -> int:
        incumbent = self._incumbent
        lowest = incumbent.lowest_useful
        highest = min(incumbent.target, int(FAR * lowest))
        return highest - int(self._part_of_gap * max(highest - lowest, 0))

    def improve(self, start: Solution, weights: Floats) -> Generator[float, None, Solution]:
        """Return the best solution that is reached from a valid start. The stations' weights change in place."""
        incumbent = self._incumbent
        cycle = incumbent.cycle
        best = yield from improve_with_weights(incumbent, start, weights, self.target, int(self._patience), self._rng)
        factor = settings.AIM_AFTER_SUCCESS if incumbent.cycle < cycle else settings.AIM_AFTER_FAILURE
        self._part_of_gap = min(factor * self._part_of_gap, settings.MOST_OF_GAP)
        self._patience = min(settings.PATIENCE_GROWTH * self._patience, settings.MOST_PATIENCE)
        return best
