"""The base of every type that is passed between the layers."""

import inspect
import textwrap
from typing import Any, Self

from pydantic import BaseModel, ConfigDict

_FIELDS_HEADING = "\n\nAttributes:\n"


def _without_list_of_fields(schema: dict[str, Any]) -> None:
    """Drop the list of fields from a description. A JSON Schema describes each field where it stands."""
    if "description" in schema:
        schema["description"] = schema["description"].partition(_FIELDS_HEADING)[0]


class Frozen(BaseModel):
    """An immutable model that refuses unknown keys. The docstring below a field is its description."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        coerce_numbers_to_str=True,
        defer_build=True,
        use_attribute_docstrings=True,
        json_schema_extra=_without_list_of_fields,
    )

    def but(self, **changes: object) -> Self:
        """Return a copy with these fields changed. It is not validated."""
        return self.model_copy(update=changes)

    @classmethod
    def __pydantic_init_subclass__(cls, **_: Any) -> None:
        """List the fields in the class's docstring, where `help` shows them."""
        described = [f"{name}: {field.description}" for name, field in cls.model_fields.items() if field.description]
        if cls.__doc__ and described:
            cls.__doc__ = (
                inspect.cleandoc(cls.__doc__) + _FIELDS_HEADING + textwrap.indent("\n".join(described), "    ")
            )
