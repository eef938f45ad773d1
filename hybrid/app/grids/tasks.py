"""The grid of the tasks, and the columns that the user adds to it, renames and removes."""

from fractions import Fraction

from hybrid import InputError
from hybrid.app.grids.draft import (
    Draft,
    GridColumn,
    Holds,
    Record,
    field_column,
    name_column,
    require_another,
    unused_name,
)
from hybrid.app.state.project import Project
from hybrid.app.state.wording import number, percent_text, share, signed_number, stations_text, whole_number
from hybrid.data.names import names_in, names_text
from hybrid.data.numbers import as_typed
from hybrid.reading.cells.ids import Ids, leg, station_number, station_numbers

_RULE_COLUMNS = [
    field_column("Allowed stations", "allowed_stations", "As in 2-5, 8", stations_text, station_numbers),
    field_column("Leg", "leg", "front or back", parse=leg),
    field_column("Together", "together", "Tasks with the same label share a station", names_text, names_in),
    field_column("Apart", "apart", "Tasks with the same label never share a station", names_text, names_in),
    field_column("Today's station", "current_station", "Moves are counted from here", parse=station_number),
    field_column("Skill", "skill", "The column of the team's grid that applies to the task"),
    field_column("Only with", "when", "The options of the units that get the task, as in HEAT and not VENT"),
    field_column("Every", "every", "Done on every Nth unit; the time is still the mean", parse=whole_number),
    field_column("Variation", "variation", "The standard deviation, as in 15%", percent_text, share),
]


class TaskGrid:
    def __init__(self, draft: Draft) -> None:
        self.records = draft.tasks
        self._draft = draft
        self._models = list(draft.line["demand"])
        self._by_key = {task["key"]: task for task in self.records}
        self._ids: Ids | None = None
        is_cell = "position" in self.records[0]
        predecessors = GridColumn(
            "Predecessors", self._predecessors, self._set_predecessors, "The tasks that come before"
        )
        machines = [
            *self._time_columns("machine_time", "Machine time", "The time that the machine runs by itself"),
            field_column("Machines", "machine_count", "Machines that take units in turn", parse=whole_number),
            field_column("Workplace", "workplace"),
            *(_position_column(axis) for axis in range(2 * is_cell)),
        ]
        rules = [predecessors, *_RULE_COLUMNS]
        self.columns = [
            name_column("Task", "id"),
            field_column("Name", "name"),
            *self._time_columns("time", "Time", "Give 0 where a model skips the task"),
            *(machines + rules if is_cell else rules + machines),
            *(_own_column(name, field) for name, field in draft.columns.items()),
        ]

    def insert(self, row: int) -> None:
        """Insert a task. In a cell, the new task joins the workplace of the one above."""
        taken = {task[key] for task in self.records for key in ("id", "key")} | self._draft.first_names("tasks")
        id_ = unused_name("", len(self.records) + 1, taken)
        above = self.records[max(row - 1, 0)]
        where: Record = {key: above[key] for key in ("position", "workplace") if "position" in above and key in above}
        self._by_key[id_] = {"id": id_, "key": id_, "time": Fraction(0), "predecessors": [], **where}
        self.records.insert(row, self._by_key[id_])

    def delete(self, row: int) -> None:
        """Delete a task. What came before the task still comes before what came after it."""
        require_another(self.records, "task")
        gone = self.records.pop(row)
        for task in self.records:
            if gone["key"] in task["predecessors"]:
                task["predecessors"] = [
                    key for key in (*task["predecessors"], *gone["predecessors"]) if key != gone["key"]
                ]
        if all(task.get("skill") != gone["key"] for task in self.records):
            for person in self._draft.team:
                person["skills"].pop(gone["key"], None)

    def _time_columns(self, field: str, label: str, hint: str) -> list[GridColumn]:
        unit = f" ({self._draft.line['unit']})" if "unit" in self._draft.line else ""
        models = self._models if len(self._models) > 1 else [""]

        def by_model(task: Record) -> dict[str, Fraction]:
            time = task.get(field) or Fraction(0)
            return (
                dict(zip(models, (time[own] for own in self._models), strict=True))
                if isinstance(time, dict)
                else dict.fromkeys(models, time)
            )

        def column(model: str) -> GridColumn:
            def read(task: Record) -> str:
                time = by_model(task)[model]
                return as_typed(time) if time or field == "time" else ""

            def write(task: Record, text: str) -> None:
                if not text and field == "time":
                    raise ValueError("no time is given; give one, or 0")
                times = by_model(task) | {model: self._draft.time(text or "0")}
                task[field] = times if model and any(times.values()) else times[model]

            name = model if model and field == "time" else f"{label} {model}".strip()
            return GridColumn(name + unit, read, write, hint)

        return list(map(column, models))

    def _predecessors(self, task: Record) -> str:
        return names_text(self._by_key[key]["id"] for key in task["predecessors"])

    def _set_predecessors(self, task: Record, text: str) -> None:
        ids = self._ids = self._ids or Ids(
            (own["id"] for own in self.records), ((own["name"], own["id"]) for own in self.records if "name" in own)
        )
        named = names_in(text)
        if not all(name in ids.position for name in named):
            named, unknown = ids.listed(text, task["id"])
            if unknown:
                raise ValueError(ids.complaint(unknown[0]))
        task["predecessors"] = [self.records[ids.position[name]]["key"] for name in named]


