"""Local search: cools a balance, and posts each record on the way."""

from collections.abc import Generator

import numpy as np

from hybrid.engines.core.greedy import spread_route
from hybrid.engines.core.incumbent import Board
from hybrid.engines.core.problem_kernel import Floor, graph_of
from hybrid.engines.core.random_kernel import stream
from hybrid.engines.core.scheduler import Steps
from hybrid.engines.local_search.annealing_kernel import Climate, anneal
from hybrid.engines.local_search.evaluation_kernel import BROKEN, ledger_for
from hybrid.engines.local_search.neighbourhood_kernel import walker_at
from hybrid.problem.problem import Ints

STEP_TRIES = 100_000
SECONDS_A_TRY = 1e-7


class Annealer:
    def __init__(self, board: Board, floor: Floor, rng: np.random.Generator) -> None:
        self.board, self.floor, self.rng = board, floor, rng
        self.graph = graph_of(board.problem)
        self._task_time = max(1.0, board.problem.total / board.problem.size)
        self._strictness = 8.0  # a breach of a rule costs this many mean task times

    def cool(self, places: Ints, tries: int, engine: str) -> Generator[float, None, tuple[Ints, bool]]:
        """Anneal from `places`, which may break any rule but precedence. Returns where it ended, and if validly."""
        board, graph, floor = self.board, self.graph, self.floor
        walker = walker_at(graph, places, stream(self.rng))
        ledger, best = ledger_for(graph, floor, walker), places.copy()
        steps, aim = max(6, tries // STEP_TRIES), self._aim()
        for heat in self._task_time * np.geomspace(*self._heats(), steps):
            record = board.cycle
            climate = Climate(min(aim, record - 1), record, float(heat), self._strictness * self._task_time)
            if anneal(graph, floor, walker, ledger, climate, tries // steps, best) < record:
                board.offer(best, engine)
            # Rules are held just firmly enough that the walk keeps coming back to valid balances.
            self._strictness = min(max(self._strictness * (1.2 if ledger.totals[BROKEN] else 0.85), 0.02), 12.0)
            yield SECONDS_A_TRY * tries / steps
        return walker.places, not ledger.totals[BROKEN]

    @property
    def _far(self) -> bool:
        return self.board.places is None or self.board.target > 1.03 * self.board.bound.cycle

    def _heats(self) -> tuple[float, float]:
        """In mean task times. Under rules, tasks have to get past each other, which takes far more heat."""
        if self.floor.active and self.rng.random() < (0.9 if self.board.places is None else 0.5 if self._far else 0.2):
            return 10 ** self.rng.uniform(-0.5, 0.3), 0.01
        hot = 10 ** self.rng.uniform(-2.3, -1.3)
        return hot, hot / 10 ** self.rng.uniform(1, 2)

    def _aim(self) -> int:
        """Just under the best, or some way towards the bound: far from it, that gives the better slope."""
        board = self.board
        if board.places is None:
            return board.target if board.any_will_do else int(board.bound.cycle * self.rng.choice([1.01, 1.01, 1.2]))
        ambition = self.rng.choice([0.1, 0.5, 0.9, 0.9] if self._far else [0.0, 0.0, 0.3, 0.8])
        return board.target - int(ambition * max(board.target - board.bound.cycle, 0))


def local_search(annealer: Annealer) -> Steps:
    """Anneal in ever longer rounds: from the best balance if that is new, else mostly on from the last round."""
    board, problem = annealer.board, annealer.board.problem
    tries, cycle = (1500.0 if problem.rules.active else 300.0) * problem.size, board.ceiling + 1
    places = board.draft if board.draft is not None else spread_route(problem)
    while True:
        if board.places is not None and (board.cycle < cycle or annealer.rng.random() < 0.3):
            places = board.places
        cycle = board.cycle
        places, _ = yield from annealer.cool(places, int(tries), "local_search")
        tries = min(tries * 1.3, 3e7)
