"""Shares the time and the cores among engines, and gives those that anneal their temperatures."""

import threading
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hybrid.engines.core.run import Clock, Run

# An engine works in steps. After each it yields a count of its work, scaled to be about the seconds taken.
Steps = Generator[float, None, None]

_REPORT_SECONDS = 0.05
_STOP_SECONDS = 0.002  # between two requests to stop
_CREDIT_KEPT = 0.7  # at each success, this part of every engine's credit stays
_CREDIT_EARNED = 0.3  # and the engine that succeeded gains this much
_CREDIT_BONUS = 2  # an engine with all the credit gets this many shares more


class SharedState:
    """What the engines that work on one question have in common."""

    def __init__(self) -> None:
        self.promise: dict[str, float] = {}  # by engine, from 0 to 1, if it can tell how likely it is to succeed
        self.stoppers: set[Callable[[], object]] = set()  # each ends a step that would not end by itself
        self.lock = threading.RLock()
        self.has_ended = False  # the engines have been stopped
        self._credit: dict[str, float] = {}  # by engine, its part in the latest successes

    def reward(self, engine: str) -> None:
        self._credit = {name: _CREDIT_KEPT * credit for name, credit in self._credit.items()}
        self._credit[engine] = self._credit.get(engine, 0.0) + _CREDIT_EARNED

    def weight(self, engine: str) -> float:
        """Return the factor on the engine's share of the time."""
        return self.promise.get(engine, 1.0) * (1 + _CREDIT_BONUS * self._credit.get(engine, 0.0))

    @property
    def closed(self) -> bool:
        """Return whether nothing is left to do."""
        return False


@dataclass
class Engine:
    name: str
    steps: Steps
    share: float = 1.0
    due: float = 0.0  # its seconds so far, divided by its share; the engine with the lowest goes next
    busy: bool = False


def on_each_core(
    name: str, start: Callable[[np.random.Generator], Steps], run: Run, share: float = 1.0, delay: float = 0.0
) -> list[Engine]:
    """Return a copy of the engine for each core, with random numbers of its own. Together they have the share."""
    return [Engine(name, start(rng), share / run.workers, delay) for rng in run.rng.spawn(run.workers)]


def schedule(engines: Sequence[Engine], state: SharedState, run: Run, report: Callable[[], None]) -> None:
    """Run the engines until the state is closed, the time ends, or all have finished. One that raises is dropped."""
    waiting = list(engines)
    state.has_ended = False
    lock = threading.Lock()
    stop = threading.Event()

    def work() -> None:
        while not state.closed and not stop.is_set():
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
                engine.due += max(cost, (worked or 0.0) / 2) / (engine.share * state.weight(engine.name))
                engine.busy = False
                if worked is None:
                    waiting.remove(engine)
            if not run.left:
                return

    with ThreadPoolExecutor(run.workers, thread_name_prefix="hybrid") as pool:
        workers = [pool.submit(work) for _ in range(min(run.workers, len(engines)))]
        try:
            while not any(worker.done() and worker.exception() for worker in workers):
                if not wait(workers, _REPORT_SECONDS, FIRST_EXCEPTION).not_done or state.closed or not run.left:
                    break
                report()
        finally:
            # CP-SAT ignores a stop that comes before it has started, so the stop is repeated.
            while wait(workers, _STOP_SECONDS).not_done:
                stop.set()
                for stopper in list(state.stoppers):
                    stopper()
    state.has_ended = True
    for worker in workers:
        worker.result()
    for engine in engines:
        engine.steps.close()
    report()


def _step(engine: Engine, run: Run) -> float | None:
    """Run one step, and return its work. None means that the engine has finished or failed."""
    if run.allows(engine.name):
        run.steps[engine.name] += 1
        with run.faults.contained(engine.name):
            return next(engine.steps, None)
    return None


class Cooling(NamedTuple):
    """A geometric fall. With a `lingering` above 1, it stays longer near the first temperature."""

    first: float
    ratio: float  # of the first temperature to the last
    lingering: float = 1.0

    def at(self, progress: float) -> float:
        return float(self.first / self.ratio ** (min(progress, 1) ** self.lingering))

    def in_steps(self, steps: int) -> list[float]:
        return [self.at(step / max(steps - 1, 1)) for step in range(steps)]

    def for_seconds(self, seconds: float, clock: Clock) -> Iterator[float]:
        """Yield the temperature of the moment, until the time is over."""
        begun = clock.now()
        while (progress := (clock.now() - begun) / seconds) < 1:
            yield self.at(progress)
