"""How tasks, people and stations are referred to."""

import csv
import io
import re
from collections.abc import Iterable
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
