"""Pins on tasks, stations and people, and the rule that ties the entry and the exit to one station."""

from collections.abc import Iterator
from typing import Any

from hybrid.data.lines.line import Line
from hybrid.data.lines.precedence import entry_and_exit
from hybrid.data.lines.stations import Pins, joined, pin_as_a_rule, pinned_people, pinned_tasks, single_pins
from hybrid.data.lines.task import Leg
from hybrid.data.questions.balance import Violation
from hybrid.problem.forms import Forms
from hybrid.problem.rules.rule import LineRule, Member, Translation


class Pinning(LineRule):
    """Whatever is pinned stays at its station, and a pinned station takes no other task. Each pin is one member."""

    name = "pin"
    field = "pins"

    def members(self, line: Line) -> list[Member]:
        return list(_pins_by_member(line))

    def keep(self, line: Line, members: list[Member], kept: dict[str, Any]) -> None:
        kept[self.field] = joined(map(_pins_by_member(line).__getitem__, members))

    def translate(self, translation: Translation) -> None:
        """Narrow down the allowed stations, whose rule has to be translated first."""
        pins, forms = translation.line.rules.pins, translation.forms
        pinned_stations = frozenset(number - 1 for number in pins.stations)
        station_of = {id_: number - 1 for id_, number in pinned_tasks(pins).items()}
        held = {id_ for station in pins.stations.values() for id_ in station.front + station.back}
        for number, task in enumerate(translation.tasks):
            if pinned_stations and task.id not in held:
                forms.barred_stations[number] = pinned_stations
            if task.id in station_of:
                _tie(forms, number, station_of[task.id])
        if team := forms.team:
            people = pinned_people(pins)
            team.stations.update({k: people[name] - 1 for k, name in enumerate(team.names) if name in people})

    def describe(self, line: Line, members: list[Member]) -> Iterator[Violation]:
        for member, pin in _pins_by_member(line).items():
            if member in members:
                yield self.violation(pinned_tasks(pin), pin_as_a_rule(pin))


class SameEntryExit(LineRule):
    """Station 1 has the line's first task on its front, and the last task on its back."""

    name = "same_entry_exit"
    field = "same_entry_exit"

    def translate(self, translation: Translation) -> None:
        if not translation.line.rules.same_entry_exit:
            return
        entry, exit_ = entry_and_exit(translation.line.tasks)
        legs: dict[str, Leg] = {exit_: "back", entry: "front"}
        for number, task in enumerate(translation.tasks):
            if task.id in legs:
                _tie(translation.forms, number, 0)
                translation.forms.legs[number] = legs[task.id]

    def describe(self, line: Line, members: list[Member]) -> Iterator[Violation]:
        entry, exit_ = entry_and_exit(line.tasks)
        yield self.violation([entry, exit_], f"station 1 serves both the entry, {entry}, and the exit, {exit_}")


def _tie(forms: Forms, task: int, station: int) -> None:
    """Leave the task only this station. If an earlier rule has taken that away, it has none."""
    only = frozenset([station])
    if not only <= forms.allowed_stations.get(task, only):
        forms.barred_stations[task] = forms.barred_stations.get(task, only) | only
    forms.allowed_stations[task] = only


def _pins_by_member(line: Line) -> dict[Member, Pins]:
    return {Member(next(iter(pin.tasks), ""), pin_as_a_rule(pin)): pin for pin in single_pins(line.rules.pins)}
