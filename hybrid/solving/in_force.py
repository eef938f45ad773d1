"""The rules and people that are in force for a call, and notes on the saved conditions that are not."""

import hashlib
from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any

from hybrid.data.errors import InputError, counted, input_errors, listed
from hybrid.data.lines.labels import is_ergonomic, known_spelling, labels_in, own_columns
from hybrid.data.lines.line import Line, Rules, units_differ, variant_demand, variants_of, with_team, working_copy
from hybrid.data.lines.setups import tables_for
from hybrid.data.lines.task import Task
from hybrid.data.numbers import shown_demand
from hybrid.data.option_names import option
from hybrid.data.questions.balance import Assignment, operators_in, seats_of
from hybrid.data.questions.conditions import Conditions, differences_in_words, is_same_line, with_size
from hybrid.reading.cells.ids import Ids
from hybrid.reading.choices import Choices
from hybrid.reading.containers.frames import frame_sheet, is_frame
from hybrid.reading.formats.second_files import read_team
from hybrid.reading.remarks import Remarks

_TEAM = "team"
_LIMIT_ON = "limit on "
_READING = "file read with"
_ADDED = "added constraints"
_HOMES = "moves counted from"
_HOMES_OF_PEOPLE = "transfers counted from"
# A simulation states these itself, and they change no verdict on a balance.
_OF_THE_RUNNING_LINE = ("variation", "buffer", "available time")


def with_saved_second_files(line: Line, saved: Conditions) -> Line:
    """Give a line that has no setups, orders or take rates those that a second file gave for the saved plan."""
    if saved.reading.setup_tables and not line.setup_tables and line.reading.setup_table != "":
        tables = tables_for(saved.reading.setup_tables, line.tasks)
        line = line.revised(setup_tables=tables, reading=line.reading.but(setup_tables=tables))
    orders, rates = saved.reading.order_list, saved.reading.take_rates
    if not (orders or rates) or variants_of(line) or line.reading.orders == "":
        return line
    with input_errors("the orders that were saved with the balance"):
        reading = line.reading.but(order_list=orders, take_rates=rates)
        return line.revised(orders=orders, take_rates=rates, reading=reading)


def line_in_force(
    line: Line,
    given: Mapping[str, Any],
    saved: Conditions,
    homes: Mapping[str, int],
    homes_of_people: Mapping[str, int],
) -> tuple[Line, tuple[str, ...], list[str]]:
    """Return the line under the rules, with the people present and these current stations; the absent; and notes.

    Where an option replaced one of the line's own conditions when the balance was saved, the saved value comes before
    the line's, for as long as the line states what it did then.
    """
    own = _fingerprints(line, with_team="team" in given or _TEAM in saved.reading.replaced)
    bare = _without(line, {name for name, mark in own.items() if saved.reading.replaced.get(name) == mark})
    _require_limited_columns(bare, saved)
    saved_rules = saved.rules
    if not homes and not any(task.current_station for task in line.tasks):  # nothing says what moves are counted from
        saved_rules = saved_rules.but(max_moves=None)
    if homes_of_people:
        line, bare = (own.but(current_operators=dict(homes_of_people)) for own in (line, bare))
    if not line.current_operators:
        saved_rules = saved_rules.but(max_transfers=None)
    ruled, absent, notes = _with_those_present(_under_rules(bare, given, saved_rules, homes), given, saved)
    if saved_rules != Rules() and ruled.rules != _under_rules(line, given, Rules(), homes).rules:
        notes.append("The rules that were saved with the balance apply.")
    in_force = _fingerprints(ruled, with_team=_TEAM in own)
    replaced = {name: mark for name, mark in own.items() if in_force.get(name) != mark}
    return working_copy(ruled.but(reading=line.reading.but(replaced=replaced))), absent, notes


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


