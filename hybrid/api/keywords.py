"""The keywords that the public functions share, each with its type and its meaning, stated once.

A function takes them as `**keywords`, so it can tell those that are given from those that are left open. The first
sentence of a meaning is also the help of the command line's flag.
"""

import inspect
import re
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import wraps
from os import PathLike
from typing import Annotated, Any, TypedDict, TypeVar, cast, get_args

from hybrid.data.answers.result import Method
from hybrid.data.lines.line import Layout
from hybrid.data.lines.task import Operator
from hybrid.data.numbers import Numeric
from hybrid.engines.core.run import Listener
from hybrid.reading.containers.frames import Frame
from hybrid.reading.formats.saved_plan import BalanceSource
from hybrid.solving.effort import Effort

Function = TypeVar("Function", bound=Callable[..., Any])
FileSource = str | PathLike[str] | Frame
_MEANING = re.compile(r"^ {4}\**(\w+): (.*(?:\n {8}.*)*)", re.MULTILINE)
_WIDTH = 112  # of a docstring's text


class TimeKeywords(TypedDict, total=False):
    time_limit: Annotated[
        float | None, "Seconds of search, without compiling. By default it ends when it stops improving, or after 10."
    ]
    work_limit: Annotated[
        float | None, "In place of the time limit, units of work, with which one worker repeats a run."
    ]
    seed: Annotated[int, "Seed for the random numbers."]


class MethodKeywords(TimeKeywords, total=False):
    method: Annotated[
        Method,
        "auto runs every engine, hybrid the published GA and then CP-SAT, paper only that GA, exact only CP-SAT, "
        "and ga all but CP-SAT.",
    ]
    gap: Annotated[float, "Stop when the objective is within this fraction of its lower bound."]


class WorkerKeywords(TypedDict, total=False):
    workers: Annotated[int | None, "The number of threads; by default one for each core, up to 16."]
    progress: Annotated[Listener | None, "Called with a Progress about 20 times a second, in the caller's thread."]


class SetupKeywords(TypedDict, total=False):
    setup: Annotated[
        Mapping[str, Numeric] | None,
        'The time for a change to another label of a column, such as taking another tool. As in {"tool": 2.5}.',
    ]
    turn: Annotated[Numeric | None, "The time for turning the unit to another orientation."]
    walk_speed: Annotated[Numeric | None, "In a cell, the metres that an operator walks in a second; by default 1.34."]


class FloorKeywords(SetupKeywords, total=False):
    """These change how long a station takes."""

    walk: Annotated[Numeric | None, "The time that is added to a station with tasks on both legs."]
    parallel: Annotated[int | None, "The most operators at one station. They take units in turn."]
    team: Annotated[
        FileSource | Iterable[Operator | Mapping[str, Any]] | None,
        "The people to choose from, in place of the line's own: a list of Operators, or a skill matrix.",
    ]
    absent: Annotated[str | Iterable[str] | None, "Those in the team who are not there."]


class JobKeywords(TypedDict, total=False):
    limits: Annotated[
        Mapping[str, Numeric] | None,
        'The most that one station may have of a column: its sum, or its different labels. As in {"area": 12}.',
    ]
    whole: Annotated[str | Sequence[str] | None, "The columns in which each label has one place, such as operation."]
    stock: Annotated[
        Mapping[str, Mapping[str, int]] | None, 'The most places that may have a label. As in {"tool": {"press": 1}}.'
    ]
    tidy: Annotated[
        bool | None,
        "Keep jobs together and move little, for up to 2% of the cycle time, or within a takt time. Under a takt "
        "time, that is the default for a line with operations or a start.",
    ]
    avoid: Annotated[
        Mapping[str, Numeric] | None,
        "Then minimise a cost, with a weight on cut_arcs, crossings, uneven_legs, moves, transfers, or a column of "
        "labels. As in "
        '{"cut_arcs": 1, "tool": 2}. With `tidy`, they change its weights.',
    ]


