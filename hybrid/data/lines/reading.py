"""How a line was taken from its file."""

from fractions import Fraction
from typing import Annotated, Any, Literal

from pydantic import Field, PositiveInt
from pydantic.json_schema import SkipJsonSchema

from hybrid.data.errors import counted, listed
from hybrid.data.frozen import Frozen
from hybrid.data.lines.options import Order
from hybrid.data.lines.setups import SetupTable
from hybrid.data.names import Name
from hybrid.data.numbers import UNION_AS_JSON, Number, as_typed
from hybrid.data.option_names import column_option, option, pairs_of

Role = Literal[
    "task", "name", "time", "predecessors", "successors", "from", "to", "model", "demand",
    "allowed_stations", "leg", "together", "apart", "current_station",
    "observations", "rating", "allowance", "frequency", "deviation", "variance", "variation", "skill",
    "workplace", "x", "y", "machine_time", "machine_count", "walking_time", "option", "take_rate",
]  # fmt: skip

OF_SECOND_FILES = {"arcs", "order_list", "setup_tables"}  # the fields of a Reading that are no options


class ReadOptions(Frozen):
    """The options of `read` that name no second file."""

    sheet: str | None = None
    """The sheet that has the tasks."""
    columns: dict[Role, str] = {}
    """By role, its column."""
    range: str | None = None
    """The cells that hold the table, as in "B3:F40"."""
    where: Annotated[dict[str, str | tuple[str, ...]], UNION_AS_JSON] = {}
    """By column, the value or the values of the rows that were read."""
    skip_rows: tuple[PositiveInt, ...] = ()
    """The rows that were struck out, counted from 1."""
    keep_rows: tuple[PositiveInt, ...] = ()
    """The rows that are tasks, whatever they look like."""
    models: tuple[Name, ...] = ()
    """The columns, rows or sheets that are the models."""
    demand: Annotated[dict[Name, Number] | Number | None, UNION_AS_JSON] = None
    """The demand that was given in place of the file's."""
    take_rates: dict[Name, Number] = {}
    """By option, the take rate that was given in place of the file's."""
    resources: tuple[Name, ...] = ()
    """The columns that were read for limits. A result leaves out those that its limits name."""
    spacing: Number | None = None
    """The metres between the workplaces, if they were laid out as a cell."""
    aisle: Number | None = None
    """The metres between the legs of that cell."""
    encoding: str | None = None
    """The encoding of a text file."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark."""
    corrections: dict[str, str] = {}
    """By a cell's address, the text that was read in its place."""
    team_cells: Annotated[str | dict[Name, str | Number] | None, UNION_AS_JSON] = None
    """What the cells of the skill matrix hold."""


class Reading(ReadOptions):
    """How a line was taken from its file. With that file, it gives the same line again.

    It holds no path. What a second file gave is saved instead: a team in the result, and all else here.
    """

    team: str | None = None
    """The workbook's sheet that has the team. An empty name says that the file's own team was left out."""
    orders: str | None = None
    """The workbook's sheet that has the orders. An empty name says that the file's own orders were left out."""
    order_list: tuple[Order, ...] = ()
    """The orders that a second file gave."""
    setup_table: str | None = None
    """The workbook's sheet that has the setups. An empty name says that the file's own tables were left out."""
    setup_tables: tuple[SetupTable, ...] = ()
    """The setups that a second file gave."""
    precedence: Literal["listed", "none"] | None = None
    """It is "listed" if each task was put after the one in the row above, and "none" if any order will do."""
    lacks_precedence: SkipJsonSchema[bool] = Field(default=False, exclude=True)
    """Whether the file names its tasks, but says nothing of their order. `solve` then asks."""
    former_names: SkipJsonSchema[dict[str, Name]] = Field(default={}, exclude=True)
    """The ids and names that tasks had before they were edited, each with the task's id. A second file may use them."""
    arcs: tuple[tuple[Name, Name], ...] = ()
    """The arcs that a second file added, each as a predecessor and its task."""
    replaced: dict[str, str] = {}
    """The line's own rules, or its team, that an option took the place of. Each has a fingerprint of its value."""

    def __bool__(self) -> bool:
        return bool(self.setup_tables or self.model_dump(exclude={"setup_tables"}, exclude_defaults=True))


def reading_in_words(reading: Reading) -> str:
    """Say how the file was read, for someone who has no command to give options to."""
    phrases = []
    for name, value in _typed_options(reading).items():
        if name == "columns":
            phrases += [f"{column} as {role}" if column else f"no column for {role}" for role, column in value.items()]
        elif name == "precedence":
            phrases.append("the order of its rows" if value == "listed" else "its tasks in any order")
        elif name == "where":
            phrases += [f"the rows with {column}={own}" for column, own in pairs_of(value)]
        elif name in ("team", "orders", "setup_table"):
            what = name.replace("_", " ")
            phrases.append(f"sheet {value} as the {what}" if value else f"no {what} of its own")
        elif isinstance(value, dict):
            phrases.append(f"{name.replace('_', ' ')} {listed((f'{key}={own}' for key, own in value.items()), most=6)}")
        else:
            phrases.append(f"{name.replace('_', ' ')} {value if isinstance(value, str) else listed(value, most=6)}")
    if reading.arcs:
        phrases.append(f"{counted(len(reading.arcs), 'arc')} from a second file")
    if reading.order_list:
        phrases.append(f"{counted(len(reading.order_list), 'order')} from a second file")
    return ", ".join(phrases + ["setups from a second file"] * bool(reading.setup_tables))


def reading_as_options(reading: Reading) -> str:
    """Spell the options that read the file in this way."""
    options = [option(name, value, quoted=True) for name, value in _typed_options(reading).items()]
    files = [option("precedence")] * bool(reading.arcs) + [option("setup_table")] * bool(reading.setup_tables)
    return " ".join(options + files)


def _typed_options(reading: Reading) -> dict[str, Any]:
    def typed(value: Any) -> Any:
        if isinstance(value, dict):
            return {name: typed(own) for name, own in value.items()}
        return as_typed(value) if isinstance(value, Fraction) else value

    given = reading.model_dump(exclude={*OF_SECOND_FILES, "replaced"}, exclude_defaults=True)
    return {name: typed(getattr(reading, name) if isinstance(own, str) else own) for name, own in given.items()}


def ways_to_give_precedence() -> str:
    return (
        f"If the rows are in the order of the work, give {option('precedence', 'listed')}. If any order will do, give "
        f"{option('precedence', 'none')}. If the file has the arcs, give {column_option('predecessors')}. If another "
        f"file has them, give {option('precedence')}."
    )
