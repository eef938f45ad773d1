"""Which conditions are in force for a call: those that it gives, then the line's own, and then the saved ones."""

import hashlib
from collections.abc import Mapping
from dataclasses import replace

from hybrid.data.conditions import Conditions
from hybrid.data.errors import InputError, listed
from hybrid.data.line import Line, Rules, working_copy
from hybrid.data.spelling import option
from hybrid.solving.attendance import Attendance, Names, TeamSource, take_attendance
from hybrid.solving.request import checked_line, under_rules

_TEAM = "team"
_LIMIT_ON = "limit on "


def line_in_force(
    line: Line,
    saved: Conditions | None = None,
    homes: Mapping[str, int] | None = None,
    homes_of_people: Mapping[str, int] | None = None,
    team: TeamSource | None = None,
    absent: Names | None = None,
    **rules: object,
) -> Attendance:
    """Return the line under the rules and with the people in force, and with these current stations.

    Where an option replaced one of the line's own conditions when the balance was saved, the saved value comes before
    the line's, for as long as the line states what it did then.
    """
    saved = saved or Conditions()
    own = _fingerprints(checked_line(line), with_team=team is not None or _TEAM in saved.reading.replaced)
    bare = _without(line, {name for name, mark in own.items() if saved.reading.replaced.get(name) == mark})
    _require_limited_columns(bare, saved)
    saved_rules = saved.rules
    if not homes and not any(task.current_station for task in line.tasks):  # nothing says what moves are counted from
        saved_rules = saved_rules.but(max_moves=None)
    if homes_of_people:
        line, bare = (own.but(current_operators=dict(homes_of_people)) for own in (line, bare))
    if not line.current_operators:
        saved_rules = saved_rules.but(max_transfers=None)
    ruled = under_rules(bare, saved_rules, homes, **rules)
    attendance = take_attendance(ruled, team, absent, saved)
    notes = attendance.notes
    if saved_rules != Rules() and ruled.rules != under_rules(line, None, homes, **rules).rules:
        notes += ("The rules that were saved with the balance apply.",)
    in_force = _fingerprints(attendance.line, with_team=_TEAM in own)
    replaced = {name: mark for name, mark in own.items() if in_force.get(name) != mark}
    reading = line.reading.but(replaced=replaced)
    return replace(attendance, line=working_copy(attendance.line.but(reading=reading)), notes=notes)


def _fingerprints(line: Line, with_team: bool) -> dict[str, str]:
    """Return a fingerprint of each rule that the line sets, by name. A large team's takes long to make."""
    values = line.rules.model_dump(mode="json", exclude_defaults=True)
    values |= {_LIMIT_ON + column: limit for column, limit in values.pop("limits", {}).items()}
    if with_team and line.team:
        values[_TEAM] = [operator.model_dump(mode="json", exclude_none=True) for operator in line.team]
    return {name: hashlib.sha256(repr(value).encode()).hexdigest()[:16] for name, value in values.items()}


def _without(line: Line, names: set[str]) -> Line:
    if not names:
        return line
    rules = {name: value for name, value in line.rules if name not in names}
    rules["limits"] = {column: limit for column, limit in line.rules.limits.items() if _LIMIT_ON + column not in names}
    return line.but(rules=Rules(**rules), team=() if _TEAM in names else line.team)


def _require_limited_columns(line: Line, saved: Conditions) -> None:
    def is_there(column: str) -> bool:
        return any(column in task.resources or column in task.kinds for task in line.tasks)

    if missing := [column for column in saved.rules.limits if not is_there(column)]:
        was_asked_for = set(missing) <= set(line.reading.resources)
        mend = "add a column of that name" if was_asked_for else f"read its file with {option('like')} and the balance"
        raise InputError(f"the balance was saved with a limit on {listed(missing)}, which the line lacks; {mend}")
