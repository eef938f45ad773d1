"""Doubts about the rows: whether they are all of the line and nothing else, or several lines one below the other."""

import re
from collections import defaultdict
from itertools import groupby, pairwise

from hybrid.data.errors import listed
from hybrid.data.option_names import option
from hybrid.reading.cells.ids import Ids, loose
from hybrid.reading.cells.quantities import is_quantity
from hybrid.reading.cells.vocabulary import cell_words, words
from hybrid.reading.choices import Candidate, Choices, Question, column_as
from hybrid.reading.contents.task_table import TaskTable
from hybrid.reading.layout.column_roles import NUMBERED_ROWS, ROW_NUMBERS, column_named
from hybrid.reading.layout.table import IDS, SAMPLE, Column, Table, is_a_form
from hybrid.reading.layout.total_rows import form_of
from hybrid.reading.selection import ANY_VALUE, group_names

_MOST_COLUMNS = 30
_FEWEST_IN_A_TABLE = 3  # rows
_AFTER_A_NOUN = ("#", "no", "nr", "number", "id", "name")  # as in "Line no"
_ALIKE = 0.75  # the part of a block's names that another block of the same work has too


def several_numbers_in_a_cell(tasks: TaskTable, _: Choices) -> Question | None:
    """Ask if the ids are lists of numbers. Then the rows were not cut where their writer meant."""
    column = tasks.table.column(tasks.roles.task)
    lists = [cell for cell in column.cells[:SAMPLE] if re.fullmatch(r"[\d.]+([ ,;\t]+[\d.]+)+", cell) and " " in cell]
    if column.role in (*IDS, "chosen") or 2 * len(lists) <= len(column.cells[:SAMPLE]):
        return None
    return Question(
        f"{tasks.table.at(column.cells.index(lists[0]), column)}: {lists[0][:40]!r} is several numbers, so the rows "
        "are no table; give the file a header such as task,time,predecessors, and one separator throughout",
        candidates=(),
    )


def unread_table(tasks: TaskTable, choices: Choices) -> Question | None:
    """Ask if the sheet has a run of rows with numbers that is longer than the table that was read."""
    table, whole, sheet = tasks.table, tasks.whole, tasks.table.sheet
    if choices.range or sheet.places or sheet.turned:
        return None
    has_more_rows = tasks.observed_rows or choices.models or choices.where or "from" in tasks.roles.single
    below = range(0) if has_more_rows else range(table.rows[-1] + 1, whole.rows[-1] + 1)

    def has_numbers(row: int) -> bool:
        cells = [cell for cell in sheet.rows[row][:_MOST_COLUMNS] if cell]
        return len(cells) > 1 and any(map(is_quantity, cells)) and not is_a_form(cells)

    top = whole.rows[0] if table.header is None else table.header
    for rows in (range(top), below):
        runs = [list(run) for are_numbers, run in groupby(rows, has_numbers) if are_numbers]
        if len(run := max(runs, key=len, default=[])) > max(len(table.rows), _FEWEST_IN_A_TABLE + 1):
            start = run[0] if run[0] - 1 in rows and any(sheet.rows[run[0] - 1]) else run[0] + 1
            return Question(
                f"{sheet.at()}: rows {run[0] + 1} to {run[-1] + 1} would be left out, though they have more numbers "
                f"than the table that was found; give its cells with {option('range')}",
                candidates=[
                    Candidate("range", f"{top + 1}:{table.rows[-1] + 1}"),
                    Candidate("range", f"{start}:{run[-1] + 1}", needs_to_work=True),
                ],
            )
    return None


def ragged_end(tasks: TaskTable, choices: Choices) -> Question | None:
    """Ask about last rows that stand apart, have no arcs, and lack a cell that every task above them has."""
    table, sheet = tasks.table, tasks.table.sheet
    if choices.range or choices.keep_rows or sheet.turned or sheet.places or tasks.observed_rows or any(tasks.models):
        return None
    skipped = {number - 1 for number in choices.skip_rows}
    gaps = (
        k
        for k, (above, row) in enumerate(pairwise(table.rows), 1)
        if any(not any(sheet.rows[between]) and between not in skipped for between in range(above + 1, row))
    )
    start = max(gaps, default=0)
    if 2 * start <= len(table.rows) or start < _FEWEST_IN_A_TABLE:
        return None
    if any(any(table.column(index).cells[start:]) for index in tasks.roles.arcs):
        return None
    column = table.column(tasks.roles.task)
    series = {form_of(id_).series for id_ in tasks.ids}
    if column.role in (*IDS, "chosen") and len(series) == 1 and None not in series:
        return None
    lacking = [own for own in table.columns if all(own.cells[:start]) and not all(own.cells[start:])]
    if not lacking:
        return None
    numbers = [row + 1 for row in table.rows[start:]]
    return Question(
        f"{table.at(start)}: the last rows stand apart and lack {lacking[0].label!r}, so they may be no tasks; "
        "give one of these:",
        candidates=[Candidate("skip_rows", numbers), Candidate("keep_rows", numbers)],
    )


