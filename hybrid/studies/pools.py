"""Runs a batch's cases in local processes or on a Dask cluster. The line travels with each case."""

import math
import multiprocessing
import os
import platform
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib import import_module, metadata
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from hybrid.data.errors import InputError
from hybrid.data.lines.line import Line
from hybrid.data.log import describe
from hybrid.data.option_names import option
from hybrid.data.version import NEWEST_FORMAT, __version__
from hybrid.engines.core.run import cores
from hybrid.reading.choices import Choices
from hybrid.reading.formats.any_file import content_of, inspect_content
from hybrid.solving.effort import start_run
from hybrid.solving.pipeline import answer
from hybrid.solving.question import ask
from hybrid.studies.cases import Case, Record

_CONNECT_SECONDS, _WORKER_SECONDS = 4, 30
_MOST_PROCESSES_ON_WINDOWS = 61  # ProcessPoolExecutor refuses more


@cache
def versions() -> dict[str, str]:
    libraries = {name: metadata.version(name) for name in ("ortools", "numba", "numpy")}
    return {"hybrid": __version__, "python": platform.python_version(), **libraries}


def solve_case(line: Line, options: dict[str, Any]) -> dict[str, Any]:
    """Return the result as JSON. `solve` compiles before its clock starts, and CP-SAT is loaded before that too."""
    if options["method"] in ("auto", "hybrid", "exact"):
        import_module("hybrid.engines.cpsat.whole_line")
    try:
        result = answer(ask(line, options), start_run(options))
        return {**result.model_dump(mode="json"), "versions": versions()}
    except InputError as error:
        return failure(str(error))


def failure(message: str) -> dict[str, Any]:
    return {"status": "error", "error": message, "versions": versions()}


@dataclass(frozen=True)
class Pool:
    submit: Callable[[Line, dict[str, Any]], Future[dict[str, Any]]]
    slots: Callable[[], int]  # how many cases can run at once; raises InputError if the pool is lost


