"""The commands. Each reads its files, calls a public function, saves and prints."""

from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import hybrid
from hybrid.api.files import EXPORT_SUFFIXES
from hybrid.api.save import LAUNCH_SUFFIXES, RESULT_SUFFIXES, SIMULATION_SUFFIXES, SWEEP_SUFFIXES
from hybrid.cli.options import COMMON, Flag, counts, demand_of, one_or_several, sizes
from hybrid.cli.session import LineFile, Session
from hybrid.cli.wrapping import with_flags_of
from hybrid.data.errors import counted
from hybrid.output.console import new_console, say
from hybrid.output.inspection import show_inspection
from hybrid.output.terminal import (
    show_arrangement,
    show_certificate,
    show_launch,
    show_result,
    show_simulation,
    show_sweep,
)
from hybrid.output.writing import check_outputs


def _output(meaning: str, metavar: str = "FILE") -> Any:
    return Option("--output", "-o", metavar=metavar, readable=False, help=meaning, rich_help_panel=COMMON)


BalanceFile = Annotated[
    Path, Argument(metavar="BALANCE", help="A result, an export, or a table of task, station, leg.", readable=False)
]
Json = Annotated[bool, Option("--json", help="Print JSON alone on standard output.", rich_help_panel=COMMON)]
Outputs = Annotated[
    list[Path] | None,
    _output("Save here, in the format of the suffix. Repeatable."),
]


