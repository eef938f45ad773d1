"""The command that opens the workbench."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from hybrid.output.console import new_console, say


def app(
    file: Annotated[
        Path | None, Argument(metavar="[FILE]", help="A line, or a saved project, to start with.", readable=False)
    ] = None,
    port: Annotated[
        int | None, Option(metavar="N", help="The port on this computer.  [default: 8321, or a free one]")
    ] = None,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Open the workbench in the browser."""
    from hybrid.app.server import serve

    def announce(address: str, folder: Path) -> None:
        print(address, flush=True)
        words = f"The workbench is at this address, for this computer alone. Work is kept in {folder}. Ctrl-C ends it."
        say(new_console(stderr=True), words, "dim")

    serve(file, port, not no_browser, announce)
