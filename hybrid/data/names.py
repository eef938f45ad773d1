"""How tasks, people and stations are referred to."""

from typing import Annotated

from pydantic import AfterValidator, Field

from hybrid.data import limits

Name = Annotated[str, Field(min_length=1)]
Names = Annotated[tuple[Name, ...], AfterValidator(lambda names: tuple(dict.fromkeys(names)))]
StationNumber = Annotated[int, Field(ge=1, le=limits.STATIONS)]
