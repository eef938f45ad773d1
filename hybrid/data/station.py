"""One station of a balance."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from hybrid.data import limits
from hybrid.data.frozen import Frozen
from hybrid.data.names import Name

OperatorCount = Annotated[int, Field(ge=1, le=limits.OPERATORS)]


class Station(Frozen):
    """One station's tasks, its operators, and its load."""

    front: tuple[Name, ...] = ()
    """The ids of the tasks on the front leg, in work order. All tasks of the bend are here."""
    back: tuple[Name, ...] = ()
    """The ids of the tasks on the back leg, in work order."""
    load: float | None = None
    """The weighted time of the tasks, with walking, divided by the operators."""
    model_loads: dict[str, float] = Field(default_factory=dict)
    """By model, the time of the tasks, with walking, divided by the operators."""
    operator_count: OperatorCount = 1
    """The operators who take units in turn here."""
    operator_names: tuple[Name, ...] = ()
    """Who they are, if the line has a team. A station without tasks may have nobody."""
    walking: float | None = None
    """In a cell, the time that the operator walks on one loop. It is part of the load."""

    @model_validator(mode="after")
    def _count_names(self) -> Self:
        if self.operator_names and "operator_count" not in self.model_fields_set:
            self.__dict__["operator_count"] = len(self.operator_names)  # the model is frozen only for others
        return self


def with_tasks(station: Station, front: tuple[str, ...] = (), back: tuple[str, ...] = ()) -> Station:
    """Return the same operators with these tasks."""
    return station.but(front=front, back=back, load=None, model_loads={}, walking=None)
