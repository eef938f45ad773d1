"""How tasks, people and stations are referred to."""

import csv
import io
import re
from collections.abc import Iterable, Mapping
from typing import Annotated

from pydantic import AfterValidator, Field

from hybrid.data import limits

Name = Annotated[str, Field(min_length=1)]
Names = Annotated[tuple[Name, ...], AfterValidator(lambda names: tuple(dict.fromkeys(names)))]
StationNumber = Annotated[int, Field(ge=1, le=limits.STATIONS)]


def names_text(names: Iterable[str]) -> str:
    """Return the names with commas between."""
    return ", ".join('"{}"'.format(name.replace('"', '""')) if re.search('[,"]', name) else name for name in names)


def names_in(text: str) -> list[str]:
    rows = csv.reader(io.StringIO(text, newline=""), skipinitialspace=True)
    try:
        return [name.strip() for row in rows for name in row if name.strip()]
    except csv.Error:
        raise ValueError("this is no list of names; put commas between them") from None


def stock_text(stock: Mapping[str, int]) -> str:
    return names_text(f"{label}={count}" for label, count in stock.items())


def stock_in(text: str) -> dict[str, int]:
    """Return the number of each label, from a text such as "press=1, driver=2"."""
    pairs = [re.fullmatch(r"(.+?)\s*=\s*([0-9]{1,9})", part, re.DOTALL) for part in names_in(text)]
    if not all(pairs):
        raise ValueError("give each label with a whole number, as in press=1, driver=2")
    return {pair[1]: int(pair[2]) for pair in pairs if pair}


def yes_or_no(text: str) -> bool:
    if text.casefold() not in ("yes", "no"):
        raise ValueError(f"{text[:40]!r} is neither yes nor no")
    return text.casefold() == "yes"
