"""The bases of the types that the layers pass around, and how answers show themselves."""

import inspect
import textwrap
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING, Any, Self

from pydantic import BaseModel, ConfigDict

if TYPE_CHECKING:
    from pandas import DataFrame
_FIELDS_HEADING = "\n\nAttributes:\n"
PLAN = "hybrid"  # in the `attrs` of a result's frame, the conditions that it was solved under
PICTURE = "_picture"  # in an answer's __dict__, a function that returns its chart as markup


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

    def revised(self, **changes: object) -> Self:
        """Return a copy with these fields changed, and validate it."""
        return self.model_validate({**dict(self), **changes})

    @classmethod
    def __pydantic_init_subclass__(cls, **_: Any) -> None:
        """List the fields in the class's docstring, where `help` shows them."""
        described = [f"{name}: {field.description}" for name, field in cls.model_fields.items() if field.description]
        if cls.__doc__ and described:
            cls.__doc__ = (
                inspect.cleandoc(cls.__doc__) + _FIELDS_HEADING + textwrap.indent("\n".join(described), "    ")
            )


class Displayed(Frozen):
    @abstractmethod
    def summary(self) -> str:
        """Return the answer in a sentence or two."""

    def table(self) -> list[list[str]]:
        """Return the details as rows of text, header first."""
        return []

    def __str__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        rows = ""
        for number, row in enumerate(self.table()):
            tag = "th" if number == 0 else "td"
            rows += "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) + "</tr>"
        picture = self.__dict__[PICTURE](self) if PICTURE in self.__dict__ else ""
        # A notebook would take the text between two dollar signs for mathematics, unless it has these classes.
        content = f"<p>{escape(self.summary())}</p>{picture}<table>{rows}</table>"
        return f'<div class="tex2jax_ignore mathjax_ignore">{content}</div>'


def frame_of(columns: Mapping[str, Sequence[object]]) -> "DataFrame":
    """Return the columns as a table. Only this loads pandas."""
    import pandas

    return pandas.DataFrame(columns)
