"""Values and options as they stand in a cell or a field, and what is meant by the text that is typed there."""

import re
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import partial
from itertools import groupby
from typing import Any

from hybrid.app.state.project import Options, Project
from hybrid.data.errors import InputError, input_errors
from hybrid.data.names import names_in, names_text
from hybrid.data.numbers import as_typed, converted, exact, signed
from hybrid.data.option_names import Value
from hybrid.data.questions.costs import weights_as_typed
from hybrid.data.questions.request import list_rules_as_typed, ratio_in
from hybrid.reading.cells.quantities import Numbers
from hybrid.reading.cells.vocabulary import unit_named

FIELDS = {
    "stations": "Stations",
    "cycle_time": "Takt time",
    "operators": "Operators",
    "available_time": "Available time",
    "variation": "Variation",
    "buffer": "Buffer",
    "time_limit": "Time limit",
    "seed": "Seed",
    "sequence": "Lowest pace",
    "meet_takt": "Meet the takt time",
    "at_most": "Ratios",
    "head": "Head",
    "latest": "Latest",
    "orders": "Add a list of orders",
    "take_rates": "Take rate",
    "parallel": "Operators at a station",
    "max_moves": "Tasks that may move",
    "max_transfers": "People who may move",
    "tidy": "Tidy",
    "avoid": "Weights",
    "within": "May spend",
    "per_unit": "Unit for",
    "whole": "Whole",
    "stock": "Stock of",
    "limits": "Limit on",
    "walk": "Walking time",
    "walk_speed": "Walking speed",
    "peak": "Peak",
    "layout": "Layout",
    "smooth": "Even loads",
    "units": "Units",
    "method": "Method",
    "setup": "Time for a change of",
    "turn": "Time for a turn",
    "setup_table": "Add a table of setups",
    "same_entry_exit": "One operator at entry and exit",
    "start": "Today's station",
    "team": "Team",
    "absent": "Absent",
    "demand": "Demand",
    "benches": "Benches",
    "spacing": "Spacing",
    "aisle": "Aisle",
    "team_cells": "The matrix holds",
}
_MARK = re.compile("\ue000([0-9]{1,6})\ue001")  # between two characters that are for private use
_LEAST_BARE_PERCENTAGE = 5  # nobody works five times as fast as the standard, nor at a twentieth of it
_NUMBER_FIELDS = ("cycle_time", "available_time", "time_limit")


def as_field(keyword: str, value: Value | None, _quoted: bool) -> str:
    name = f"“{FIELDS.get(keyword, keyword)}”"
    return name if value is None or isinstance(value, Mapping) else f"{name} = {value}"


def with_field_name(problem: str) -> str:
    """Put an error in the page's words. A complaint about one argument starts with its keyword."""
    keyword, colon, fault = problem.partition(": ")
    return f"{FIELDS[keyword]}: {fault}" if colon and keyword in FIELDS else problem


class Offers:
    """A spelling that leaves a mark in the message, so that the page can put a control there."""

    def __init__(self) -> None:
        self._named: list[dict[str, Any]] = []

    def __call__(self, keyword: str, value: Value | None, _quoted: bool) -> str:
        offer = {"keyword": keyword, "value": value}
        if offer not in self._named:  # like faults are summed up only if their words are alike
            self._named.append(offer)
        return f"\ue000{self._named.index(offer)}\ue001"

    def parts(self, message: str) -> list[str | dict[str, Any]]:
        """Return the words, with the offers between them."""
        pieces = _MARK.split(message)
        offers = dict(enumerate(self._named))
        return [offers.get(int(piece), "") if k % 2 else piece for k, piece in enumerate(pieces)]


def number(text: str) -> Fraction:
    """Return a plain number, or a percentage as a part of one."""
    return exact(with_point(text.removesuffix("%").strip())) / (100 if text.endswith("%") else 1)


def time_and_unit(text: str) -> tuple[Fraction, str | None]:
    """Return a time as a file may have it, such as 0:25 or 12 s, and its unit if it names one."""
    if not re.search(r"[^\d.,/eE+-]", text):
        return number(text), None
    value, unit = Numbers(".").quantity(re.sub(r"\d+,\d+", lambda found: with_point(found[0]), text))
    if unit == "%":
        raise ValueError(f"{text[:40]!r} is not a time")
    return exact(value), unit


