"""The flag of each keyword, and how its text is parsed. Its help is the first sentence of the keyword's meaning."""

import csv
import inspect
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

from typer import Option

from hybrid.data.answers.result import Method
from hybrid.data.errors import InputError
from hybrid.data.lines.line import Layout
from hybrid.data.option_names import as_flag
from hybrid.data.questions.request import ratio_in
from hybrid.reading.cells.ids import station_numbers


def names(text: str | None) -> list[str] | None:
    """Return names with commas between. One that has a comma of its own goes in double quotes."""
    return (
        None
        if text is None
        else [name.strip() for row in csv.reader(text.splitlines(), skipinitialspace=True) for name in row]
    )


def pairs(texts: list[str] | None, flag: str, example: str, in_value: bool = False) -> dict[str, str] | None:
    """Return NAME=VALUE texts as a dict. A further "=" belongs to the name, or with `in_value` to the value."""
    found: dict[str, str] = {}
    for text in texts or ():
        name, equals, value = text.partition("=") if in_value else text.rpartition("=")
        if not equals or not name.strip() or name.strip() in found:
            raise InputError(
                f"{flag}: {text!r} is repeated, or lacks a name or an '='; write it as in {flag} {example}"
            )
        found[name.strip()] = value.strip()
    return found or None


def filters(texts: list[str] | None) -> dict[str, str | list[str]] | None:
    """Return by column the value that is asked for, or its several values."""
    found: dict[str, list[str]] = {}
    for text in texts or ():
        for column, value in (pairs([text], "--where", "Line=North", in_value=True) or {}).items():
            found.setdefault(column, []).append(value)
    return {column: values if values[1:] else values[0] for column, values in found.items()} or None


def row_numbers(text: str | None, flag: str) -> list[int] | None:
    return None if text is None else sizes(text, flag, "row", "9,14 or 20-25", digits=5)


def weights(texts: list[str]) -> dict[str, str] | None:
    """Return the weights by count. A name alone has the weight 1."""
    return pairs([text if "=" in text else f"{text}=1" for text in texts], "--avoid", "tool=2")


def stock(texts: list[str]) -> dict[str, dict[str, str]]:
    found: dict[str, dict[str, str]] = {}
    for name, count in (pairs(texts, "--stock", "tool:press=1") or {}).items():
        column, _, label = (part.strip() for part in name.partition(":"))
        if not column or not label:
            raise InputError(f"--stock: {name!r} lacks a column or a label; write it as in --stock tool:press=1")
        found.setdefault(column, {})[label] = count
    return found


def demand_of(text: str | None) -> dict[str, str] | str | None:
    if text is None or re.fullmatch(r"[\d.\s]*", text):
        return text
    mix = pairs(names(text), "--demand", "A=3,B=2") or {}
    if len({value.endswith("%") for value in mix.values()}) > 1:
        raise InputError("--demand: give every demand as a percentage, or none")
    return {model: f"{value[:-1].strip()}e-2" if value.endswith("%") else value for model, value in mix.items()}


def rates(text: str | None) -> dict[str, str] | None:
    found = pairs(names(text), "--take-rates", "HEAT=45%,VENT=10%") or {}
    return {name: share(rate) or "" for name, rate in found.items()} or None


def ratios(texts: list[str]) -> dict[str, tuple[int, int]]:
    typed = pairs(texts, "--at-most", "HEAT=1/3") or {}
    try:
        return {name: ratio_in(text) for name, text in typed.items()}
    except ValueError as error:
        raise InputError(f"--at-most: {error}") from None


def fraction(text: str) -> float:
    try:
        return float(text[:-1]) / 100 if text.endswith("%") else float(text)
    except ValueError:
        raise InputError(f"--gap: {text!r} is not a number; write it as in 0.01 or 1%") from None


def share(text: str | None) -> str | None:
    """Return a number that may be written as a percentage, without the sign."""
    return f"{text[:-1].strip()}e-2" if text and re.fullmatch(r"[\d.]+\s*%", text) else text


def counts(text: str | None, flag: str) -> list[int] | None:
    try:
        return None if text is None else list(station_numbers(text))
    except ValueError as error:
        raise InputError(f"{flag}: {error}") from None


def one_or_several(text: str) -> str | list[str]:
    return [part.strip() for part in text.split(",")] if "," in text else text


def sizes(text: str, flag: str, noun: str = "size", example: str = "0-3 or 0,2,5", digits: int = 4) -> list[int]:
    numbers: list[int] = []
    for part in text.split(","):
        found = re.fullmatch(rf"\s*([0-9]{{1,{digits}}})\s*(?:[-–]\s*([0-9]{{1,{digits}}})\s*)?", part)
        if not found or int(found[1]) > int(found[2] or found[1]):
            raise InputError(f"{flag}: {part[:60]!r} is not a {noun} or a range of {noun}s; write it as in {example}")
        numbers += range(int(found[1]), int(found[2] or found[1]) + 1)
    return sorted(set(numbers))


