"""Makes a command of a function: gives it the flags of the public function that it calls, and reports its bugs."""

import inspect
import logging
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

import hybrid
from hybrid.api.keywords import meanings_in
from hybrid.cli.options import FLAGS, SEARCH, Flag
from hybrid.cli.session import LineFile
from hybrid.data.log import LOG, describe, is_strict
from hybrid.data.option_names import as_flag
from hybrid.output.console import new_console, say

Command = Callable[..., None]
_KEYWORD = inspect.Parameter.KEYWORD_ONLY
_Line = Annotated[Path, Argument(metavar="LINE", help="A workbook, CSV, JSON or benchmark file.", readable=False)]
_Verbose = Annotated[
    bool, Option("--verbose", help="Show the proof, the weights, and which engine finds what.", rich_help_panel=SEARCH)
]


class Bug(Exception):
    """An error that no part of hybrid expected."""


def with_flags_of(
    function: Callable[..., object] | None, logs: bool = True, **own: Flag
) -> Callable[[Command], Command]:
    """Give a command the flags of the function's keywords, which it gets as `**options` as far as they are given.

    A command whose first parameter is a LineFile also gets the flags of `read`. `own` has those that are different.
    One that `logs` gets --verbose.
    """

    def decorate(command: Command) -> Command:
        fixed = [one for one in inspect.signature(command).parameters.values() if one.kind != one.VAR_KEYWORD]
        reads_a_line = fixed[0].annotation is LineFile
        flags = FLAGS | own
        of_reading = _parameters(hybrid.inspect, flags) if reads_a_line else {}
        left_out = ["resources"] * (function is not hybrid.inspect) + ["spacing", "aisle"] * (
            function is hybrid.arrange
        )
        of_reading = {name: one for name, one in of_reading.items() if name not in left_out}
        keywords = _parameters(function, flags) | of_reading if function else {}

        switches = [name for name in keywords if flags[name].type is bool and name != "in_step"]

        @wraps(command)
        def expanded(verbose: bool = False, **given: Any) -> None:
            with _reporting_bugs(), _logging() if verbose else nullcontext():
                values = {name: given.pop(name) for name in keywords}
                options = {name: flags[name].parse(value) for name, value in values.items() if value is not None}
                options |= {name: False for name in switches if given.pop(f"no_{name}")}
                if reads_a_line:
                    reading = {name: options.pop(name) for name in of_reading if name in options}
                    given["source"] = LineFile(
                        given["source"], {"resources": list(options.get("limits", ()))} | reading
                    )
                command(**given, **options)

        first = fixed[0].replace(annotation=_Line) if reads_a_line else fixed[0]
        parameters = [first, *fixed[1:], *(keywords[name] for name in flags if name in keywords)]
        for name in switches:  # listed beside their switches, these would leave the help no room
            off = Annotated[bool, Option(as_flag(f"no_{name}", None, False), hidden=True)]
            parameters.append(inspect.Parameter(f"no_{name}", _KEYWORD, default=False, annotation=off))
        if logs:
            parameters.append(inspect.Parameter("verbose", _KEYWORD, default=False, annotation=_Verbose))
        expanded.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        expanded.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return expanded

    return decorate


def _parameters(function: Callable[..., object], flags: Mapping[str, Flag]) -> dict[str, inspect.Parameter]:
    meanings, keywords = meanings_in(function), inspect.signature(function).parameters
    return {name: flags[name].parameter(keywords[name], meanings.get(name, "")) for name in keywords if name in flags}


@contextmanager
def _reporting_bugs() -> Iterator[None]:
    """Catch errors within the command, because Typer would take some, such as EOFError, for the user's abort."""
    try:
        yield
    except (typer.Exit, hybrid.InputError, hybrid.InvalidBalance):
        raise
    except Exception as error:
        if is_strict():
            raise
        raise Bug(
            f"hybrid {hybrid.__version__} met a fault that it did not expect ({describe(error)}). Please report "
            "it with the command and its files. To see the traceback, set HYBRID_STRICT=1 and run it again."
        ) from error


class _StandardError(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self._console = new_console(stderr=True)
        self._start = time.time()

    def emit(self, record: logging.LogRecord) -> None:
        say(self._console, f"{record.created - self._start:7.2f} s  {self.format(record)}")


@contextmanager
def _logging() -> Iterator[None]:
    level = LOG.level
    LOG.addHandler(handler := _StandardError())
    LOG.setLevel(logging.INFO)
    try:
        yield
    finally:
        LOG.removeHandler(handler)
        LOG.setLevel(level)
