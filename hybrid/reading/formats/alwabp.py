"""The benchmark files of line balancing with worker assignment (ALWABP).

They have the number of tasks, a row of times for each task with a column for each operator, and then the arcs.
"""

import re
from fractions import Fraction
from itertools import pairwise

from hybrid.data import limits
from hybrid.data.errors import InputError
from hybrid.data.line import Line
from hybrid.data.numbers import exact
from hybrid.reading.formats.benchmark import add_arcs, announced_count, arcs_before_the_end, numbered_rows
from hybrid.reading.remarks import Remarks

_START = re.compile(r"\s*\d{1,9}[ \t]*[\r\n]\s*(?:[\d.]+|inf)[ \t]+(?:[\d.]+|inf)\s", re.IGNORECASE)


def is_alwabp(text: str) -> bool:
    """Return whether the text is a worker-assignment benchmark.

    A table of ids and times may start alike. Its first column rises, or no arcs follow it.
    """
    if not _START.match(text[:200]):
        return False
    first, *rows = (row.lower().split() for row in text.splitlines() if row.strip(" \t\x1a"))
    times, arcs = rows[: int(first[0])], rows[int(first[0]) :]
    if any("inf" in row for row in times):
        return True
    if not arcs or len(arcs[0]) > 2 or not all(re.fullmatch(r"\d{1,9}(\.\d+)?", cell) for row in times for cell in row):
        return False
    return not all(float(one[0]) < float(next_[0]) for one, next_ in pairwise(times))


def alwabp_line(text: str, name: str) -> tuple[Line, list[str]]:
    """Return the line, and notes on how it was read. A task's own time is its fastest operator's."""
    rows = numbered_rows(text)
    count = announced_count(rows[0])
    width = len(rows[1][1].split())
    if width > limits.OPERATORS or width * count > limits.SKILL_CELLS:
        raise InputError(f"more than {limits.OPERATORS:,} operators or {limits.SKILL_CELLS:,} times; split the line")
    if len(rows) <= count:
        raise InputError(f"the file announces {count} tasks but has {len(rows) - 1} rows; correct one of them")
    remarks = Remarks()
    times = {}
    for id_, (number, row) in enumerate(rows[1 : count + 1], 1):
        try:
            times[str(id_)] = _own_times(row, width)
        except ValueError as error:
            remarks.refuse(f"row {number}: task {id_}: {error}")
    remarks.stop_if_refused()
    fastest = {id_: min(time for time in own if time is not None) for id_, own in times.items()}
    tasks = {id_: {"id": id_, "time": time, "predecessors": []} for id_, time in fastest.items()}
    arcs, notes = arcs_before_the_end(rows[count + 1 :])
    add_arcs(tasks, arcs, remarks)
    remarks.stop_if_refused()
    team = [
        {"name": str(k + 1), "skills": {id_: _efficiency(own[k], fastest[id_]) for id_, own in times.items()}}
        for k in range(width)
    ]
    notes.append(f"Each of the {width} columns has one operator's times.")
    return Line.model_validate({"name": name, "tasks": list(tasks.values()), "team": team}), notes


def _own_times(row: str, operators: int) -> list[Fraction | None]:
    times = [None if cell.lower() == "inf" else exact(cell) for cell in row.split()]
    if len(times) != operators:
        raise ValueError(f"the first task has {operators} times, but this has {len(times)}; give one for each operator")
    if all(time is None for time in times):
        raise ValueError("every time is Inf; give at least one operator a time")
    if 0 in times and any(times):
        raise ValueError("it takes one operator no time, but not another; give a time above 0")
    return times


def _efficiency(own: Fraction | None, fastest: Fraction) -> Fraction:
    if own is None:
        return Fraction(0)
    return fastest / own if own else Fraction(1)