def _position_column(axis: int) -> GridColumn:
    def write(task: Record, text: str) -> None:
        task["position"] = [signed_number(text) if k == axis else own for k, own in enumerate(task["position"])]

    hint = "Tasks with the same position form a workplace"
    return GridColumn(f"{'xy'[axis]} (m)", lambda task: as_typed(task["position"][axis]), write, hint)


def _own_column(name: str, field: str) -> GridColumn:
    """Return a column of resources, which are numbers, or of kinds, which are labels."""
    is_numeric = field == "resources"

    def read(task: Record) -> str:
        value = task.get(field, {}).get(name)
        return as_typed(value) if is_numeric else value or ""

    def write(task: Record, text: str) -> None:
        task.setdefault(field, {}).pop(name, None)
        if text:
            task[field][name] = number(text) if is_numeric else text

    return GridColumn(name, read, write, "Its limits are among the rules", is_own=True)


def with_column(project: Project, name: str, holds: Holds) -> Project:
    draft = Draft(project)
    _require_a_new_name(draft, name)
    draft.columns[name] = holds
    return draft.project()


def with_column_renamed(project: Project, name: str, new_name: str) -> Project:
    """Rename a column. Its values, its rules and its weight go along."""
    draft = _draft_with(project, name)
    _require_a_new_name(draft, new_name)
    for values in _holders(draft, name):
        values[new_name] = values.pop(name)
    return _with_name_replaced(draft, name, [new_name])


def without_column(project: Project, name: str) -> Project:
    draft = _draft_with(project, name)
    for values in _holders(draft, name):
        del values[name]
    return _with_name_replaced(draft, name, [])


def _with_name_replaced(draft: Draft, name: str, new_names: list[str]) -> Project:
    """Return the draft's project, in which the rules and the weights have the column's new name, if it has any."""
    rules = draft.line["rules"]
    rules["whole"] = [new for own in rules.get("whole", ()) for new in (new_names if own == name else [own])]
    tables = draft.line.get("setup_tables", ())
    draft.line["setup_tables"] = [
        own.but(column=new_names[0]) if new_names and own.column == name else own for own in tables
    ]
    project = draft.project()
    weights = project.options.avoid.items()
    avoid = {new: weight for own, weight in weights for new in (new_names if own == name else [own])}
    return project.but(options=project.options.but(avoid=avoid))


def _draft_with(project: Project, name: str) -> Draft:
    if name not in (draft := Draft(project)).columns:
        raise InputError(f"the tasks have no column {name!r} of their own; choose a cell in one that was added")
    return draft


def _require_a_new_name(draft: Draft, name: str) -> None:
    if not name or name in draft.columns:
        raise InputError("the column needs a name of its own; give another")


def _holders(draft: Draft, name: str) -> list[Record]:
    """Return each dict that has a value under the column's name."""
    of_tasks = (task.get(draft.columns[name], {}) for task in draft.tasks)
    rules = draft.line["rules"]
    of_rules = (rules[rule] for rule in ("limits", "per_unit", "stock", "setup"))
    return [values for values in (*of_tasks, *of_rules, draft.columns) if name in values]
