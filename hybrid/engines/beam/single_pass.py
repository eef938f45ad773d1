"""One pass of the beam search: is there a balance within this cycle?"""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from hybrid.engines.beam import level_kernel as kernel
from hybrid.engines.beam.bitset_kernel import packed, unpacked, words_for
from hybrid.engines.beam.partial_load_kernel import BACK, FRONT, Bench
from hybrid.engines.bounds.arithmetic import Bound
from hybrid.engines.core.incumbent import Board
from hybrid.engines.core.problem_kernel import Floor, graph_of
from hybrid.problem.problem import Floats, Ints

_MEMORY = 450_000_000  # bytes for all passes
_STEP_NODES = 200_000
SECONDS_A_NODE = 4e-8


@dataclass(frozen=True)
class Plan:
    cycle: int
    width: int
    nodes: int
    merits: Floats
    split: float = 1.0
    backwards: bool = False  # from the last station to the first; for straight lines without rules
    must_be_whole: bool = False  # give up at the first cut


@dataclass(frozen=True)
class Pass:
    found: bool
    cut: bool
    levels: int  # how many stations it came to


class BeamSearch:
    def __init__(self, board: Board, floor: Floor, rng: np.random.Generator, sharing: int = 1) -> None:
        """`sharing` passes may be under way at once."""
        self.board, self.problem, self.floor = board, board.problem, floor
        self.graph = graph_of(self.problem)
        self._keys = rng.integers(0, 2**63, self.problem.size)
        self._words = words_for(self.problem.size)
        self._relatives = np.stack([self.problem.descent.sets, self.problem.ancestry.sets]).astype(np.int64)
        self.widest = max(1, _MEMORY // sharing // ((self.problem.stations + 1) * (16 * self._words + 8) + 170))

    def search(self, plan: Plan, engine: str) -> Generator[float, None, Pass]:
        """Post a balance if one is found, or a bound if the pass cut nothing and so has tried everything."""
        board, graph = self.board, self.graph.mirrored() if plan.backwards else self.graph
        probe, bench = self._probe(plan), self._bench(plan.backwards)
        beam = self._beam(min(plan.width, self.widest), probe)
        counters, state, counted = beam.counters, kernel.RUNNING, 0
        while state == kernel.RUNNING:
            state = kernel.advance(graph, self.floor, probe, beam, bench, _STEP_NODES)
            cut = counters[kernel.CUT_STATES] or counters[kernel.CUT_LOADS]
            if state == kernel.FOUND:
                board.offer(self._places(beam, plan.backwards), engine)
            elif state == kernel.ENDED and not cut:
                board.prove(Bound(plan.cycle + 1, "search"), engine)
            yield 2e-4 + SECONDS_A_NODE * float(counters[kernel.NODES] - counted)
            counted = int(counters[kernel.NODES])
            if (plan.must_be_whole and cut) or not board.bound.cycle <= plan.cycle <= board.target:
                break
        return Pass(state == kernel.FOUND, bool(cut), int(counters[kernel.LEVEL]) + 1)

    def _probe(self, plan: Plan) -> kernel.Probe:
        times, prices = self.problem.time_array, self.board.prices
        of_tasks, dearest = np.zeros_like(times), 0
        if prices and plan.cycle // prices.grid < len(prices.dearest):
            of_tasks, dearest = prices.of_tasks, int(prices.dearest[plan.cycle // prices.grid])
        shift = max(0, plan.cycle.bit_length() - 11)
        most_rooms = (np.arange((plan.cycle >> shift) + 1, dtype=np.int64) + 1 << shift) - 1
        first_fit = np.searchsorted(-times, -most_rooms).astype(np.int64)
        due = self._due(plan)
        return kernel.Probe(
            plan.cycle, plan.nodes, plan.split, plan.merits, of_tasks, dearest, due, first_fit, shift, self._keys
        )

    def _due(self, plan: Plan) -> Ints:
        """By level, the tasks that must be done by then."""
        problem, stations = self.problem, self.problem.stations
        if problem.layout == "u" and not problem.rules.active:
            return np.zeros((stations, self._words), dtype=np.int64)
        first, last = problem.windows
        latest = np.minimum(np.minimum(last, 2 * stations - 2 - first), stations - 1)
        for task, allowed in problem.rules.allowed.items():
            latest[task] = min(latest[task], max(allowed))
        if problem.layout == "straight":  # a task and all that follow it must fit the stations from its own on
            work = np.array((problem.ancestry if plan.backwards else problem.descent).work, dtype=np.int64)
            latest = np.minimum(latest, stations + work // -max(plan.cycle, 1))
        return packed(latest[None, :] <= np.arange(stations)[:, None])

    def _bench(self, backwards: bool) -> Bench:
        problem, floor, words = self.problem, self.floor, self._words
        waits = np.stack([np.diff(self.graph.before_start), np.diff(self.graph.after_start)])
        waits, relatives = (waits[::-1].copy(), self._relatives[::-1].copy()) if backwards else (waits, self._relatives)
        waits[BACK] += problem.layout == "straight"
        free = (waits.T == 0).ravel() if floor.by_leg else (waits[FRONT] == 0) | (waits[BACK] == 0)
        options = packed(free[None, :])[0]
        return Bench(
            done=_zeros(words),
            on_back=_zeros(words),
            free=options,
            nothing=np.zeros_like(options),
            waits=waits,
            chosen=_zeros(problem.size),
            tally=_zeros(3),
            used=_zeros(len(floor.limits)),
            model_loads=_zeros(2, floor.model_times.shape[1]),
            relatives=relatives,
        )

    def _beam(self, width: int, probe: kernel.Probe) -> kernel.Beam:
        problem, levels = self.problem, self.problem.stations + 1
        options = problem.size << self.floor.by_leg
        beam = kernel.Beam(
            done=_zeros(levels, width, self._words),
            on_back=_zeros(levels, width, self._words),
            parents=_zeros(levels, width),
            facts=_zeros(2, width, 5),
            merits=np.zeros((2, width)),
            heap=_zeros(width),
            table=_zeros(4 << width.bit_length()),
            counters=_zeros(7),
            barred=_zeros(words_for(options)),
            bar_stack=_zeros(options),
            frames=_zeros(problem.size + 1, 2),
        )
        beam.facts[0, 0, [kernel.TASKS, kernel.TIME, kernel.PRICE]] = (problem.size, problem.total, probe.prices.sum())
        beam.counters[kernel.PARENTS] = 1
        return beam

    def _places(self, beam: kernel.Beam, backwards: bool) -> Ints:
        size, stations, last = self.problem.size, self.problem.stations, int(beam.counters[kernel.LEVEL]) + 1
        slots = [0] * (last + 1)
        for level in range(last, 0, -1):
            slots[level - 1] = beam.parents[level, slots[level]]
        station: Ints = last - unpacked(beam.done[np.arange(last + 1), slots], size).sum(axis=0)
        if backwards:
            return stations - 1 - station
        return np.where(unpacked(beam.on_back[last, :1], size)[0], 2 * stations - 2 - station, station)


def _zeros(*shape: int) -> Ints:
    return np.zeros(shape, dtype=np.int64)
