"""Local search on a whole line, which turns a new genome into a good one."""

from collections.abc import Generator

import numpy as np

from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.problem_kernel import Graph, RuleArrays
from hybrid.engines.genetic import settings
from hybrid.engines.genetic.genome import Genome
from hybrid.engines.local_search.weighting import WeightedSearch
from hybrid.problem.solution import Solution
from hybrid.problem.vectors import Floats


class Education:
    """It aims some way below the best cycle: further after a success, and less far after a failure."""

    def __init__(self, incumbent: Incumbent, graph: Graph, rules: RuleArrays, rng: np.random.Generator) -> None:
        self._incumbent = incumbent
        self._search = WeightedSearch(incumbent, graph, rules, rng)
        self._part_of_gap = settings.MOST_OF_GAP
        self._patience = float(settings.FIRST_PATIENCE)

    def target(self) -> int:
        incumbent = self._incumbent
        lowest = incumbent.lowest_useful
        highest = min(incumbent.target, int(settings.FAR * lowest))
        return highest - int(self._part_of_gap * max(highest - lowest, 0))

    def improve(self, genome: Genome, start: Solution) -> Generator[float, None, tuple[Solution, Floats]]:
        """The best solution that is reached from a valid start, and the weights of its stations."""
        incumbent = self._incumbent
        cycle = incumbent.cycle
        weights = genome.station_weights(incumbent.problem, start)
        best = yield from self._search.improve(start, weights, self.target, int(self._patience), "ga")
        factor = settings.AIM_AFTER_SUCCESS if incumbent.cycle < cycle else settings.AIM_AFTER_FAILURE
        self._part_of_gap = min(factor * self._part_of_gap, settings.MOST_OF_GAP)
        self._patience = min(settings.PATIENCE_GROWTH * self._patience, settings.MOST_PATIENCE)
        return best, weights
