"""Notes on the conditions that were saved with a balance, but are not in force."""

from hybrid.data.balance import Assignment, operators_in, seats_of
from hybrid.data.conditions import Conditions, by_name, differences_in_words, is_same_line, with_size
from hybrid.data.errors import counted, listed
from hybrid.data.line import Line, variant_demand
from hybrid.data.numbers import shown_demand
from hybrid.data.spelling import option

_READING = "file read with"
_ADDED = "added constraints"
_HOMES = "moves counted from"
_HOMES_OF_PEOPLE = "transfers counted from"
# A simulation states these itself, and they change no verdict on a balance.
_OF_THE_RUNNING_LINE = ("variation", "buffer", "available time")
# A solve from a start counts its moves from that start, and says so if it has another size.
_NOT_KEPT_FROM_A_START = (_HOMES, _HOMES_OF_PEOPLE, "stations", "operators", "demand", "orders", _ADDED)
_WHAT_IS_DROPPED = {
    _READING: "its way of reading the file",
    "absent": "its absences",
    "takt time kept": "its aim for the running line",
    "whole": "its whole labels",
    "smoothing": "its even loads",
    "within": "the cycle time that it could spend",
    "operators at a station": "its doubled stations",
}


def changed_conditions(saved: Assignment, now: Conditions, line: Line) -> list[str]:
    """Name each condition that differs from what was saved."""
    notes = _other_demand(saved, line) + _lost_constraints(saved)
    if saved.layout is None:  # it was saved without its conditions
        return notes
    differences = with_size(saved, saved.rules.parallel, saved.stations, seats_of(saved)).differences(now, line.unit)
    is_same = is_same_line(saved, line)
    if now.current_stations == {placement.task: placement.station for placement in saved.placements}:
        differences.pop(_HOMES, None)
    if now.current_operators == operators_in(saved):
        differences.pop(_HOMES_OF_PEOPLE, None)
    for name in ("demand", "orders", _ADDED, *_OF_THE_RUNNING_LINE, *([_READING] if is_same else [])):
        differences.pop(name, None)
    if is_same is False:
        notes.append("The line's tasks, times, arcs or rules of tasks are not those that the balance was made for.")
    if differences:
        notes.append(f"These conditions are not as they were saved: {differences_in_words(differences)}.")
    return notes


def dropped_conditions(start: Assignment, now: Conditions, line: Line) -> list[str]:
    """Name the saved conditions that a solve does not take from its start, each with its option."""
    in_force = by_name(now, line.unit)
    present = {operator.name for operator in now.team}

    def is_dropped(name: str, value: object) -> bool:
        if name in ("layout", _READING) and name in in_force:
            return in_force[name].value != value
        if name == "absent":
            return not present.isdisjoint(start.absent) or not present
        return name not in in_force and name not in _NOT_KEPT_FROM_A_START

    dropped = [
        f"{_WHAT_IS_DROPPED.get(name, f'its {name}')} ({one.as_option or one.words})"
        for name, one in by_name(start, line.unit).items()
        if is_dropped(name, one.value) and not (name == _READING and is_same_line(start, line))
    ]
    notes = _other_demand(start, line) + _lost_constraints(start)
    if dropped:
        notes.append(
            f"The start was saved with conditions that do not apply here: {listed(dropped, most=len(dropped))}. "
            f"To keep them all, give {option('keep_conditions')}."
        )
    return notes


def _other_demand(saved: Conditions, line: Line) -> list[str]:
    if saved.layout is not None and saved.variants != variant_demand(line):
        made_for = "other orders or take rates" if saved.variants else "units that each get every task"
        return [f"The balance was made for {made_for}; it is judged for the line's own."]
    if not saved.demand or saved.demand == line.demand:
        return []
    return [f"The balance was made for another demand ({shown_demand(saved.demand)}); it is judged under the line's."]


def _lost_constraints(saved: Conditions) -> list[str]:
    if not saved.added_constraints:
        return []
    added = counted(saved.added_constraints, "added constraint")
    return [f"The balance was made under {added}. Those are not saved with it, so none applies here."]
