"""The grids of what holds for the whole line: its rules, and its team."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from hybrid import InputError
from hybrid.app.grids.draft import Draft, GridColumn, Record, field_column, name_column, unused_name
from hybrid.app.state.wording import FIELDS, number, percent_text, share, whole_number
from hybrid.data.names import names_in, names_text, stock_in, stock_text, yes_or_no
from hybrid.data.numbers import as_typed
from hybrid.reading.cells.ids import station_number

_EFFICIENCY_HINT = "The efficiency, as in 90%. An empty cell means that they cannot do it"
_YES = ("yes", "y", "x", "1", "true", "absent")
_NO = ("", "no", "n", "0", "false", "present")


class RuleGrid:
    def __init__(self, draft: Draft) -> None:
        rules = draft.line["rules"]

        def numeric(label: str, key: str, hint: str, parse: Callable[[str], Any] = number) -> GridColumn:
            return field_column(label, key, hint, as_typed, parse)

        of_line = [
            field_column("Name", "name", "The title of the line's reports"),
            field_column("Unit of time", "unit", "Such as s or min. It names the unit, and converts nothing"),
        ]
        of_rules = [
            numeric(FIELDS["parallel"], "parallel", "The most who take units in turn at one station", whole_number),
            numeric("Walking time", "walk", "Added to a station with tasks on both legs", draft.time),
            numeric(FIELDS["turn"], "turn", "Added to a task that needs the unit in another orientation", draft.time),
            numeric("Walking speed", "walk_speed", "In a cell, in metres a second; if empty, 1.34"),
            numeric("Peak", "peak", "The longest that a station may take, whichever models meet there", draft.time),
            numeric(FIELDS["max_moves"], "max_moves", "The most tasks that may leave today's station", whole_number),
            numeric(
                FIELDS["max_transfers"],
                "max_transfers",
                "The most people who may go to another station than today's",
                whole_number,
            ),
            field_column(
                FIELDS["same_entry_exit"],
                "same_entry_exit",
                "If yes, station 1 has the first task and the last",
                lambda is_set: "yes" if is_set else "no",
                yes_or_no,
            ),
            field_column(
                FIELDS["whole"],
                "whole",
                "The columns in which each label has one place, such as operation",
                names_text,
                names_in,
            ),
        ]
        of_stock = "The most places that may have a label, as in press=1, driver=2"
        stocks = [
            field_column(f"Stock of {name}", name, of_stock, stock_text, stock_in)
            for name, field in draft.columns.items()
            if field == "kinds" or name in rules["stock"]
        ]
        hints = {"resources": "The largest sum at one station", "kinds": "The most different labels at one station"}
        limits = [numeric(f"Limit on {name}", name, hints[field]) for name, field in draft.columns.items()]
        of_units = "“worst” or “mean” unit, or “all” tasks. If empty, an ergonomic score counts for the worst unit"
        units = [
            field_column(f"Unit for {name}", name, of_units, parse=str.casefold)
            for name, field in draft.columns.items()
            if field == "resources"
        ]
        setups = [
            numeric(
                f"{FIELDS['setup']} {name}",
                name,
                "Added to a task whose label is not that of the task before",
                draft.time,
            )
            for name, field in draft.columns.items()
            if field == "kinds" or name in rules["setup"]
        ]
        owners = [(draft.line, of_line), (rules, of_rules), (rules["setup"], setups)]
        owners += [(rules["stock"], stocks), (rules["limits"], limits), (rules["per_unit"], units)]
        self.records: list[Record] = [{"of": owner, "cell": cell} for owner, cells in owners for cell in cells]
        self.columns = [
            GridColumn("Rule", lambda row: str(row["cell"].label), None),
            GridColumn(
                "Value",
                lambda row: str(row["cell"].read(row["of"])),
                lambda row, text: row["cell"].write(row["of"], text),
            ),
            GridColumn("Meaning", lambda row: str(row["cell"].hint), None),
        ]

    def insert(self, row: int) -> None:
        raise InputError("the rules are fixed; for a limit, add a column to the tasks")

    def delete(self, row: int) -> None:
        raise InputError("the rules are fixed; to drop one, empty its value")


class TeamGrid:
    def __init__(self, draft: Draft) -> None:
        self.records = draft.team
        self._first_names = draft.first_names("people")
        self._skill_of = {task["id"]: task.get("skill") for task in draft.tasks}
        named = {name for person in self.records for name in person["skills"]}
        skills = [*filter(None, self._skill_of.values()), *filter(named.__contains__, self._skill_of), *sorted(named)]
        self.columns = [
            name_column("Operator", "name"),
            GridColumn("Absent", lambda person: "yes" if person["absent"] else "", _set_absent, "Write yes for today"),
            field_column("Station", "station", "The station that they always stand at", parse=station_number),
            *map(self._skill_column, dict.fromkeys(skills)),
            GridColumn("Other tasks", lambda person: _text(person["efficiency"]), _set_efficiency, _EFFICIENCY_HINT),
        ]

    def insert(self, row: int) -> None:
        name = unused_name(
            "Operator ", len(self.records) + 1, {one["name"] for one in self.records} | self._first_names
        )
        self.records.insert(row, {"name": name, "key": name, "efficiency": Fraction(1), "skills": {}, "absent": False})

    def delete(self, row: int) -> None:
        del self.records[row]

    def _skill_column(self, name: str) -> GridColumn:
        """Return the column of one skill.

        The name is that of a skill or of a task. A cell shows the efficiency that applies, wherever it is from.
        """

        def read(person: Record) -> str:
            skills = person["skills"]
            return _text(skills.get(name, skills.get(self._skill_of.get(name), person["efficiency"])))

        def write(person: Record, text: str) -> None:
            person["skills"][name] = share(text or "0")

        return GridColumn(name, read, write, _EFFICIENCY_HINT)


def _text(efficiency: Fraction) -> str:
    return percent_text(efficiency or None)


def _set_efficiency(person: Record, text: str) -> None:
    person["efficiency"] = share(text or "0")


def _set_absent(person: Record, text: str) -> None:
    if text.casefold() not in (*_YES, *_NO):
        raise ValueError("write yes, or leave the cell empty")
    person["absent"] = text.casefold() in _YES
