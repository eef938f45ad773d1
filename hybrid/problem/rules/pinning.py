"""Pins on tasks, stations and people."""

from collections.abc import Iterator
from typing import Any

from hybrid.data.balance import Violation
from hybrid.data.line import Line
from hybrid.data.pins import Pins, joined, pin_as_a_rule, pinned_people, pinned_tasks, single_pins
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
                only = frozenset([station_of[task.id]])
                if not only <= forms.allowed_stations.get(number, only):
                    forms.barred_stations[number] = only
                forms.allowed_stations[number] = only
        if team := forms.team:
            people = pinned_people(pins)
            team.stations.update({k: people[name] - 1 for k, name in enumerate(team.names) if name in people})

    def describe(self, line: Line, members: list[Member]) -> Iterator[Violation]:
        for member, pin in _pins_by_member(line).items():
            if member in members:
                yield self.violation(pinned_tasks(pin), pin_as_a_rule(pin))


def _pins_by_member(line: Line) -> dict[Member, Pins]:
    return {Member(next(iter(pin.tasks), ""), pin_as_a_rule(pin)): pin for pin in single_pins(line.rules.pins)}
