"""Solves a table of cases, and records each as it finishes."""

import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from concurrent.futures.process import BrokenProcessPool
from fractions import Fraction
from functools import lru_cache
from pathlib import Path
from typing import Any

from hybrid.api.options import Effort
from hybrid.data.errors import InputError, input_errors
from hybrid.data.line import Line
from hybrid.data.result import Interrupted, Method
from hybrid.data.studies import BatchSummary
from hybrid.data.version import FORMAT_VERSION
from hybrid.output.files import PathName, check_outputs
from hybrid.reading.formats.any_file import read
from hybrid.studies.cases import Case, Cases
from hybrid.studies.pools import Pool, cluster_pool, local_pool, process_count
from hybrid.studies.records import Record, Score, append, resume
from hybrid.studies.worker import failure

_TOLERANCE = 1e-9


def batch(
    cases: PathName,
    output: PathName,
    *,
    data: PathName | None = None,
    method: Method = "auto",
    time_limit: float = 10,
    work_limit: float | None = None,
    gap: float = 0,
    workers: int = 1,
    seed: int = 0,
    processes: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[BatchSummary], object] | None = None,
) -> BatchSummary:
    """Solve each case of the table that `output` does not have yet, on `workers` cores each.

    A case's own cells come before the options here. In a script, call this under
    `if __name__ == "__main__":`, as local processes are spawned.
    """
    with input_errors():
        effort = Effort(
            method=method, time_limit=time_limit, work_limit=work_limit, gap=gap, workers=workers, seed=seed
        )
    if processes is not None and (processes < 1 or scheduler):
        raise InputError("give 1 or more --processes, or a --scheduler, not both")
    check_outputs([output], (".jsonl",), [cases])
    table = Cases(Path(cases), None if data is None else Path(data), dict(effort))
    solved, tally = resume(Path(output)), _Tally(len(table), table.left_out)

    def unsolved() -> Iterator[Case]:
        for case in table:
            if case.key in solved:
                tally.add(case, solved[case.key], skipped=True)
            else:
                yield case

    try:
        with cluster_pool(scheduler) if scheduler else local_pool(process_count(processes, workers)) as pool:
            for finished in _run(unsolved(), pool):
                if finished:
                    case, answer = finished
                    append(Path(output), _record(case, answer))
                    tally.add(case, Score.of(answer))
                if progress:
                    progress(tally.summary())
    except KeyboardInterrupt:
        raise Interrupted(tally.summary()) from None
    return tally.summary()


def _run(cases: Iterator[Case], pool: Pool) -> Iterator[tuple[Case, Record] | None]:
    """Each case with its answer, and None each second without one. Only a few cases are in hand at a time."""
    line_in: Callable[[Path], Line] = lru_cache(maxsize=16)(read)
    running: dict[Future[Record], Case] = {}
    suspects: list[Case] = []
    while True:
        for case in cases if (room := 2 * pool.slots()) > len(running) else ():
            try:
                if case.error:
                    raise InputError(case.error)
                running[pool.submit(line_in(case.path), case.options)] = case
            except InputError as error:
                yield case, failure(str(error))
            if len(running) >= room:
                break
        if not running:
            break
        done = wait(running, 1.0, FIRST_COMPLETED).done
        for future in done:
            if not future.cancelled() and isinstance(future.exception(), BrokenProcessPool):
                suspects.append(running.pop(future))
            else:
                yield running.pop(future), _answer(future, pool)
        if not done:
            yield None
    for case in suspects:  # a process died with these in hand; alone, only the one that kills it fails
        yield case, _answer(pool.submit(line_in(case.path), case.options), pool)


def _answer(future: Future[Record], pool: Pool) -> Record:
    try:
        return future.result()
    except Exception as error:
        pool.slots()
        return failure(f"the worker failed: {type(error).__name__}: {error}")


def _record(case: Case, answer: Record) -> Record:
    known = {
        name: None if value is None else float(value) for name, value in (("lower", case.lower), ("upper", case.upper))
    }
    about: dict[str, Any] = {"key": case.key, "row": case.row, "file": case.file, "options": case.options, **known}
    return {"format_version": FORMAT_VERSION, **about, **answer}


class _Tally:
    def __init__(self, cases: int, left_out: list[str]) -> None:
        self._cases, self._left_out, self._start = cases, tuple(left_out), time.perf_counter()
        self._counts: Counter[str] = Counter()
        self._excesses: list[float] = [0.0, 0]

    def add(self, case: Case, score: Score, skipped: bool = False) -> None:
        def above(one: float | Fraction | None, two: float | Fraction | None) -> bool:
            return one is not None and two is not None and one > two * (1 + _TOLERANCE)

        compared = case.upper is not None and score.status != "error"
        self._counts.update(
            done=1,
            skipped=skipped,
            errors=score.status == "error",
            proven=score.status in ("optimal", "infeasible"),
            compared=compared,
            matched=compared and score.value is not None and not above(score.value, case.upper),
            beaten=above(case.upper, score.value),
            contradictions=above(case.lower, score.value)
            or above(score.bound, case.upper)
            or (compared and score.status == "infeasible"),
        )
        if case.upper and score.value is not None:
            self._excesses = [self._excesses[0] + score.value / case.upper - 1, self._excesses[1] + 1]

    def summary(self) -> BatchSummary:
        total, count = self._excesses
        seconds, mean = time.perf_counter() - self._start, total / count if count else None
        return BatchSummary.model_validate(
            {"cases": self._cases, "left_out": self._left_out, "mean_excess": mean, "seconds": seconds, **self._counts}
        )
