"""Who is there to work: the team that a call was given, less those who are absent."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from os import PathLike
from typing import Any, TypeVar

from hybrid.data.conditions import Conditions, conditions_of
from hybrid.data.errors import InputError, listed
from hybrid.data.line import Line, Operator, with_team
from hybrid.data.result import Result
from hybrid.data.spelling import option
from hybrid.reading.cells.ids import Ids
from hybrid.reading.choices import Choices
from hybrid.reading.containers.frames import Frame, frame_sheet, is_frame
from hybrid.reading.formats.team_file import read_team
from hybrid.reading.remarks import Remarks
from hybrid.solving.request import Goal

TeamSource = str | PathLike[str] | Frame | Iterable[Operator | Mapping[str, Any]]
Names = str | Iterable[str]
Answer = TypeVar("Answer", bound=Result)


@dataclass(frozen=True)
class Attendance:
    line: Line  # with those who are present as its team
    absent: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    def conditions(self, goal: Goal) -> Conditions:
        """Return all the conditions of a solve for this goal."""
        return conditions_of(
            self.line,
            layout=goal.layout,
            takt_time=goal.cycle_time,
            station_limit=goal.stations,
            operator_limit=goal.operators if self.line.rules.parallel > 1 else None,
            available_time=goal.available_time,
            meet_takt=goal.meet_takt,
            absent=self.absent,
            avoid=goal.avoid,
            within=goal.within,
        )

    def noted_in(self, result: Answer) -> Answer:
        return result.but(absent=self.absent, notes=(*self.notes, *result.notes))


def take_attendance(
    line: Line, team: TeamSource | None, absent: Names | None, stored: Conditions | None = None
) -> Attendance:
    """Return who is there. A given team comes before the line's own, and that before one `stored` with a balance."""
    notes: list[str] = []
    if isinstance(team, str | PathLike) or is_frame(team):
        remarks = Remarks()
        team = read_team(team if isinstance(team, str | PathLike) else frame_sheet(team), line, Choices(), remarks)
        notes += [*remarks.notes, *remarks.warnings]
    elif team is None and not line.team and stored and stored.team:
        team = stored.team
        notes.append("The team that was saved with the balance applies.")
    if team is not None:
        line = with_team(line, team)
    everybody = Ids(operator.name for operator in line.team)
    if absent is None and stored and stored.absent and line.team:
        away = list(stored.absent)
        notes.append(f"As when the balance was saved, {listed(away)} {'is' if len(away) == 1 else 'are'} absent.")
    else:
        names = [absent] if isinstance(absent, str) else list(absent or ())
        # A saved team has only those who were present, so the others cannot come back.
        unsaved = stored.absent if stored and team is stored.team else ()
        away = [*unsaved, *_found_in(everybody, [name for name in names if not Ids(unsaved).find(str(name))])]
    if away:
        present = tuple(operator for operator in line.team if operator.name not in away)
        if not present:
            raise InputError(f"everybody is absent; leave someone out of {option('absent')}")
        line = line.but(team=present)
    return Attendance(line, tuple(away), tuple(notes))


def _found_in(everybody: Ids, names: list[str]) -> list[str]:
    if names and not everybody.position:
        raise InputError(f"{option('absent')} needs a team; give {option('team')}")
    if unknown := [repr(name) for name in names if not everybody.find(str(name))]:
        raise InputError(
            f"{option('absent')} names {listed(unknown)}, but the team is {listed(everybody.position, most=40)}; "
            "correct the name"
        )
    return list(dict.fromkeys(everybody.find(str(name)) or "" for name in names))
