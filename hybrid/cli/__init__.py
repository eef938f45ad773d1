"""The command line. It parses, calls the public API, and prints."""

import atexit
import gc
import signal
import sys
from typing import Annotated

import typer

import hybrid
from hybrid.cli import commands
from hybrid.cli.session import patient_streams
from hybrid.cli.wrapping import Bug
from hybrid.data.option_names import as_flag, naming_options
from hybrid.output.console import new_console, say

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for _command in commands.COMMANDS:
    app.command()(_command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"hybrid {hybrid.__version__}")
        raise typer.Exit


@app.callback()
def _about(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Balances mixed-model U-shaped assembly lines, and says how far the answer is from proven."""


def main(arguments: list[str] | None = None) -> None:
    """Run a command, and exit.

    The status is 0 for an answer, 1 for no balance or an invalid one, 2 for bad input, 3 for a bug of ours,
    and 128 plus the signal's number after Ctrl-C or a request to end.
    """
    # Python's last garbage collection would visit every object of the libraries, and so delay the exit.
    atexit.register(gc.freeze)
    with patient_streams() as out:
        status = _run(arguments)
        out.flush()
        if out.loss:
            problem = f"standard output cannot be written ({out.loss}); send it elsewhere, or give --output"
            say(new_console(stderr=True), f"error: {problem}", "red")
            status = max(status, 2)
    sys.exit(status)


def _run(arguments: list[str] | None) -> int:
    try:
        with naming_options(as_flag):
            app(arguments, prog_name="hybrid")
    except KeyboardInterrupt:  # while Typer was building the commands
        return 128 + signal.SIGINT
    except SystemExit as ending:
        return int(ending.code or 0)
    except (hybrid.InputError, hybrid.InvalidBalance) as error:
        say(new_console(stderr=True), f"error: {error}", "red")
        return 2 if isinstance(error, hybrid.InputError) else 1
    except Bug as bug:
        say(new_console(stderr=True), f"error: {bug}", "red")
        return 3
    return 0
