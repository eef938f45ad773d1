"""Benchmark files, known by their content: Scholl's .IN2, Otto's .alb, and those of worker assignment (ALWABP).

The last have the number of tasks, a row of times for each task with a column for each operator, and then the arcs.
"""

import math
import re
from collections.abc import Container, Iterator
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from hybrid.data import limits
from hybrid.data.errors import InputError
from hybrid.data.lines.line import Line
from hybrid.data.lines.setups import Pairs, SetupTable
from hybrid.data.numbers import exact
from hybrid.reading.contents.observed import variation_of
from hybrid.reading.remarks import Remarks

Rows = list[tuple[int, str]]
_ARC = re.compile(r"(-?\d{1,9})\s*[,;\s]\s*(-?\d{1,9})")
_SETUP = re.compile(r"0*(\d{1,9})\s*,\s*0*(\d{1,9})\s*[:,\s]\s*(\S+)")
_STATED = {  # by section, the line's field and what it may hold
    "cycle time": ("takt_time", r"[1-9]\d{0,15}(\.\d{1,9})?|0\.\d{0,8}[1-9]"),
    "number of stations": ("station_count", r"[1-9]\d{0,3}"),
}
_ZONING = {"linked tasks": "together", "incompatible tasks": "apart"}
_START = re.compile(r"\s*\d{1,9}[ \t]*[\r\n]\s*(?:[\d.]+|inf)[ \t]+(?:[\d.]+|inf)\s", re.IGNORECASE)


class _Contents(NamedTuple):
    announced: int  # tasks
    times: list[tuple[int, str, str, str | None]]  # row, id, time and variance
    arcs: Rows
    notes: list[str]
    stated: dict[str, str]  # by the line's field
    zoning: dict[str, Rows]  # by the tasks' field, the pairs that it holds for
    setups: dict[str, Rows]  # by direction


def benchmark_format(text: str) -> str | None:
    if re.search(r"^[ \t]*<task times>", text, re.MULTILINE | re.IGNORECASE):
        return "alb"
    if not re.match(r"\s*\d+[ \t]*[\r\n]\s*[-+]?[\w.]+[ \t]*([\r\n]|$)", text[:200]):
        return None
    is_bare_list = not re.search(r"[^\d.\s]|\S[ \t]+\S", text) and text.split()[0] != str(len(text.split()) - 1)
    return None if is_bare_list else "in2"


def benchmark_line(text: str, kind: str, name: str) -> tuple[Line, list[str]]:
    """Return the line, and notes on how it was read."""
    rows = numbered_rows(text)
    count, times, arcs, notes, stated, zoning, setups = _alb(rows) if kind == "alb" else _in2(rows)
    if len(times) != count:
        raise InputError(f"the file announces {count} tasks but has {len(times)} times; correct one of them")
    tasks: dict[str, dict[str, Any]] = {}
    remarks = Remarks()
    for number, id_, time, variance in times:
        try:
            if id_ in tasks:
                raise ValueError("its id is used twice; give each task its own")
            task = tasks[id_] = {"id": id_, "predecessors": []}
            task["time"] = exact(time)
            if variance is not None:
                task["variation"] = variation_of(math.sqrt(exact(variance.replace(",", "."))), float(task["time"]))
        except ValueError as error:
            remarks.refuse(f"row {number}: task {id_}: {error}")
    add_arcs(tasks, arcs, remarks)
    for field, pairs in zoning.items():
        for pair in _pairs(tasks, pairs, "pair", remarks):
            for id_ in pair:
                tasks[id_].setdefault(field, []).append("-".join(pair))
    table = {direction: _setup_times(tasks, own, remarks) for direction, own in setups.items()}
    remarks.stop_if_refused()
    tables = [SetupTable.model_construct(**table)] if any(table.values()) else []
    return Line.model_validate({"name": name, "tasks": list(tasks.values()), "setup_tables": tables, **stated}), notes


def _setup_times(tasks: Container[str], rows: Rows, remarks: Remarks) -> Any:
    times: Pairs = {}
    number = cache(exact)
    for row, text in rows:
        try:
            if not (parts := _SETUP.fullmatch(text)):
                raise ValueError(f"{text[:40]!r} is not a setup; write it as in 3,7:12")
            before, after, time = parts.groups()
            if unknown := [id_ for id_ in (before, after) if id_ not in tasks]:
                raise ValueError(f"the setup {text[:40]} names task {unknown[0]}, which does not exist; correct it")
            if times.setdefault(before, {}).setdefault(after, number(time)) != number(time):
                raise ValueError(f"the setup from {before} to {after} has another time in an earlier row; keep one")
        except ValueError as error:
            remarks.refuse(f"row {row}: {error}")
    return times


def numbered_rows(text: str) -> Rows:
    if text.count("\n") > limits.TASKS + limits.ARCS + 2 * limits.SETUP_PAIRS + 100:
        raise InputError(f"more rows than {limits.TASKS:,} tasks, {limits.ARCS:,} arcs and their setups would take")
    return [(k, row.strip()) for k, row in enumerate(text.splitlines(), 1) if row.strip(" \t\x1a")]


