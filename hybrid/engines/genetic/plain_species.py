"""The GA on a line without rules. A genome costs the stations that it needs for a cycle just below the best.

Distant parts of a long line hardly affect each other. So a station that is saved anywhere is saved for good, and
most operators work on one stretch.
"""

import math
from collections.abc import Generator

import numpy as np

from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.genetic import settings
from hybrid.engines.genetic.education import Education
from hybrid.engines.genetic.evolution import Breeder, Breeding, Lineage
from hybrid.engines.genetic.genome import Genome
from hybrid.engines.genetic.published import decode_random_order
from hybrid.engines.genetic.stretch import Stretch
from hybrid.problem.task_order import TaskOrder
from hybrid.problem.vectors import Floats, Ints


class PlainSpecies:
    size = settings.POPULATION

    def __init__(self, incumbent: Incumbent, rng: np.random.Generator) -> None:
        self._incumbent = incumbent
        self._problem = incumbent.problem
        self._rng = rng
        self._education = Education(incumbent, rng)
        self._least_cost = np.inf
        self._children_since_gain = 0
        self.breeders = [
            Breeder("education", self._educate_again, settings.EDUCATION_SHARE),
            Breeder("crossover", self._cross, settings.CROSSOVER_SHARE),
            Breeder("squeeze", self._squeeze, settings.SQUEEZE_SHARE),
            Breeder("rebuild", self._rebuild, settings.REBUILD_SHARE),
        ]
        for breeder in self.breeders:
            breeder.due = rng.uniform(0, settings.STAGGER)

    @property
    def _cycle(self) -> int:
        """Return the cycle to reach. Another core may close the search in mid-step; none is below the longest task."""
        incumbent = self._incumbent
        return max(incumbent.ceiling if incumbent.any_will_do else incumbent.target, self._problem.times[0])

    def cost(self, genome: Genome) -> float:
        return len(self._cuts(genome)) - 1

    def patience(self) -> float:
        return math.inf

    def publish(self, best: Genome) -> None:
        """Offer the genome. Where any balance ends the search, wait while the next children may save stations."""
        incumbent = self._incumbent
        cost = self.cost(best)
        self._children_since_gain = 0 if cost < self._least_cost else self._children_since_gain + 1
        self._least_cost = cost
        has_room_to_gain = cost > incumbent.carryover.fewest_stations > 0
        waits = has_room_to_gain and self._children_since_gain < settings.CHILDREN_TO_WAIT
        if cost <= self._problem.stations and not waits and not incumbent.closed:
            incumbent.offer(best.decode(self._problem, self._cycle), "ga")

    def newcomer(self, is_needed: bool) -> Breeding[Genome]:
        """Take another engine's best, or found a member with the expected-cycle-time decoder."""
        problem, incumbent = self._problem, self._incumbent
        if solution := incumbent.take_news("ga"):
            return (yield from self._educate(Genome.unweighted(TaskOrder.of(problem, solution))))
        if not is_needed:
            return None
        genome = Genome.unweighted(TaskOrder.of(problem, decode_random_order(incumbent.arrays.graph, self._rng)))
        if incumbent.duals and problem.layout == "straight" and self._rng.random() < settings.BEAM_FOUNDER_CHANCE:
            whole = Stretch(incumbent, genome, slice(0, problem.size), int(self.cost(genome)), self._cycle)
            effort = min(settings.FOUNDER_EFFORT / problem.stations, settings.MOST_FOUNDER_EFFORT)
            genome = (yield from whole.search_by_beam(effort, self._rng)) or genome
        return (yield from self._educate(genome))

    def _educate(self, genome: Genome) -> Generator[float, None, Genome]:
        """Return the genome after local search on the whole line, unless it fits the stations, or was better before."""
        problem = self._problem
        if self._incumbent.any_will_do and self.cost(genome) <= problem.stations:
            return genome
        start = genome.decode(problem, self._education.target())
        weights = genome.station_weights(problem, start)
        solution = yield from self._education.improve(start, weights)
        return min(Genome.of(problem, solution, weights), genome, key=self.cost)

    def _educate_again(self, parent: Lineage[Genome], _: Lineage[Genome]) -> Breeding[Genome]:
        return (yield from self._educate(parent.genome))

    def _squeeze(self, parent: Lineage[Genome], _: Lineage[Genome]) -> Breeding[Genome]:
        """Take at least one station out of a stretch, and let local search try to do without."""
        genome = parent.genome
        span, stations = self._draw_stretch(genome, settings.SQUEEZED_STATIONS)
        surplus = max(0, int(self.cost(genome)) - self._problem.stations)
        fewer = max(1, self._rng.binomial(surplus, min(1, stations / self.cost(genome))))
        stretch = Stretch(self._incumbent, genome, span, max(1, stations - fewer), self._cycle)
        child = yield from stretch.search_locally(self._rng)
        return child and parent.genome.with_stretch(span, child)  # which keeps what another core has changed elsewhere

    def _rebuild(self, parent: Lineage[Genome], _: Lineage[Genome]) -> Breeding[Genome]:
        """Balance a stretch anew by beam search, on no more stations than it has."""
        genome = parent.genome
        span, stations = self._draw_stretch(genome, settings.REBUILT_STATIONS)
        stretch = Stretch(self._incumbent, genome, span, stations, self._cycle)
        child = yield from stretch.search_by_beam(settings.STRETCH_EFFORT, self._rng)
        return child and parent.genome.with_stretch(span, child)

    def _cross(self, parent: Lineage[Genome], mate: Lineage[Genome]) -> Breeding[Genome]:
        """Take from the mate a stretch in which it wastes less than the parent, and mend the two seams."""
        genome, other = parent.genome, mate.genome
        size = self._problem.size
        lead = self._waste(genome) - self._waste(other)
        margin = size // settings.END_MARGIN_PARTS
        ends = np.sort(self._rng.integers(-margin, size + margin + 1, (settings.CROSSOVER_DRAWS, 2)).clip(0, size))
        start, stop = ends[np.argmax(lead[ends[:, 1]] - lead[ends[:, 0]])].tolist()
        child = genome.with_stretch(slice(start, stop), other)
        for seam, source in ((start, other), (stop, genome)):
            if 0 < seam < size:
                child = (yield from self._mend_seam(child, seam, source)) or child
        return (yield from self._educate(child))

    def _mend_seam(self, genome: Genome, seam: int, source: Genome) -> Breeding[Genome]:
        """Rebuild the stations from the seam to where the order is in step with its source again."""
        highest = np.maximum.accumulate(np.argsort(source.order.tasks)[genome.order.tasks])
        in_step = np.flatnonzero(highest[seam:] == np.arange(seam, len(highest)))[0]
        cuts = self._cuts(genome)
        first = max(0, int(np.searchsorted(cuts, seam)) - settings.SEAM_MARGIN)
        last = int(np.searchsorted(cuts, seam + in_step)) + settings.SEAM_MARGIN
        last = min(last, first + settings.LONGEST_SEAM, len(cuts) - 1)
        stretch = Stretch(self._incumbent, genome, slice(cuts[first], cuts[last]), last - first, self._cycle)
        return (yield from stretch.search_by_beam(settings.STRETCH_EFFORT, self._rng))

    def _waste(self, genome: Genome) -> Floats:
        """Return by position the part of the stations so far that their tasks' times and prices do not account for."""
        cycle, duals = self._cycle, self._incumbent.duals
        worth = self._problem.time_array / max(cycle, 1)
        if duals and (most_price := duals.most_in_a_load(cycle)):
            worth = (worth + duals.prices / most_price) / 2
        cuts = self._cuts(genome)
        placed = np.concatenate([[0], np.cumsum(worth[genome.order.tasks])])
        waste: Floats = np.interp(np.arange(len(placed)), cuts, np.arange(len(cuts)) - placed[cuts])
        return waste

    def _draw_stretch(self, genome: Genome, lengths: tuple[int, int]) -> tuple[slice, int]:
        """Return a stretch's positions, and its number of stations. Stations with little load attract it."""
        rng, cuts = self._rng, self._cuts(genome)
        count = len(cuts) - 1
        length = min(int(np.exp(rng.uniform(*np.log(lengths)))), count)
        middle = int(rng.integers(count))
        if rng.random() < settings.LIGHT_STRETCH_CHANCE:
            loads = np.add.reduceat(self._problem.time_array[genome.order.tasks], cuts[:-1])
            odds = (loads.max() - loads + 1.0) ** 2
            middle = int(rng.choice(count, p=odds / odds.sum()))
        first = min(max(middle - int(rng.integers(length)), 0), count - length)
        return slice(int(cuts[first]), int(cuts[first + length])), length

    def _cuts(self, genome: Genome) -> Ints:
        return genome.cuts(self._problem, self._cycle)
