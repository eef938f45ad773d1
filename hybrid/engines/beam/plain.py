"""The beam search on a line without crews: one pass, and the strategies by which passes rank states."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from hybrid.engines.beam import level_kernel as kernel
from hybrid.engines.beam import settings
from hybrid.engines.beam.passes import Attempt, Passing, PassOutcome
from hybrid.engines.beam.scarcity_kernel import scarcity_scores
from hybrid.engines.beam.stepping import empty_load, latest_stations, run_pass
from hybrid.engines.core.bitset_kernel import packed, unpacked, words_for
from hybrid.engines.core.bound import Bound
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.run import Run
from hybrid.problem.places import Floats, Ints, Solution, opposite, zeros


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


@dataclass(frozen=True)
class Strategy:
    """How a pass ranks states and spends its effort. No one strategy suits all lines, so they are drawn at random."""

    bonus_weight: float = settings.FIRST_BONUS  # on the bonus for having placed long tasks
    saves_short: bool = False  # the bonus is instead for having kept short tasks for later
    node_exponent: float = settings.NODE_EXPONENTS[1]  # a state gets effort ** node_exponent nodes; the rest is width
    dual_weight: float = 0.0  # on the LP's prices
    positional_weight: float = 0.0  # on tasks that much other work waits for
    backwards: bool = False
    by_scarcity: bool = False  # in place of all the bonuses and weights

    @classmethod
    def draw(cls, beam: BeamSearch, rng: np.random.Generator) -> "Strategy":
        return cls(
            bonus_weight=10 ** rng.uniform(*settings.BONUS_EXPONENTS),
            saves_short=rng.random() < settings.SAVE_SHORT_CHANCE,
            node_exponent=rng.uniform(*settings.NODE_EXPONENTS),
            dual_weight=rng.choice(settings.DUAL_WEIGHTS),
            positional_weight=rng.choice(settings.POSITIONAL_WEIGHTS) if beam.problem.layout == "straight" else 0.0,
            backwards=beam.reversible and rng.random() < settings.BACKWARDS_CHANCE,
        )

    def pass_(self, incumbent: Incumbent, cycle: int, effort: float, rng: np.random.Generator) -> Pass:
        nodes = min(int(effort**self.node_exponent), settings.MOST_NODES)
        width = max(1, round(effort / nodes))
        return Pass(cycle, width, nodes, self.scores(incumbent, cycle, rng), settings.BRANCH_SHARE, self.backwards)

    def scores(self, incumbent: Incumbent, cycle: int, rng: np.random.Generator) -> Floats:
        """Return each task's score. It is mainly its time, so that the state with the least idle time ranks first."""
        problem, duals = incumbent.problem, incumbent.duals
        part_of_cycle = problem.time_array / max(cycle, 1)
        bonus = -settings.SAVE_SHORT_WEIGHT * np.sqrt(part_of_cycle) if self.saves_short else part_of_cycle**2
        if self.positional_weight:
            following = problem.closures.ancestors if self.backwards else problem.closures.descendants
            bonus += self.positional_weight * part_of_cycle * np.array(following.work) / max(problem.total, 1)
        scores: Floats = part_of_cycle + self.bonus_weight * bonus * rng.uniform(*settings.NOISE, problem.size)
        if duals and duals.prices.any():
            scores += self.dual_weight * duals.prices * part_of_cycle.sum() / duals.prices.sum()
        return scores


class PlainPasses:
    first_effort: float = settings.FIRST_EFFORT

    def __init__(self, beam: BeamSearch, run: Run) -> None:
        self.incumbent = beam.incumbent
        self.directions: tuple[bool, ...] = (False, True) if beam.reversible else (False,)
        self.last_width = settings.LAST_WIDTH_FACTOR * beam.most_width
        self._beam = beam
        self._run = run
        self._scarcity: dict[int, Floats] = {}  # the scores for the last cycle that needed them

    def draw(self, effort: float, rng: np.random.Generator) -> Attempt:
        strategy = Strategy.draw(self._beam, rng) if effort else Strategy()
        is_large = effort * self._beam.problem.stations >= settings.SCARCITY_LEAST_NODES
        if is_large and self._run.allows("scarcity") and rng.random() < settings.SCARCITY_CHANCE:
            self._run.steps["scarcity"] += 1
            strategy = replace(strategy, by_scarcity=True, node_exponent=rng.uniform(*settings.SCARCITY_NODE_EXPONENTS))
        return partial(self._attempt, strategy, rng)

    def settle(self, cycle: int, width: int, nodes: int, backwards: bool) -> Passing:
        scores = self._beam.problem.time_array.astype(np.float64)
        pass_ = Pass(cycle, width, min(nodes, settings.MOST_NODES), scores, backwards=backwards, exhaustive=True)
        return self._beam.search(pass_, "exhaustive")

    def _attempt(self, strategy: Strategy, rng: np.random.Generator, cycle: int, effort: float) -> Passing:
        pass_ = strategy.pass_(self.incumbent, cycle, effort, rng)
        if strategy.by_scarcity:
            if (scores := self._scarcity.get(cycle)) is None:
                scores = yield from scarcity_scores(self._beam.problem, cycle)
                self._scarcity = {cycle: scores}
            pass_ = replace(pass_, scores=rng.normal(scores, settings.SCARCITY_NOISE))
        return (yield from self._beam.search(pass_, "beam"))
