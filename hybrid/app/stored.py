"""What the parts of a stored project are made of."""

from functools import lru_cache
from typing import Annotated, Any

from pydantic import PlainSerializer

from hybrid import Line

MOST_SCENARIOS = 30


@lru_cache(maxsize=2 * MOST_SCENARIOS)
def _as_json(line: Line) -> Any:
    """Return the line in its stored form.

    A project is stored after each change, and most changes leave its lines as they were.
    """
    return line.model_dump(mode="json", exclude_defaults=True)


StoredLine = Annotated[Line, PlainSerializer(_as_json, when_used="json")]
