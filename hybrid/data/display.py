"""How answers show themselves under `print` and in a notebook."""

from abc import abstractmethod
from html import escape

from hybrid.data.frozen import Frozen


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
        return f"<p>{escape(self.summary())}</p><table>{rows}</table>"