def time_in(text: str, unit: str | None) -> Fraction:
    """Return the time in the line's unit."""
    value, own = time_and_unit(text)
    if own is None or own == unit:
        return value
    if not (known := unit_named(unit or "")):
        raise ValueError(
            f"the line's unit of time is not one that {own} converts to; leave it out, or set one under Rules"
        )
    return exact(converted(value, own, known))


def signed_number(text: str) -> Fraction:
    return signed(with_point(text))


def whole_number(text: str) -> int:
    if not re.fullmatch("[0-9]{1,9}", text):
        raise ValueError(f"{text[:40]!r} is not a whole number")
    return int(text)


def percent_text(value: Fraction | None) -> str:
    return "" if value is None else f"{as_typed(100 * value)}%"


def share(text: str) -> Fraction:
    """Return a number that may be a percentage. It is shown as one, so that the user sees how it was taken."""
    value = number(text)
    return value / 100 if not text.endswith("%") and value >= _LEAST_BARE_PERCENTAGE else value


def stations_text(stations: Iterable[int]) -> str:
    runs = ([station for _, station in run] for _, run in groupby(enumerate(sorted(stations)), lambda k: k[1] - k[0]))
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def option_texts(options: Options) -> dict[str, str | bool]:
    texts = {name: value if isinstance(value, str | bool) else "" for name, value in options if name != "absent"}
    texts |= {name: str(value) for name, value in options if type(value) is int}
    texts |= {name: as_typed(getattr(options, name)) for name in _NUMBER_FIELDS}
    within = options.within if isinstance(options.within, str) else percent_text(options.within)
    avoid = names_text(f"{name}={weight}" for name, weight in weights_as_typed(options.avoid).items())
    texts |= {name: names_text(each) for name, each in list_rules_as_typed(options).items()}
    return texts | {"variation": percent_text(options.variation), "within": within, "avoid": avoid}


def _within(text: str) -> Fraction | str:
    return "takt" if text.casefold() == "takt" else part_of_one(text)


def part_of_one(text: str) -> Fraction:
    """Return a fraction or a percentage. A bare number from 1 on is a percentage."""
    return number(text) / 100 if not text.endswith("%") and number(text) >= 1 else number(text)


def _weights(text: str) -> dict[str, Fraction]:
    """Return the weights in a text such as "tool=2, crossings". A name alone has the weight 1."""
    pairs = (part.rpartition("=")[::2] if "=" in part else (part, "1") for part in names_in(text))
    return {name.strip(): number(weight.strip()) for name, weight in pairs}


def _by_name(parse: Callable[[str], object], example: str, text: str) -> dict[str, object]:
    pairs = [part.rpartition("=")[::2] for part in names_in(text)]
    if not all(name for name, _ in pairs):
        raise ValueError(f"{text[:40]!r} lacks a name or a value; write it as in {example}")
    return {name.strip(): parse(value.strip()) for name, value in pairs}


def typed_options(texts: Mapping[str, str | bool], project: Project) -> Options:
    """Return the options that the form states. The absences stay, as they have no field here."""
    in_the_lines_unit = partial(time_in, unit=project.line.unit)
    parsers: dict[str, Callable[[str], object]] = {
        "variation": share,
        "within": _within,
        "avoid": _weights,
        "at_most": partial(_by_name, ratio_in, "HEAT=1/3"),
        "head": names_in,
        "latest": partial(_by_name, whole_number, "SO7=20"),
        "cycle_time": in_the_lines_unit,
        "available_time": in_the_lines_unit,
        "time_limit": partial(time_in, unit="s"),
    }
    given: dict[str, object] = {"absent": project.options.absent}
    for name, text in texts.items():
        if isinstance(text, bool):
            given[name] = text
        elif text := text.strip():
            try:
                given[name] = parsers.get(name, str)(text)
            except ValueError as error:
                raise InputError(f"{name}: {error}") from None
    with input_errors():
        return Options.model_validate(given)


def with_point(text: str) -> str:
    """Return a typed number with a point. A comma is a decimal mark, unless it may as well mark thousands."""
    if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", text):
        raise ValueError(f"{text} can be read in two ways; write {text.replace(',', '.')} or {text.replace(',', '')}")
    return text.replace(",", ".") if re.fullmatch(r"-?\d+,\d+ ?%?", text) else text
