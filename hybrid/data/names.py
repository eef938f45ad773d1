"""How tasks, people and stations are named, and how such names stay text in a cell."""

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
# A spreadsheet that splits on another separator than ours starts a cell after each semicolon, tab or line end.
_CELL_START = r"(?:^|(?<=[;\t\r\n]))"
_RISKY = r"""(?=[\s"]*[=+\-@'＝＋－＠])"""


def names_text(names: Iterable[str]) -> str:
    """Return the names with commas between."""
    return ", ".join('"{}"'.format(name.replace('"', '""')) if re.search('[,"\r\n]', name) else name for name in names)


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


def guard_formulas(text: str) -> str:
    """Put an apostrophe wherever a formula could begin. An apostrophe there gets one too, so that none is lost."""
    guarded = re.sub(_CELL_START + _RISKY, "'", text)
    return f"'{guarded}" if guarded.startswith(("\t", "\r")) else guarded


def unguard_formulas(text: str) -> str:
    return re.sub(rf"^'|(?<=[;\t\r\n])'{_RISKY}", "", text)
