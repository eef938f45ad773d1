"""The counts that make up the cost of a balance."""

from collections.abc import Iterable

from hybrid.checker.loads import legs_of
from hybrid.data.lines.labels import columns_of_kinds, known_columns, tasks_by_label
from hybrid.data.lines.line import Layout, Line, cached_on, is_cell
from hybrid.data.lines.precedence import direct_arcs
from hybrid.data.questions.balance import Balance, station_by_operator, station_by_task
from hybrid.data.questions.costs import CROSSINGS, CUT_ARCS, MOVES, TRANSFERS, UNEVEN_LEGS


def costs_of(line: Line, balance: Balance, layout: Layout, *also: str) -> dict[str, int]:
    """Return each count that applies to the line, and `also` those of these names. The balance has every task."""
    names = [CUT_ARCS, *columns_of_kinds(line.tasks), *known_columns(line.tasks).values()]
    names += [CROSSINGS] * (layout == "u") + [UNEVEN_LEGS] * (layout == "u" and not is_cell(line))
    names += [MOVES] * any(task.current_station for task in line.tasks)
    names += [TRANSFERS] * bool(line.team and line.current_operators)
    return costs_named([*names, *also], line, balance)


def costs_named(names: Iterable[str], line: Line, balance: Balance) -> dict[str, int]:
    place = _place_by_task(balance)
    return {name: _count(name, line, balance, place) for name in dict.fromkeys(names)}


def _count(name: str, line: Line, balance: Balance, place: dict[str, tuple[int, int]]) -> int:
    if name == CUT_ARCS:
        arcs = cached_on(line, "_direct_arcs", (line.tasks,), lambda: direct_arcs(line.tasks))
        return sum(place[a] != place[b] for a, b in arcs)
    if name == CROSSINGS:
        return sum(bool(front and back) for front, back in legs_of(balance))
    if name == UNEVEN_LEGS:
        return abs(sum(bool(front) - bool(back) for front, back in legs_of(balance)[:-1])) // 2
    if name == MOVES:
        return len(moved_tasks(line, balance))
    if name == TRANSFERS:
        return len(transferred_people(line, balance))
    return sum(len({place[task] for task in tasks}) - 1 for tasks in tasks_by_label(line.tasks, name).values())


def _place_by_task(balance: Balance) -> dict[str, tuple[int, int]]:
    """Return each task's station, and its leg as 0 for the front or 1 for the back."""
    numbered = enumerate(legs_of(balance), 1)
    return {task: (number, leg) for number, legs in numbered for leg, tasks in enumerate(legs) for task in tasks}


def moved_tasks(line: Line, balance: Balance) -> list[str]:
    now = station_by_task(balance.stations)
    return [task.id for task in line.tasks if task.id in now and task.current_station not in (None, now[task.id])]


def transferred_people(line: Line, balance: Balance) -> list[str]:
    """Return those who had a station, and now have another. Joining or leaving the line is no transfer."""
    now = station_by_operator(balance.stations)
    return [name for name, before in line.current_operators.items() if now.get(name, before) != before]
