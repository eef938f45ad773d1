"""Scholl's .IN2 and Otto's .alb files, known by their content."""

import re
from typing import Any

from hybrid.data import limits
from hybrid.data.errors import InputError
from hybrid.data.line import Line
from hybrid.data.numbers import exact

Rows = list[tuple[int, str]]
_ARC = re.compile(r"(-?\d{1,9})\s*[,;\s]\s*(-?\d{1,9})")


def benchmark_format(text: str) -> str | None:
    if re.search(r"^[ \t]*<task times>", text, re.MULTILINE | re.IGNORECASE):
        return "alb"
    return "in2" if re.match(r"\s*\d+[ \t]*[\r\n]\s*[-+]?[\w.]+[ \t]*([\r\n]|$)", text[:200]) else None


def benchmark_line(text: str, kind: str, name: str) -> tuple[Line, list[str]]:
    """The line, and notes on what was left out."""
    if text.count("\n") > limits.TASKS + limits.ARCS + 100:
        raise InputError(f"more rows than {limits.TASKS:,} tasks and {limits.ARCS:,} arcs would take")
    rows = [(k, row.strip()) for k, row in enumerate(text.splitlines(), 1) if row.strip(" \t\x1a")]
    count, times, arcs, notes = _alb(rows) if kind == "alb" else _in2(rows)
    if len(times) != count:
        raise InputError(f"the file announces {count} tasks but has {len(times)} times; correct one of them")
    tasks: dict[str, dict[str, Any]] = {}
    problems = []
    for number, id_, time in times:
        try:
            if id_ in tasks:
                raise ValueError("its id is used twice; give each task its own")
            tasks[id_] = {"id": id_, "predecessors": []}
            tasks[id_]["time"] = exact(time)
        except ValueError as error:
            problems.append(f"row {number}: task {id_}: {error}")
    for number, row in arcs:
        if not (arc := _ARC.fullmatch(row)):
            problems.append(f"row {number}: {row[:40]!r} is not an arc; write it as in 3,7")
        elif unknown := [id_ for id_ in arc.groups() if str(int(id_)) not in tasks]:
            problems.append(f"row {number}: the arc {row} names task {unknown[0]}, which does not exist; correct it")
        else:
            tasks[str(int(arc[2]))]["predecessors"].append(str(int(arc[1])))
    if problems:
        raise InputError(*problems)
    return Line.model_validate({"name": name, "tasks": list(tasks.values())}), notes


def _count(row: tuple[int, str]) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", row[1]) or not 0 < int(row[1]) <= limits.TASKS:
        raise InputError(f"row {row[0]}: the number of tasks must be from 1 to {limits.TASKS:,}")
    return int(row[1])


def _in2(rows: Rows) -> tuple[int, list[tuple[int, str, str]], Rows, list[str]]:
    """The count, a time a row, then arcs until -1,-1. Remarks may follow, with or without that mark."""
    count = _count(rows[0])
    times = [(k, str(id_), row) for id_, (k, row) in enumerate(rows[1 : count + 1], 1) if not _ARC.fullmatch(row)]
    arcs = rows[count + 1 :]
    end = next((k for k, (_, row) in enumerate(arcs) if re.match(r"-1\s*[,;\s]\s*-1", row)), None)
    if end is None:
        end = max((k + 1 for k, (_, row) in enumerate(arcs) if row[0].isdigit()), default=0)
    late = [number for number, row in arcs[end + 1 :] if _ARC.fullmatch(row)]
    return (
        count,
        times,
        arcs[:end],
        [f"The arcs after the end mark, from row {row} on, are not used." for row in late[:1]],
    )


def _alb(rows: Rows) -> tuple[int, list[tuple[int, str, str]], Rows, list[str]]:
    sections: dict[str, Rows] = {}
    current: Rows = []
    for number, row in rows:
        if row.startswith("<") and row.endswith(">"):
            current = sections.setdefault(row[1:-1].strip().lower(), [])
        else:
            current.append((number, row))
    if "precedence relations" not in sections:
        raise InputError("the section <precedence relations> is missing; add it, even if empty")
    times = []
    for number, row in sections.pop("task times", []):
        if not (pair := re.fullmatch(r"([0-9]{1,9})[\s:]+(\S+)", row)):
            raise InputError(f"row {number}: {row[:40]!r} is not a task's number and its time; write it as in 3 120")
        times.append((number, str(int(pair[1])), pair[2]))
    announced = sections.pop("number of tasks", [])
    arcs = sections.pop("precedence relations")
    notes = [f"The section <{name}> is not used." for name in sections if name not in ("end", "order strength")]
    return _count(announced[0]) if announced else len(times), times, arcs, notes
