"""Local search for a shorter cycle: a series of coolings, each of which offers every new best balance it meets."""

from collections.abc import Generator

import numpy as np

from hybrid.engines.core.greedy import spread_over_places
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.problem_kernel import Graph, RuleArrays
from hybrid.engines.core.random_kernel import stream
from hybrid.engines.core.scheduler import Steps
from hybrid.engines.local_search import settings
from hybrid.engines.local_search.annealing_kernel import Parameters, anneal
from hybrid.engines.local_search.evaluation_kernel import VIOLATION, evaluate
from hybrid.engines.local_search.neighbourhood_kernel import working_balance
from hybrid.problem.solution import Solution


class Annealer:
    def __init__(self, incumbent: Incumbent, graph: Graph, rules: RuleArrays, rng: np.random.Generator) -> None:
        self.incumbent = incumbent
        self.graph = graph
        self.rng = rng
        self._rules = rules
        self._mean_time = max(1.0, incumbent.problem.total / incumbent.problem.size)
        self._penalty_weight = settings.FIRST_PENALTY_WEIGHT

    def cool(self, start: Solution, tries: int, engine: str) -> Generator[float, None, tuple[Solution, bool]]:
        """Anneal from a start that may break any rule but precedence. Returns the last solution, and if it is valid."""
        incumbent = self.incumbent
        balance = working_balance(self.graph, start.places, stream(self.rng))
        evaluation = evaluate(self.graph, self._rules, balance)
        best = start.places.copy()
        steps = max(settings.LEAST_STEPS, tries // settings.STEP_TRIES)
        target = self._draw_target()
        for temperature in self._mean_time * np.geomspace(*self._draw_temperatures(), steps):
            cycle = incumbent.cycle
            penalty_weight = self._penalty_weight * self._mean_time
            parameters = Parameters(min(target, cycle - 1), cycle, float(temperature), penalty_weight)
            if anneal(self.graph, self._rules, balance, evaluation, parameters, tries // steps, best) < cycle:
                incumbent.offer(Solution(best.copy()), engine)
            self._adapt_penalty_weight(valid=not evaluation.totals[VIOLATION])
            yield settings.SECONDS_A_TRY * tries / steps
        return Solution(balance.places), not evaluation.totals[VIOLATION]

    def _adapt_penalty_weight(self, valid: bool) -> None:
        """Keep the weight just high enough that the search keeps coming back to valid balances."""
        lowest, highest = settings.PENALTY_WEIGHTS
        factor = settings.PENALTY_FALL if valid else settings.PENALTY_RISE
        self._penalty_weight = min(max(self._penalty_weight * factor, lowest), highest)

    @property
    def _far_from_bound(self) -> bool:
        return self.incumbent.target > settings.FAR * self.incumbent.bound.cycle

    def _draw_temperatures(self) -> tuple[float, float]:
        """The first and the last temperature of a cooling."""
        if self.incumbent.solution is None:
            hot_chance = settings.HOT_CHANCE_WITHOUT_SOLUTION
        else:
            hot_chance = settings.HOT_CHANCE_WHEN_FAR if self._far_from_bound else settings.HOT_CHANCE_WHEN_NEAR
        if self._rules.active and self.rng.random() < hot_chance:
            return 10 ** self.rng.uniform(*settings.HOT_START_EXPONENTS), settings.HOT_END
        first = 10 ** self.rng.uniform(*settings.START_EXPONENTS)
        return first, first / 10 ** self.rng.uniform(*settings.COOLING_EXPONENTS)

    def _draw_target(self) -> int:
        """A cycle between the best and the bound. Far from the bound, a lower target guides the search better."""
        incumbent = self.incumbent
        if incumbent.solution is None:
            if incumbent.any_will_do:
                return incumbent.target
            return int(incumbent.bound.cycle * self.rng.choice(settings.FIRST_TARGETS))
        part = self.rng.choice(settings.GAP_PARTS_WHEN_FAR if self._far_from_bound else settings.GAP_PARTS_WHEN_NEAR)
        return incumbent.target - int(part * max(incumbent.target - incumbent.bound.cycle, 0))


def search_locally(annealer: Annealer) -> Steps:
    """Run ever longer coolings. Each starts from the incumbent if that has improved, and else mostly goes on."""
    incumbent, problem = annealer.incumbent, annealer.incumbent.problem
    tries = problem.size * (settings.TRIES_A_TASK_UNDER_RULES if problem.has_rules else settings.TRIES_A_TASK)
    solution = incumbent.draft or spread_over_places(problem)
    last_cycle = incumbent.ceiling + 1
    while True:
        if incumbent.solution and (incumbent.cycle < last_cycle or annealer.rng.random() < settings.RESTART_CHANCE):
            solution = incumbent.solution
        last_cycle = incumbent.cycle
        solution, _ = yield from annealer.cool(solution, int(tries), "local_search")
        tries = min(tries * settings.TRIES_GROWTH, settings.MOST_TRIES)
