"""The flag of each keyword of the public functions. Its help is the first sentence of the keyword's meaning."""

import inspect
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

from typer import Option

from hybrid.cli import parsing
from hybrid.data.line import Layout
from hybrid.data.result import Method
from hybrid.data.spelling import as_flag


class Flag(NamedTuple):
    """A flag without a metavar is a switch or a choice. `parse` turns its value into that of the keyword."""

    type: Any
    metavar: str | None = None
    parse: Callable[[Any], Any] = lambda value: value
    name: str | None = None  # if it is not that of the keyword

    def parameter(self, keyword: inspect.Parameter, meaning: str) -> inspect.Parameter:
        text = re.split(r"(?<=\.) ", meaning)[0] + " Repeatable." * (self.type == list[str])
        text += f" Default: {keyword.default}." if keyword.default else ""
        option = Option(
            self.name or as_flag(keyword.name, None, False),
            metavar=self.metavar,
            help=text,
            rich_help_panel=PANEL_OF[keyword.name],
            readable=False,
        )
        return keyword.replace(kind=keyword.KEYWORD_ONLY, default=None, annotation=Annotated[self.type | None, option])


def _pairs(flag: str, metavar: str, example: str, in_value: bool = False) -> Flag:
    return Flag(list[str], metavar, partial(parsing.pairs, flag=flag, example=example, in_value=in_value))


COMMON, SEARCH = "Common options", "The search"
_PANELS = {
    COMMON: {
        "stations": Flag(int, "M"),
        "cycle_time": Flag(str, "C"),
        "available_time": Flag(str, "T"),
        "layout": Flag(Layout),
        "layouts": Flag(Literal["u", "straight", "both"], None, parsing.layouts, "--layout"),
        "tidy": Flag(bool),
        "time_limit": Flag(float, "SECONDS"),
    },
    "Better jobs": {
        "avoid": Flag(list[str], "COUNT=W", parsing.weights),
        "within": Flag(str, "2%|takt"),
        "smooth": Flag(bool),
    },
    "Rules of the floor": {
        "walk": Flag(str, "T"),
        "peak": Flag(str, "T"),
        "limits": _pairs("--limit", "COLUMN=V", "area=12"),
        "per_unit": _pairs("--per-unit", "COLUMN=worst", "ergo=worst"),
        "whole": Flag(list[str], "COLUMN"),
        "stock": Flag(list[str], "tool:press=1", parsing.stock),
        "same_entry_exit": Flag(bool),
    },
    "Rebalancing": {
        "start": Flag(Path, "BALANCE"),
        "keep_conditions": Flag(bool),
        "max_moves": Flag(int, "K"),
        "max_transfers": Flag(int, "K"),
    },
    "Operators": {
        "operators": Flag(int, "N"),
        "parallel": Flag(int, "K"),
        "team": Flag(str, "FILE"),
        "team_cells": Flag(str, "1=0,2=60%"),
        "absent": Flag(list[str], "NAME"),
    },
    "Options and orders": {
        "orders": Flag(str, "FILE"),
        "take_rates": Flag(str, "HEAT=45%", parsing.rates),
        "at_most": Flag(list[str], "HEAT=1/3", parsing.ratios),
        "head": Flag(str, "ID,ID", parsing.names),
        "latest": _pairs("--latest", "ID=20", "SO7001=20"),
    },
    "Cells": {"spacing": Flag(str, "METRES"), "aisle": Flag(str, "METRES"), "walk_speed": Flag(str, "M/S")},
    "Launch order and the running line": {
        "sequence": Flag(bool),
        "units": Flag(int, "N"),
        "order": Flag(str, "A,B,A", parsing.names),
        "launch": Flag(Literal["even", "random"]),
        "variation": Flag(str, "15%", parsing.share),
        "buffer": Flag(int, "B"),
        "in_step": Flag(bool),
        "meet_takt": Flag(bool),
    },
    SEARCH: {
        "method": Flag(Method, "NAME"),
        "work_limit": Flag(float, "UNITS"),
        "gap": Flag(str, "1%", parsing.fraction),
        "workers": Flag(int, "N"),
        "seed": Flag(int, "N"),
        "data": Flag(Path, "FOLDER"),
        "processes": Flag(int, "N"),
        "scheduler": Flag(str, "ADDRESS"),
    },
    "Reading the file": {
        "sheet": Flag(str, "NAME"),
        "range": Flag(str, "B3:F40"),
        "where": Flag(list[str], "COLUMN=VALUE", parsing.filters),
        "skip_rows": Flag(str, "9,14", partial(parsing.row_numbers, flag="--skip-rows")),
        "keep_rows": Flag(str, "9,14", partial(parsing.row_numbers, flag="--keep-rows")),
        "columns": _pairs("--column", "ROLE=NAME", "time=Seconds", in_value=True),
        "models": Flag(str, "A,B", parsing.names),
        "demand": Flag(str, "A=3,B=2", parsing.demand_of),
        "precedence": Flag(str, "FILE"),
        "encoding": Flag(str, "NAME"),
        "decimal": Flag(Literal[".", ","]),
        "resources": Flag(list[str], "COLUMN=V", lambda texts: list(parsing.pairs(texts, "--limit", "area=12") or ())),
    },
}
FLAGS = {keyword: flag for flags in _PANELS.values() for keyword, flag in flags.items()}
PANEL_OF = {keyword: title for title, flags in _PANELS.items() for keyword in flags}
