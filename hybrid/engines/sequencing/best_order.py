"""The launch order with the lowest pace, for a given balance."""

import math
from collections.abc import Sequence

import numpy as np

from hybrid.engines.core.random_kernel import stream
from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Cooling, Engine, SharedState, Steps, schedule
from hybrid.engines.sequencing import settings
from hybrid.engines.sequencing.best_order_kernel import (
    BUNCHING,
    TOTAL,
    OrderState,
    anneal_order,
    enumerate_orders,
    evaluate_order,
)
from hybrid.problem.launch_order import OrderProblem, batch_order, even_order
from hybrid.problem.places import Ints, ints, zeros

_NO_COSTS_YET = (2**62, 0)


def search_orders(problem: OrderProblem, run: Run, start: Sequence[int] | None = None) -> "OrderSearch":
    """Try every order if the time allows, and anneal otherwise."""
    search = OrderSearch(problem, start)
    engines = []
    enumerable = search.count < settings.ENUMERATION_TIME * run.left / search.seconds_an_order
    if enumerable:
        engines.append(Engine("enumeration", search.enumerate_all(), settings.ENUMERATION_SHARE))
    if search.count > settings.FEW_ORDERS or not enumerable:
        engines += [Engine("annealing", search.anneal(rng, run.left)) for rng in run.rng.spawn(run.workers)]
    to_pace = float(problem.scale.tick) / sum(problem.mix)
    schedule(engines, search, run, lambda: run.report("pace", search.costs[TOTAL] * to_pace, search.bound * to_pace))
    return search


class OrderSearch(SharedState):
    """The best order so far, and a lower bound. Both are measured by the sum of the beats."""

    def __init__(self, problem: OrderProblem, start: Sequence[int] | None = None) -> None:
        super().__init__()
        self.problem = problem
        self.bound = problem.lower_bound()
        self.order: list[int] = []
        self.costs = _NO_COSTS_YET
        self._enumerated = False
        # A station whose longest beat is below another's shortest never holds up the line, and is left out.
        launched = problem.times[:, :, np.flatnonzero(problem.mix)]
        shortest = launched.min(axis=2).sum(axis=1)[problem.seats == 1]
        self.critical = launched.max(axis=2).sum(axis=1) >= problem.seats * shortest.max(initial=0)
        self._most_seats = int(problem.seats[self.critical].max())
        self._rarest = min((count, model) for model, count in enumerate(problem.mix) if count)[1]
        stations = int(self.critical.sum()) + settings.OVERHEAD_STATIONS
        stations += settings.STATIONS_A_WAIT * (self._most_seats**3 - 1)
        self.seconds_an_order = (
            settings.SECONDS_AN_ORDER + settings.SECONDS_A_UNIT_AND_STATION * sum(problem.mix) * stations
        )
        self._orders_a_step = max(1, int(settings.STEP_SECONDS / self.seconds_an_order))
        for order in filter(None, (start, even_order(problem.mix), batch_order(problem.mix))):
            state = self._state(order)
            evaluate_order(state)
            self._offer(state)

    @property
    def closed(self) -> bool:
        return self._enumerated

    @property
    def count(self) -> int:
        """Return how many orders begin with the rarest model."""
        mix = self.problem.mix
        return math.factorial(sum(mix) - 1) * mix[self._rarest] // math.prod(map(math.factorial, mix))

    def sum_of_beats(self, order: Ints) -> int:
        return evaluate_order(self._state(order))

    def enumerate_all(self) -> Steps:
        rest = batch_order(self.problem.mix)
        rest.remove(self._rarest)
        state = self._state([self._rarest, *rest])
        while not self._enumerated:
            ended = enumerate_orders(state, self._orders_a_step)
            self._offer(state)
            if ended:
                self.bound = self.costs[TOTAL]
                self._enumerated = True
            yield settings.STEP_SECONDS

    def anneal(self, rng: np.random.Generator, seconds: float) -> Steps:
        """Run coolings of growing length. Once the bound is met, a last one spreads the models more evenly."""
        spread = max(1.0, float(self.problem.times[self.critical].std(axis=2).max()))
        for part in settings.COOLING_TIMES:
            state, draws, is_last = self._state(self.order), stream(rng), self.costs[TOTAL] == self.bound
            weight = is_last / sum(self.problem.mix) ** 3  # so small that bunching never outweighs a tick of the beats
            first = weight or spread * 10 ** rng.uniform(*settings.START_EXPONENTS)
            steps = max(
                settings.LEAST_STEPS, int(part * min(seconds, settings.LONGEST_SECONDS) / settings.STEP_SECONDS)
            )
            for temperature in Cooling(first, settings.COOLING_RATIO).in_steps(
                settings.EVENING_STEPS if is_last else steps
            ):
                anneal_order(state, draws, temperature, weight, self._orders_a_step)
                self._offer(state)
                yield settings.STEP_SECONDS
                if not is_last and self.costs[TOTAL] == self.bound:
                    break
            if is_last:
                return

    def _state(self, order: Sequence[int] | Ints) -> OrderState:
        problem = self.problem
        return OrderState(
            times=np.ascontiguousarray(problem.times[self.critical]),
            offsets=np.ascontiguousarray(problem.offsets[self.critical]),
            seats=problem.seats[self.critical],
            mix=ints(problem.mix),
            order=ints(order),
            twice=zeros(2 * len(order)),
            beats=zeros(self._most_seats, len(order)),
            ends=zeros(self._most_seats * (len(order) + 1)),
            last_turns=zeros(len(problem.mix)),
            best=ints(order),
            best_costs=ints(_NO_COSTS_YET),
        )

    def _offer(self, state: OrderState) -> None:
        costs = (int(state.best_costs[TOTAL]), int(state.best_costs[BUNCHING]))
        with self.lock:
            if costs < self.costs:
                self.costs = costs
                self.order = state.best.tolist()
