"""How answers show themselves: under `print`, in a notebook, and as a pandas table."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING

from hybrid.data.frozen import Frozen

if TYPE_CHECKING:
    from pandas import DataFrame

PLAN = "hybrid"  # in the `attrs` of a result's frame, the conditions that it was solved under
PICTURE = "_picture"  # in an answer's __dict__, a function that returns its chart as markup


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
