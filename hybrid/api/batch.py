"""Solves a table of cases, and records each as it finishes."""

from collections.abc import Callable, Iterator
from pathlib import Path

from hybrid.data.comparisons import BatchSummary
from hybrid.data.errors import InputError, input_errors
from hybrid.data.result import Interrupted, Method
from hybrid.data.spelling import option
from hybrid.output.writing import PathName, check_outputs
from hybrid.solving.request import Effort
from hybrid.studies.cases import Case, Cases
from hybrid.studies.dispatch import record_of, run_cases
from hybrid.studies.pools import cluster_pool, local_pool, process_count
from hybrid.studies.records import Score, append, resume
from hybrid.studies.tally import Tally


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
        raise InputError(f"give {option('processes')} as 1 or more, or give {option('scheduler')}, not both")
    check_outputs([output], (".jsonl",), [cases])
    table = Cases(Path(cases), None if data is None else Path(data), dict(effort))
    solved, tally = resume(Path(output)), Tally(len(table), table.left_out)

    def unsolved() -> Iterator[Case]:
        for case in table:
            if case.key in solved:
                tally.add(case, solved[case.key], skipped=True)
            else:
                yield case

    try:
        with cluster_pool(scheduler) if scheduler else local_pool(process_count(processes, workers)) as pool:
            for finished in run_cases(unsolved(), pool):
                if finished:
                    case, answer = finished
                    append(Path(output), record_of(case, answer))
                    tally.add(case, Score.of(answer))
                if progress:
                    progress(tally.summary())
    except KeyboardInterrupt:
        raise Interrupted(tally.summary()) from None
    return tally.summary()
