"""Gets the engines ready while the user picks a file, by using them on a toy line.

A process of its own compiles into the cache, so that the server stays quick and can be ended at any time.
"""

import gc
import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import hybrid

_HELPER = "import sys; sys.path.append(sys.argv[1]); import hybrid.app.warming as w; w.compile_all()"


@contextmanager
def warming_up() -> Iterator[None]:
    command = [sys.executable, "-P", "-c", _HELPER, str(Path(__file__).parents[2])]
    nothing = subprocess.DEVNULL
    helper = subprocess.Popen(command, stdin=nothing, stdout=nothing, stderr=nothing)
    threading.Thread(target=_load, args=(helper,), daemon=True).start()
    try:
        yield
    finally:
        helper.kill()
        helper.wait()


def compile_all() -> None:
    """Compile the engines.

    What most users need comes first. A search that the user starts meanwhile has the cores before this.
    """
    with suppress(AttributeError, OSError):
        os.nice(10)
    hybrid.simulate(_toy_line(), _solve_toy())
    _solve_toy(walk=1)
    _solve_toy(parallel=2)


def _load(helper: subprocess.Popen[bytes]) -> None:
    hybrid.solve(_toy_line(), 2, method="exact", workers=1)
    if helper.wait() == 0:
        _solve_toy()
    # The libraries have so many objects that a collection which visits them would hold up a drag.
    gc.collect()
    gc.freeze()


def _toy_line() -> hybrid.Line:
    return hybrid.Line.model_validate({"tasks": [{"id": time, "time": time} for time in (4, 5, 6, 9)]})


def _solve_toy(walk: int | None = None, parallel: int | None = None) -> hybrid.Result:
    return hybrid.solve(_toy_line(), operators=2, method="ga", workers=1, time_limit=0.1, walk=walk, parallel=parallel)
