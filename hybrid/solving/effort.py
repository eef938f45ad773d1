"""How a call searches, and for how long. This changes what is found, but never what is true of it."""

import gc
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from hybrid.data import limits
from hybrid.data.answers.result import Method
from hybrid.data.errors import input_errors
from hybrid.data.frozen import Frozen
from hybrid.data.limits import USUAL_SECONDS
from hybrid.engines.core.run import Clock, Listener, Run, cores

Seconds = Annotated[float, Field(gt=0, le=1e9)]
_MOST_WORKERS_BY_DEFAULT = 16
_LEAST_TASKS = 5_000  # from here on, each full collection takes a tenth of a second or more
_MOST_SECONDS = 3  # a longer search leaves enough garbage to need them
_NEVER = 10**9
_holder = threading.Lock()


class Effort(Frozen):
    method: Method = "auto"
    time_limit: Seconds | None = None
    work_limit: Seconds | None = None
    gap: Annotated[float, Field(ge=0, lt=1)] = 0
    workers: Annotated[int, Field(ge=1, le=limits.WORKERS)] | None = None
    seed: Annotated[int, Field(ge=0)] = 0

    def start(self, listener: Listener | None = None) -> Run:
        """Start the clock."""
        clock = Clock(counts_work=self.work_limit is not None)
        rng = np.random.default_rng(self.seed)
        workers = self.workers or min(cores(), _MOST_WORKERS_BY_DEFAULT)
        limit = self.work_limit or self.time_limit
        return Run(clock, limit or USUAL_SECONDS, rng, workers, self.method, self.gap, listener, stops_early=not limit)


def effort_in(keywords: Mapping[str, Any]) -> Effort:
    with input_errors():
        return Effort(**{name: keywords[name] for name in Effort.model_fields if keywords.get(name) is not None})


def start_run(keywords: Mapping[str, Any]) -> Run:
    return effort_in(keywords).start(keywords.get("progress"))


@contextmanager
def without_full_collections(tasks: int, seconds: float) -> Iterator[None]:
    """Collect only young objects. The setting is the process's, so only one call at a time changes it."""
    if tasks < _LEAST_TASKS or seconds > _MOST_SECONDS or not _holder.acquire(blocking=False):
        yield
        return
    young, middle, old = gc.get_threshold()
    gc.set_threshold(young, middle, _NEVER)
    try:
        yield
    finally:
        gc.set_threshold(young, middle, old)
        _holder.release()
