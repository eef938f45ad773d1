"""Doubts about the columns that were taken for the times, the ids and the arcs."""

import re
from itertools import pairwise

from hybrid.data.errors import counted
from hybrid.data.option_names import column_option
from hybrid.reading.cells.ids import Ids
from hybrid.reading.cells.quantities import is_none, rough_value
from hybrid.reading.cells.vocabulary import cell_words, meaning, unit_named, words
from hybrid.reading.choices import Candidate, Choices, Question, column_as
from hybrid.reading.contents.task_table import TaskTable
from hybrid.reading.layout.column_roles import NUMBERED_ROWS, ROW_NUMBERS, labels_of
from hybrid.reading.layout.id_column import unlike_times, values_of, with_arcs_to_it
from hybrid.reading.layout.table import ARCS, IDS, SAMPLE, Column

_FEWEST_TO_JUDGE = 4  # tasks. Of fewer, anything may happen by chance
_MOST_COMPARED = 20  # columns


def has_guessed_times(tasks: TaskTable) -> bool:
    """Return whether the times are in one column whose header does not say so."""
    (column, *others), model = tasks.time_columns, next(iter(tasks.times))
    return not others and model is None and column.role is None and not column.meaning.unit


def unlikely_times(tasks: TaskTable, choices: Choices) -> Question | None:
    """Ask if the times look like flags, counts or an ordering, and no header vouches for them."""
    column, *others = tasks.time_columns
    if others or "time" in choices.columns or next(iter(tasks.times)):
        return None
    reason = unlike_times(column)
    rivals = [other for other in _unused(tasks) if other.role is None and other.numeric and not unlike_times(other)]
    if has_guessed_times(tasks):
        reason = reason or _copied_column(tasks, column)
        if len(tasks.table.columns) > 1 and len(tasks.ids) == 1:
            reason = "there is only one of them"
    elif not rivals and not _may_mean_something_else(column):
        return None
    if not reason:
        return None
    return Question(
        f"{tasks.table.at_header(column)}: the numbers in {column.label!r} seem to be no times, as {reason}; "
        f"add the times, or name their column with {column_option('time')}",
        candidates=_as_times(tasks, [*rivals, column]),
    )


def _may_mean_something_else(column: Column) -> bool:
    """Return whether the column may be a flag "Manual", or the line's own cycle time on every row."""
    if column.role == "manual_time":
        return set(values_of(column)) <= {0, 1}
    subject = "".join(word for word in words(column.header) if not unit_named(word))
    return subject in cell_words("cycle_time") and column.constant


def _copied_column(tasks: TaskTable, column: Column) -> str | None:
    cells = column.cells[:SAMPLE]
    for other in tasks.table.columns[:_MOST_COMPARED]:
        if (
            other is not column
            and 3 * sum(map(str.__eq__, cells, other.cells)) >= 2 * len(cells) > 2 * _FEWEST_TO_JUDGE
        ):
            return f"they repeat {other.label!r}" if other.index != ROW_NUMBERS else "they count the rows"
    return None


def rival_times(tasks: TaskTable, _: Choices) -> Question | None:
    """Ask if the times were guessed, while a column that was passed over has a word for time or nearly numbers."""

    def may_hold_times(column: Column) -> bool:
        cells = [cell for cell in column.cells[:SAMPLE] if cell]
        if column.numeric:
            says_time = column.meaning.unit or any(meaning(word).role == "time" for word in words(column.header))
            return bool(says_time) and column.role == "other" and not column.constant
        amounts = [cell for cell in cells if re.fullmatch(r"[~≈]? ?[\d.,:']+(?: \w{1,8}\.?|\"|'')?", cell)]
        return column.role is None and 3 * len(amounts) >= len(tasks.ids[:SAMPLE])

    if not has_guessed_times(tasks) or not (rivals := list(filter(may_hold_times, _unused(tasks)))):
        return None
    columns = [*tasks.time_columns, *rivals]
    return Question(
        f"{tasks.table.sheet.at(tasks.table.header)}: {labels_of(columns)} could each hold times; give one of these:",
        candidates=_as_times(tasks, columns),
    )


