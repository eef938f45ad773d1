"""Shares the time and the cores among engines, by what is paying."""

import threading
import time
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import dataclass

from hybrid.engines.core.run import Run

# An engine works in steps. After each it yields a count of its work, scaled to be about the seconds taken.
Steps = Generator[float, None, None]

_REPORT_SECONDS = 0.05


class Shared:
    """What engines that work on one question have in common."""

    def __init__(self) -> None:
        self.credit: dict[str, float] = {}  # each engine's part in the latest successes
        self.promise: dict[str, float] = {}  # from 0 to 1, where an engine can tell how hopeful its work is
        self.stoppers: set[Callable[[], object]] = set()  # end a step that would not end by itself
        self.lock = threading.Lock()

    def weight(self, engine: str) -> float:
        return self.promise.get(engine, 1.0) * (1 + 2 * self.credit.get(engine, 0.0))

    @property
    def closed(self) -> bool:
        """Whether nothing is left to do."""
        return False


@dataclass
class Engine:
    name: str
    steps: Steps
    share: float = 1.0
    due: float = 0.0  # the engine with the lowest goes next; a start above 0 lets the others go first
    busy: bool = False


def schedule(engines: Sequence[Engine], board: Shared, run: Run, report: Callable[[], None]) -> None:
    """Run the engines until the board closes, the time ends, or all have finished. One that raises is dropped."""
    waiting, lock, stop = list(engines), threading.Lock(), threading.Event()

    def work() -> None:
        while not board.closed and not stop.is_set():
            with lock:
                engine = min((e for e in waiting if not e.busy), key=lambda e: e.due, default=None)
                if engine is None:
                    return
                engine.busy = True
            before = time.perf_counter()
            worked = _step(engine, run)
            cost = (worked or 0.0) if run.clock.counts_work else time.perf_counter() - before
            with lock:
                run.clock.worked += cost
                engine.due += max(cost, (worked or 0.0) / 2) / (engine.share * board.weight(engine.name))
                engine.busy = False
                if worked is None:
                    waiting.remove(engine)
            if not run.left:
                return

    with ThreadPoolExecutor(run.workers, thread_name_prefix="hybrid") as pool:
        workers = [pool.submit(work) for _ in range(min(run.workers, len(engines)))]
        try:
            while not any(worker.done() and worker.exception() for worker in workers):
                if not wait(workers, _REPORT_SECONDS, FIRST_EXCEPTION).not_done or board.closed or not run.left:
                    break
                report()
        finally:
            # CP-SAT ignores a stop that comes before it has started, so the stop is repeated.
            while wait(workers, 0.002).not_done:
                stop.set()
                for stopper in list(board.stoppers):
                    stopper()
    for worker in workers:
        worker.result()
    for engine in engines:
        engine.steps.close()
    report()


def _step(engine: Engine, run: Run) -> float | None:
    """Run one step, and return its work. None means that the engine has finished or failed."""
    if run.allows(engine.name):
        with run.faults.contained(engine.name):
            return next(engine.steps, None)
    return None
