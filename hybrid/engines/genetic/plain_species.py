"""The GA on a line without rules. A genome costs the stations that it needs for a cycle just below the best.

Distant parts of a long line hardly affect each other. So a station that is saved anywhere is saved for good, and
most operators work on one stretch.
"""

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from hybrid.engines.beam.plain import BeamSearch, Strategy
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.genetic import settings
from hybrid.engines.genetic.evolution import Breeder, Breeding, Lineage, Species
from hybrid.engines.genetic.genome import Education, Genome
from hybrid.engines.genetic.published import decode_random_order
from hybrid.engines.local_search.weighting_kernel import improve_with_weights
from hybrid.problem.conversion import TaskOrder
from hybrid.problem.places import Floats, Ints
from hybrid.problem.problem import Problem


class Stretch:
    """The tasks at some positions of an order, on a given number of stations. The line must have no rules.

    Unless the stretch has the bend, its tasks keep their legs. They then form a straight line, on which the arcs
    of the back leg are turned round.
    """

    def __init__(self, whole: Incumbent, genome: Genome, span: slice, stations: int, cycle: int) -> None:
        self._genome = genome
        self._span = span
        self._cycle = cycle
        self._tasks = np.sort(genome.order.tasks[span])  # by their numbers in the stretch
        self._has_the_bend = whole.problem.layout == "u" and span.stop >= whole.problem.size
        self._problem = self._line_of_its_own(whole.problem, stations)
        self._found = Incumbent(self._problem, cycle, any_will_do=True)
        if whole.duals:
            self._found.carryover.duals = replace(whole.duals, prices=whole.duals.prices[self._tasks])

    def search_by_beam(self, effort: float, rng: np.random.Generator) -> Breeding[Genome]:
        """Return the genome with a stretch that fits its stations, if one pass finds that."""
        problem, found = self._problem, self._found
        yield settings.SECONDS_A_STRETCH_TASK * problem.size
        if not found.closed:
            beam = BeamSearch(found, rng, settings.PASSES_IN_MEMORY)
            strategy = replace(
                Strategy.draw(beam, rng),
                dual_weight=rng.choice(settings.DUAL_WEIGHTS),
                node_exponent=rng.uniform(*settings.NODE_EXPONENTS),
            )
            yield from beam.search(strategy.pass_(found, self._cycle, effort, rng), "beam")
        if found.solution is None:
            return None
        return self._put_back(Genome(TaskOrder.of(problem, found.solution), self._genome.weights[self._tasks]))

    def search_locally(self, rng: np.random.Generator) -> Breeding[Genome]:
        """Return the genome with the stretch as near to fitting its stations as local search gets it."""
        problem, found, whole = self._problem, self._found, self._genome
        yield settings.SECONDS_A_STRETCH_TASK * problem.size
        if found.closed:
            return None
        on_back = whole.order.on_back[self._tasks] & self._has_the_bend
        order = TaskOrder(np.searchsorted(self._tasks, whole.order.tasks[self._span]), on_back)
        own = Genome(order, whole.weights[self._tasks])
        noise = rng.lognormal(0, settings.DECODING_NOISE, problem.size)
        start = Genome(order, own.weights * noise).decode(problem, self._cycle)
        weights = own.station_weights(problem, start)
        patience = settings.STRETCH_PATIENCE
        best = yield from improve_with_weights(found, start, weights, lambda: self._cycle, patience, rng)
        return self._put_back(Genome.of(problem, best, weights))

    def _put_back(self, own: Genome) -> Genome:
        whole = self._genome
        tasks, on_back, weights = whole.order.tasks.copy(), whole.order.on_back.copy(), whole.weights.copy()
        tasks[self._span] = self._tasks[own.order.tasks]
        weights[self._tasks] = own.weights
        if self._has_the_bend:
            on_back[self._tasks] = own.order.on_back
        return Genome(TaskOrder(tasks, on_back), weights)

    def _line_of_its_own(self, whole: Problem, stations: int) -> Problem:
        order = self._genome.order
        number = {task: k for k, task in enumerate(self._tasks.tolist())}
        is_turned = (order.on_back[self._tasks] & (not self._has_the_bend)).tolist()
        before: list[list[int]] = [[] for _ in number]
        after: list[list[int]] = [[] for _ in number]
        for task, later in number.items():
            for earlier in (number[other] for other in whole.before[task] if other in number):
                if is_turned[earlier] == is_turned[later]:  # an arc from the front to the back always holds
                    tail, head = (later, earlier) if is_turned[later] else (earlier, later)
                    before[head].append(tail)
                    after[tail].append(head)
        in_order = whole.order if self._has_the_bend else order.tasks[self._span].tolist()
        return replace(
            whole,
            layout="u" if self._has_the_bend else "straight",
            stations=stations,
            ids=[whole.ids[task] for task in number],
            times=[whole.times[task] for task in number],
            before=before,
            after=after,
            order=[number[task] for task in in_order if task in number],
            homes=[],
        )


class PlainSpecies(Species[Genome]):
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