def layouts(text: str) -> list[str]:
    return ["u", "straight"] if text == "both" else [text]


class Flag(NamedTuple):
    """A flag without a metavar is a switch or a choice. `parse` turns its value into that of the keyword."""

    type: Any
    metavar: str | None = None
    parse: Callable[[Any], Any] = lambda value: value
    name: str | None = None  # if it is not that of the keyword

    def parameter(self, keyword: inspect.Parameter, meaning: str) -> inspect.Parameter:
        text = re.split(r"(?<=\.) ", meaning)[0] + " Repeatable." * (self.type == list[str])
        text += f" {as_flag(f'no_{keyword.name}', None, False)} turns it off." * (keyword.annotation == bool | None)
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
    return Flag(list[str], metavar, partial(pairs, flag=flag, example=example, in_value=in_value))


COMMON, SEARCH = "Common options", "The search"
_PANELS = {
    COMMON: {
        "stations": Flag(int, "M"),
        "cycle_time": Flag(str, "C"),
        "available_time": Flag(str, "T"),
        "layout": Flag(Layout),
        "layouts": Flag(Literal["u", "straight", "both"], None, layouts, "--layout"),
        "tidy": Flag(bool),
        "time_limit": Flag(float, "SECONDS"),
    },
    "Better jobs": {
        "avoid": Flag(list[str], "COUNT=W", weights),
        "within": Flag(str, "2%|takt"),
        "smooth": Flag(bool),
    },
    "Rules of the floor": {
        "walk": Flag(str, "T"),
        "setup": _pairs("--setup", "COLUMN=T", "tool=2.5"),
        "turn": Flag(str, "T"),
        "setup_table": Flag(str, "FILE"),
        "peak": Flag(str, "T"),
        "limits": _pairs("--limit", "COLUMN=V", "area=12"),
        "per_unit": _pairs("--per-unit", "COLUMN=worst", "ergo=worst"),
        "whole": Flag(list[str], "COLUMN"),
        "stock": Flag(list[str], "tool:press=1", stock),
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
        "take_rates": Flag(str, "HEAT=45%", rates),
        "at_most": Flag(list[str], "HEAT=1/3", ratios),
        "head": Flag(str, "ID,ID", names),
        "latest": _pairs("--latest", "ID=20", "SO7001=20"),
    },
    "Cells": {
        "benches": Flag(int, "B"),
        "spacing": Flag(str, "METRES"),
        "aisle": Flag(str, "METRES"),
        "walk_speed": Flag(str, "M/S"),
    },
    "Launch order and the running line": {
        "sequence": Flag(bool),
        "units": Flag(int, "N"),
        "order": Flag(str, "A,B,A", names),
        "launch": Flag(Literal["even", "random"]),
        "variation": Flag(str, "15%", share),
        "buffer": Flag(int, "B"),
        "in_step": Flag(bool),
        "meet_takt": Flag(bool),
    },
    SEARCH: {
        "method": Flag(Method, "NAME"),
        "work_limit": Flag(float, "UNITS"),
        "gap": Flag(str, "1%", fraction),
        "workers": Flag(int, "N"),
        "seed": Flag(int, "N"),
        "data": Flag(Path, "FOLDER"),
        "processes": Flag(int, "N"),
        "scheduler": Flag(str, "ADDRESS"),
    },
    "Reading the file": {
        "sheet": Flag(str, "NAME"),
        "range": Flag(str, "B3:F40"),
        "where": Flag(list[str], "COLUMN=VALUE", filters),
        "skip_rows": Flag(str, "9,14", partial(row_numbers, flag="--skip-rows")),
        "keep_rows": Flag(str, "9,14", partial(row_numbers, flag="--keep-rows")),
        "columns": _pairs("--column", "ROLE=NAME", "time=Seconds", in_value=True),
        "models": Flag(str, "A,B", names),
        "demand": Flag(str, "A=3,B=2", demand_of),
        "precedence": Flag(str, "FILE"),
        "encoding": Flag(str, "NAME"),
        "decimal": Flag(Literal[".", ","]),
        "resources": Flag(list[str], "COLUMN=V", lambda texts: list(pairs(texts, "--limit", "area=12") or ())),
    },
}
FLAGS = {keyword: flag for flags in _PANELS.values() for keyword, flag in flags.items()}
PANEL_OF = {keyword: title for title, flags in _PANELS.items() for keyword in flags}
