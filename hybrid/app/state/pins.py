"""The pins that the user sets on a plan. A pin stays as it was set until the user moves what it holds."""

from collections.abc import Iterable

from hybrid import Balance, Line, Pins, Station
from hybrid.data.errors import input_errors
from hybrid.data.lines.stations import joined, single_pins, with_tasks
from hybrid.data.questions.balance import station_by_operator, station_by_task


def pins_on(balance: Balance, tasks: Iterable[str], stations: Iterable[int], people: Iterable[str]) -> Pins:
    """Return pins for these, where the balance has them. Whatever it lacks gets none."""
    numbered = dict(enumerate(balance.stations, 1))
    task_at = station_by_task(balance.stations)
    person_at = station_by_operator(balance.stations)
    return Pins(
        tasks={task: task_at[task] for task in tasks if task in task_at},
        stations={k: own for k in stations if (own := numbered.get(k))},
        people={name: person_at[name] for name in people if name in person_at},
    )


def chosen_pins(pins: Pins, balance: Balance, tasks: list[str], stations: list[int], people: list[str]) -> Pins:
    """Return pins for these. Those that are pinned already keep their pins, and the others are where the balance is."""
    new = pins_on(balance, tasks, stations, people)
    with input_errors():
        return Pins(
            tasks=new.tasks | {task: pins.tasks[task] for task in tasks if task in pins.tasks},
            stations=new.stations | {number: pins.stations[number] for number in stations if number in pins.stations},
            people=new.people | {name: pins.people[name] for name in people if name in pins.people},
        )


def following(pins: Pins, before: Balance, after: Balance) -> Pins:
    """Return the pins after a move by hand. Each goes along with what it holds, if the balance had kept it."""
    singles = single_pins(pins)
    left = joined(pin for pin in singles if not keeps(before, pin))
    held = joined(pin for pin in singles if keeps(before, pin))
    moved = pins_on(after, held.tasks, held.stations, held.people)
    with input_errors():
        return pins if keeps(after, held) else Pins(**dict(joined([left, moved])))


def keeps(balance: Balance, pins: Pins) -> bool:
    """Return whether the balance has everything where its pin is."""
    found = pins_on(balance, pins.tasks, pins.stations, pins.people)
    if (found.tasks, found.people) != (pins.tasks, pins.people) or found.stations.keys() != pins.stations.keys():
        return False
    return all(_is_as_pinned(found.stations[number], pinned) for number, pinned in pins.stations.items())


def _is_as_pinned(station: Station, pinned: Station) -> bool:
    has_its_tasks = {*station.front, *station.back} == {*pinned.front, *pinned.back}
    return has_its_tasks and {*pinned.operator_names} <= {*station.operator_names}


def pins_within(pins: Pins, line: Line) -> Pins:
    """Return the pins without the tasks and the people that the line lacks."""
    ids, team = {task.id for task in line.tasks}, {operator.name for operator in line.team}

    def what_is_left(station: Station) -> Station:
        front, back = (tuple(filter(ids.__contains__, leg)) for leg in (station.front, station.back))
        names = tuple(filter(team.__contains__, station.operator_names))
        if names != station.operator_names:
            station = station.but(operator_names=names)
        return with_tasks(station, front, back)

    return Pins(
        tasks={task: number for task, number in pins.tasks.items() if task in ids},
        stations={number: what_is_left(station) for number, station in pins.stations.items()},
        people={name: number for name, number in pins.people.items() if name in team},
    )


def line_with_pins(line: Line, pins: Pins) -> Line:
    with input_errors():
        return line.revised(rules=line.rules.but(pins=pins)) if pins else line
