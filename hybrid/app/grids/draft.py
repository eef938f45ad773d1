"""A line in plain lists and dicts while it is edited, and what every grid has."""

from collections.abc import Callable, Container
from dataclasses import dataclass
from itertools import count
from typing import Any, Protocol

from hybrid import InputError, Line
from hybrid.app.project import Project
from hybrid.data.errors import input_errors
from hybrid.data.frozen import Frozen

Record = dict[str, Any]
_ALWAYS_THERE = ("predecessors", "efficiency")


class Draft:
    """Tasks refer to each other by a `key`, which is the id that they had at the start. So ids can change freely."""

    def __init__(self, project: Project) -> None:
        self._project = project
        line = project.line
        self.line: Record = {**_record(line), "rules": _record(line.rules)}
        self.tasks: list[Record] = [{**_record(task), "key": task.id} for task in line.tasks]
        self.team: list[Record] = [{**_record(one), "absent": one.name in project.options.absent} for one in line.team]
        self.columns = dict(project.own_columns)
        for task in line.tasks:
            self.columns.update(dict.fromkeys(task.resources, "resources"))
            self.columns.update(dict.fromkeys(task.kinds, "kinds"))

    def project(self) -> Project:
        ids = {task["key"]: task["id"] for task in self.tasks}
        tasks = [
            {**_without(task, "key"), "predecessors": [ids[key] for key in task["predecessors"]]} for task in self.tasks
        ]
        skills = {task.get("skill") for task in self.tasks}
        team = [
            {
                **_without(person, "absent"),
                "skills": {name: value for name, value in person["skills"].items() if name in skills or name not in ids}
                | {ids[name]: value for name, value in person["skills"].items() if name in ids},
            }
            for person in self.team
        ]
        with input_errors():
            line = Line.model_validate({**self.line, "tasks": tasks, "team": team})
        absent = tuple(person["name"] for person in self.team if person["absent"])
        project = self._project
        if line != project.line:
            project = project.with_line(line).but(own_columns=self.columns)
        return project.but(options=project.options.but(absent=absent))


@dataclass(frozen=True)
class Column:
    label: str
    read: Callable[[Record], str]
    write: Callable[[Record, str], None] | None  # raises ValueError for a text that it cannot take
    hint: str = ""


class Grid(Protocol):
    columns: list[Column]
    records: list[Record]

    def insert(self, row: int) -> None: ...

    def delete(self, row: int) -> None: ...


def field_column(
    label: str, key: str, hint: str = "", show: Callable[[Any], str] = str, parse: Callable[[str], Any] = str
) -> Column:
    """A column for one field. An empty cell leaves the field at its default."""

    def read(record: Record) -> str:
        return "" if record.get(key) is None else show(record[key])

    def write(record: Record, text: str) -> None:
        record.pop(key, None)
        if text:
            record[key] = parse(text)

    return Column(label, read, write, hint)


def name_column(label: str, key: str, hint: str = "") -> Column:
    def write(record: Record, text: str) -> None:
        if not text:
            raise ValueError("this cannot be empty; to take the row out, delete it")
        record[key] = text

    return Column(label, lambda record: str(record[key]), write, hint)


def unused_name(stem: str, first: int, taken: Container[str]) -> str:
    return next(name for number in count(first) if (name := f"{stem}{number}") not in taken)


def require_another(records: list[Record], what: str) -> None:
    if len(records) == 1:
        raise InputError(f"a line needs one {what} at least; add another before you delete this one")


def _record(model: Frozen) -> Record:
    """The fields that are not at their defaults, and copies of all dicts."""
    defaults = type(model).model_fields
    return {
        name: dict(value) if isinstance(value, dict) else value
        for name, value in model
        if name in _ALWAYS_THERE or value != defaults[name].default
    }


def _without(record: Record, key: str) -> Record:
    return {name: value for name, value in record.items() if name != key}
