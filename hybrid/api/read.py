"""Reading a line from a file."""

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Literal, TypedDict, Unpack

from hybrid.data.errors import input_errors
from hybrid.data.inspection import Inspection
from hybrid.data.line import Line
from hybrid.data.numbers import Numeric
from hybrid.reading.choices import Choices
from hybrid.reading.formats.any_file import inspect_file


class ReadOptions(TypedDict, total=False):
    """Each settles a reading that the file leaves open. docs/input.md describes them."""

    sheet: str | None
    columns: Mapping[str, str] | None
    models: Sequence[str] | None
    demand: Mapping[str, Numeric] | Numeric | None
    resources: Sequence[str] | None
    encoding: str | None
    decimal: Literal[".", ","] | None


def read(path: str | PathLike[str], **options: Unpack[ReadOptions]) -> Line:
    """The line in a workbook, a CSV file, a line's JSON, or a benchmark file. Raises InputError."""
    return inspect(path, **options).line


def inspect(path: str | PathLike[str], **options: Unpack[ReadOptions]) -> Inspection:
    """The line in a file, with what was used, what was left out, and any warnings."""
    with input_errors():
        choices = Choices.model_validate({name: value for name, value in options.items() if value is not None})
    return inspect_file(path, choices)
