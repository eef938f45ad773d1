"""Values as they stand in a cell or a field, and what is meant by the text that is typed there."""

import csv
import io
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import groupby

from hybrid.app.project import Options
from hybrid.data.errors import InputError, input_errors
from hybrid.data.numbers import as_typed, exact, signed

_LEAST_BARE_PERCENTAGE = 5  # nobody works five times as fast as the standard, nor at a twentieth of it
_NUMBER_FIELDS = ("cycle_time", "available_time", "time_limit")


def number(text: str) -> Fraction:
    return exact(_with_point(text))


def signed_number(text: str) -> Fraction:
    return signed(_with_point(text))


def whole_number(text: str) -> int:
    if not re.fullmatch("[0-9]{1,9}", text):
        raise ValueError(f"{text[:40]!r} is not a whole number")
    return int(text)


def percent_text(value: Fraction | None) -> str:
    return "" if value is None else f"{as_typed(100 * value)}%"


def share(text: str) -> Fraction:
    """A number that may be a percentage. It is shown as one, so that the user sees how it was taken."""
    value = number(text.removesuffix("%").strip())
    return value / 100 if text.endswith("%") or value >= _LEAST_BARE_PERCENTAGE else value


def stations_text(stations: Iterable[int]) -> str:
    runs = ([station for _, station in run] for _, run in groupby(enumerate(sorted(stations)), lambda k: k[1] - k[0]))
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def names_text(names: Iterable[str]) -> str:
    """With commas between. A name that has a comma of its own stands in double quotes."""
    return ", ".join('"{}"'.format(name.replace('"', '""')) if re.search('[,"]', name) else name for name in names)


def names(text: str) -> list[str]:
    rows = csv.reader(io.StringIO(text, newline=""), skipinitialspace=True)
    try:
        return [name.strip() for row in rows for name in row if name.strip()]
    except csv.Error:
        raise ValueError("this is no list of names; put commas between them") from None


def option_texts(options: Options) -> dict[str, str | bool]:
    texts = {name: value if isinstance(value, str | bool) else "" for name, value in options if name != "absent"}
    texts |= {name: str(value) for name, value in options if type(value) is int}
    texts |= {name: as_typed(getattr(options, name)) for name in _NUMBER_FIELDS}
    return texts | {"variation": percent_text(options.variation)}


def typed_options(texts: Mapping[str, str | bool], absent: tuple[str, ...]) -> Options:
    given: dict[str, object] = {"absent": absent}
    for name, text in texts.items():
        if isinstance(text, bool):
            given[name] = text
        elif text := text.strip():
            try:
                given[name] = share(text) if name == "variation" else number(text) if name in _NUMBER_FIELDS else text
            except ValueError as error:
                raise InputError(f"{name}: {error}") from None
    with input_errors():
        return Options.model_validate(given)


def _with_point(text: str) -> str:
    """A comma is a decimal mark, unless it may as well mark thousands."""
    if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", text):
        raise ValueError(f"{text} can be read in two ways; write {text.replace(',', '.')} or {text.replace(',', '')}")
    return text.replace(",", ".") if re.fullmatch(r"-?\d+,\d+", text) else text