def process_count(wanted: int | None, workers: int) -> int:
    """Return how many local processes to start: those wanted, or as many as the cores allow."""
    most = _MOST_PROCESSES_ON_WINDOWS if sys.platform == "win32" else sys.maxsize
    if wanted is not None and wanted > most:
        raise InputError(f"Windows runs at most {most} processes in a pool; lower {option('processes')}")
    return wanted or min(max(1, cores() // workers), most)


@contextmanager
def local_pool(processes: int) -> Iterator[Pool]:
    """Provide a pool of local processes.

    Processes are spawned, as on Windows. They end when a pipe closes, so they also end if this one is killed.
    """
    context = multiprocessing.get_context("spawn")
    far_end, lifeline = context.Pipe(duplex=False)

    def started() -> ProcessPoolExecutor:
        return ProcessPoolExecutor(processes, context, initializer=_hold_lifeline, initargs=(far_end,))

    executor = started()

    def submit(line: Line, options: dict[str, Any]) -> Future[dict[str, Any]]:
        nonlocal executor
        try:
            return executor.submit(solve_case, line, options)
        except BrokenProcessPool:
            executor = started()
            return executor.submit(solve_case, line, options)

    try:
        yield Pool(submit, lambda: processes)
    finally:
        lifeline.close()
        executor.shutdown()
        far_end.close()


def _hold_lifeline(pipe: Connection) -> None:
    def wait_and_exit() -> None:
        with suppress(EOFError, OSError):
            pipe.recv()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait_and_exit, daemon=True).start()


@contextmanager
def cluster_pool(address: str) -> Iterator[Pool]:
    """Provide the pool of a Dask cluster. Dask runs the tasks of a lost worker again elsewhere."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError('a scheduler needs Dask; in the project\'s folder, run: pip install ".[cluster]"') from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"cannot reach a Dask scheduler at {address} ({error}); start one with `dask scheduler`, "
            "or check the address"
        ) from None

    with client:
        with suppress(TimeoutError):
            client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        watch = _ClusterWatch(client, address)
        watch.slots()
        executor = client.get_executor(pure=False)
        yield Pool(lambda line, options: executor.submit(_solve_on_cluster, line, options), watch.slots)


class _ClusterWatch:
    """A watch that ends a batch whose cluster can no longer give it the answers of this version of hybrid."""

    def __init__(self, client: Any, address: str) -> None:
        self._client = client
        self._address = address
        self._checked: set[str] = set()  # the addresses of workers
        self._last_seen = -math.inf  # when there last was a worker

    def slots(self) -> int:
        threads = self._threads_by_worker()
        if threads:
            self._last_seen = time.monotonic()
        elif time.monotonic() - self._last_seen > _WORKER_SECONDS:
            raise InputError(
                f"the scheduler at {self._address} has no workers; start some with `dask worker {self._address}`, "
                "and run the batch again to go on"
            )
        if newcomers := sorted(threads.keys() - self._checked):
            self._require_our_version(newcomers)
        return max(1, sum(threads.values()))

    def _threads_by_worker(self) -> dict[str, int]:
        with suppress(OSError):
            if self._client.status == "running":
                return dict(self._client.nthreads())
        raise InputError(f"lost the Dask scheduler at {self._address}; run the batch again to go on")

    def _require_our_version(self, workers: list[str]) -> None:
        for worker, reply in self._client.run(versions, workers=workers, on_error="return").items():
            if isinstance(reply, OSError):  # it has left in the meantime
                continue
            has = f"hybrid {reply['hybrid']}" if isinstance(reply, dict) else f"no working hybrid ({describe(reply)})"
            if has != f"hybrid {__version__}":
                raise InputError(
                    f"the worker at {worker} has {has}, but this is hybrid {__version__}; "
                    "install the same version on each machine, and start the workers again"
                )
            self._checked.add(worker)


def _solve_on_cluster(line: Line, options: dict[str, Any]) -> dict[str, Any]:
    """Solve a case on a Dask worker.

    Dask starts a task on each thread of a worker, so cases that want several cores take turns.
    """
    from distributed import get_worker

    threads = get_worker().state.nthreads
    workers = min(options["workers"], threads)
    with _turns(threads // workers):
        return solve_case(line, {**options, "workers": workers})


@cache
def _turns(at_once: int) -> threading.Semaphore:
    return threading.Semaphore(at_once)


def run_cases(cases: Iterator[Case], pool: Pool) -> Iterator[tuple[Case, Record] | None]:
    """Yield each case with its answer, and None each second without one. Only a few cases are in hand at a time."""
    read = lru_cache(maxsize=16)(_read)

    def submit(case: Case) -> Future[Record]:
        return pool.submit(read(case.path, case.options.get("precedence")), case.options)

    running: dict[Future[Record], Case] = {}
    suspects: list[Case] = []
    room = 2 * pool.slots()
    while True:
        while len(running) < room and (case := next(cases, None)):
            try:
                if case.error:
                    raise InputError(case.error)
                running[submit(case)] = case
            except InputError as error:
                yield case, failure(str(error))
        if not running:
            break
        done = wait(running, 1.0, FIRST_COMPLETED).done
        room = 2 * pool.slots()  # a worker that has just joined is checked before its answers are taken
        for future in done:
            if not future.cancelled() and isinstance(future.exception(), BrokenProcessPool):
                suspects.append(running.pop(future))
            else:
                yield running.pop(future), _answer(future, pool)
        if not done:
            yield None
    # A process died while it had these. Run one at a time, only the case that kills it fails.
    for case in suspects:
        yield case, _answer(submit(case), pool)


def _answer(future: Future[Record], pool: Pool) -> Record:
    try:
        return future.result()
    except Exception as error:
        pool.slots()  # raises if the whole pool is lost, which is no fault of this case
        return failure(f"the worker failed: {type(error).__name__}: {error}")


def record_of(case: Case, answer: Record) -> Record:
    known = {
        name: None if value is None else float(value) for name, value in (("lower", case.lower), ("upper", case.upper))
    }
    about: dict[str, Any] = {"key": case.key, "row": case.row, "file": case.file, "options": case.options, **known}
    return {"format_version": NEWEST_FORMAT, **about, **answer}


def _read(path: Path, precedence: Any) -> Line:
    return inspect_content(path, content_of(path), Choices(precedence=precedence)).line
