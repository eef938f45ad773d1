"""The commands that help with input files."""

from pathlib import Path
from typing import Annotated

from typer import Argument

import hybrid
from hybrid.cli import flags
from hybrid.cli.line_file import LineFile
from hybrid.cli.session import Session
from hybrid.output.console import new_console, say
from hybrid.output.terminal import show_inspection


def inspect(
    file: flags.LineFile,
    as_json: flags.Json = False,
    precedence: flags.Precedence = None,
    team: flags.Team = None,
    team_cells: flags.TeamCells = None,
    sheet: flags.Sheet = None,
    column: flags.Columns = None,
    models: flags.Models = None,
    demand: flags.Demand = None,
    encoding: flags.Encoding = None,
    decimal: flags.DecimalMark = None,
    limit: flags.Limits = None,
) -> None:
    """Show how a file is read."""
    session = Session(as_json)
    source = LineFile(file, precedence, team, team_cells, sheet, column, models, demand, encoding, decimal, limit)
    session.finish(session.inspect(source, quietly=True), show_inspection)


def template(file: Annotated[Path, Argument(metavar="FILE", help="A new .xlsx or .csv file.", readable=False)]) -> None:
    """Write a small filled-in line to start from."""
    hybrid.template(file)
    say(
        new_console(), f"Wrote {file}, an invented line. Type yours over it, then run: hybrid solve {file} --stations 3"
    )
