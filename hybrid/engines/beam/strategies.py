"""Two engines built on the beam search: one hunts for shorter cycles, the other tries to rule them out."""

import math
from dataclasses import dataclass

import numpy as np

from hybrid.engines.beam.single_pass import BeamSearch, Plan
from hybrid.engines.core.incumbent import Board
from hybrid.engines.core.scheduler import Steps
from hybrid.problem.problem import Floats

_FIRST_EFFORT = 300  # nodes a station
_GROWTH = 1.15
_MOST_NODES = 1_500_000  # for one state, which cannot be interrupted


@dataclass(frozen=True)
class Recipe:
    """How to spend a pass. No one setting suits all lines, so they are drawn, and a winner is drawn again."""

    long_bonus: float  # for having placed long tasks
    small_penalty: bool  # the bonus is instead for having saved short ones
    depth: float  # the part of the effort's logarithm that goes to nodes a state; the rest goes to width
    price_weight: float
    urgency: float  # for tasks that many others wait for
    backwards: bool

    @classmethod
    def draw(cls, board: Board, rng: np.random.Generator) -> "Recipe":
        straight = board.problem.layout == "straight"
        return cls(
            long_bonus=10 ** rng.uniform(-3, 0),
            small_penalty=rng.random() < 0.4,
            depth=rng.uniform(0.4, 0.85),
            price_weight=rng.choice([0, 0, 0.3, 3]),
            urgency=rng.choice([0, 0.1, 1, 3]) if straight else 0.0,
            backwards=straight and not board.problem.rules.active and rng.random() < 0.5,
        )

    def merits(self, board: Board, cycle: int, rng: np.random.Generator) -> Floats:
        """A state's rank is the sum of these over its tasks: mainly the time placed, so the least idle wins."""
        problem, prices = board.problem, board.prices
        part = problem.time_array / max(cycle, 1)
        bonus = -0.3 * np.sqrt(part) if self.small_penalty else part**2
        if self.urgency:
            following = (problem.ancestry if self.backwards else problem.descent).work
            bonus += self.urgency * part * np.array(following) / max(problem.total, 1)
        merits: Floats = part + self.long_bonus * bonus * rng.uniform(0.97, 1.03, problem.size)
        if prices and prices.of_tasks.any():
            merits += self.price_weight * prices.of_tasks * part.sum() / prices.of_tasks.sum()
        return merits


def hunt(beam: BeamSearch, rng: np.random.Generator) -> Steps:
    """Probe the bound, then cycles between it and the best, with a little more effort after each failure."""
    board, effort = beam.board, float(_FIRST_EFFORT)
    winner, failures = Recipe(0.02, False, 0.85, 0.0, 0.0, False), 0
    missed = board.lowest_useful - 1  # the longest cycle that failed since the effort was last raised
    while True:
        recipe = winner if failures == 0 or rng.random() < 0.25 else Recipe.draw(board, rng)
        cycle = _next_cycle(board, missed)
        nodes = min(int(effort**recipe.depth), _MOST_NODES)
        width, merits = max(1, round(effort / nodes)), recipe.merits(board, cycle, rng)
        outcome = yield from beam.search(Plan(cycle, width, nodes, merits, 0.5, recipe.backwards), "beam")
        if outcome.found:
            winner, failures = recipe, 0
        elif cycle < board.target:
            missed = cycle
        else:
            failures += 1
            effort = min(effort * (_GROWTH + 4 / math.sqrt(effort)) ** 2, 1e9)
            reach = int(rng.geometric(0.5)) * (1 + (board.target - board.lowest_useful) // 6)
            missed = max(board.target - reach, board.lowest_useful - 1)


def _next_cycle(board: Board, missed: int) -> int:
    """The bound at first, then ever further above it, but never past halfway to the best."""
    lowest = board.lowest_useful
    if missed < lowest:
        return lowest
    gallop = missed + max(1, 3 * (missed - lowest), lowest // 2000)
    return min(gallop, (missed + board.cycle + 1) // 2, board.target)


def prove(beam: BeamSearch) -> Steps:
    """Run passes that cut nothing, wider each round. Such a pass settles its cycle, one way or the other."""
    board, width = beam.board, 500
    both_ways = board.problem.layout == "straight" and not board.problem.rules.active
    merits = board.problem.time_array.astype(np.float64)
    while width < 25 * beam.widest or not board.prices:
        deepest = 0
        too_wide = None  # more room means more states, so no longer cycle would fit this width either
        while too_wide is None or board.lowest_useful < too_wide:
            lowest = board.lowest_useful
            cycle = board.target if too_wide is None else min(lowest + (too_wide - lowest) // 3, board.target)
            for backwards in (False, True)[: 1 + both_ways]:
                plan = Plan(cycle, width, min(40 * width, _MOST_NODES), merits, 1.0, backwards, must_be_whole=True)
                outcome = yield from beam.search(plan, "exhaustive")
                deepest = max(deepest, outcome.levels * outcome.cut)
                if not outcome.cut:
                    break
            too_wide = cycle if outcome.cut else too_wide
        # States multiply with each station, so passes that overflow at the first few will hardly ever get through.
        board.promise["exhaustive"] = min(max(3 * deepest / board.problem.stations, 0.3), 1.0) ** 2
        width = min(6 * width, 25 * beam.widest)
