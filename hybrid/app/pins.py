"""Pins, and the rules of the line that they stand for."""

from collections.abc import Iterable

from hybrid import Balance, InputError, Line, Operator, Task
from hybrid.app.project import Options, Pins
from hybrid.data import limits
from hybrid.data.errors import listed
from hybrid.data.station import with_tasks


def pins_on(balance: Balance, tasks: Iterable[str], stations: Iterable[int], people: Iterable[str]) -> Pins:
    """Pins for these, where the balance has them. Whatever it lacks gets none."""
    numbered = dict(enumerate(balance.stations, 1))
    task_at = {task: number for number, own in numbered.items() for task in own.front + own.back}
    person_at = {name: number for number, own in numbered.items() for name in own.operator_names}
    return Pins(
        tasks={task: task_at[task] for task in tasks if task in task_at},
        stations={k: with_tasks(own, own.front, own.back) for k in stations if (own := numbered.get(k))},
        people={name: person_at[name] for name in people if name in person_at},
    )


def following(pins: Pins, balance: Balance) -> Pins:
    """A pin goes along with what it holds."""
    return pins_on(balance, pins.tasks, pins.stations, pins.people)


def line_with_pins(line: Line, pins: Pins, options: Options) -> Line:
    """A pinned task or person is tied to its station. A pinned station keeps its own, and takes no other task."""
    if not pins:
        return line
    task_at = {task: k for k, own in pins.stations.items() for task in own.front + own.back} | pins.tasks
    person_at = {name: k for k, own in pins.stations.items() for name in own.operator_names} | pins.people
    any_station = range(1, _most_stations(line, pins, options) + 1)

    def pinned_task(task: Task) -> Task:
        if station := task_at.get(task.id):
            if task.allowed_stations and station not in task.allowed_stations:
                raise InputError(
                    f"{task.id} is pinned to station {station}, but is allowed only at "
                    f"{listed(task.allowed_stations)}; move it, or take the pin out"
                )
            return task.model_copy(update={"allowed_stations": (station,)})
        if not pins.stations:
            return task
        if not (others := tuple(k for k in task.allowed_stations or any_station if k not in pins.stations)):
            raise InputError(f"each station that {task.id} may go to is pinned; take out the pin of one")
        return task.model_copy(update={"allowed_stations": others})

    def pinned_person(person: Operator) -> Operator:
        station = person_at.get(person.name, person.station)
        if person.station not in (None, station):
            raise InputError(
                f"{person.name} is pinned to station {station}, but is tied to station {person.station}; "
                "move them, or take the pin out"
            )
        return person.model_copy(update={"station": station})

    tasks, team = tuple(map(pinned_task, line.tasks)), tuple(map(pinned_person, line.team))
    return line.model_copy(update={"tasks": tasks, "team": team})


def _most_stations(line: Line, pins: Pins, options: Options) -> int:
    """A task is kept out of a station by a list of all the others. That list must rule out no balance.

    Past the last station that a rule or a pin names, no balance needs more stations than there are tasks.
    """
    if count := options.stations or options.operators:
        return count
    named = [*pins.stations, *pins.tasks.values(), *pins.people.values()]
    named += [station for task in line.tasks for station in task.allowed_stations]
    named += [person.station for person in line.team if person.station]
    named += [task.current_station for task in line.tasks if task.current_station]
    return min(max(named) + len(line.tasks), limits.STATIONS)
