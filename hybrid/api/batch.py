"""Solves a table of cases, and records each as it finishes."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Unpack

from hybrid.api.keywords import MethodKeywords, with_keywords
from hybrid.data.answers.result import Interrupted
from hybrid.data.answers.studies import BatchSummary
from hybrid.data.errors import InputError
from hybrid.data.limits import USUAL_SECONDS
from hybrid.data.option_names import option
from hybrid.output.writing import PathName, check_outputs
from hybrid.solving.effort import effort_in
from hybrid.studies.cases import Case, Cases, Score, Tally, append, resume
from hybrid.studies.pools import cluster_pool, local_pool, process_count, record_of, run_cases


@with_keywords
def batch(
    cases: PathName,
    output: PathName,
    *,
    data: PathName | None = None,
    workers: int = 1,
    processes: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[BatchSummary], object] | None = None,
    **keywords: Unpack[MethodKeywords],
) -> BatchSummary:
    """Solve each case of a table, and record it as it finishes. A second call goes on where the first ended.

    A case's own cells come before the options here. Local processes are spawned, so a script has to make this call
    under `if __name__ == "__main__":`.

    Args:
        cases: The path of a table with the columns file, and stations or cycle.
        output: The path of a .jsonl file, which gets one line for each case.
        data: The folder of the cases' files; by default that of the table.
        workers: The number of threads for each case.
        processes: How many cases run at a time; by default as many as the cores allow.
        scheduler: The address of a Dask scheduler, to run the cases on its cluster.
        progress: Called with the BatchSummary so far, at least once a second.
        time_limit: Seconds of search for each case; by default 10.

    Returns:
        Counts over all cases, and how they compare with the table's known values.

    Raises:
        InputError: The table or an option is faulty. A faulty case is only recorded as an error.
        Interrupted: Ctrl-C was pressed. Its `result` is the best answer so far.

    Example:
        >>> summary = hybrid.batch("cases.csv", "runs.jsonl", data="models")
    """
    effort = effort_in({**keywords, "workers": workers, "time_limit": keywords.get("time_limit", USUAL_SECONDS)})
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
