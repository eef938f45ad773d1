"""The flag of each keyword of the public functions. A command has the flags of the function that it calls."""

import inspect
from collections.abc import Callable
from functools import partial, wraps
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

from typer import Option

from hybrid.cli import flags
from hybrid.cli.line_file import Command, with_parameters
from hybrid.data.result import Method


class Flag(NamedTuple):
    """A flag without a metavar is a switch or a choice. `parse` turns its value into that of the keyword."""

    type: Any
    metavar: str | None
    help: str
    parse: Callable[[Any], object] = lambda value: value

    def parameter(self, keyword: inspect.Parameter) -> inspect.Parameter:
        names = [f"--{keyword.name.replace('_', '-')}"]
        default = keyword.default if type(keyword.default) in (bool, int, str) else None
        option = Option(*names, metavar=self.metavar, help=self.help, readable=False)
        return keyword.replace(
            kind=keyword.POSITIONAL_OR_KEYWORD, default=default, annotation=Annotated[self.type, option]
        )


Layout = Literal["u", "straight"]
FLAGS = {
    "stations": Flag(int, "M", "The number of stations; the cycle time is minimised."),
    "operators": Flag(int, "N", "The number of operators; the cycle time is minimised."),
    "cycle_time": Flag(str, "C", "The takt time; the headcount is minimised."),
    "available_time": Flag(str, "T", "With machines or a cell, state capacities for this time.  [default: an hour]"),
    "layout": Flag(Layout, None, "The shape of the line.  [default: as saved, or u]"),
    "start": Flag(Path, "BALANCE", "The present balance, to rebalance from."),
    "keep_conditions": Flag(bool, None, "Keep all that the start was solved under, unless other flags are given."),
    "max_moves": Flag(int, "K", "The most tasks that may change station."),
    "max_transfers": Flag(int, "K", "The most named people who may change station."),
    "tidy": Flag(bool, None, "Keep jobs together and move little, for up to 2% of the cycle time."),
    "avoid": Flag(
        list[str],
        "COUNT=W",
        "Weigh cut_arcs, crossings, moves, transfers, or a column such as tool. Repeatable.",
        flags.weights,
    ),
    "within": Flag(str, "2%|takt", "The cycle time to spend on a lower cost.  [default: 0, or 2% with --tidy]"),
    "whole": Flag(list[str], "COLUMN", "Keep each label of the column at one place, as in operation. Repeatable."),
    "stock": Flag(
        list[str],
        "COLUMN:LABEL=N",
        "The most places that may have a label, as in tool:press=1. Repeatable.",
        flags.stock,
    ),
    "same_entry_exit": Flag(bool, None, "One operator does the line's first task and its last."),
    "parallel": Flag(int, "K", "The most operators at one station.  [default: 1]"),
    "absent": Flag(list[str], "NAME", "Someone in the team who is away. Repeatable."),
    "walk": Flag(str, "T", "The time added to a station with tasks on both legs."),
    "walk_speed": Flag(str, "M/S", "The walking speed in a cell.  [default: 1.34]"),
    "peak": Flag(str, "T", "The longest that a station may take under any launch order."),
    "per_unit": Flag(
        list[str],
        "COLUMN=worst|mean",
        "Count a limited column for the worst unit, or the mean one. Repeatable.",
        partial(flags.pairs, flag="--per-unit", example="ergo=worst"),
    ),
    "smooth": Flag(bool, None, "Then even out the loads, within the same cycle."),
    "sequence": Flag(bool, None, "Search balance and launch order for the lowest pace."),
    "units": Flag(int, "N", "The most units in the repeating order.  [default: 200]"),
    "order": Flag(str, "A,B,A", "Judge this launch order. With orders: their ids, or `listed`.", flags.names),
    "at_most": Flag(
        list[str], "OPTION=1/3", "The most orders with it among so many in a row. Repeatable.", flags.ratios
    ),
    "head": Flag(str, "ID,ID", "The orders that come first, as they are under way.", flags.names),
    "latest": Flag(
        list[str],
        "ID=20",
        "The last position that an order may have. Repeatable.",
        partial(flags.pairs, flag="--latest", example="SO7001=20"),
    ),
    "meet_takt": Flag(bool, None, "Find the fewest operators whose running line keeps to the takt time: an estimate."),
    "launch": Flag(
        Literal["even", "random"],
        None,
        "Spread the models evenly, or draw each unit's model.  [default: the saved order, or even]",
    ),
    "variation": Flag(
        str, "V", "A time's standard deviation over its mean, as in 0.15 or 15%.  [default: 0]", flags.share
    ),
    "buffer": Flag(int, "B", "The units that can wait between two places.  [default: none, in step]"),
    "in_step": Flag(bool, None, "Run in step, even if a buffer was saved."),
    "method": Flag(
        Method,
        None,
        "auto runs every engine, hybrid the published GA and then CP-SAT, paper only that GA, exact only CP-SAT, "
        "and ga all but CP-SAT.",
    ),
    "time_limit": Flag(float, "SECONDS", "Stop searching after this time."),
    "work_limit": Flag(
        float,
        "UNITS",
        "Stop after this much work instead. A unit takes about a second. With one worker, a run repeats exactly.",
    ),
    "gap": Flag(str, "G", "Stop within this gap to the lower bound, as in 0.01 or 1%.", flags.fraction),
    "workers": Flag(int, "N", "The number of cores to use.  [default: all]"),
    "seed": Flag(int, "N", "Seed for the random numbers."),
    "data": Flag(Path, "FOLDER", "The folder of the line files.  [default: beside the table]"),
    "processes": Flag(int, "N", "How many cases run at a time.  [default: cores / workers]"),
    "scheduler": Flag(str, "ADDRESS", "Run on this Dask cluster."),
}


def with_flags_of(function: Callable[..., object], **own: Flag | str) -> Callable[[Command], Command]:
    """Give a command the flags of the function's keywords, which it gets as `**options` as far as they have a value.

    `own` has the flags, or only their help, that are different in this command.
    """
    table = FLAGS | {name: FLAGS[name]._replace(help=one) if isinstance(one, str) else one for name, one in own.items()}
    keywords = [keyword for keyword in inspect.signature(function).parameters.values() if keyword.name in table]

    def decorate(command: Command) -> Command:
        *fixed, _ = inspect.signature(command).parameters.values()

        @wraps(command)
        def expanded(*arguments: object, **given: object) -> None:
            values = {keyword.name: given.pop(keyword.name) for keyword in keywords}
            options = {name: table[name].parse(value) for name, value in values.items() if value is not None}
            command(*arguments, **given, **options)

        return with_parameters(expanded, [*fixed, *(table[own.name].parameter(own) for own in keywords)])

    return decorate
