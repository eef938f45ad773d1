"""The times between tasks, as a table gives them."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from hybrid.data import limits
from hybrid.data.frozen import Frozen
from hybrid.data.lines.labels import choice_among, labels_in, own_columns
from hybrid.data.lines.task import Task
from hybrid.data.names import Name
from hybrid.data.numbers import Number

Pairs = dict[Name, dict[Name, Number]]


class SetupTable(Frozen):
    """The time from one task to the next in an operator's loop, or from one label to the next. Other pairs take none.

    Example:
        >>> reach = SetupTable(column="position", forward={"hood": {"boot": 4}, "boot": {"hood": 4}})
    """

    column: Name | None = None
    """The column whose labels the table has. Without one, it has the tasks' ids."""
    forward: Pairs = {}
    """By the earlier and then by the later one, the time if both are on the same unit."""
    backward: Pairs | None = None
    """The same if the later one is on another unit. By default, the forward times serve."""


def both_ways(table: SetupTable) -> tuple[Pairs, Pairs]:
    """Return the forward and the backward times."""
    return table.forward, table.forward if table.backward is None else table.backward


def times_in(tables: Sequence[SetupTable]) -> Iterator[Fraction]:
    """Yield every time that the tables have."""
    for table in tables:
        for row in (*table.forward.values(), *(table.backward or {}).values()):
            yield from row.values()


def keys_in(table: SetupTable, tasks: Sequence[Task]) -> dict[str, str]:
    """Return by task what the table calls it. A task without a label is left out."""
    return labels_in(tasks, table.column) if table.column else {task.id: task.id for task in tasks}


def check_tables(tables: Sequence[SetupTable], tasks: Sequence[Task]) -> None:
    """Raise ValueError if a table is too large, or names what the tasks do not have."""
    for table in tables:
        known = set(keys_in(table, tasks).values())
        if table.column and not known:
            mend = choice_among([own for own in own_columns(tasks) if own != table.column], table.column)
            raise ValueError(f"a table of setups is for {table.column!r}, in which no task has a label; {mend}")
        for pairs in (table.forward, table.backward or {}):
            if sum(map(len, pairs.values())) > limits.SETUP_PAIRS:
                raise ValueError(
                    f"a table of setups has more than {limits.SETUP_PAIRS:,} pairs; leave out those that take no time, "
                    "or give the times between labels"
                )
            if unknown := set(pairs).union(*pairs.values()) - known:
                mend = choice_among(sorted(known), min(unknown))
                raise ValueError(
                    f"a table of setups names {min(unknown)!r}, which is no {table.column or 'task'}; {mend}"
                )


def tables_for(
    tables: Sequence[SetupTable], tasks: Sequence[Task], new_ids: Mapping[str, str] | None = None
) -> tuple[SetupTable, ...]:
    """Return the tables for these tasks, some of which have new ids. What no task has any more is left out."""

    def kept(pairs: Pairs, known: set[str], new: Mapping[str, str]) -> Pairs:
        rows = ((new.get(one, one), {new.get(two, two): row[two] for two in row}) for one, row in pairs.items())
        return {one: {two: row[two] for two in row if two in known} for one, row in rows if one in known}

    found = []
    for table in tables:
        if known := set(keys_in(table, tasks).values()):
            new = {} if table.column else new_ids or {}
            backward = table.backward and kept(table.backward, known, new)
            found.append(table.but(forward=kept(table.forward, known, new), backward=backward))
    return tuple(found)