def add_arcs(tasks: dict[str, dict[str, Any]], arcs: Rows, remarks: Remarks) -> None:
    for before, after in _pairs(tasks, arcs, "arc", remarks):
        tasks[after]["predecessors"].append(before)


def _pairs(tasks: Container[str], rows: Rows, noun: str, remarks: Remarks) -> Iterator[tuple[str, str]]:
    for number, row in rows:
        if not (pair := _ARC.fullmatch(row)):
            remarks.refuse(
                f"row {number}: {row[:40]!r} is not {'an' if noun == 'arc' else 'a'} {noun}; write it as in 3,7"
            )
        elif unknown := [id_ for id_ in pair.groups() if str(int(id_)) not in tasks]:
            remarks.refuse(f"row {number}: the {noun} {row} names task {unknown[0]}, which does not exist; correct it")
        else:
            yield str(int(pair[1])), str(int(pair[2]))


def announced_count(row: tuple[int, str]) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", row[1]) or not 0 < int(row[1]) <= limits.TASKS:
        raise InputError(f"row {row[0]}: the number of tasks must be from 1 to {limits.TASKS:,}")
    return int(row[1])


def _in2(rows: Rows) -> _Contents:
    """Read the count, a time a row, and then the arcs."""
    count = announced_count(rows[0])
    numbered = enumerate(rows[1 : count + 1], 1)
    times = [(k, str(id_), row, None) for id_, (k, row) in numbered if not _ARC.fullmatch(row)]
    arcs, notes = arcs_before_the_end(rows[count + 1 :])
    if len(rows) <= count + 1:
        notes.append(f"The first number, {count}, is taken for the number of tasks, as that many times follow it.")
    return _Contents(count, [*times], arcs, notes, {}, {}, {})


def arcs_before_the_end(rows: Rows) -> tuple[Rows, list[str]]:
    """Return the arcs until -1,-1, and a note on any after it. Remarks may follow, with or without that mark."""
    end = next((k for k, (_, row) in enumerate(rows) if re.match(r"-1\s*[,;\s]\s*-1", row)), None)
    if end is None:
        end = max((k + 1 for k, (_, row) in enumerate(rows) if row[0].isdigit()), default=0)
    late = [number for number, row in rows[end + 1 :] if _ARC.fullmatch(row)]
    return rows[:end], [f"The arcs after the end mark, from row {row} on, are not used." for row in late[:1]]


def _alb(rows: Rows) -> _Contents:
    sections: dict[str, Rows] = {}
    current: Rows = []
    for number, row in rows:
        if row.startswith("<") and row.endswith(">"):
            current = sections.setdefault(row[1:-1].strip().lower(), [])
        else:
            current.append((number, row))
    if "precedence relations" not in sections:
        raise InputError("the section <precedence relations> is missing; add it, even if empty")
    agents = next((found[0] for name in sections if (found := re.search("worker|operator|robot", name))), None)
    times = [_alb_task(number, row, agents) for number, row in sections.pop("task times", [])]
    announced = sections.pop("number of tasks", [])
    arcs = sections.pop("precedence relations")
    stated = {}
    for name, (field, pattern) in _STATED.items():
        if len(sections.get(name, ())) == 1 and re.fullmatch(pattern, sections[name][0][1]):
            stated[field] = sections.pop(name)[0][1]
    zoning = {field: sections.pop(name, []) for name, field in _ZONING.items()}
    setups = {direction: sections.pop(f"setup times {direction}", []) for direction in ("forward", "backward")}
    unused = {name: own for name, own in sections.items() if name not in ("end", "order strength")}
    for name, own in unused.items():
        if len(re.findall(r"[\d.]+", " ".join(row for _, row in own))) > 1:  # one number alone is no rule of tasks
            raise InputError(f"row {own[0][0]}: hybrid cannot keep the rules in <{name}>; to go without, delete them")
    notes = [f"The section <{name}> is not used." for name in unused]
    if any(variance is not None for *_, variance in times):
        notes.append("The third number of each task is taken for the variance of its time.")
    count = announced_count(announced[0]) if announced else len(times)
    return _Contents(count, times, arcs, notes, stated, zoning, setups)


def _alb_task(number: int, row: str, agents: str | None) -> tuple[int, str, str, str | None]:
    if agents and len(re.split(r"[\s:]+", row)) > 2:
        raise InputError(
            f"row {number}: the file announces {agents}s, so {row[:40]!r} has a time for each; keep one time a task"
        )
    if not (parts := re.fullmatch(r"([0-9]{1,9})[\s:]+(\S+)(?:\s+(\S+))?", row)):
        raise InputError(f"row {number}: {row[:40]!r} is not a task's number and its time; write it as in 3 120")
    return number, str(int(parts[1])), parts[2], parts[3]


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