def unlikely_ids(tasks: TaskTable, _: Choices) -> Question | None:
    """Ask if numbers were guessed to be the ids, though they look as much like times as the guessed times do."""
    column = tasks.table.column(tasks.roles.task)
    if not has_guessed_times(tasks) or tasks.has_arcs or column.role in (*IDS, "chosen", "sequence"):
        return None
    values = values_of(column)
    if not column.numeric or all(a < b and b.is_integer() for a, b in pairwise(values)) or unlike_times(column):
        return None
    return Question(
        f"{tasks.table.at_header(column)}: {column.label!r} is taken for the ids, but its numbers are in no order, "
        "so they may be the times; give one of these:",
        candidates=[*_as_times(tasks, [column, *tasks.time_columns]), NUMBERED_ROWS],
    )


def unlikely_arcs(tasks: TaskTable, _: Choices) -> Question | None:
    """Ask if a column was guessed to hold arcs, but has only one, or numbers that name few of the tasks."""
    if len(tasks.ids) < _FEWEST_TO_JUDGE or tasks.table.having(*ARCS, "from", "to"):
        return None
    ids = Ids(tasks.ids)
    for index, way in list(tasks.roles.arcs.items())[:1]:
        column = tasks.table.column(index)
        lists = [ids.listed(cell)[0] for cell in column.cells[:SAMPLE]]
        named = {id_ for own in lists for id_ in own}
        may_be_counts = all(is_none(cell) or rough_value(cell) is not None for cell in column.cells[:SAMPLE])
        if sum(map(len, lists)) == 1 or (may_be_counts and 2 * len(named) <= len(lists)):
            return Question(
                f"{tasks.table.at_header(column)}: {column.label!r} may hold the {way}, but it names only "
                f"{counted(len(named), 'task')} of {len(lists)}; give one of these:",
                candidates=[column_as(way, ""), column_as(way, tasks.table.name_of(column))],
            )
    return None


def unread_arcs(tasks: TaskTable, choices: Choices) -> Question | None:
    """Ask if the tasks have no arcs, though one column lists the values of another."""
    if tasks.has_arcs or choices.columns.keys() & {"task", *ARCS} or not (ids := with_arcs_to_it(tasks.table)):
        return None
    return Question(
        f"{tasks.table.at_header(ids)}: another column lists the values in {ids.label!r}, so they may be the ids; "
        "give one of these:",
        candidates=[column_as("task", tasks.table.name_of(ids)), column_as("predecessors", "")],
    )


def warnings(tasks: TaskTable) -> list[str]:
    """Return what is odd about columns that a header or the user vouches for."""
    if len(tasks.ids) <= _FEWEST_TO_JUDGE + 1:
        return []
    found = []
    column, *others = tasks.time_columns
    if not others and (len(values := set(values_of(column))) == 1 or values == {0, 1}):
        found.append(f"{column.label!r} is read as the times, but {unlike_times(column)}.")
    cells = (cell for index in tasks.roles.arcs for cell in tasks.table.column(index).cells)
    lists = [cell for cell in cells if not is_none(cell) and cell != "0"]
    if len(lists) == 1 and len(Ids(tasks.ids).listed(lists[0])[0]) == 1:
        found.append(f"The {len(tasks.ids):,} tasks have only one arc between them, so nearly any order is allowed.")
    return found


def _unused(tasks: TaskTable) -> list[Column]:
    taken = tasks.roles.taken | {column.index for column in tasks.time_columns}
    return [column for column in tasks.table.columns[:_MOST_COMPARED] if column.index not in taken]


def _as_times(tasks: TaskTable, columns: list[Column]) -> list[Candidate]:
    return [column_as("time", tasks.table.name_of(column)) for column in columns]
