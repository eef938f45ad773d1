"""Ends a command with one plain message when something unexpected goes wrong."""

from collections.abc import Callable
from functools import wraps

import typer

import hybrid
from hybrid.data.faults import describe, is_strict


class Bug(Exception):
    """An error that no part of hybrid expected."""


def reporting_bugs(command: Callable[..., None]) -> Callable[..., None]:
    """Wrap each command itself, because Typer would take some errors, such as EOFError, for the user's abort."""

    @wraps(command)
    def wrapped(**options: object) -> None:
        try:
            command(**options)
        except (typer.Exit, hybrid.InputError, hybrid.InvalidBalance):
            raise
        except Exception as error:
            if is_strict():
                raise
            raise Bug(
                f"hybrid {hybrid.__version__} met a fault that it did not expect ({describe(error)}). Please report "
                "it with the command and its files. To see the traceback, set HYBRID_STRICT=1 and run it again."
            ) from error

    return wrapped
