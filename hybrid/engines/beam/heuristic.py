"""The beam search as a heuristic: narrow passes that look for a shorter cycle."""

import math
from dataclasses import dataclass, replace

import numpy as np

from hybrid.engines.beam import settings
from hybrid.engines.beam.scarcity_kernel import scarcity_scores
from hybrid.engines.beam.single_pass import BeamSearch, Pass
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Steps
from hybrid.problem.vectors import Floats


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
        """Each task's score. It is mainly the task's time, so that the state with the least idle time ranks first."""
        problem, duals = incumbent.problem, incumbent.duals
        part_of_cycle = problem.time_array / max(cycle, 1)
        bonus = -settings.SAVE_SHORT_WEIGHT * np.sqrt(part_of_cycle) if self.saves_short else part_of_cycle**2
        if self.positional_weight:
            following = problem.ancestors if self.backwards else problem.descendants
            bonus += self.positional_weight * part_of_cycle * np.array(following.work) / max(problem.total, 1)
        scores: Floats = part_of_cycle + self.bonus_weight * bonus * rng.uniform(*settings.NOISE, problem.size)
        if duals and duals.prices.any():
            scores += self.dual_weight * duals.prices * part_of_cycle.sum() / duals.prices.sum()
        return scores


def improve_by_beam(beam: BeamSearch, run: Run, rng: np.random.Generator) -> Steps:
    """Try the bound, then cycles between it and the best. When even the longest of those fails, raise the effort."""
    incumbent = beam.incumbent
    effort = max(float(settings.FIRST_EFFORT), incumbent.carryover.beam_effort)
    winner = Strategy()
    winner_has_failed = False
    scarcity: dict[int, Floats] = {}  # the scores for the last cycle that needed them
    failed_cycle = incumbent.lowest_useful - 1  # the longest that has failed at this effort
    while True:
        incumbent.carryover.beam_effort = min(2 * effort, settings.MOST_CARRIED_EFFORT)
        repeats = not winner_has_failed or rng.random() < settings.REPEAT_WINNER_CHANCE
        strategy = winner if repeats else Strategy.draw(beam, rng)
        cycle = next_cycle(incumbent, failed_cycle)
        is_large = effort * beam.problem.stations >= settings.SCARCITY_LEAST_NODES
        if not repeats and is_large and run.allows("scarcity") and rng.random() < settings.SCARCITY_CHANCE:
            run.steps["scarcity"] += 1
            strategy = replace(strategy, by_scarcity=True, node_exponent=rng.uniform(*settings.SCARCITY_NODE_EXPONENTS))
        pass_ = strategy.pass_(incumbent, cycle, effort, rng)
        if strategy.by_scarcity:
            if cycle not in scarcity:
                scarcity = {cycle: (yield from scarcity_scores(beam.problem, cycle))}
            pass_ = replace(pass_, scores=rng.normal(scarcity[cycle], settings.SCARCITY_NOISE))
        outcome = yield from beam.search(pass_, "beam")
        if outcome.found:
            winner = strategy
            winner_has_failed = False
        elif cycle < incumbent.target:
            failed_cycle = cycle
        else:
            winner_has_failed = True
            growth = settings.EFFORT_GROWTH + settings.EFFORT_STEP / math.sqrt(effort)
            effort = min(effort * growth**2, settings.MOST_EFFORT)
            stride = 1 + (incumbent.target - incumbent.lowest_useful) // settings.RETRY_PARTS
            failed_cycle = max(incumbent.target - int(rng.geometric(0.5)) * stride, incumbent.lowest_useful - 1)


def next_cycle(incumbent: Incumbent, failed_cycle: int) -> int:
    """The bound at first, then ever further above it, but never past halfway to the best."""
    lowest = incumbent.lowest_useful
    if failed_cycle < lowest:
        return lowest
    stride = max(1, settings.GALLOP_FACTOR * (failed_cycle - lowest), lowest // settings.LEAST_GALLOP_PARTS)
    halfway = (failed_cycle + incumbent.cycle + 1) // 2
    return min(failed_cycle + stride, halfway, incumbent.target)
