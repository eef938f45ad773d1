"""A stretch of a genome as a line of its own, which the beam search or local search can balance anew."""

from dataclasses import replace

import numpy as np

from hybrid.engines.beam.single_pass import BeamSearch
from hybrid.engines.beam.strategies import Strategy
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.genetic import settings
from hybrid.engines.genetic.evolution import Breeding
from hybrid.engines.genetic.genome import Genome
from hybrid.engines.local_search.weighting import improve_with_weights
from hybrid.problem.problem import Problem
from hybrid.problem.task_order import TaskOrder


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
