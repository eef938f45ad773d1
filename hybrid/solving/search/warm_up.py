"""Gets the engines ready with the clock stopped. Only the parts that a line needs are compiled."""

import gc
import logging
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path

from hybrid.data.log import LOG
from hybrid.engines.core.run import Run
from hybrid.engines.cpsat.settings import MODEL_HOLDS_FOR
from hybrid.problem.building import without_machines
from hybrid.problem.contraction import contraction_of
from hybrid.problem.problem import Problem
from hybrid.solving.effort import start_run
from hybrid.solving.search.portfolio import parts_for

_MOST_TASKS_WITHOUT_COMPILING = 30
_HELPER_SECONDS = 120  # that a helper may go on after this process has done its own part
_HELPER = "import sys; sys.path.append(sys.argv[1]); import hybrid.solving.search.first_uses as f; f.main()"
# What most users of the workbench need, in the order in which they do.
_USUAL_PARTS = ("beam_and_bounds", "local_search.plain", "tidying.ruled", "simulator", "local_search.ruled")
_LATER_PARTS = ("crew_beam", "local_search.staffed")

_lock = threading.Lock()
_ready: set[str] = set()


def warm_up_for(problem: Problem, run: Run) -> None:
    """Get ready what the run's method starts with on this problem."""
    problem = without_machines(problem)
    if (contraction := contraction_of(problem)) and contraction.is_exact:
        problem = contraction.problem
    warm_up(run, *(["cp_sat"] if may_do_without_compiling(problem, run) else parts_for(problem, run.method)))


def may_do_without_compiling(problem: Problem, run: Run, *parts: str) -> bool:
    """Return whether CP-SAT should try a small line first, as the other engines, or these parts, were never compiled.

    It never should under a work limit, where a run has to repeat exactly, whatever the cache holds.
    """
    if run.method != "auto" or run.clock.counts_work or problem.size > _MOST_TASKS_WITHOUT_COMPILING:
        return False
    missing = [part for part in parts or parts_for(problem, "auto") if part not in _ready]
    if not missing or not run.allows("cp_sat") or not problem.within(MODEL_HOLDS_FOR):
        return False
    with run.clock.paused(), run.faults.contained("compiling"):
        from hybrid.engines.core.compiler import is_marked

        return not all(map(is_marked, missing))
    return True


def warm_up(run: Run, *parts: str) -> None:
    """Get these parts ready. A part is "cp_sat", or one that `use_once` knows."""
    if _ready.issuperset(parts):
        return
    with run.clock.paused(), _lock, run.faults.contained("compiling"):
        if "cp_sat" in parts:
            import_module("hybrid.engines.cpsat.whole_line")
            _ready.add("cp_sat")
        if missing := [part for part in parts if part not in _ready]:
            LOG.info("loading or compiling %s", ", ".join(missing))
            with _without_findings():
                _compile(missing, run)


@contextmanager
def _without_findings() -> Iterator[None]:
    """Keep out of the log what this thread finds on the toy lines that it compiles with."""
    thread = threading.get_ident()

    def is_kept(record: logging.LogRecord) -> bool:
        return record.thread != thread or record.levelno > logging.INFO

    LOG.addFilter(is_kept)
    try:
        yield
    finally:
        LOG.removeFilter(is_kept)


def _compile(parts: list[str], run: Run) -> None:
    """Compile the parts. Numba takes one function at a time, so a second process takes the last part meanwhile."""
    from hybrid.engines.core.compiler import announcing, cache_folder, is_marked
    from hybrid.solving.search.first_uses import use_once

    *own, last = parts
    is_worth_sharing = run.workers > 1 and not is_marked(last) and not all(map(is_marked, own))
    with announcing(lambda: run.report("compiling")):
        with _helper([last] if is_worth_sharing and cache_folder() else []) as helper:
            for part in own:
                use_once(part)
                _ready.add(part)
            with suppress(subprocess.TimeoutExpired):
                if helper:
                    helper.wait(_HELPER_SECONDS)
        use_once(last)
        _ready.add(last)


@contextmanager
def warming_up_meanwhile() -> Iterator[None]:
    """Get the usual engines ready while the block runs, which stays quick and can be ended at any time."""

    def load(helper: subprocess.Popen[bytes] | None) -> None:
        run = start_run({"workers": 1})
        warm_up(run, "cp_sat")
        if helper and helper.wait() == 0:
            warm_up(run, *_USUAL_PARTS)
        # The libraries have so many objects that a collection which visits them would hold up a drag.
        gc.collect()
        gc.freeze()

    with _helper([*_USUAL_PARTS, *_LATER_PARTS]) as helper:
        threading.Thread(target=load, args=(helper,), daemon=True).start()
        yield


@contextmanager
def _helper(parts: list[str]) -> Iterator[subprocess.Popen[bytes] | None]:
    """Run a process that compiles the parts into the cache, until the block ends. If it fails, only time is lost."""
    process = None
    if parts and sys.executable and not getattr(sys, "frozen", False):
        command = [sys.executable, "-P", "-c", _HELPER, str(Path(__file__).parents[3]), *parts]
        nothing = subprocess.DEVNULL
        with suppress(OSError):
            process = subprocess.Popen(command, stdin=nothing, stdout=nothing, stderr=nothing)
    try:
        yield process
    finally:
        if process:
            process.kill()
            process.wait()
