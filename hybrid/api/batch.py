"""Solves a table of cases, and records each as it finishes."""

from collections.abc import Callable, Iterator
from pathlib import Path

from hybrid.data.comparisons import BatchSummary
from hybrid.data.errors import InputError
from hybrid.data.result import Interrupted, Method
from hybrid.data.spelling import option
from hybrid.output.writing import PathName, check_outputs
from hybrid.solving.request import Call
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
    """Solve each case of a table, and record it as it finishes. A second call goes on where the first ended.

    A case's own cells come before the options here. Local processes are spawned, so a script has to make this call
    under `if __name__ == "__main__":`.

    Args:
        cases: The path of a table with the columns file, and stations or cycle.
        output: The path of a .jsonl file, which gets one line for each case.
        data: The folder of the cases' files. The default is that of the table.
        method: "auto" runs every engine, "hybrid" the published GA and then CP-SAT, "paper" only that GA, "exact" only
            CP-SAT, and "ga" all but CP-SAT.
        time_limit: Seconds of search for each case.
        work_limit: In place of the time limit, units of work of about a second each. With one worker, a run then
            repeats exactly.
        gap: Stop when the objective is within this fraction of its lower bound.
        workers: The number of threads for each case.
        seed: Seed for the random numbers.
        processes: How many cases run at a time. The default is as many as the cores allow.
        scheduler: The address of a Dask scheduler, to run the cases on its cluster.
        progress: Called with the BatchSummary so far, at least once a second.

    Returns:
        Counts over all cases, and how they compare with the table's known values.

    Raises:
        InputError: The table or an option is faulty. A faulty case is only recorded as an error.
        Interrupted: Ctrl-C was pressed. Its `result` is the best answer so far.

    Example:
        >>> summary = hybrid.batch("cases.csv", "runs.jsonl", data="models")
    """
    effort = Call(locals()).effort
    if processes is not None and (processes < 1 or scheduler):
        raise InputError(f"give {option('processes')} as 1 or more, or give {option('scheduler')}, not both")
    check_outputs([output], (".jsonl",), [cases])
    table = Cases(Path(cases), None if data is None else Path(data), dict(effort))
    solved = resume(Path(output))
    tally = Tally(len(table), table.left_out)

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
