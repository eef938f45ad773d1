"""The commands that solve many cases."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

import hybrid
from hybrid.api.save import SWEEP_SUFFIXES
from hybrid.cli import flags
from hybrid.cli.line_file import LineFile, reads_a_line
from hybrid.cli.session import Session
from hybrid.data.line import Layout
from hybrid.output.console import say
from hybrid.output.terminal import show_sweep


@reads_a_line("demand")
def sweep(
    source: LineFile,
    stations: Annotated[
        str | None, Option(metavar="4-12", help="The numbers of stations: a range, or a list with commas.")
    ] = None,
    operators: Annotated[str | None, Option(metavar="4-12", help="The numbers of operators, in their place.")] = None,
    layout: Annotated[
        Literal["u", "straight", "both"], Option(help="The shape of the line; both compares the two.")
    ] = "u",
    available_time: flags.CapacityTime = None,
    variation: flags.Variation = None,
    buffer: Annotated[
        str | None, Option(metavar="0-3", help="Simulate these sizes of buffer, beside one more operator.")
    ] = None,
    output: flags.Outputs = None,
    as_json: flags.Json = False,
    parallel: flags.Parallel = None,
    absent: flags.Absent = None,
    walk: flags.Walk = None,
    walk_speed: flags.WalkSpeed = None,
    peak: flags.Peak = None,
    method: flags.Method = "auto",
    time_limit: Annotated[float, Option(metavar="SECONDS", help="The time limit for each case.")] = 10,
    work_limit: flags.WorkLimit = None,
    gap: flags.Gap = "0",
    workers: flags.Workers = None,
    seed: flags.Seed = 0,
    mixes: Annotated[list[str] | None, Option("--demand", metavar="A=3,B=2", help="A mix to try. Repeatable.")] = None,
) -> None:
    """Solve each number of stations or operators. Saves as .html, .xlsx, .csv or .json."""
    session = Session(as_json, output, SWEEP_SUFFIXES, source.paths)
    counts = flags.counts(stations, "--stations")
    headcounts = flags.counts(operators, "--operators")
    sizes = flags.buffer_sizes(buffer)
    lines = [session.inspect(replace(source, demand=mix), quietly=k > 0).line for k, mix in enumerate(mixes or [None])]
    layouts: list[Layout] = ["u", "straight"] if layout == "both" else [layout]
    found = session.search(
        lambda progress: hybrid.sweep(
            lines[0], counts, operators=headcounts, layouts=layouts, demands=[line.demand for line in lines],
            parallel=parallel, absent=absent, available_time=available_time, walk=walk, walk_speed=walk_speed,
            peak=peak, limits=source.limits, method=method, time_limit=time_limit, work_limit=work_limit,
            variation=flags.share(variation), buffer=sizes, gap=flags.fraction(gap), workers=workers, seed=seed,
            progress=progress,
        )
    )  # fmt: skip
    session.save(lines[0], found)
    session.finish(found, show_sweep, not any(point.stations for point in found.results))


def batch(
    cases: Annotated[Path, Argument(metavar="CASES", readable=False, help="A table with file, and stations or cycle.")],
    output: Annotated[
        Path,
        Option("--output", "-o", metavar="RUNS.jsonl", readable=False, help="Write a JSON line for each case here."),
    ],
    data: Annotated[
        Path | None, Option(metavar="FOLDER", help="The folder of the line files.  [default: beside the table]")
    ] = None,
    as_json: flags.Json = False,
    processes: Annotated[
        int | None, Option(metavar="N", help="How many cases run at a time.  [default: cores / workers]")
    ] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    method: flags.Method = "auto",
    time_limit: Annotated[float, Option(metavar="SECONDS", help="The time limit for each case.")] = 10,
    work_limit: flags.WorkLimit = None,
    gap: flags.Gap = "0",
    workers: Annotated[int, Option(metavar="N", help="The cores for each case.")] = 1,
    seed: flags.Seed = 0,
) -> None:
    """Solve a table of cases. Run it again to go on where it ended."""
    session = Session(as_json)
    summary = session.call(
        lambda progress: hybrid.batch(
            cases, output, data=data, processes=processes, scheduler=scheduler, method=method, time_limit=time_limit,
            work_limit=work_limit, gap=flags.fraction(gap), workers=workers, seed=seed, progress=progress,
        )
    )  # fmt: skip
    if summary.errors:
        say(session.err, f'warning: some cases failed; their lines in {output} say why, under "error".', "yellow")
    session.finish(summary, lambda console, answer: say(console, answer.summary()))