def _under_rules(line: Line, given: Mapping[str, Any], saved: Rules, homes: Mapping[str, int]) -> Line:
    """Return the line under other rules, and with `homes` as its tasks' current stations.

    A `given` rule comes before the line's own, and that before a `saved` one. Limits are merged column by column.
    """
    layers = [rules.model_dump(exclude_defaults=True) for rules in (saved, line.rules)]
    own = {name: given[name] for name in Rules.model_fields if name in given}
    with input_errors():
        explicit = Rules.model_validate(own | ({"whole": [own["whole"]]} if isinstance(own.get("whole"), str) else {}))
        layers.append({name: getattr(explicit, name) for name in own})
        merged = {name: value for layer in layers for name, value in layer.items()}
        for rule in ("limits", "per_unit", "setup"):
            merged[rule] = {name: value for layer in layers for name, value in layer.get(rule, {}).items()}
        # A plan that was saved with a limit keeps its meaning.
        merged["per_unit"] = _usual_units(line, merged["limits"].keys() - saved.limits) | merged["per_unit"]
        rules = _in_the_lines_spelling(Rules.model_validate(merged), line)
        tasks = with_homes(line.tasks, homes)
        if rules.max_moves is not None and not any(task.current_station for task in tasks):
            raise InputError(
                f"{option('max_moves')} needs today's balance; give {option('start')} or a current_station column"
            )
        if rules.max_transfers is not None and not line.current_operators:
            raise InputError(f"{option('max_transfers')} needs today's balance with its people; give {option('start')}")
        if rules == line.rules:
            return line.but(tasks=tasks)
        return line.revised(rules=rules, tasks=tasks)


def _usual_units(line: Line, limited: Iterable[str]) -> dict[str, str]:
    """Count each ergonomic score for the worst unit, where that makes a difference."""
    scores = [
        name for name in sorted(limited) if is_ergonomic(name) and any(name in own.resources for own in line.tasks)
    ]
    return dict.fromkeys(scores if scores and units_differ(line) else (), "worst")


def _in_the_lines_spelling(rules: Rules, line: Line) -> Rules:
    if not (rules.whole or rules.stock or rules.setup):
        return rules
    columns, stock = own_columns(line.tasks), {}
    for name, counts in rules.stock.items():
        labels = set(labels_in(line.tasks, column := known_spelling(columns, name)).values())
        stock[column] = {known_spelling(labels, label): count for label, count in counts.items()}
    whole = tuple(dict.fromkeys(known_spelling(columns, name) for name in rules.whole))
    setup = {known_spelling(columns, name): time for name, time in rules.setup.items() if time}
    return rules.but(whole=whole, stock=stock, setup=setup)


def with_homes(tasks: tuple[Task, ...], homes: Mapping[str, int]) -> tuple[Task, ...]:
    """Return the tasks with these current stations in place of their own, if any are given."""
    if not homes:
        return tasks
    return tuple(task.but(current_station=homes.get(task.id)) for task in tasks)


def _with_those_present(
    line: Line, given: Mapping[str, Any], saved: Conditions
) -> tuple[Line, tuple[str, ...], list[str]]:
    """Take the absent out of the team. A given team comes before the line's own, and that before a saved one."""
    team, absent = given.get("team"), given.get("absent")
    notes: list[str] = []
    if isinstance(team, str | PathLike) or is_frame(team):
        remarks = Remarks()
        team = read_team(team if isinstance(team, str | PathLike) else frame_sheet(team), line, Choices(), remarks)
        notes += [*remarks.notes, *remarks.warnings]
    elif team is None and not line.team and saved.team:
        team = saved.team
        notes.append("The team that was saved with the balance applies.")
    if team is not None:
        line = with_team(line, team)
    if absent is None and saved.absent and line.team:
        away = list(saved.absent)
        notes.append(f"As when the balance was saved, {listed(away)} {'is' if len(away) == 1 else 'are'} absent.")
    else:
        names = [absent] if isinstance(absent, str) else list(absent or ())
        # A saved team has only those who were present, so the others cannot come back.
        unsaved = saved.absent if team is saved.team else ()
        everybody = Ids(operator.name for operator in line.team)
        away = [*unsaved, *_found_in(everybody, [name for name in names if not Ids(unsaved).find(str(name))])]
    present = tuple(operator for operator in line.team if operator.name not in away)
    if away and not present:
        raise InputError(f"everybody is absent; leave someone out of {option('absent')}")
    return line.but(team=present) if away else line, tuple(away), notes


def _found_in(everybody: Ids, names: list[str]) -> list[str]:
    if names and not everybody.position:
        raise InputError(f"{option('absent')} needs a team; give {option('team')}")
    if unknown := [repr(name) for name in names if not everybody.find(str(name))]:
        raise InputError(
            f"{option('absent')} names {listed(unknown)}, but the team is {listed(everybody.position, most=40)}; "
            "correct the name"
        )
    return list(dict.fromkeys(everybody.find(str(name)) or "" for name in names))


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
