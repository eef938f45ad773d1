"""The commands that work on one balance."""

from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Option

import hybrid
from hybrid.api.save import RESULT_SUFFIXES, SIMULATION_SUFFIXES
from hybrid.cli import flags
from hybrid.cli.line_file import LineFile, reads_a_line
from hybrid.cli.session import Session
from hybrid.output.terminal import show_certificate, show_launch, show_result, show_simulation


@reads_a_line()
def solve(
    source: LineFile,
    stations: flags.Stations = None,
    operators: flags.Operators = None,
    cycle_time: flags.CycleTime = None,
    available_time: Annotated[
        str | None, Option(metavar="T", help="The time to build the demand in; gives the takt time.")
    ] = None,
    layout: Annotated[Literal["u", "straight"] | None, Option(help="The shape of the line.  [default: u]")] = None,
    output: flags.Outputs = None,
    as_json: flags.Json = False,
    start: Annotated[
        Path | None, Option(metavar="BALANCE", readable=False, help="The present balance, to rebalance from.")
    ] = None,
    keep_conditions: Annotated[
        bool,
        Option("--keep-conditions", help="Keep all that the start was solved under, unless other flags are given."),
    ] = False,
    max_moves: flags.MaxMoves = None,
    parallel: flags.Parallel = None,
    absent: flags.Absent = None,
    walk: flags.Walk = None,
    walk_speed: flags.WalkSpeed = None,
    peak: flags.Peak = None,
    smooth: Annotated[bool, Option("--smooth", help="Then even out the loads, within the same cycle.")] = False,
    sequence: Annotated[
        bool, Option("--sequence", help="Search balance and launch order for the lowest pace.")
    ] = False,
    units: flags.Units = None,
    variation: flags.Variation = None,
    buffer: flags.Buffer = None,
    method: flags.Method = "auto",
    time_limit: flags.TimeLimit = 10,
    work_limit: flags.WorkLimit = None,
    gap: flags.Gap = "0",
    workers: flags.Workers = None,
    seed: flags.Seed = 0,
) -> None:
    """Balance a line. Saves as .html, .xlsx, .csv, .svg or .json.

    \b
    The shortest cycle on 8 stations, as a page to print:
      hybrid solve line.xlsx --stations 8 --output plan.html
    The fewest stations for a takt time of 60:
      hybrid solve line.xlsx --cycle-time 60
    Today's plan, improved by moving at most 5 tasks:
      hybrid solve line.xlsx --start today.json --max-moves 5
    """
    session = Session(as_json, output, RESULT_SUFFIXES, [*source.paths, start])
    line, plan = session.reopen(source, start) if start and keep_conditions else (session.inspect(source).line, start)
    shape: dict[str, Any] = {"layout": layout} if layout else {}
    result = session.search(
        lambda progress: hybrid.solve(
            line, stations, operators=operators, cycle_time=cycle_time, available_time=available_time, **shape,
            start=plan, keep_conditions=keep_conditions, parallel=parallel, absent=absent,
            variation=flags.share(variation), buffer=buffer,
            max_moves=max_moves, walk=walk, walk_speed=walk_speed, peak=peak, limits=source.limits, smooth=smooth,
            sequence=sequence, units=units, method=method, time_limit=time_limit, work_limit=work_limit,
            gap=flags.fraction(gap), workers=workers, seed=seed, progress=progress,
        )
    )  # fmt: skip
    session.save(line, result)
    session.finish(result, show_result, not result.stations)


@reads_a_line()
def certify(
    source: LineFile,
    balance: flags.BalanceFile,
    stations: Annotated[
        int | None, Option(metavar="M", help="The number of stations, if the last ones are empty.")
    ] = None,
    cycle_time: flags.CycleTime = None,
    layout: flags.SavedLayout = None,
    output: Annotated[
        list[Path] | None,
        Option("--output", "-o", metavar="FILE", readable=False, help="Save the better balance here, if there is one."),
    ] = None,
    as_json: flags.Json = False,
    max_moves: flags.MaxMoves = None,
    parallel: flags.Parallel = None,
    absent: flags.Absent = None,
    walk: flags.Walk = None,
    walk_speed: flags.WalkSpeed = None,
    peak: flags.Peak = None,
    method: flags.Method = "auto",
    time_limit: flags.TimeLimit = 10,
    work_limit: flags.WorkLimit = None,
    workers: flags.Workers = None,
    seed: flags.Seed = 0,
) -> None:
    """Judge a balance: optimal, improvable, feasible or invalid."""
    session = Session(as_json, output, RESULT_SUFFIXES, [*source.paths, balance])
    line, plan = session.reopen(source, balance)
    verdict = session.search(
        lambda progress: hybrid.certify(
            line, plan, stations=stations, cycle_time=cycle_time, layout=layout, max_moves=max_moves, walk=walk,
            walk_speed=walk_speed, peak=peak, limits=source.limits, method=method, time_limit=time_limit,
            work_limit=work_limit, parallel=parallel, absent=absent, workers=workers, seed=seed, progress=progress,
        )
    )  # fmt: skip
    session.save(line, verdict.better)
    session.finish(verdict, show_certificate, verdict.verdict == "invalid")


