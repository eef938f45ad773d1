"""The best list of real orders for a balance: the fewest broken ratios, and then the lowest pace."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from hybrid.engines.core.random_kernel import stream
from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Cooling, Engine, SharedState, Steps, on_each_core, schedule
from hybrid.engines.sequencing import settings
from hybrid.engines.sequencing.best_order import OrderSearch
from hybrid.engines.sequencing.order_list_kernel import (
    Beats,
    Crowding,
    ListState,
    anneal_pace,
    anneal_ratios,
    count_broken,
)
from hybrid.problem.launch_order import OrderList, OrderProblem
from hybrid.problem.places import Floats, ints, zeros


def search_lists(search: "ListSearch", run: Run) -> None:
    """Try every list if there are few. Otherwise anneal for the ratios, and then for the pace."""

    def report() -> None:
        if search.buffer:
            run.report("pace", None)
        else:
            run.report("pace", search.costs[1] * search.to_pace, search.bound * search.to_pace)

    if search.count() <= min(settings.MOST_LISTS_TO_TRY, run.left / settings.SECONDS_A_LIST / 2):
        schedule([Engine("enumeration", search.try_all())], search, run, report)
        return
    for_ratios = run.part(settings.RATIO_TIME if search.has_a_choice_of_pace else 1.0)
    schedule(on_each_core("annealing", search.keep_ratios, run), search, for_ratios, report)
    if search.has_a_choice_of_pace:
        schedule(on_each_core("annealing", lambda rng: search.lower_pace(rng, run), run), search, run, report)


class ListSearch(SharedState):
    """The best list so far. In step its pace is the sum of its beats. With a buffer, its crowding stands for that."""

    def __init__(self, problem: OrderProblem, orders: OrderList, buffer: int | None, starts: list[list[int]]) -> None:
        super().__init__()
        self.buffer = buffer
        self.to_pace = float(problem.scale.tick) / len(orders.variants)
        self.has_tried_all = False
        self.fewest_broken = orders.fewest_broken()
        self._orders = orders
        self._problem = problem
        self._exact = OrderSearch(problem)
        self.bound = self._exact.bound
        self._times = problem.times // problem.seats[:, None, None]  # a doubled station has several beats for a unit
        self._crowding = Crowding(np.zeros((0, 0)), np.zeros(0))
        if buffer:
            reach = min(settings.CROWDING_REACH + 2 * buffer, (len(orders.variants) - 1) // 2)
            excess = self._excess_work()
            self._crowding = Crowding(excess.T @ excess, 1 - np.arange(1, reach + 1) / (reach + 1))
        self.order: list[int] = []
        self.costs: tuple[float, float] = (math.inf, math.inf)
        for start in starts:
            self._offer(self._state(start))
        varies = np.ptp(self._times[self._exact.critical], axis=2).any()
        self.has_a_choice_of_pace = bool(varies and (buffer or self.costs[1] > self.bound or orders.most.size))

    @property
    def closed(self) -> bool:
        is_fastest = not self.has_a_choice_of_pace or (not self.buffer and self.costs[1] == self.bound)
        return self.has_tried_all or (self.costs[0] == self.fewest_broken and is_fastest)

    def _excess_work(self) -> Floats:
        """Return by place and variant the work above the mean. A station counts for less the more slack it has."""
        shares = np.array(self._problem.mix) / sum(self._problem.mix)
        excess = self._times - (self._times @ shares)[:, :, None]
        loads = self._times.sum(axis=1) @ shares
        spread = np.sqrt((excess**2).sum(axis=1) @ shares)
        urgency = np.exp((loads - loads.max()) / np.maximum(spread, 1))
        return np.asarray((excess * urgency[:, None, None]).reshape(-1, len(shares)))

    def _kinds(self) -> list[tuple[int, ...]]:
        """Return by order all that matters of it."""
        orders = self._orders
        return list(map(tuple, np.vstack([orders.variants, orders.latest, orders.counted]).T.tolist()))

    def count(self) -> int:
        """Return the number of lists that differ in anything that matters."""
        kinds, free = self._kinds(), self.order[len(self._orders.head) :]
        alike = Counter(kinds[order] for order in free).values()
        return math.factorial(len(free)) // math.prod(map(math.factorial, alike))

    def try_all(self) -> Steps:
        state, kinds = self._state(self.order), self._kinds()
        waiting: dict[tuple[int, ...], list[int]] = {}
        for order in self.order[state.first :]:
            waiting.setdefault(kinds[order], []).append(order)
        for count, _ in enumerate(_each_list(state, list(waiting.values())), 1):
            if count_broken(state) <= self.costs[0]:
                self._offer(state)
            if count % 200 == 0:
                yield 200 * settings.SECONDS_A_LIST
        self.has_tried_all = True

    def keep_ratios(self, rng: np.random.Generator) -> Steps:
        state, draws = self._state(self.order), stream(rng)
        tries = int(settings.STEP_SECONDS / settings.SECONDS_A_MOVE_AND_RATIO / max(len(state.most), 1))
        while self.costs[0] > self.fewest_broken:
            temperature = rng.uniform(*settings.RATIO_TEMPERATURES)
            for _ in range(settings.STEPS_A_SPELL):
                anneal_ratios(state, draws, temperature, tries, int(self.costs[0]))
                if state.broken[0] < self.costs[0]:
                    self._offer(state)
                    yield settings.STEP_SECONDS / 20
                    break
                yield settings.STEP_SECONDS

    def lower_pace(self, rng: np.random.Generator, run: Run) -> Steps:
        """Cool the best list, and again for as long as there is time."""
        draws, units = stream(rng), len(self.order)
        critical = self._times[self._exact.critical].astype(float)
        spread = float(self._crowding.likeness.std() if self.buffer else critical.std(axis=2).max())
        hot, cold = settings.LIST_TEMPERATURES
        a_move = settings.SECONDS_A_MOVE_AND_RATIO * (1 + len(self._orders.most))
        a_move += 0 if self.buffer else settings.SECONDS_A_MOVE_AND_STATION * len(critical)
        while seconds := min(run.left, max(settings.SECONDS_A_PAIR * units**2, 10 * settings.STEP_SECONDS)):
            state = self._state(self.order)
            beats = self._beats(state)
            for temperature in Cooling(spread * hot, hot / cold).for_seconds(seconds, run.clock):
                anneal_pace(state, beats, self._crowding, draws, temperature, int(settings.STEP_SECONDS / a_move))
                self._offer(state)
                yield settings.STEP_SECONDS

    def _state(self, order: Sequence[int]) -> ListState:
        own = self._orders
        has_latest = bool((own.latest < len(order) - 1).any())
        state = ListState(
            ints(order), len(own.head), own.variants, own.latest, has_latest, own.counted, own.most, own.among, zeros(1)
        )
        count_broken(state)
        return state

    def _beats(self, state: ListState) -> Beats:
        times, offsets = self._times[self._exact.critical], self._problem.offsets[self._exact.critical]
        launched = state.variants[state.order]
        work = zeros(0 if self.buffer else len(launched), len(times))
        for station, leg in np.ndindex(0 if self.buffer else len(times), 2):
            work[:, station] += np.roll(times[station, leg, launched], offsets[station, leg])
        return Beats(np.ascontiguousarray(times), np.ascontiguousarray(offsets), work, work.max(axis=1))

    def _offer(self, state: ListState) -> None:
        launched = state.variants[state.order]
        if self.buffer:
            likeness, weights = self._crowding
            pace = float(sum(w * likeness[launched, np.roll(launched, k)].sum() for k, w in enumerate(weights, 1)))
        else:
            pace = self._exact.sum_of_beats(launched)
        with self.lock:
            if (costs := (int(state.broken[0]), pace)) < self.costs:
                self.costs, self.order = costs, state.order.tolist()


def _each_list(state: ListState, waiting: list[list[int]]) -> Iterator[None]:
    """Put each list that keeps the latest positions into the state in turn. `waiting` has the orders of each kind."""
    kinds = [0]  # by position behind the head, the kind that is to be tried next
    while kinds:
        position = state.first + len(kinds) - 1
        if position == len(state.order):
            yield
        if position == len(state.order) or kinds[-1] == len(waiting):
            kinds.pop()
            if kinds:
                waiting[kinds[-1] - 1].append(int(state.order[position - 1]))
            continue
        own = waiting[kinds[-1]]
        kinds[-1] += 1
        if own and state.latest[own[-1]] >= position:
            state.order[position] = own.pop()
            kinds.append(0)
