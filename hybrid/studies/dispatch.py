"""Hands a batch's cases to a pool, and collects their answers."""

from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from concurrent.futures.process import BrokenProcessPool
from functools import lru_cache
from pathlib import Path
from typing import Any

from hybrid.data.errors import InputError
from hybrid.data.line import Line
from hybrid.data.version import NEWEST_FORMAT
from hybrid.reading.choices import Choices
from hybrid.reading.formats.any_file import content_of, inspect_content
from hybrid.studies.cases import Case
from hybrid.studies.pools import Pool
from hybrid.studies.records import Record
from hybrid.studies.worker import failure


def run_cases(cases: Iterator[Case], pool: Pool) -> Iterator[tuple[Case, Record] | None]:
    """Yield each case with its answer, and None each second without one. Only a few cases are in hand at a time."""
    line_in: Callable[[Path], Line] = lru_cache(maxsize=16)(_read)
    running: dict[Future[Record], Case] = {}
    suspects: list[Case] = []
    room = 2 * pool.slots()
    while True:
        while len(running) < room and (case := next(cases, None)):
            try:
                if case.error:
                    raise InputError(case.error)
                running[pool.submit(line_in(case.path), case.options)] = case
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
        yield case, _answer(pool.submit(line_in(case.path), case.options), pool)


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


def _read(path: Path) -> Line:
    return inspect_content(path, content_of(path), Choices()).line
