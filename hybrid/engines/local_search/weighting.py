"""Local search with weights on the overloaded stations. It takes a valid balance, and keeps it valid."""

from collections.abc import Callable, Generator

import numpy as np

from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.problem_kernel import Graph, RuleArrays
from hybrid.engines.core.random_kernel import stream
from hybrid.engines.local_search import settings
from hybrid.engines.local_search import weighting_kernel as kernel
from hybrid.engines.local_search.evaluation_kernel import evaluate
from hybrid.engines.local_search.neighbourhood_kernel import working_balance
from hybrid.problem.solution import Solution
from hybrid.problem.vectors import Floats, zeros


class WeightedSearch:
    def __init__(self, incumbent: Incumbent, graph: Graph, rules: RuleArrays, rng: np.random.Generator) -> None:
        self._incumbent = incumbent
        self._graph = graph
        self._rules = rules
        self._rng = rng

    def improve(
        self, start: Solution, weights: Floats, target: Callable[[], int], patience: int, engine: str
    ) -> Generator[float, None, Solution]:
        """Search until `patience` rounds have not lowered the excess over the target, and return the least.

        Each new best cycle is offered, and `target` is then asked again. The stations' weights change in place.
        """
        incumbent, graph, rules = self._incumbent, self._graph, self._rules
        balance = working_balance(graph, start.places, stream(self._rng))
        evaluation = evaluate(graph, rules, balance)
        tallies = zeros(len(kernel.TALLIES))
        weighting = kernel.Weighting(weights, start.places.copy(), tallies, zeros(settings.LARGEST_EXCHANGE))
        mean_time = incumbent.problem.total / incumbent.problem.size
        temperature = mean_time * 10 ** self._rng.uniform(*settings.WEIGHTED_EXPONENTS)
        tries = settings.TRIES_A_STATION * graph.stations  # in a round
        count = max(1, min(settings.STEP_WEIGHTED_TRIES // tries, patience // 2))  # the rounds of a step
        aim = None
        fruitless = 0
        while fruitless < patience and not incumbent.closed:
            last_aim, aim = aim, target()
            if aim != last_aim:
                tallies[kernel.LEAST_EXCESS] = np.iinfo(np.int64).max
            least = tallies[kernel.LEAST_EXCESS]
            tallies[kernel.CANDIDATES] = 0
            rounds = kernel.Rounds(count, aim, incumbent.cycle, temperature)
            if rules.active:
                is_better = kernel.search_under_rules(graph, rules, balance, evaluation, weighting, rounds)
            else:
                is_better = kernel.search_plain(graph, balance, evaluation, weighting, rounds)
            if is_better:
                incumbent.offer(Solution(balance.places.copy()), engine)
            fruitless = 0 if tallies[kernel.LEAST_EXCESS] < least else fruitless + count
            scanning = settings.SECONDS_A_CANDIDATE * float(tallies[kernel.CANDIDATES])
            yield (
                settings.SECONDS_A_WEIGHTED_STEP
                + scanning
                + (0 if is_better else settings.SECONDS_A_TRY * count * tries)
            )
        return Solution(weighting.best)
