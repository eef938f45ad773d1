"""What the user has settled about a file, and the questions about what is still open."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field, InstanceOf

from hybrid.data.errors import InputError
from hybrid.data.lines.options import Order
from hybrid.data.lines.reading import ReadOptions
from hybrid.data.lines.setups import SetupTable
from hybrid.data.option_names import option
from hybrid.reading.cells.vocabulary import key
from hybrid.reading.containers.grid import Sheet

FrameSheet = InstanceOf[Sheet]
LISTED, ANY_ORDER = "listed", "none"  # in place of a file of precedence: the order of the rows, or no arcs
MOST_SHOWN = 8


class Choices(ReadOptions):
    precedence: Annotated[Literal["listed", "none"] | Path | FrameSheet | None, Field(union_mode="left_to_right")] = (
        None
    )
    # A name is that of a file or a sheet. An empty one switches the workbook's own off.
    orders: Annotated[str | Path | FrameSheet | tuple[Order, ...] | None, Field(union_mode="left_to_right")] = None
    team: str | Path | FrameSheet | None = None
    setup_table: str | Path | FrameSheet | tuple[SetupTable, ...] | None = None

    @property
    def named_models(self) -> tuple[str, ...]:
        return self.models or (tuple(self.demand) if isinstance(self.demand, dict) else ())


def sheet_named(sheets: Iterable[Sheet], name: object) -> list[Sheet]:
    """Return the first sheet of about that name, if there is one. An option may hold other things than names."""
    return [own for own in sheets if isinstance(name, str) and key(own.name or "") == key(name) != ""][:1]


class Candidate(NamedTuple):
    """One way to settle a question: an option of `read`, and its value."""

    keyword: str
    value: Any
    remark: str = ""
    needs_to_work: bool = False  # it is shown only if it reads the file

    def as_option(self) -> str:
        is_plain = self.keyword in ("decimal", "team_cells", "skip_rows", "keep_rows")
        if self.keyword == "columns":
            is_plain = set(self.value.values()) <= {"", "rows", "columns"}
        return option(self.keyword, self.value, quoted=not is_plain)

    def added_to(self, choices: Choices) -> Choices:
        earlier = getattr(choices, self.keyword)
        value = self.value
        if self.keyword in ("columns", "where"):
            value = earlier | value
        elif self.keyword in ("skip_rows", "keep_rows"):
            value = sorted({*earlier, *value})
        return choices.revised(**{self.keyword: value})


DECIMAL_MARKS = (Candidate("decimal", "."), Candidate("decimal", ","))


def column_as(role: str, name: str, remark: str = "", needs_to_work: bool = False) -> Candidate:
    return Candidate("columns", {role: name}, remark, needs_to_work)


def models_as_mix(models: list[str]) -> Candidate:
    return Candidate("demand", dict.fromkeys(models, 1), "if they are models, give their true mix")


class Question(InputError):
    """Bad input, with the options that may settle it."""

    def __init__(self, *problems: str, candidates: Iterable[Candidate], faults: Iterable[str] = ()) -> None:
        super().__init__(*problems, faults=faults)
        self.candidates = list(candidates)

    def with_outcomes(self, outcomes: Mapping[int, str], failures: Mapping[int, str]) -> InputError:
        """Return the error with a line for each candidate that does not fail. The arguments are by its position."""
        lines = []
        for position, candidate in enumerate(self.candidates):
            if position in outcomes or not (candidate.needs_to_work or position in failures):
                said = "; ".join(filter(None, [outcomes.get(position), candidate.remark]))
                lines.append(f"  {candidate.as_option()}  {said}".rstrip())
        if len(lines) > MOST_SHOWN:
            lines[MOST_SHOWN:] = [f"  ... and {len(lines) - MOST_SHOWN} more"]
        *earlier, last = self.problems
        last = last if lines else re.sub(r"[;,] [^;,]*:$", "", last)
        lines += [f"  {'another' if lines else 'each'} reading stops at {fault}" for fault in failures.values()][:1]
        return InputError(*earlier, "\n".join([last, *lines]), faults=self.faults)
