"""Local search with weights on the overloaded stations. It takes a valid balance, and keeps it valid."""

from collections.abc import Callable, Generator

import numpy as np

from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.local_search import settings
from hybrid.engines.local_search import weighting_kernel as kernel
from hybrid.engines.local_search.evaluation_kernel import working_line
from hybrid.problem.places import Floats, Solution, zeros


def improve_with_weights(
    incumbent: Incumbent, start: Solution, weights: Floats, target: Callable[[], int], patience: int,
    rng: np.random.Generator,
) -> Generator[float, None, Solution]:  # fmt: skip
    """Search until `patience` rounds have not lowered the excess over the target, and return the least.

    Each new best cycle is offered, and `target` is then asked again. The stations' weights change in place. If a
    later search takes it up, it ends at once, as its number of stations is no longer the one in question.
    """
    problem = incumbent.problem
    line = working_line(incumbent.arrays, start, rng)
    tallies = zeros(len(kernel.TALLIES))
    weighting = kernel.Weighting(weights, start.places.copy(), tallies, zeros(settings.LARGEST_EXCHANGE))
    temperature = problem.total / problem.size * 10 ** rng.uniform(*settings.WEIGHTED_EXPONENTS)
    tries = settings.TRIES_A_STATION * problem.stations  # in a round
    count = max(1, min(settings.STEP_WEIGHTED_TRIES // tries, patience // 2))  # the rounds of a step
    aim = None
    fruitless = 0
    while fruitless < patience and not incumbent.closed and not incumbent.has_ended:
        last_aim, aim = aim, target()
        if aim != last_aim:
            tallies[kernel.LEAST_EXCESS] = np.iinfo(np.int64).max
        least = tallies[kernel.LEAST_EXCESS]
        tallies[kernel.CANDIDATES] = 0
        work = settings.SECONDS_A_WEIGHTED_STEP
        rounds = kernel.Rounds(count, aim, incumbent.cycle, temperature)
        if kernel.search(line.graph, line.rules, line.balance, line.evaluation, weighting, rounds):
            incumbent.offer(line.solution(), "ga")
        else:
            work += settings.SECONDS_A_TRY * count * tries
        fruitless = 0 if tallies[kernel.LEAST_EXCESS] < least else fruitless + count
        yield work + settings.SECONDS_A_CANDIDATE * float(tallies[kernel.CANDIDATES])
    return Solution(weighting.best)