@reads_a_line("limit")
def sequence(
    source: LineFile,
    balance: flags.BalanceFile,
    units: flags.Units = None,
    variation: flags.Variation = None,
    buffer: flags.Buffer = None,
    order: flags.Order = None,
    output: flags.Outputs = None,
    as_json: flags.Json = False,
    parallel: flags.Parallel = None,
    absent: flags.Absent = None,
    walk: flags.Walk = None,
    walk_speed: flags.WalkSpeed = None,
    time_limit: flags.TimeLimit = 10,
    work_limit: flags.WorkLimit = None,
    workers: flags.Workers = None,
    seed: flags.Seed = 0,
) -> None:
    """Find the launch order with the lowest pace. Saves as .json."""
    session = Session(as_json, output, [".json"], [*source.paths, balance])
    line, plan = session.reopen(source, balance)
    launch = session.search(
        lambda progress: hybrid.sequence(
            line, plan, units=units, order=flags.names(order), variation=flags.share(variation), buffer=buffer,
            walk=walk, walk_speed=walk_speed, parallel=parallel, absent=absent,
            time_limit=time_limit, work_limit=work_limit, workers=workers, seed=seed, progress=progress,
        )
    )  # fmt: skip
    session.save(line, launch)
    session.finish(launch, show_launch)


@reads_a_line("limit")
def simulate(
    source: LineFile,
    balance: flags.BalanceFile,
    variation: flags.Variation = None,
    buffer: flags.Buffer = None,
    in_step: Annotated[bool, Option("--in-step", help="Run in step, even if a buffer was saved.")] = False,
    order: Annotated[str | None, Option(metavar="A,B,A", help="The repeating launch order.")] = None,
    launch: Annotated[
        Literal["even", "random"] | None,
        Option(help="Spread the models evenly, or draw each unit's model.  [default: the saved order, or even]"),
    ] = None,
    available_time: Annotated[
        str | None, Option(metavar="T", help="Give the chance of making the demand in this time.")
    ] = None,
    output: flags.Outputs = None,
    as_json: flags.Json = False,
    layout: flags.SavedLayout = None,
    parallel: flags.Parallel = None,
    absent: flags.Absent = None,
    walk: flags.Walk = None,
    walk_speed: flags.WalkSpeed = None,
    seed: flags.Seed = 0,
) -> None:
    """Say what a balance really makes. Saves as .html, .csv or .json."""
    session = Session(as_json, output, SIMULATION_SUFFIXES, [*source.paths, balance])
    line, plan = session.reopen(source, balance)
    simulation = session.search(
        lambda progress: hybrid.simulate(
            line, plan, order=flags.names(order), launch=launch, variation=flags.share(variation), buffer=buffer,
            in_step=in_step, available_time=available_time, layout=layout, walk=walk, walk_speed=walk_speed,
            parallel=parallel, absent=absent, seed=seed, progress=progress,
        )
    )  # fmt: skip
    session.save(line, simulation)
    session.finish(simulation, show_simulation)


@reads_a_line()
def report(
    source: LineFile,
    balance: flags.BalanceFile,
    output: flags.Outputs = None,
    as_json: flags.Json = False,
    order: flags.Order = None,
    cycle_time: flags.CycleTime = None,
    available_time: flags.CapacityTime = None,
    layout: flags.SavedLayout = None,
    parallel: flags.Parallel = None,
    absent: flags.Absent = None,
    walk: flags.Walk = None,
    walk_speed: flags.WalkSpeed = None,
    peak: flags.Peak = None,
    time_limit: Annotated[float, Option(metavar="SECONDS", help="The time for proving the bound anew.")] = 3,
    workers: flags.Workers = None,
) -> None:
    """Make a page or an export from a saved balance."""
    if not output:
        raise hybrid.InputError("give the file to write, as in --output plan.html")
    session = Session(as_json, output, RESULT_SUFFIXES, [*source.paths, balance])
    line, plan = session.reopen(source, balance)
    result = session.search(
        lambda progress: hybrid.report(
            line, plan, order=flags.names(order), cycle_time=cycle_time, layout=layout, walk=walk,
            walk_speed=walk_speed, available_time=available_time, peak=peak,
            limits=source.limits, parallel=parallel, absent=absent, time_limit=time_limit, workers=workers,
            progress=progress,
        )
    )  # fmt: skip
    session.save(line, result)
    session.finish(result, show_result)
