"""Local search: cools a balance, and posts each record on the way."""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from hybrid.engines.board import Board
from hybrid.engines.kernels.annealing import Climate, anneal
from hybrid.engines.kernels.arrays import Floor, graph_of
from hybrid.engines.kernels.chance import stream
from hybrid.engines.kernels.ledger import BROKEN, ledger_for
from hybrid.engines.kernels.moves import walker_at
from hybrid.engines.route import cut_route
from hybrid.engines.scheduler import Steps
from hybrid.problem.problem import Ints

STEP_TRIES = 100_000
SECONDS_A_TRY = 1e-7


@dataclass(frozen=True)
class Cooled:
    places: Ints
    excess: float  # the load above the board's target; infinite if a rule is broken


class Annealer:
    def __init__(self, board: Board, floor: Floor, rng: np.random.Generator) -> None:
        self.board, self.floor, self.rng = board, floor, rng
        self.graph = graph_of(board.problem)
        self.task_time = max(1.0, board.problem.total / board.problem.size)
        self._strictness = 0.5 * self.task_time

    def cool(self, places: Ints, tries: int, engine: str) -> Generator[float, None, Cooled]:
        """Anneal from `places`, which must keep precedence but may break any rule."""
        board, graph, floor = self.board, self.graph, self.floor
        walker = walker_at(graph, places, stream(self.rng))
        ledger, best = ledger_for(graph, floor, walker), places.copy()
        steps, ambition = max(6, tries // STEP_TRIES), self.rng.choice([0.0, 0.0, 0.3, 0.8])
        hot = self.task_time * 10 ** self.rng.uniform(-2.3, -0.7 if floor.active else -1.3)
        for heat in np.geomspace(hot, hot / 10 ** self.rng.uniform(1, 2), steps):
            record = board.cycle
            climate = Climate(self._aim(ambition), record, float(heat), self._strictness)
            if anneal(graph, floor, walker, ledger, climate, tries // steps, best) < record:
                board.offer(best, engine)
            # Rules are held just firmly enough that the walk keeps coming back to valid balances.
            firmer = self._strictness * (1.2 if ledger.totals[BROKEN] else 0.85)
            self._strictness = min(max(firmer, 0.02 * self.task_time), 20 * self.task_time)
            yield SECONDS_A_TRY * tries / steps
        excess = np.maximum(ledger.loads - board.target, 0).sum()
        return Cooled(walker.places, np.inf if ledger.totals[BROKEN] else float(excess))

    def _aim(self, ambition: float) -> int:
        """Just under the best, or some way towards the bound: far from it, that gives the better slope."""
        board = self.board
        gap = board.target - board.lowest_useful
        if gap > 0.05 * board.lowest_useful:
            return board.lowest_useful + min(int(0.5 * gap), int(0.1 * board.lowest_useful))
        return board.target - int(ambition * max(gap, 0))


def local_search(annealer: Annealer) -> Steps:
    """Anneal the best balance in ever longer rounds, going on from the last round while that is level."""
    board, rng = annealer.board, annealer.rng
    tries, last, cycle = 300.0 * board.problem.size, None, board.cycle
    while True:
        if last is None or (board.places is not None and (board.cycle < cycle or rng.random() < 0.3)):
            last = next(p for p in (board.places, board.draft, cut_route(board.problem)) if p is not None)
        cycle = board.cycle
        last = (yield from annealer.cool(last, int(tries), "local_search")).places
        if board.found_by == "local_search" and board.cycle < cycle:
            cycle = board.cycle
        tries = min(tries * 1.3, 3e7)