@with_flags_of(None)
def app(
    file: Annotated[
        Path | None, Argument(metavar="[FILE]", help="A line, or a saved project, to start with.", readable=False)
    ] = None,
    port: Annotated[
        int | None, Option(metavar="N", help="The port on this computer; by default 8321, or a free one.")
    ] = None,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Open the workbench in the browser."""
    from hybrid.app.server.serve import serve

    def announce(address: str, folder: Path) -> None:
        print(address, flush=True)
        words = f"The workbench is at this address, for this computer alone. Work is kept in {folder}. Ctrl-C ends it."
        say(new_console(stderr=True), words, "dim")

    serve(file, port, not no_browser, announce)


@with_flags_of(hybrid.solve)
def solve(source: LineFile, output: Outputs = None, as_json: Json = False, **options: Any) -> None:
    """Balance a line. Saves as .html, .xlsx, .csv, .svg or .json.

    \b
    A tidy plan for 8 stations, as a page to print:
      hybrid solve line.xlsx --stations 8 --tidy --output plan.html
    The fewest stations for a takt time of 60:
      hybrid solve line.xlsx --cycle-time 60
    Today's plan, improved by moving at most 5 tasks:
      hybrid solve line.xlsx --start today.json --max-moves 5
    """
    session = Session(as_json, output, RESULT_SUFFIXES, [*source.paths, options.get("start")])
    line = session.read_for(source, options)
    result = session.search(partial(hybrid.solve, line, **options))
    session.save(line, result)
    session.finish(result, partial(show_result, line=line), not result.stations)


@with_flags_of(hybrid.certify)
def certify(
    source: LineFile,
    balance: BalanceFile,
    output: Annotated[list[Path] | None, _output("Save the better balance here, if there is one.")] = None,
    as_json: Json = False,
    **options: Any,
) -> None:
    """Judge a balance: optimal, improvable, feasible or invalid."""
    session = Session(as_json, output, RESULT_SUFFIXES, [*source.paths, balance])
    line, plan = session.reopen(source, balance)
    verdict = session.search(partial(hybrid.certify, line, plan, **options))
    session.save(line, verdict.better)
    session.finish(verdict, partial(show_certificate, line=line), verdict.verdict == "invalid")


@with_flags_of(hybrid.sequence)
def sequence(
    source: LineFile,
    balance: BalanceFile,
    output: Outputs = None,
    as_json: Json = False,
    **options: Any,
) -> None:
    """Find the launch order with the lowest pace. Saves as .json, and a list of orders also as .html, .xlsx or .csv."""
    session = Session(as_json, output, LAUNCH_SUFFIXES, [*source.paths, balance])
    line, plan = session.reopen(source, balance)
    check_outputs(session.outputs, LAUNCH_SUFFIXES if line.orders or line.take_rates else [".json"])
    launch = session.search(partial(hybrid.sequence, line, plan, **options))
    session.save(line, launch)
    session.finish(launch, show_launch)


@with_flags_of(hybrid.simulate)
def simulate(
    source: LineFile,
    balance: BalanceFile,
    output: Outputs = None,
    as_json: Json = False,
    **options: Any,
) -> None:
    """Say what a balance really makes. Saves as .html, .csv or .json."""
    session = Session(as_json, output, SIMULATION_SUFFIXES, [*source.paths, balance])
    line, plan = session.reopen(source, balance)
    simulation = session.search(partial(hybrid.simulate, line, plan, **options))
    session.save(line, simulation)
    session.finish(simulation, show_simulation)


@with_flags_of(hybrid.report)
def report(
    source: LineFile,
    balance: BalanceFile,
    output: Outputs = None,
    as_json: Json = False,
    **options: Any,
) -> None:
    """Make a page or an export from a saved balance."""
    if not output:
        raise hybrid.InputError("give the file to write, as in --output plan.html")
    session = Session(as_json, output, RESULT_SUFFIXES, [*source.paths, balance])
    line, plan = session.reopen(source, balance)
    result = session.search(partial(hybrid.report, line, plan, **options))
    session.save(line, result)
    session.finish(result, partial(show_result, line=line))


@with_flags_of(
    hybrid.sweep,
    stations=Flag(str, "4-12", partial(counts, flag="--stations")),
    operators=Flag(str, "4-12", partial(counts, flag="--operators")),
    buffer=Flag(str, "0-3", partial(sizes, flag="--buffer")),
    within=Flag(str, "0,1%,2%", one_or_several),
    max_moves=Flag(str, "0-10", partial(sizes, flag="--max-moves")),
    demand=Flag(list[str], "A=3,B=2", lambda mixes: list(map(demand_of, mixes))),
)
def sweep(source: LineFile, output: Outputs = None, as_json: Json = False, **options: Any) -> None:
    """Compare headcounts, or trade cycle time against cost. Saves as .html, .xlsx, .csv or .json."""
    session = Session(as_json, output, SWEEP_SUFFIXES, [*source.paths, options.get("start")])
    files = [LineFile(source.file, source.reading | {"demand": mix}) for mix in source.reading.get("demand", [None])]
    lines = [session.read_for(file, options, quietly=k > 0) for k, file in enumerate(files)]
    found = session.search(partial(hybrid.sweep, lines[0], demands=[line.demand for line in lines], **options))
    session.save(lines[0], found)
    session.finish(found, show_sweep, not any(point.stations for point in found.results))


@with_flags_of(
    hybrid.arrange,
    operators=Flag(str, "4-7", partial(counts, flag="--operators")),
    cycle_time=Flag(str, "75,60,54", one_or_several),
)
def arrange(source: LineFile, output: Outputs = None, as_json: Json = False, **options: Any) -> None:
    """Design one U of benches for several headcounts. Saves as .html or .csv, and as a cell in .xlsx or .json.

    \b
    A floor that 4 to 7 people can run:
      hybrid arrange line.xlsx --operators 4-7 -o floor.html -o cell.xlsx
    Which three tasks to move to another bench:
      hybrid arrange cell.xlsx --operators 4-7 --max-moves 3
    """
    session = Session(as_json, output, SWEEP_SUFFIXES, source.paths)
    line = session.inspect(source, own_option="spacing").line
    found = session.search(partial(hybrid.arrange, line, **options))
    session.save(line, found)
    session.finish(found, show_arrangement, not found.line)


@with_flags_of(hybrid.batch, logs=False)
def batch(
    cases: Annotated[Path, Argument(metavar="CASES", readable=False, help="A table with file, and stations or cycle.")],
    output: Annotated[Path, _output("Write a JSON line for each case here.", "RUNS.jsonl")],
    as_json: Json = False,
    **options: Any,
) -> None:
    """Solve a table of cases. Run it again to go on where it ended."""
    session = Session(as_json)
    summary = session.call(partial(hybrid.batch, cases, output, **options))
    if summary.errors:
        say(session.err, f'warning: some cases failed; their lines in {output} say why, under "error".', "yellow")
    session.finish(summary, lambda console, answer: say(console, answer.summary()))


@with_flags_of(hybrid.inspect, logs=False)
def inspect(source: LineFile, as_json: Json = False) -> None:
    """Show how a file is read."""
    session = Session(as_json)
    session.finish(session.inspect(source, quietly=True), show_inspection)


@with_flags_of(hybrid.export, logs=False)
def export(
    source: LineFile,
    target: Annotated[Path, Argument(metavar="FILE", help="The file to write.", readable=False)],
    **options: Any,
) -> None:
    """Write a line for another program. Saves as .alb, .json or .xlsx, and its integer model as .mps or .lp."""
    session = Session(False, [target], EXPORT_SUFFIXES, source.paths)
    hybrid.export(session.inspect(source).line, target, **options)
    numbered = "" if target.suffix.lower() in (".json", ".xlsx") else " Its tasks are numbered in the line's order."
    say(session.err, f"Saved {target}.{numbered}")


@with_flags_of(None, logs=False)
def template(file: Annotated[Path, Argument(metavar="FILE", help="A new .xlsx or .csv file.", readable=False)]) -> None:
    """Write a small filled-in line to start from."""
    hybrid.template(file)
    say(
        new_console(), f"Wrote {file}, an invented line. Type yours over it, then run: hybrid solve {file} --stations 3"
    )


@with_flags_of(None, logs=False)
def samples(folder: Annotated[Path, Argument(metavar="[FOLDER]", help="Where they go.")] = Path("models")) -> None:
    """Copy the invented sample lines into a folder."""
    written = counted(len(hybrid.samples(folder)), "new file")
    say(new_console(), f"Wrote {written} to {folder}. Try: hybrid solve {folder / 'kettle.csv'} --stations 4")


COMMANDS = (app, solve, arrange, certify, sequence, simulate, report, sweep, batch, inspect, export, template, samples)
