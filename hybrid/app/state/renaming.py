"""Other names for tasks, people and models, and what has to follow them."""

from collections.abc import Collection, Iterable, Mapping
from typing import Self, TypeVar

from hybrid import Balance, Line, Operator, Order, Pins, Station, Task
from hybrid.data.frozen import Frozen
from hybrid.data.lines.options import ONLY_MODEL
from hybrid.data.lines.setups import tables_for
from hybrid.data.lines.stations import with_tasks
from hybrid.data.names import Name

Value = TypeVar("Value")


class Renaming(Frozen):
    """What each name that changes becomes. All others stay."""

    tasks: dict[Name, Name] = {}
    people: dict[Name, Name] = {}
    models: dict[Name, Name] = {}

    def __bool__(self) -> bool:
        return bool(self.tasks or self.people or self.models)

    def inverse(self) -> Self:
        return self.but(**{kind: {new: old for old, new in names.items()} for kind, names in self})

    def then(self, later: "Renaming", line: Line) -> Self:
        """Return the one renaming that does this and then the later one to the names in the line."""
        models = list(line.demand or [ONLY_MODEL])
        present = {"tasks": [t.id for t in line.tasks], "people": [o.name for o in line.team], "models": models}
        combined = {}
        for kind, first in self:
            second = getattr(later, kind)
            ends = zip(present[kind], renamed(renamed(present[kind], first), second), strict=True)
            combined[kind] = {old: new for old, new in ends if old != new}
        return self.but(**combined)

    def of_station(self, station: Station) -> Station:
        moved = with_tasks(station, renamed(station.front, self.tasks), renamed(station.back, self.tasks))
        return moved.but(operator_names=renamed(station.operator_names, self.people))

    def of_balance(self, balance: Balance) -> Balance:
        return Balance(stations=tuple(map(self.of_station, balance.stations)))

    def of_pins(self, pins: Pins) -> Pins:
        stations = {number: self.of_station(station) for number, station in pins.stations.items()}
        named = {"tasks": _rekeyed(pins.tasks, self.tasks), "people": _rekeyed(pins.people, self.people)}
        return pins.but(**named, stations=stations)

    def of_team(self, team: Iterable[Operator], skills: Collection[str | None] = ()) -> tuple[Operator, ...]:
        """Return the operator under the new names.

        An efficiency whose name is also one of the `skills` stays under that name too.
        """

        def of_operator(person: Operator) -> Operator:
            kept = {name: value for name, value in person.skills.items() if name in skills}
            name = self.people.get(person.name, person.name)
            return person.but(name=name, skills=kept | _rekeyed(person.skills, self.tasks))

        return tuple(map(of_operator, team))

    def of_line(self, line: Line) -> Line:
        """Return the line under the new names.

        The line is not checked again, so two of its tasks may come to have one id.
        """
        if not self:
            return line
        team = self.of_team(line.team, {task.skill for task in line.tasks})
        tasks = tuple(map(self._of_task, line.tasks))
        of_models = {"demand": _rekeyed(line.demand, self.models), "orders": self.of_orders(line.orders)}
        return line.but(
            tasks=tasks, team=team, setup_tables=tables_for(line.setup_tables, tasks, self.tasks), **of_models
        )

    def of_orders(self, orders: tuple[Order, ...]) -> tuple[Order, ...]:
        return tuple(
            order.but(model=self.models[order.model]) if order.model in self.models else order for order in orders
        )

    def _of_task(self, task: Task) -> Task:
        times = {"time": task.time, "machine_time": task.machine_time}
        by_model = {field: _rekeyed(own, self.models) for field, own in times.items() if isinstance(own, dict)}
        ids = {"id": self.tasks.get(task.id, task.id), "predecessors": renamed(task.predecessors, self.tasks)}
        return task.but(**ids | by_model)


def renamed(names: Iterable[str], new_names: Mapping[str, str]) -> tuple[str, ...]:
    return tuple(new_names.get(name, name) for name in names)


def _rekeyed(values: Mapping[str, Value], new_names: Mapping[str, str]) -> dict[str, Value]:
    return dict(zip(renamed(values, new_names), values.values(), strict=True))
