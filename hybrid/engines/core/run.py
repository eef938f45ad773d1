"""What one call has to work with: its clock, its cores, its random numbers, and its progress callback."""

import math
import os
import signal
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import numpy as np

from hybrid.data.answers.result import Activity, Method, Progress, StopSearch
from hybrid.data.log import Faults
from hybrid.data.questions.balance import Balance

Listener = Callable[[Progress], object]
Figures = Callable[[], tuple[float | None, float | None]]  # the best value so far, and its lower bound


def cores() -> int:
    """Return the cores that this process may use."""
    usable = getattr(os, "sched_getaffinity", None)
    return len(usable(0)) if usable else os.cpu_count() or 1


class Clock:
    """A clock of the seconds since the start or, with `counts_work`, of the work that the engines report."""

    def __init__(self, counts_work: bool = False) -> None:
        self.counts_work = counts_work
        self.interrupted = False
        self.worked = 0.0
        self._start = time.perf_counter()

    def real(self) -> float:
        return time.perf_counter() - self._start

    def now(self) -> float:
        return self.worked if self.counts_work else self.real()

    @contextmanager
    def paused(self) -> Iterator[None]:
        before = time.perf_counter()
        yield
        self._start += time.perf_counter() - before

    @contextmanager
    def catching_ctrl_c(self) -> Iterator[None]:
        """Let the first Ctrl-C only end the time, so that the best balance is not lost. A second one raises."""
        ours = threading.current_thread() is threading.main_thread()
        if not ours or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            yield
            return

        def stop(*_: object) -> None:
            self.interrupted = True
            signal.signal(signal.SIGINT, signal.default_int_handler)

        signal.signal(signal.SIGINT, stop)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)


class Stall:
    """A test of whether a search has stopped improving.

    It has if it has gained nothing for `patience` seconds, nor for `growth` times as long as it had run before. A gain
    narrows the gap between the best value and its bound by the `least` part of that value. Without a value it goes on.
    """

    def __init__(self, clock: Clock, figures: Figures, patience: float, least: float, growth: float = 1.0) -> None:
        self._clock, self._figures = clock, figures
        self._patience, self._least, self._growth = patience, least, growth
        self._start = self._last_gain = clock.now()
        self._gap = math.inf
        self._has_come = False

    def __call__(self) -> bool:
        now, (best, bound) = self._clock.now(), self._figures()
        if best is None or self._gap - (best - (bound or 0)) > self._least * best:
            self._gap, self._last_gain = math.inf if best is None else best - (bound or 0), now
        self._has_come |= now - self._last_gain > max(self._patience, self._growth * (self._last_gain - self._start))
        return self._has_come


@dataclass(frozen=True)
class Run:
    clock: Clock
    limit: float  # when the whole call ends
    rng: np.random.Generator
    workers: int = 1
    method: Method = "auto"
    gap: float = 0.0
    listener: Listener | None = None
    stops_early: bool = False  # no limit was given, so a search ends when it stops improving
    without: frozenset[str] = frozenset()  # engines, or parts of them, that a benchmark has switched off
    steps: Counter[str] = field(default_factory=Counter)  # how often each of those has had a turn
    faults: Faults = field(default_factory=Faults)
    history: list[Progress] = field(default_factory=list)
    near_misses: list[tuple[float, Balance]] | None = None  # if wanted: invalid balances, each with its distance
    deadline: float = math.inf  # when this part of the call ends
    gives_up: Callable[[], bool] | None = None  # ends it sooner
    begun: float = 0.0  # when the whole call, or this case of a sweep, began
    conflict_is_likely: bool = False  # the rules that are searched under are part of a conflict
    shown: tuple[Activity, float | None, float | None] | None = None  # reported in place of a part's own figures
    least_cycle: float = 0.0  # the machines' lower bound on the cycle, for a search that does not know them

    @property
    def left(self) -> float:
        """Return the seconds until this part of the call ends."""
        if self.clock.interrupted or (self.gives_up and self.gives_up()):
            return 0.0
        return max(0.0, min(self.deadline, self.limit) - self.clock.now())

    def allows(self, engine: str) -> bool:
        return engine not in self.without and engine not in self.faults

    def part(self, share: float = 1.0, most: float = math.inf) -> "Run":
        """Return the same run, ending after a share of what is left, or after `most` seconds."""
        return replace(self, deadline=self.clock.now() + min(share * self.left, most))

    def until(self, has_ended: Callable[[], bool]) -> "Run":
        """Return the same run, which also ends as soon as this holds."""
        earlier = self.gives_up
        return replace(self, gives_up=(lambda: has_ended() or earlier()) if earlier else has_ended)

    def while_it_pays(self, stage: Activity, patience: float, least: float, growth: float = 1.0) -> "Run":
        """Return the same run. If it `stops_early`, it ends when what is reported of this stage comes to a `Stall`."""
        first = len(self.history)

        def figures() -> tuple[float | None, float | None]:
            last = next((own for own in reversed(self.history[first:]) if own.stage == stage), None)
            return (last.best, last.lower_bound) if last else (None, None)

        return self.until(Stall(self.clock, figures, patience, least, growth)) if self.stops_early else self

    def showing(self, stage: Activity, best: float | None = None, bound: float | None = None) -> "Run":
        """Return the same run, but reporting these figures. This is for a search that only serves a larger question."""
        return self if self.shown else replace(self, shown=(stage, best, bound))

    def report(self, stage: Activity, best: float | None = None, bound: float | None = None) -> None:
        """Tell the listener. Only the thread that made the call does this."""
        stage, best, bound = self.shown or (stage, best, bound)
        if stage == "cycle_time":
            best, bound = (None if cycle is None else max(cycle, self.least_cycle) for cycle in (best, bound))
        left = None if self.clock.counts_work else max(0.0, self.limit - self.clock.now())
        moment = Progress(stage=stage, seconds=self.clock.real(), seconds_left=left, best=best, lower_bound=bound)
        last = self.history[-1] if self.history else None
        if best is not None and (not last or (last.stage, last.best, last.lower_bound) != (stage, best, bound)):
            self.history.append(moment)
        if self.listener:
            with self.faults.callers_code():
                try:
                    self.listener(moment)
                except StopSearch:
                    self.clock.interrupted = True
