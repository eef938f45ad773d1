"""The pins that the user sets on a plan."""

from collections.abc import Iterable

from hybrid import Balance, Line, Pins
from hybrid.data.errors import input_errors


def pins_on(balance: Balance, tasks: Iterable[str], stations: Iterable[int], people: Iterable[str]) -> Pins:
    """Pins for these, where the balance has them. Whatever it lacks gets none."""
    numbered = dict(enumerate(balance.stations, 1))
    task_at = {task: number for number, own in numbered.items() for task in own.front + own.back}
    person_at = {name: number for number, own in numbered.items() for name in own.operator_names}
    return Pins(
        tasks={task: task_at[task] for task in tasks if task in task_at},
        stations={k: own for k in stations if (own := numbered.get(k))},
        people={name: person_at[name] for name in people if name in person_at},
    )


def following(pins: Pins, balance: Balance) -> Pins:
    """A pin goes along with what it holds."""
    return pins_on(balance, pins.tasks, pins.stations, pins.people)


def line_with_pins(line: Line, pins: Pins) -> Line:
    with input_errors():
        return (
            Line.model_validate({**dict(line), "rules": line.rules.model_copy(update={"pins": pins})}) if pins else line
        )
