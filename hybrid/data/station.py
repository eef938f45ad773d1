"""One station of a balance."""

from typing import Annotated, Self

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer, model_validator

from hybrid.data import limits
from hybrid.data.frozen import Frozen
from hybrid.data.names import Name

OperatorCount = Annotated[int, Field(ge=1, le=limits.OPERATORS)]
CREW_KEYS = frozenset({"operator_count", "operator_names"})


class Station(Frozen):
    """One station's tasks, its operators, and its load.

    The JSON has the operators' keys only where they are known: with a team, `parallel` or `operators`.
    """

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
    walking: float | None = Field(default=None, exclude_if=lambda walking: walking is None)
    """In a cell, the time that the operator walks on one loop. It is part of the load."""

    @model_validator(mode="after")
    def _count_names(self) -> Self:
        if self.operator_names and "operator_count" not in self.model_fields_set:
            self.__dict__["operator_count"] = len(self.operator_names)  # the model is frozen only for others
        return self

    # With a return type, pydantic would describe that type in the JSON Schema, and not the fields.
    @model_serializer(mode="wrap")
    def _without_unknown_crew(self, dump: SerializerFunctionWrapHandler):  # type: ignore[no-untyped-def]
        if states_its_crew(self):
            return dump(self)
        return {key: value for key, value in dump(self).items() if key not in CREW_KEYS}


def states_its_crew(station: Station) -> bool:
    return bool(CREW_KEYS & station.model_fields_set)


def with_tasks(station: Station, front: tuple[str, ...] = (), back: tuple[str, ...] = ()) -> Station:
    """Return the same operators with these tasks."""
    return station.model_copy(update={"front": front, "back": back, "load": None, "model_loads": {}, "walking": None})
