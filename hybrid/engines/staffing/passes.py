"""Which passes the beam search runs on a staffed line: narrow ones for a shorter cycle, and uncut ones for proofs."""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from hybrid.engines.beam.heuristic import next_cycle
from hybrid.engines.core.bound import Bound
from hybrid.engines.core.scheduler import Steps
from hybrid.engines.staffing import settings
from hybrid.engines.staffing.beam import CrewBeam, CrewOutcome, CrewPass, Window
from hybrid.engines.staffing.pricing import Pricing
from hybrid.problem.judging import is_valid
from hybrid.problem.solution import Solution
from hybrid.problem.vectors import Ints


@dataclass(frozen=True)
class CrewStrategy:
    """No one strategy suits all lines, so they are drawn at random."""

    pricing: Pricing
    node_exponent: float  # a crew gets effort ** node_exponent nodes; the rest is width
    backwards: bool

    @classmethod
    def draw(cls, beam: CrewBeam, rng: np.random.Generator) -> "CrewStrategy":
        pricing = Pricing.draw(beam.problem.rules.team is not None, rng)
        return cls(pricing, rng.uniform(*settings.NODE_EXPONENTS), beam.reversible and rng.random() < 0.5)

    def pass_(
        self, beam: CrewBeam, cycle: int, effort: float, rng: np.random.Generator, window: Window | None = None
    ) -> CrewPass:
        nodes = int(effort**self.node_exponent)
        prices = self.pricing.prices(beam.incumbent, cycle, rng)
        return CrewPass(
            cycle, max(1, round(effort / nodes)), nodes, prices, self.backwards and not window, window=window
        )


def improve_by_crew_beam(beam: CrewBeam, rng: np.random.Generator) -> Steps:
    """Try the bound, then cycles between it and the best. When even the longest of those fails, raise the effort."""
    incumbent = beam.incumbent
    effort = max(settings.FIRST_EFFORT, incumbent.carryover.beam_effort)
    winner = None
    failed_cycle = incumbent.lowest_useful - 1  # the longest that has failed at this effort
    while True:
        incumbent.carryover.beam_effort = min(effort, settings.MOST_CARRIED_EFFORT)
        strategy = winner or CrewStrategy.draw(beam, rng)
        cycle = next_cycle(incumbent, failed_cycle)
        outcome = yield from _search(beam, strategy.pass_(beam, cycle, effort, rng), "beam")
        if outcome.solution:
            winner = strategy
        elif cycle < incumbent.target:
            failed_cycle = cycle
        else:
            winner = strategy if winner and rng.random() < settings.REPEAT_WINNER_CHANCE else None
            effort = min(effort * settings.EFFORT_GROWTH, settings.MOST_EFFORT)
            stride = (incumbent.target - incumbent.lowest_useful) // settings.RETRY_PARTS
            failed_cycle = max(incumbent.target - 1 - int(rng.geometric(0.6) - 1) * stride, incumbent.lowest_useful - 1)


def prove_by_crew_beam(beam: CrewBeam, rng: np.random.Generator) -> Steps:
    """Run rounds of growing width. In each, the cycle just below the best comes first, and then shorter ones."""
    incumbent = beam.incumbent
    width = settings.FIRST_WIDTH
    while True:
        overflowing = None  # the shortest cycle that has overflowed
        reach = 0.0
        while overflowing is None or incumbent.lowest_useful < overflowing:
            cycle = incumbent.target
            if overflowing is not None:
                cycle = min((incumbent.lowest_useful + overflowing) // 2, cycle)
            for backwards in (False, True) if beam.reversible else (False,):
                prices = Pricing().prices(incumbent, cycle, rng)
                pass_ = CrewPass(cycle, width, settings.NODES_A_WIDTH * width, prices, backwards, exhaustive=True)
                outcome = yield from _search(beam, pass_, "exhaustive")
                if outcome.solution or not incumbent.lowest_useful <= cycle <= incumbent.target:
                    break
                reach = max(reach, outcome.reach)
            else:
                overflowing = cycle
        incumbent.promise["exhaustive"] = float(np.clip((3 * reach) ** 2, settings.LEAST_PROMISE, 1))
        width = min(settings.WIDTH_GROWTH * width, settings.LAST_WIDTH)


def _search(beam: CrewBeam, pass_: CrewPass, engine: str) -> Generator[float, None, CrewOutcome]:
    """Offer what a pass over the whole line finds or proves."""
    outcome = yield from beam.search(pass_)
    if outcome.solution:
        beam.incumbent.offer(outcome.solution, engine)
    elif outcome.is_proof:
        beam.incumbent.prove(Bound(beam.problem.next_load(pass_.cycle + 1), "search"), engine)
    return outcome


def rebuild_stations(
    beam: CrewBeam, solution: Solution, loads: Ints, rng: np.random.Generator
) -> Generator[float, None, Solution | None]:
    """Balance a few stations anew, with their operators and the spare ones.

    They lie around an overloaded station, and have to come within the target or at least within their longest load.
    """
    problem, target = beam.problem, beam.incumbent.target
    overloaded = np.flatnonzero(loads > target)
    staffed = np.flatnonzero([bool(crew) for crew in solution.crews])
    middle = np.searchsorted(staffed, rng.choice(overloaded if len(overloaded) else staffed))
    length = min(int(rng.integers(*settings.REBUILT_STATIONS, endpoint=True)), len(staffed))
    start = int(np.clip(middle - rng.integers(length), 0, len(staffed) - length))
    first = int(staffed[start - 1]) + 1 if start else 0
    last = int(staffed[start + length]) - 1 if start + length < len(staffed) else problem.stations - 1
    longest = int(loads[first : last + 1].max())
    cycle = max(int(rng.choice([min(target, longest), longest - 1, longest])), 0)
    effort = float(np.exp(rng.uniform(*np.log(settings.REBUILD_EFFORTS))))
    pass_ = CrewStrategy.draw(beam, rng).pass_(beam, cycle, effort, rng, Window(solution, first, last))
    found = (yield from beam.search(pass_)).solution
    return found if found and is_valid(problem, found) else None
