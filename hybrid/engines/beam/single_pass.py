"""One pass of the beam search, which asks whether there is a balance within a given cycle."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from hybrid.engines.beam import level_kernel as kernel
from hybrid.engines.beam import settings
from hybrid.engines.beam.passes import Passing, PassOutcome
from hybrid.engines.beam.start import empty_load, latest_stations, run_pass
from hybrid.engines.core.bitset_kernel import packed, unpacked, words_for
from hybrid.engines.core.bound import Bound
from hybrid.engines.core.incumbent import Incumbent
from hybrid.problem.places import opposite
from hybrid.problem.solution import Solution
from hybrid.problem.vectors import Floats, Ints, zeros


@dataclass(frozen=True)
class Pass:
    cycle: int
    width: int  # the most states in a level
    nodes: int  # the most for the loads of one state
    scores: Floats  # by task
    branch_share: float = 1.0
    backwards: bool = False  # from the last station to the first
    exhaustive: bool = False  # give up as soon as anything is cut


class BeamSearch:
    def __init__(self, incumbent: Incumbent, rng: np.random.Generator, passes_at_once: int = 1) -> None:
        self.incumbent = incumbent
        self.problem = problem = incumbent.problem
        self.reversible = problem.within(settings.REVERSAL_HOLDS_FOR)
        self._graph, self._rules, *_ = incumbent.arrays
        self._most_work: dict[tuple[int, bool], Ints] = {}  # by cycle and end of the line, see _most_work_within
        self._hashes = rng.integers(0, 2**63, problem.size)
        self._words = words_for(problem.size)
        state_bytes = 8 * (2 * self._words + 1)  # two sets and a parent
        slot_bytes = (problem.stations + 1) * state_bytes + settings.SLOT_OVERHEAD_BYTES
        memory = settings.MEMORY_BYTES - settings.LINE_BYTES_A_TASK * problem.size
        self.most_width = max(1, memory // passes_at_once // slot_bytes)

    def search(self, pass_: Pass, engine: str) -> Passing:
        """Offer a balance if one is found. If there is none and nothing was cut, that proves a bound."""
        incumbent = self.incumbent
        graph = self._graph.reversed() if pass_.backwards else self._graph
        query = self._query(pass_)
        load = empty_load(self.problem, self._graph, self._rules, pass_.backwards)
        beam = self._first_level(min(pass_.width, self.most_width), query)
        counters = beam.counters

        def is_cut() -> bool:
            return bool(counters[kernel.CUT_STATES] or counters[kernel.CUT_LOADS])

        state, work = yield from run_pass(
            partial(kernel.advance, graph, self._rules, query, beam, load, settings.STEP_NODES),
            counters[kernel.NODES :],
            (settings.SECONDS_A_STEP, settings.SECONDS_A_NODE),
            lambda: (pass_.exhaustive and is_cut()) or not incumbent.bound.cycle <= pass_.cycle <= incumbent.target,
        )
        cut = is_cut()
        if state == kernel.FOUND:
            incumbent.offer(self._solution(beam, pass_.backwards), engine)
        elif state == kernel.ENDED and not cut:
            incumbent.prove(Bound(pass_.cycle + 1, "search"), engine)
        yield work
        if self.reversible and (state == kernel.RUNNING or cut):
            self._learn_most_work(pass_, beam.least_left)
        return PassOutcome(state == kernel.FOUND, cut, (int(counters[kernel.LEVEL]) + 1) / self.problem.stations)

    def _query(self, pass_: Pass) -> kernel.Query:
        problem, duals = self.problem, self.incumbent.duals
        most_price = duals.most_in_a_load(pass_.cycle) if duals else None
        shift = max(0, pass_.cycle.bit_length() - settings.FIT_TABLE_BITS)
        largest_rooms = ((np.arange((pass_.cycle >> shift) + 1, dtype=np.int64) + 1) << shift) - 1
        return kernel.Query(
            cycle=pass_.cycle,
            nodes=pass_.nodes,
            branch_share=pass_.branch_share,
            scores=pass_.scores,
            prices=duals.prices if duals and most_price is not None else zeros(problem.size),
            most_price=most_price or 0,
            later_work=self._later_work(pass_),
            due=self._due_tasks(pass_),
            first_fit=np.searchsorted(-problem.time_array, -largest_rooms).astype(np.int64),
            fit_shift=shift,
            hashes=self._hashes,
            prune_unless_maximal=problem.within(settings.MAXIMAL_LOADS_HOLD_FOR),
            prune_duplicates=problem.within(settings.DUPLICATE_STATES_HOLD_FOR),
            prune_dominated=problem.within(settings.DOMINANCE_HOLDS_FOR),
        )

    def _later_work(self, pass_: Pass) -> Ints:
        """Return by level the most time that the later stations can hold, as passes from the other end have shown."""
        problem = self.problem
        if not problem.within(settings.REMAINING_WORK_HOLDS_FOR):
            return np.full(problem.stations, problem.total)
        return self._most_work_within(pass_.cycle, not pass_.backwards)[problem.stations - 1 :: -1].copy()

    def _most_work_within(self, cycle: int, backwards: bool) -> Ints:
        """Return by k the most time that the k stations at that end can hold in any balance within the cycle."""
        full = np.arange(self.problem.stations + 1) * cycle
        known = [work for (longer, end), work in list(self._most_work.items()) if end == backwards and longer >= cycle]
        idle: Ints = np.maximum.accumulate(full - np.min([full, *known], axis=0))
        return full - idle

    def _learn_most_work(self, pass_: Pass, least_left: Ints) -> None:
        """Note the most work of each uncut level. No pruning rule drops a state unless another has done as much."""
        work = self._most_work_within(pass_.cycle, pass_.backwards)
        placed = np.where(least_left < 0, work, self.problem.total - least_left)
        if (placed < work).any():
            self._most_work[pass_.cycle, pass_.backwards] = np.minimum(work, placed)

    def _due_tasks(self, pass_: Pass) -> Ints:
        """Return by level the set of the tasks that must be done by then."""
        problem, stations = self.problem, self.problem.stations
        any_station_will_do = problem.layout == "u" and not problem.has_rules
        if any_station_will_do or not problem.within(settings.DUE_TASKS_HOLD_FOR):
            return zeros(stations, self._words)
        latest = latest_stations(problem)
        if problem.layout == "straight":  # a task and all that follow it must fit the stations from its own on
            following = problem.closures.ancestors if pass_.backwards else problem.closures.descendants
            needed = -(-np.array(following.work, dtype=np.int64) // max(pass_.cycle, 1))
            latest = np.minimum(latest, stations - needed)
        return packed(latest[None, :] <= np.arange(stations)[:, None])

    def _first_level(self, width: int, query: kernel.Query) -> kernel.Beam:
        """Return a beam with one state, in which no task is done."""
        problem = self.problem
        levels = problem.stations + 1
        options = problem.size << self._rules.legs_matter
        beam = kernel.Beam(
            done=zeros(levels, width, self._words),
            on_back=zeros(levels, width, self._words),
            parents=zeros(levels, width),
            totals=zeros(2, width, len(kernel.TOTALS)),
            scores=np.zeros((2, width)),
            least_left=np.full(levels, -1),
            heap=zeros(width),
            table=zeros(4 << width.bit_length()),  # a power of two, and large enough for few collisions
            counters=zeros(len(kernel.COUNTERS)),
            barred=zeros(words_for(options)),
            barred_stack=zeros(options),
            frames=zeros(problem.size + 1, len(kernel.FRAME)),
        )
        beam.totals[0, 0, kernel.TASKS_LEFT] = problem.size
        beam.totals[0, 0, kernel.TIME_LEFT] = problem.total
        beam.totals[0, 0, kernel.PRICE_LEFT] = query.prices.sum()
        beam.counters[kernel.PARENTS] = 1
        return beam

    def _solution(self, beam: kernel.Beam, backwards: bool) -> Solution:
        """Follow the parents from the complete state. A task's station is the level after which it is first done."""
        size, stations = self.problem.size, self.problem.stations
        last = int(beam.counters[kernel.LEVEL]) + 1
        slots = [0] * (last + 1)
        for level in range(last, 0, -1):
            slots[level - 1] = beam.parents[level, slots[level]]
        station: Ints = last - unpacked(beam.done[np.arange(last + 1), slots], size).sum(axis=0)
        if backwards:
            return Solution(stations - 1 - station)
        on_back = unpacked(beam.on_back[last, :1], size)[0]
        return Solution(np.where(on_back, opposite(station, stations), station))
