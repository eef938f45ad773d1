"""Reading a line from a file."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Annotated, Literal, TypedDict, Unpack, cast

from hybrid.api.keywords import FileSource, with_keywords
from hybrid.data.answers.inspection import Inspection
from hybrid.data.errors import InputError, input_errors
from hybrid.data.lines.line import Line
from hybrid.data.lines.options import Order
from hybrid.data.numbers import Numeric
from hybrid.reading.choices import ANY_ORDER, LISTED, Choices
from hybrid.reading.containers.frames import FRAME, frame_sheet, is_frame
from hybrid.reading.containers.grid import Sheet
from hybrid.reading.formats.any_file import content_of, inspect_content
from hybrid.reading.formats.as_saved import inspect_as_saved
from hybrid.reading.formats.saved_plan import BalanceSource, open_plan
from hybrid.reading.formats.spreadsheet import tasks_in_frame


class ReadKeywords(TypedDict, total=False):
    sheet: Annotated[str | None, "The name of the sheet that has the tasks."]
    columns: Annotated[
        Mapping[str, str] | None,
        'The header or the letter of the column that has a role. As in {"time": "Seconds"}. An empty name says that '
        "there is none.",
    ]
    range: Annotated[str | None, 'The cells that hold the table, with its header first. "B3:F" runs to the last row.']
    where: Annotated[
        Mapping[str, str | Sequence[str]] | None,
        'Read only the rows with this value in a column. As in {"Line": "North"}, or with several. "*" is any value.',
    ]
    skip_rows: Annotated[Sequence[int] | None, "Rows to leave out, by the numbers that a spreadsheet shows."]
    keep_rows: Annotated[Sequence[int] | None, "Rows that are tasks, though they look like totals, headings or notes."]
    models: Annotated[Sequence[str] | None, "The names of the columns, rows or sheets that are the models."]
    demand: Annotated[Mapping[str, Numeric] | Numeric | None, "Each model's demand, or one number for a single model."]
    orders: Annotated[
        FileSource | Sequence[Order] | None,
        "The units to be built, with their options: a file, or a sheet of the line's workbook. A list of Orders will "
        "do. An empty name leaves the file's own out.",
    ]
    take_rates: Annotated[Mapping[str, Numeric] | None, "Without orders, the share of the units that have each option."]
    resources: Annotated[
        Sequence[str] | None, "The columns that will have limits, and so are neither times nor models."
    ]
    encoding: Annotated[str | None, "The encoding of a text file, such as cp1252."]
    decimal: Annotated[Literal[".", ","] | None, "The decimal mark, where a number such as 1,250 leaves it open."]
    precedence: Annotated[
        FileSource | None,
        'A second file with arcs, "listed" to keep the order of the rows, or "none" if any order will do. A file has '
        "pairs, a table, a matrix or Graphviz DOT. They add to the line's own.",
    ]
    team: Annotated[
        FileSource | None, "A skill matrix: its file, or its sheet in the line's workbook. An empty name leaves it out."
    ]
    team_cells: Annotated[
        str | Mapping[str, Numeric] | None,
        'What the matrix holds: percent, factors, times, or the efficiency of each level. As in {"1": 0, "2": "60%"}.',
    ]
    setup_table: Annotated[
        FileSource | None,
        "The times from one task or label to the next: a file, or a sheet of the line's workbook. It has pairs or a "
        "matrix. An empty name leaves the file's own out.",
    ]
    spacing: Annotated[Numeric | None, "Lay the workplaces out as a cell in the shape of a U, this many metres apart."]
    aisle: Annotated[Numeric | None, "The metres between the two legs of that U; by default the spacing."]
    corrections: Annotated[Mapping[str, str] | None, 'Text for some cells. As in {"D3": "12.5", "Study!B7": ""}.']
    like: Annotated[BalanceSource | None, "Read the file as for this saved balance, except for the options given here."]


@with_keywords
def read(path: FileSource, **options: Unpack[ReadKeywords]) -> Line:
    """Read a line from a file.

    Most files need no option. Each settles a reading that the file leaves open.

    Args:
        path: A workbook, a text table, JSON, or a benchmark file, whose format is known by its content. A pandas
            DataFrame will do for this and for each other file.
        **options: Any other keyword raises InputError.

    Returns:
        The line. `inspect` also says how it was read.

    Raises:
        InputError: The file is faulty, or can be read in two ways. The message names the place and the mend.

    Example:
        >>> line = hybrid.read("models/kettle.csv", demand={"Basic": 1, "Deluxe": 1})
        >>> len(line.tasks)
        12
    """
    return inspect(path, **options).line


@with_keywords
def inspect(path: FileSource, **options: Unpack[ReadKeywords]) -> Inspection:
    """Read a line from a file, and say how it was read.

    Args:
        path: A file or a DataFrame, as for `read`.
        **options: Any other keyword raises InputError.

    Returns:
        The line, with what was used, what was left out, and any warnings.

    Raises:
        InputError: The file is faulty, or can be read in two ways. The message names the place and the mend.

    Example:
        >>> hybrid.inspect("models/kettle.csv").columns["Basic (s)"]
        'model Basic'
    """
    given = {name: frame_sheet(own) if is_frame(own) else own for name, own in options.items() if name != "like"}
    if (word := given.get("precedence")) in (LISTED, ANY_ORDER) and Path(str(word)).is_file():  # the file comes first
        given["precedence"] = Path(str(word))
    with input_errors():
        choices = Choices.model_validate({name: value for name, value in given.items() if value is not None})
    if isinstance(path, str | PathLike):
        name, content = path, cast(bytes | Sheet, content_of(path))
    elif is_frame(path):
        name, content = FRAME, tasks_in_frame(path, choices)
    else:
        raise InputError(f"a line is read from a path or a pandas DataFrame, not from a {type(path).__name__}")
    if (like := options.get("like")) is None:
        return inspect_content(name, content, choices)
    return inspect_as_saved(name, content, choices, open_plan(like).conditions)
