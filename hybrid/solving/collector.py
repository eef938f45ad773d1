"""Turns off Python's full garbage collections while a short solve of a long line runs."""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_LEAST_TASKS = 5_000  # from here on, each full collection takes a tenth of a second or more
_MOST_SECONDS = 3  # a longer search leaves enough garbage to need them
_NEVER = 10**9
_holder = threading.Lock()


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