class RuleKeywords(FloorKeywords, JobKeywords, total=False):
    """These decide which balances are allowed, and which are better."""

    cycle_time: Annotated[Numeric | None, "The takt time, which no load may exceed; the headcount is minimised."]
    peak: Annotated[Numeric | None, "The longest that a station may take, whichever units meet on its two legs."]
    per_unit: Annotated[
        Mapping[str, str] | None,
        "Whether a column's limit is on the worst unit, the mean unit, or all tasks. An ergonomic score counts for the "
        "worst unit by default.",
    ]
    same_entry_exit: Annotated[bool | None, "One operator does the line's first task and its last."]
    max_transfers: Annotated[int | None, "The most named people who may change station."]


class BalanceKeywords(RuleKeywords, total=False):
    """A sweep takes several values for these."""

    layout: Annotated[Layout | None, "The shape of the line; by default the saved one, or else u."]
    max_moves: Annotated[int | None, "The most tasks that may leave their current station."]
    within: Annotated[Numeric | None, "What may be spent on a lower cost: a part of the shortest cycle, or takt."]


class StartKeywords(TypedDict, total=False):
    start: Annotated[
        BalanceSource | None,
        "Today's balance, from which moves are counted. It is a Result, a Balance, a dict or a path. The default is "
        "the tasks' `current_station`.",
    ]
    keep_conditions: Annotated[
        bool | None,
        "Keep all that the start was solved under, as by default. Whatever is given comes first. To read the file as "
        "it was read then, see `like` of `read`.",
    ]


class RunningKeywords(TypedDict, total=False):
    variation: Annotated[Numeric | None, "A time's standard deviation over its mean, for tasks without their own."]
    buffer: Annotated[int | None, "The units that can wait between two places; by default the line moves in step."]


class LaunchKeywords(RunningKeywords, total=False):
    units: Annotated[int | None, "The most units in the repeating launch order; by default 200."]
    at_most: Annotated[
        Mapping[str, tuple[int, int]] | None,
        'The most orders with an option or a model among so many in a row. As in {"HEAT": (1, 3)}.',
    ]
    head: Annotated[Sequence[str] | None, "The ids of the orders that come first, as they are under way."]
    latest: Annotated[Mapping[str, int] | None, "The last position that an order may have, counted from 1."]


def with_keywords(function: Function) -> Function:
    """List the function's `**keywords` in its signature and in its docstring, and refuse any others.

    A meaning in the docstring comes before the shared one. A function that calls them `**options` takes others too.
    """
    signature = inspect.signature(function)
    *own, rest = signature.parameters.values()
    meanings, parameters = meanings_in(function), own
    for name, annotation in get_args(rest.annotation)[0].__annotations__.items():
        kind, meaning = get_args(annotation)
        default = Effort.model_fields[name].default if name in Effort.model_fields else False if kind is bool else None
        parameters.append(inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=kind))
        meanings.setdefault(name, meaning)
    parameters += [rest.replace(annotation=None)] if rest.name == "options" else []
    signature = signature.replace(parameters=parameters)

    @wraps(function)
    def checked(*arguments: object, **keywords: object) -> object:
        if rest.name != "options" and (unknown := keywords.keys() - signature.parameters.keys()):
            raise TypeError(f"{function.__name__}() got an unexpected keyword argument {min(unknown)!r}")
        return function(*arguments, **keywords)

    if text := inspect.getdoc(function):
        entries = (f"{name}: {meanings[name]}" for name in signature.parameters if name != "self")
        filled = (textwrap.fill(own, _WIDTH, initial_indent=4 * " ", subsequent_indent=8 * " ") for own in entries)
        before, _, after = text.partition("Args:\n")
        checked.__doc__ = before + "Args:\n" + "\n".join(filled) + after[after.index("\n\n") :]
    checked.__signature__ = signature  # type: ignore[attr-defined]
    return cast(Function, checked)


def meanings_in(function: Callable[..., object]) -> dict[str, str]:
    """Return what the function's docstring says of each argument."""
    arguments = (inspect.getdoc(function) or "").partition("Args:\n")[2].partition("\n\n")[0]
    return {name: " ".join(meaning.split()) for name, meaning in _MEANING.findall(arguments)}
