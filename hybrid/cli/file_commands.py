"""The commands that help with input files."""

from pathlib import Path
from typing import Annotated

from typer import Argument

import hybrid
from hybrid.cli import flags
from hybrid.cli.line_file import LineFile, reads_a_line
from hybrid.cli.session import Session
from hybrid.data.errors import counted
from hybrid.output.console import new_console, say
from hybrid.output.inspection import show_inspection


@reads_a_line()
def inspect(
    source: LineFile,
    as_json: flags.Json = False,
) -> None:
    """Show how a file is read."""
    session = Session(as_json)
    session.finish(session.inspect(source, quietly=True), show_inspection)


def template(file: Annotated[Path, Argument(metavar="FILE", help="A new .xlsx or .csv file.", readable=False)]) -> None:
    """Write a small filled-in line to start from."""
    hybrid.template(file)
    say(
        new_console(), f"Wrote {file}, an invented line. Type yours over it, then run: hybrid solve {file} --stations 3"
    )


def samples(folder: Annotated[Path, Argument(metavar="[FOLDER]", help="Where they go.")] = Path("models")) -> None:
    """Copy the invented sample lines into a folder."""
    written = counted(len(hybrid.samples(folder)), "new file")
    say(new_console(), f"Wrote {written} to {folder}. Try: hybrid solve {folder / 'kettle.csv'} --stations 4")
