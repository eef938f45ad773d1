"""The passes of the beam search on a line without crews, and the strategies by which they rank states."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from hybrid.engines.beam import settings
from hybrid.engines.beam.passes import Attempt, Passing
from hybrid.engines.beam.scarcity_kernel import scarcity_scores
from hybrid.engines.beam.single_pass import BeamSearch, Pass
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.run import Run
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
