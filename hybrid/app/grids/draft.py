"""A line in plain lists and dicts while it is edited, and what every grid has."""

from collections.abc import Callable, Container
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from typing import Any, Literal, Protocol

from hybrid import InputError, Line
from hybrid.app.state.project import Project
from hybrid.app.state.renaming import Renaming
from hybrid.app.state.wording import time_and_unit, time_in
from hybrid.data.errors import input_errors
from hybrid.data.frozen import Frozen
from hybrid.data.lines.options import ONLY_MODEL
from hybrid.data.lines.setups import tables_for

Record = dict[str, Any]
Holds = Literal["resources", "kinds"]
_ALWAYS_THERE = ("predecessors", "efficiency", "stock", "per_unit", "setup", "take_rates")


class Draft:
    """A line under edit. Tasks refer to each other by a `key`, their id at the start, so ids can change freely."""

    def __init__(self, project: Project) -> None:
        self._project = project
        line = project.line
        self.line: Record = {**_record(line), "rules": _record(line.rules)}
        self.tasks: list[Record] = [{**_record(task), "key": task.id} for task in line.tasks]
        self.team: list[Record] = [
            {**_record(one), "key": one.name, "absent": one.name in project.options.absent} for one in line.team
        ]
        self.model_keys = {model: model for model in line.demand or [ONLY_MODEL]}  # by its name now, its first
        self.columns = columns_of(project)

    def project(self) -> Project:
        ids = {task["key"]: task["id"] for task in self.tasks}
        tasks = [
            {**_without(task, "key"), "predecessors": [ids[key] for key in task["predecessors"]]} for task in self.tasks
        ]
        skills = {task.get("skill") for task in self.tasks}
        team = [
            {
                **_without(person, "absent", "key"),
                "skills": {name: value for name, value in person["skills"].items() if name in skills or name not in ids}
                | {ids[name]: value for name, value in person["skills"].items() if name in ids},
            }
            for person in self.team
        ]
        with input_errors():
            line = Line.model_validate({**self.line, "tasks": tasks, "team": team, "setup_tables": ()})
            line = line.but(
                setup_tables=tables_for(self.line.get("setup_tables", ()), line.tasks, self._renaming().tasks)
            )
        absent = tuple(person["name"] for person in self.team if person["absent"])
        project = self._project
        if line != project.line:
            project = project.with_line(line, self._renaming())
        if line != self._project.line or self.columns != columns_of(self._project):
            project = project.but(own_columns=self.columns)
        return project.but(options=project.options.but(absent=absent))

    def time(self, text: str) -> Fraction:
        """Return a typed time in the line's unit. As in a file, a line without a unit takes the first that is named."""
        if "unit" not in self.line and (unit := time_and_unit(text)[1]):
            self.line["unit"] = unit
        return time_in(text, self.line.get("unit"))

    def first_names(self, kind: str) -> set[str]:
        """Return the names that renamed things of this kind had at first. No new one is given any of them."""
        return set(getattr(self._project.first_names, kind).values())

    def _renaming(self) -> Renaming:
        return Renaming(
            tasks={task["key"]: task["id"] for task in self.tasks if task["key"] != task["id"]},
            people={person["key"]: person["name"] for person in self.team if person["key"] != person["name"]},
            models={key: name for name, key in self.model_keys.items() if key != name},
        )


def columns_of(project: Project) -> dict[str, Holds]:
    """Return the tasks' columns of resources and of kinds, with what each holds."""
    columns = dict(project.own_columns)
    for task in project.line.tasks:
        columns.update(dict.fromkeys(task.resources, "resources"))
        columns.update(dict.fromkeys(task.kinds, "kinds"))
    return columns


@dataclass(frozen=True)
class GridColumn:
    label: str
    read: Callable[[Record], str]
    write: Callable[[Record, str], None] | None  # raises ValueError for a text that it cannot take
    hint: str = ""
    is_own: bool = False  # the user can rename it or remove it


class Grid(Protocol):
    columns: list[GridColumn]
    records: list[Record]

    def insert(self, row: int) -> None: ...

    def delete(self, row: int) -> None: ...


def field_column(
    label: str, key: str, hint: str = "", show: Callable[[Any], str] = str, parse: Callable[[str], Any] = str
) -> GridColumn:
    """Return a column for one field. An empty cell leaves the field at its default."""

    def read(record: Record) -> str:
        return "" if record.get(key) is None else show(record[key])

    def write(record: Record, text: str) -> None:
        record.pop(key, None)
        if text:
            record[key] = parse(text)

    return GridColumn(label, read, write, hint)


def name_column(label: str, key: str, hint: str = "") -> GridColumn:
    def write(record: Record, text: str) -> None:
        if not text:
            raise ValueError("this cannot be empty; to take the row out, delete it")
        record[key] = text

    return GridColumn(label, lambda record: str(record[key]), write, hint)


def unused_name(stem: str, first: int, taken: Container[str]) -> str:
    return next(name for number in count(first) if (name := f"{stem}{number}") not in taken)


def require_another(records: list[Record], what: str) -> None:
    if len(records) == 1:
        raise InputError(f"a line needs one {what} at least; add another before you delete this one")


def _record(model: Frozen) -> Record:
    """Return the fields that are not at their defaults, and copies of all dicts."""
    defaults = type(model).model_fields
    return {
        name: dict(value) if isinstance(value, dict) else value
        for name, value in model
        if name in _ALWAYS_THERE or value != defaults[name].default
    }


def _without(record: Record, *keys: str) -> Record:
    return {name: value for name, value in record.items() if name not in keys}
