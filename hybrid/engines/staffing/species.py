"""The GA on a staffed line. Each member is a valid solution, and costs its work above the target."""

from dataclasses import dataclass

import numpy as np

from hybrid.engines.genetic.evolution import Breeding, Member, Operator
from hybrid.engines.staffing import settings
from hybrid.engines.staffing.annealing import CrewAnnealer
from hybrid.engines.staffing.beam import CrewBeam, Window
from hybrid.engines.staffing.first_crews import rough_solution
from hybrid.engines.staffing.passes import CrewStrategy
from hybrid.problem.judging import is_valid, loads_of
from hybrid.problem.places import opposite
from hybrid.problem.solution import Solution
from hybrid.problem.vectors import Ints


@dataclass(frozen=True, eq=False)
class StaffedGenome:
    solution: Solution
    loads: Ints


class StaffedSpecies:
    def __init__(self, beam: CrewBeam, rng: np.random.Generator) -> None:
        self._beam = beam
        self._incumbent = beam.incumbent
        self._problem = beam.problem
        self._rng = rng
        self._annealer = CrewAnnealer(beam.incumbent, rng)
        self.operators = [
            Operator(self._rebuild, settings.REBUILD_SHARE),
            Operator(self._educate_again, settings.EDUCATION_SHARE),
            Operator(self._cross, settings.CROSSOVER_SHARE),
        ]

    def cost(self, genome: StaffedGenome) -> float:
        return int(np.maximum(genome.loads - self._incumbent.target, 0).sum())

    def publish(self, best: StaffedGenome) -> None:
        self._incumbent.offer(best.solution, "ga")

    def newcomer(self, is_needed: bool) -> Breeding[StaffedGenome]:
        incumbent = self._incumbent
        if solution := incumbent.take_news("ga"):
            return self._genome(solution)
        if not is_needed:
            return None
        return (yield from self._educate(incumbent.solution or incumbent.draft or rough_solution(self._problem)))

    def _genome(self, solution: Solution | None) -> StaffedGenome | None:
        if solution is None or not is_valid(self._problem, solution):
            return None
        return StaffedGenome(solution, loads_of(self._problem, solution))

    def _educate(self, solution: Solution) -> Breeding[StaffedGenome]:
        tries = settings.CHILD_TRIES_A_TASK * self._problem.size
        return self._genome((yield from self._annealer.cool(solution, tries, "ga")))

    def _educate_again(self, parent: Member[StaffedGenome], _: Member[StaffedGenome]) -> Breeding[StaffedGenome]:
        return (yield from self._educate(parent.genome.solution))

    def _cross(self, parent: Member[StaffedGenome], mate: Member[StaffedGenome]) -> Breeding[StaffedGenome]:
        """The parent's outer stations with their crews, and further in the mate's, as far as those are left."""
        problem, own, other = self._problem, parent.genome.solution, mate.genome.solution
        cut = int(self._rng.integers(problem.stations))
        inner = np.clip(other.places, cut, opposite(cut, problem.stations))
        places = np.where(problem.station_of[own.places] < cut, own.places, inner)
        return (yield from self._educate(Solution(places, own.crews[:cut] + other.crews[cut:])))

    def _rebuild(self, parent: Member[StaffedGenome], _: Member[StaffedGenome]) -> Breeding[StaffedGenome]:
        """Balance a few stations anew by beam search, with their operators and the spare ones.

        They lie around an overloaded station, and have to come within the target or at least below their longest load.
        """
        rng, genome = self._rng, parent.genome
        overloaded = np.flatnonzero(genome.loads > self._incumbent.target)
        staffed = np.flatnonzero([bool(crew) for crew in genome.solution.crews])
        middle = np.searchsorted(staffed, rng.choice(overloaded if len(overloaded) else staffed))
        length = min(int(rng.integers(*settings.REBUILT_STATIONS, endpoint=True)), len(staffed))
        start = int(np.clip(middle - rng.integers(length), 0, len(staffed) - length))
        first = int(staffed[start - 1]) + 1 if start else 0
        last = int(staffed[start + length]) - 1 if start + length < len(staffed) else self._problem.stations - 1
        longest = int(genome.loads[first : last + 1].max())
        cycle = max(int(rng.choice([min(self._incumbent.target, longest), longest - 1, longest])), 0)
        effort = float(np.exp(rng.uniform(*np.log(settings.REBUILD_EFFORTS))))
        window = Window(genome.solution, first, last)
        outcome = yield from self._beam.search(
            CrewStrategy.draw(self._beam, rng).pass_(self._beam, cycle, effort, rng, window)
        )
        return self._genome(outcome.solution)
