"""The grid of the team: a row for each person, and a column for each skill."""

from fractions import Fraction

from hybrid.app import typed
from hybrid.app.grids.draft import Draft, GridColumn, Record, field_column, name_column, unused_name
from hybrid.reading.cells.rule_values import station_number

_EFFICIENCY_HINT = "The efficiency, as in 90%. An empty cell means that they cannot do it"
_YES = ("yes", "y", "x", "1", "true", "absent")
_NO = ("", "no", "n", "0", "false", "present")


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
            person["skills"][name] = typed.share(text or "0")

        return GridColumn(name, read, write, _EFFICIENCY_HINT)


def _text(efficiency: Fraction) -> str:
    return typed.percent_text(efficiency or None)


def _set_efficiency(person: Record, text: str) -> None:
    person["efficiency"] = typed.share(text or "0")


def _set_absent(person: Record, text: str) -> None:
    if text.casefold() not in (*_YES, *_NO):
        raise ValueError("write yes, or leave the cell empty")
    person["absent"] = text.casefold() in _YES