def several_lines(tasks: TaskTable, choices: Choices) -> Question | None:
    """Ask if the rows fall into blocks that are each a line of their own."""
    table = tasks.table
    if tasks.observed_rows and "observations" not in choices.columns and not table.having("counter"):
        as_trials = column_as("observations", table.name_of(tasks.time_columns[0]), "it takes the mean of the tables")
        rows = tasks.observed_rows[0]
        return _tables_below_each_other(rows, rows.column(tasks.roles.task), [as_trials])
    if any(tasks.models) or len(tasks.ids) <= _FEWEST_IN_A_TABLE:
        return None
    numbering = _repeating_ids(tasks, choices)
    have_repeats = len(set(tasks.ids)) < len(tasks.ids)
    settled = [column_named(table, name) for name in choices.where]
    for column in table.having(None, "other", "lookalike", "sequence", *IDS)[:_MOST_COLUMNS]:
        if column.index in (ROW_NUMBERS, tasks.roles.task, *tasks.roles.arcs) or column in (
            *tasks.time_columns,
            *settled,
        ):
            continue
        if (blocks := _blocks_by(tasks, column)) and (reason := _why_lines(tasks, column, blocks, numbering)):
            name = table.name_of(column)
            as_one = Candidate("where", {name: ANY_VALUE}, "it takes them all for one line", needs_to_work=True)
            others = [column_as("model", name, "if they are models"), NUMBERED_ROWS] if have_repeats else [as_one]
            return Question(
                f"{table.at_header(column)}: {listed(map(repr, blocks))} under {column.label!r} seem to be separate "
                f"lines, as {reason}; give one of these:",
                candidates=[*(Candidate("where", {name: value}) for value in list(blocks)[:5]), *others],
            )
    as_read = column_as("task", table.name_of(table.column(tasks.roles.task)), needs_to_work=True)
    return _tables_below_each_other(table, numbering, [] if have_repeats else [as_read]) if numbering else None


def _repeating_ids(tasks: TaskTable, choices: Choices) -> Column | None:
    """Return the column of ids if they repeat, or else a column that was passed over for the ids because it does."""
    if len(set(tasks.ids)) < len(tasks.ids):
        return tasks.table.column(tasks.roles.task)
    for column in () if "task" in choices.columns else tasks.table.having("id", "task", None)[:_MOST_COLUMNS]:
        starts = [k for k, cell in enumerate(column.cells) if cell == column.cells[0]]
        runs = [column.cells[start:end] for start, end in pairwise([*starts, len(column.cells)])]
        beginnings = {tuple(own[:_FEWEST_IN_A_TABLE]) for own in runs}
        if runs[1:] and len(beginnings) == 1 and all(len(set(own)) == len(own) >= _FEWEST_IN_A_TABLE for own in runs):
            return column
    return None


def _blocks_by(tasks: TaskTable, column: Column) -> dict[str, list[int]]:
    """Return the rows of each value, if the column parts all the tasks into groups of several."""
    if 2 * len(set(column.cells)) > len(column.cells) + 2:
        return {}
    blocks = defaultdict(list)
    for k, value in enumerate(group_names(tasks.table, column)):
        blocks[value].append(k)
    return blocks if len(blocks) > 1 and "" not in blocks and min(map(len, blocks.values())) > 1 else {}


def _why_lines(tasks: TaskTable, column: Column, blocks: dict[str, list[int]], numbering: Column | None) -> str | None:
    have_repeats = len(set(tasks.ids)) < len(tasks.ids)
    start_anew = numbering and all(len({numbering.cells[k] for k in own}) == len(own) for own in blocks.values())
    is_a_part = (
        column.role == "lookalike" or column.numeric or not cell_words("section").isdisjoint(words(column.header))
    )
    if start_anew and (have_repeats or not is_a_part):
        reason = "the ids start anew in each"
    elif not is_a_part and _have_the_same_work(tasks, list(blocks.values())):
        reason = "each has the same work"
    elif "".join(word for word in words(column.header) if word not in _AFTER_A_NOUN) in cell_words("line"):
        reason = "no arc joins them"
    else:
        return None
    return reason if have_repeats or not _are_linked(tasks, blocks) else None


def _have_the_same_work(tasks: TaskTable, blocks: list[list[int]]) -> bool:
    first, *others = names = [{loose(tasks.fields[k].get("name", "")) for k in rows} for rows in blocks]
    are_distinct = all(len(own) == len(rows) >= _FEWEST_IN_A_TABLE for own, rows in zip(names, blocks, strict=True))
    return are_distinct and all(len(own & first) >= _ALIKE * min(len(own), len(first)) for own in others)


def _are_linked(tasks: TaskTable, blocks: dict[str, list[int]]) -> bool:
    """Return whether an arc runs from one block to another. Where rows were numbered, the arcs tell nothing."""
    ids = Ids(tasks.ids)
    block_of = {tasks.ids[k]: value for value, rows in blocks.items() for k in rows}
    lists = (zip(tasks.ids, tasks.table.column(index).cells, strict=True) for index in tasks.roles.arcs)
    arcs = ((own, other) for pairs in lists for own, cell in pairs for other in ids.listed(cell)[0])
    return tasks.roles.task != ROW_NUMBERS and any(block_of[own] != block_of[other] for own, other in arcs)


def _tables_below_each_other(table: Table, numbering: Column, others: list[Candidate]) -> Question | None:
    """Ask which table is meant, if the ids start anew under a repeated header."""
    rows, ids = table.sheet.rows, numbering.cells
    if table.header is None or table.sheet.turned or table.sheet.places:
        return None
    headers = [k for k in range(table.header, table.rows[-1]) if rows[k] == rows[table.header]]
    blocks = [
        [k for k, row in enumerate(table.rows) if top < row < bottom]
        for top, bottom in zip(headers[:SAMPLE], [*headers[1:], len(rows)], strict=False)
    ]
    if len(blocks) < 2 or not all(0 < len(own) == len({ids[k] for k in own}) for own in blocks):
        return None
    ranges = (f"{top + 1}:{table.rows[own[-1]] + 1}" for top, own in zip(headers, blocks, strict=False))
    return Question(
        f"{table.sheet.at()} has {len(blocks)} tables below each other, and the ids start anew in each; "
        "give each task its own id, or choose one table:",
        candidates=[*(Candidate("range", cells) for cells in ranges), *others],
    )
