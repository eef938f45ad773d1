"""One pass of the beam search on a staffed line."""

from collections.abc import Generator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from hybrid.engines.beam.level_kernel import ENDED, FOUND
from hybrid.engines.beam.stepping import empty_load, latest_stations, run_pass
from hybrid.engines.core.bitset_kernel import unpacked, words_for
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.problem_kernel import NOWHERE
from hybrid.engines.core.random_kernel import stream
from hybrid.engines.staffing import beam_kernel as kernel
from hybrid.engines.staffing import settings
from hybrid.engines.staffing.load_kernel import CrewInHand, Prices
from hybrid.problem.places import Crew, Ints, Solution, ints, opposite, zeros


@dataclass(frozen=True)
class CrewPass:
    cycle: int
    width: int  # the most states in a level
    nodes: int  # the most for the loads of one crew
    prices: Prices
    backwards: bool = False
    exhaustive: bool = False  # give up as soon as anything is cut


class CrewOutcome(NamedTuple):
    solution: Solution | None
    is_proof: bool  # nothing was found, and nothing was cut
    reach: float  # the part of the seats that the pass got through


class CrewBeam:
    def __init__(self, incumbent: Incumbent, rng: np.random.Generator, passes_at_once: int = 1) -> None:
        self.incumbent = incumbent
        self.problem = problem = incumbent.problem
        self.reversible = problem.within(settings.REVERSAL_HOLDS_FOR) and not problem.last_named_station
        self._graph, self._rules, tables, *_ = incumbent.arrays
        assert tables is not None
        self._tables = tables
        self._latest = latest_stations(problem)
        self._operators = len(problem.operator_times)
        self._hashes = rng.integers(0, 2**63, problem.size + self._operators)
        self._rng = rng
        self._memory = settings.MEMORY_BYTES // passes_at_once

    def most_width(self, seats: int) -> int:
        words = 2 * words_for(self.problem.size) + words_for(self._operators) + kernel.CREW + self.problem.parallel + 3
        return max(1, self._memory // (8 * words * (seats + 2)))

    def search(self, pass_: CrewPass) -> Generator[float, None, CrewOutcome]:
        """Run the pass. It ends early if its cycle has been settled by another engine."""
        problem, incumbent = self.problem, self.incumbent
        graph = self._graph.reversed() if pass_.backwards else self._graph
        query = self._query(pass_)
        beam = self._first_level(pass_.width)
        load = empty_load(problem, self._graph, self._rules, pass_.backwards)
        options = problem.size << self._rules.legs_matter
        seats = max(problem.parallel, self._operators)
        operators = zeros(words_for(self._operators))
        crew = CrewInHand(zeros(seats), operators, zeros(seats), np.zeros(problem.size), zeros(options), zeros(options))
        counters = beam.counters

        def gives_up() -> bool:
            is_settled = not incumbent.bound.cycle <= pass_.cycle <= incumbent.target
            return is_settled or bool(pass_.exhaustive and counters[kernel.CUT])

        arguments = (graph, self._rules, self._tables, pass_.prices, query, beam, load, crew, settings.STEP_NODES)
        seconds = (settings.SECONDS_A_STEP, settings.SECONDS_A_NODE)
        state, work = yield from run_pass(
            partial(kernel.advance, *arguments), counters[kernel.NODES :], seconds, gives_up
        )
        yield work
        solution = self._solution(beam, pass_.backwards) if state == FOUND else None
        is_proof = state == ENDED and not counters[kernel.CUT] and query.prune_by_slack
        reached = np.flatnonzero(beam.sizes)[-1] if state == ENDED else counters[kernel.LEVEL]
        return CrewOutcome(solution, is_proof, float(reached / max(len(beam.sizes) - 1, 1)))

    def _query(self, pass_: CrewPass) -> kernel.CrewQuery:
        problem, tied_to = self.problem, self._tables.tied_to
        could_run_out = problem.stations < min(problem.headcount, problem.size)
        most_crews = settings.CREWS_A_SIZE_IN_A_PROOF if pass_.exhaustive else settings.CREWS_A_SIZE
        crews = self._operators + (problem.parallel - 1) * min(most_crews, self._operators**2)
        cost_of_a_node = 1 + problem.size // settings.TASKS_OF_A_SLOW_NODE
        return kernel.CrewQuery(
            cycle=pass_.cycle,
            last_tied=int(tied_to[tied_to < problem.stations].max(initial=NOWHERE)),
            last_station=problem.stations - 1,
            may_leap=problem.open_ended and bool(problem.rules.legs),
            stations_matter=bool(could_run_out or problem.last_named_station or problem.rules.legs),
            latest=self._latest,
            nodes=min(pass_.nodes, max(settings.MOST_NODES // (crews * cost_of_a_node), settings.LEAST_NODES)),
            branch_share=1.0 if pass_.exhaustive else settings.BRANCH_SHARE,
            most_crews=most_crews,
            twin=self._twins(),
            hashes=self._hashes,
            prune_by_slack=pass_.prices.caution == 0,
            prune_by_rank=self._tables.has_team and not pass_.exhaustive,
            prune_dominated=problem.within(settings.DOMINANCE_HOLDS_FOR),
            stream=stream(self._rng),
        )

    def _twins(self) -> Ints:
        tables = self._tables
        last: dict[bytes, int] = {}
        twins = [NOWHERE] * self._operators
        for operator in np.flatnonzero(tables.tied_to == NOWHERE).tolist():
            kind = tables.times[operator].tobytes() + self._rules.model_times[operator].tobytes()
            twins[operator] = last.get(kind, NOWHERE)
            last[kind] = operator
        return ints(twins)

    def _first_level(self, width: int) -> kernel.CrewStates:
        """Return a beam with one state, in which no task is done."""
        problem = self.problem
        seats = min(problem.headcount, problem.stations * problem.parallel)
        width = min(width, self.most_width(seats))
        shape = (seats + 1, width)
        beam = kernel.CrewStates(
            done=zeros(*shape, words_for(problem.size)),
            on_back=zeros(*shape, words_for(problem.size)),
            busy=zeros(*shape, words_for(self._operators)),
            facts=zeros(*shape, kernel.CREW + problem.parallel),
            bonuses=np.zeros(shape),
            scores=np.zeros(shape),
            heaps=zeros(*shape),
            sizes=zeros(seats + 1),
            table=zeros(problem.parallel + 1, 2 << width.bit_length()),  # a power of two, with few collisions
            counters=zeros(len(kernel.COUNTERS)),
            frames=zeros(problem.size + 1, len(kernel.FRAME)),
            sums=np.zeros((problem.size + 1, len(kernel.SUMS))),
            left=zeros(problem.size),
            pool=zeros(self._operators),
            picks=zeros(problem.parallel),
        )
        beam.sizes[0] = 1
        beam.facts[0, 0, kernel.TASKS_LEFT] = problem.size
        beam.facts[0, 0, kernel.TIME_LEFT] = problem.total
        return beam

    def _solution(self, beam: kernel.CrewStates, backwards: bool) -> Solution:
        """Follow the parents from the complete state. Each step has the tasks that its parent lacks."""
        problem = self.problem
        places = zeros(problem.size)
        crews: list[Crew] = [()] * problem.stations
        level, slot = int(beam.counters[kernel.LAST_LEVEL]), 0
        on_back = unpacked(beam.on_back[level, :1], problem.size)[0]
        while level > 0:
            facts = beam.facts[level, slot].tolist()
            station = problem.stations - facts[kernel.STATION] if backwards else facts[kernel.STATION] - 1
            crews[station] = tuple(facts[kernel.CREW : kernel.CREW + facts[kernel.CREW_SIZE]])
            done = beam.done[level, slot]
            level -= max(facts[kernel.CREW_SIZE], 1)
            slot = facts[kernel.PARENT]
            here = unpacked((done ^ beam.done[level, slot])[None, :], problem.size)[0]
            places[here] = np.where(on_back[here], opposite(station, problem.stations), station)
        return Solution(places, tuple(crews))
