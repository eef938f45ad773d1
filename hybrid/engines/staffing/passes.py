"""The passes of the beam search on a staffed line, and the prices by which they rank and prune states."""

from dataclasses import dataclass

import numpy as np

from hybrid.engines.beam.passes import Attempt, Passing, PassOutcome
from hybrid.engines.core.bound import Bound
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.staffing import settings
from hybrid.engines.staffing.beam import CrewBeam, CrewPass
from hybrid.engines.staffing.load_kernel import NOBODY, Prices
from hybrid.problem.forms import CANNOT
from hybrid.problem.places import Floats


@dataclass(frozen=True)
class Pricing:
    """A task's price is its time, times its operator's weight, plus a part of its price in the packing LP."""

    weight_exponent: float = 1.0  # on the weights that gave the bound; at 0 all operators count alike
    dual_weight: float = 0.0
    caution: float = 0.0
    bonus_weight: float = 0.0  # on placing long tasks early
    noise: float = 0.0

    @classmethod
    def draw(cls, has_team: bool, rng: np.random.Generator) -> "Pricing":
        if not has_team:
            return cls(
                dual_weight=rng.choice(settings.DUAL_WEIGHTS),
                bonus_weight=10 ** rng.uniform(*settings.BONUS_EXPONENTS),
                noise=settings.WEIGHT_NOISE,
            )
        exponent = rng.choice(settings.WEIGHT_EXPONENTS)
        return cls(exponent, caution=rng.uniform(*settings.CAUTIONS), noise=settings.WEIGHT_NOISE)

    def prices(self, incumbent: Incumbent, cycle: int, rng: np.random.Generator) -> Prices:
        problem, carryover = incumbent.problem, incumbent.carryover
        times = problem.operator_times
        worth: Floats = rng.lognormal(0, self.noise, len(times))
        if carryover.operator_weights is not None:
            worth *= (carryover.operator_weights / carryover.operator_weights.mean()) ** self.weight_exponent
        of_task = worth[:, None] * times / max(cycle, 1)
        if (duals := incumbent.duals) and (most := duals.most_in_a_load(cycle)):
            of_task += self.dual_weight * duals.prices / most
            worth += self.dual_weight
        is_possible = (times != CANNOT) & (times <= problem.parallel * cycle)
        ranked = np.where(is_possible, of_task, np.inf)
        cheapest = np.argsort(ranked, axis=0, kind="stable")
        lowest, second = np.sort(np.vstack([ranked, np.full(problem.size, np.inf)]), axis=0)[:2]
        # An operator first tries the tasks that would cost the others most for each unit of their own price.
        others = np.minimum(np.where(ranked == lowest, second, lowest), worth.sum())
        advantage = others / (of_task + 1e-12) if len(times) > 1 else of_task
        part_of_cycle = problem.time_array / max(cycle, 1)
        return Prices(
            of_task=of_task,
            worth=worth,
            cheapest=np.ascontiguousarray(np.where(np.take_along_axis(is_possible, cheapest, 0), cheapest, NOBODY).T),
            worthiest=np.argsort(-worth, kind="stable"),
            preferred=np.argsort(-advantage, axis=1, kind="stable"),
            unaffordable=float(
                4 * (worth.max() * problem.headcount + np.where(is_possible, of_task, 0).max(axis=0).sum())
            ),
            caution=float(self.caution),
            bonus=self.bonus_weight * part_of_cycle**2 * rng.lognormal(0, self.noise, problem.size),
        )


class CrewPasses:
    first_effort = settings.FIRST_EFFORT
    last_width = settings.LAST_WIDTH

    def __init__(self, beam: CrewBeam, rng: np.random.Generator) -> None:
        self.incumbent = beam.incumbent
        self.directions: tuple[bool, ...] = (False, True) if beam.reversible else (False,)
        self._beam = beam
        self._rng = rng

    def draw(self, effort: float, rng: np.random.Generator) -> Attempt:
        """Return an attempt with a random strategy, as no one strategy suits all lines."""
        pricing = Pricing.draw(self._beam.problem.rules.team is not None, rng)
        node_exponent = rng.uniform(*settings.NODE_EXPONENTS)
        backwards = self._beam.reversible and rng.random() < 0.5

        def attempt(cycle: int, effort: float) -> Passing:
            nodes, prices = int(effort**node_exponent), pricing.prices(self.incumbent, cycle, rng)
            return self._search(CrewPass(cycle, max(1, round(effort / nodes)), nodes, prices, backwards), "beam")

        return attempt

    def settle(self, cycle: int, width: int, nodes: int, backwards: bool) -> Passing:
        prices = Pricing().prices(self.incumbent, cycle, self._rng)
        return self._search(CrewPass(cycle, width, nodes, prices, backwards, exhaustive=True), "exhaustive")

    def _search(self, pass_: CrewPass, engine: str) -> Passing:
        incumbent = self.incumbent
        solution, is_proof, reach = yield from self._beam.search(pass_)
        if solution:
            incumbent.offer(solution, engine)
        elif is_proof:
            incumbent.prove(Bound(incumbent.problem.next_load(pass_.cycle + 1), "search"), engine)
        return PassOutcome(bool(solution), incumbent.lowest_useful <= pass_.cycle <= incumbent.target, reach)
