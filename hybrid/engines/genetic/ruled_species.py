"""The GA on a line with rules or crews. Each member is a valid solution, and costs its load above the target."""

from typing import NamedTuple

import numpy as np

from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.cpsat.steps import Polisher
from hybrid.engines.genetic import settings
from hybrid.engines.genetic.education import Education
from hybrid.engines.genetic.evolution import Breeder, Breeding, Lineage
from hybrid.engines.local_search.annealing import Annealer
from hybrid.engines.local_search.start import rough_solution
from hybrid.engines.staffing.beam import CrewBeam
from hybrid.engines.staffing.passes import rebuild_stations
from hybrid.problem.judging import is_valid, loads_of
from hybrid.problem.places import opposite
from hybrid.problem.solution import Solution
from hybrid.problem.vectors import Floats, Ints


class Individual(NamedTuple):
    solution: Solution
    loads: Ints
    weights: Floats  # by station: how hard local search has found it to relieve


class RuledSpecies:
    """A species whose children annealing repairs. They are then educated or, with crews, rebuilt by the beam."""

    def __init__(self, incumbent: Incumbent, polisher: Polisher | None, rng: np.random.Generator) -> None:
        self._incumbent = incumbent
        self._problem = incumbent.problem
        self._polisher = polisher
        self._rng = rng
        self._annealer = Annealer(incumbent, rng)
        self._education = Education(incumbent, rng)
        self._tries = settings.REPAIR_TRIES_A_TASK * self._problem.size
        self.breeders = [
            Breeder("education", self._educate_again, settings.EDUCATION_SHARE),
            Breeder("crossover", self._cross, settings.CROSSOVER_SHARE),
        ]
        if self._problem.is_staffed:
            self._beam = CrewBeam(incumbent, rng, settings.PASSES_IN_MEMORY)
            self.breeders.insert(0, Breeder("rebuild", self._rebuild, settings.CREW_REBUILD_SHARE))
        if polisher:
            self.breeders.append(Breeder("polish", self._polish, settings.POLISH_SHARE, settings.POLISH_DELAY))

    def cost(self, genome: Individual) -> float:
        return int(np.maximum(genome.loads - self._incumbent.target, 0).sum())

    def publish(self, best: Individual) -> None:
        self._incumbent.offer(best.solution, "ga")

    def newcomer(self, is_needed: bool) -> Breeding[Individual]:
        incumbent = self._incumbent
        weights = np.ones(self._problem.stations)
        if news := incumbent.take_news("ga"):
            return self._individual(news, weights)
        if not is_needed:
            return None
        return (
            yield from self._educate(incumbent.solution or incumbent.draft or rough_solution(self._problem), weights)
        )

    def _individual(self, solution: Solution | None, weights: Floats) -> Individual | None:
        return Individual(solution, loads_of(self._problem, solution), weights) if solution else None

    def _educate(self, solution: Solution, weights: Floats) -> Breeding[Individual]:
        if self._problem.is_staffed or not is_valid(self._problem, solution):
            solution, is_mended = yield from self._annealer.cool(solution, int(self._tries), "ga")
            if not is_mended:
                self._tries = min(self._tries * settings.REPAIR_TRIES_GROWTH, settings.MOST_REPAIR_TRIES)
                return None
        if not self._problem.is_staffed:
            solution = yield from self._education.improve(solution, weights)
        return self._individual(solution, weights)

    def _educate_again(self, parent: Lineage[Individual], _: Lineage[Individual]) -> Breeding[Individual]:
        return (yield from self._educate(parent.genome.solution, parent.genome.weights.copy()))

    def _cross(self, parent: Lineage[Individual], mate: Lineage[Individual]) -> Breeding[Individual]:
        """Keep the parent's outer stations with their crews, and further in take the mate's as far as they are left."""
        problem, own, other = self._problem, parent.genome.solution, mate.genome.solution
        cut = int(self._rng.integers(problem.stations))
        inner = np.clip(other.places, cut, opposite(cut, problem.stations))
        places = np.where(problem.station_of[own.places] < cut, own.places, inner)
        weights = np.concatenate([parent.genome.weights[:cut], mate.genome.weights[cut:]])
        return (yield from self._educate(Solution(places, own.crews[:cut] + other.crews[cut:]), weights))

    def _rebuild(self, parent: Lineage[Individual], _: Lineage[Individual]) -> Breeding[Individual]:
        solution, loads, weights = parent.genome
        return self._individual((yield from rebuild_stations(self._beam, solution, loads, self._rng)), weights)

    def _polish(self, parent: Lineage[Individual], _: Lineage[Individual]) -> Breeding[Individual]:
        assert self._polisher
        return self._individual((yield from self._polisher.polish(parent.genome.solution)), parent.genome.weights)
