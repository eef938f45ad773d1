"""Every way in which a balance can be wrong, with one function for each rule."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import chain, pairwise

from hybrid.checker.costs import moved_tasks, transferred_people
from hybrid.checker.loads import amount_at, crews_of, legs_of, loads, needs, peaks
from hybrid.data.errors import counted, listed
from hybrid.data.lines.labels import tasks_by_label
from hybrid.data.lines.line import Layout, Line, has_setups, is_cell, unit_counted
from hybrid.data.lines.precedence import entry_and_exit
from hybrid.data.lines.stations import pinned_people, pinned_tasks
from hybrid.data.lines.task import Task
from hybrid.data.lines.workplaces import route, route_arcs, workplaces_of
from hybrid.data.numbers import shown, shown_apart
from hybrid.data.questions.balance import Balance, Violation, station_by_operator


class _Plan:
    """A balance on its line. Places are counted from 1. Only `_each_task_once` sees the tasks that it lacks."""

    def __init__(self, line: Line, balance: Balance, layout: Layout, takt_time: Fraction | None) -> None:
        self.line = line
        self.balance = balance
        self.layout = layout
        self.takt_time = takt_time
        self.last = len(balance.stations)
        self.station: dict[str, int] = {}
        self.place: dict[str, int] = {}
        for number, (front, back) in enumerate(legs_of(balance), 1):
            self.station |= dict.fromkeys(front + back, number)
            self.place |= dict.fromkeys(front, number) | dict.fromkeys(back, 2 * self.last - number)
        self.tasks = [task for task in line.tasks if task.id in self.place]

    def leg(self, task: str) -> str:
        if self.place[task] == self.last and self.layout == "u":
            return "bend"
        return "front" if self.place[task] <= self.last else "back"

    def where(self, task: str) -> str:
        return f"station {self.station[task]}" + (f", {self.leg(task)}" if self.layout == "u" else "")

    def labelled(self, labels: Callable[[Task], tuple[str, ...]]) -> dict[str, list[str]]:
        groups = defaultdict(list)
        for task in self.tasks:
            for label in labels(task):
                groups[label].append(task.id)
        return groups

    def spread(self, column: str) -> Iterator[tuple[str, tuple[str, ...], list[str]]]:
        """Yield each label of the column, with its tasks and their places in words."""
        for label, all_tasks in tasks_by_label(self.line.tasks, column).items():
            tasks = tuple(task for task in all_tasks if task in self.place)
            yield label, tasks, list(dict.fromkeys(map(self.where, sorted(tasks, key=self.place.__getitem__))))


def violations(line: Line, balance: Balance, layout: Layout, takt_time: Fraction | None = None) -> list[Violation]:
    """Return all that is wrong with `balance`; empty if it is valid."""
    plan = _Plan(line, balance, layout, takt_time)
    return [*(violation for rule in _RULES for violation in rule(plan)), *staffing_violations(line, balance)]


def require_valid(line: Line, balance: Balance, layout: Layout, takt_time: Fraction | None = None) -> None:
    """Raise RuntimeError unless a balance that the search has made is valid, and listed in work order."""
    faults = [violation.message for violation in violations(line, balance, layout, takt_time)]
    faults += [f"{a} is listed after {b}" for a, b in out_of_work_order(line, balance)]
    if faults:
        raise RuntimeError(f"the checker refused a balance: {faults[0]}")


def out_of_work_order(line: Line, balance: Balance) -> list[tuple[str, str]]:
    """Return the arcs, and the steps of a cell's route, whose tasks are listed the wrong way round."""
    legs = [station.front for station in balance.stations] + [s.back for s in reversed(balance.stations)]
    step = {task: k for k, task in enumerate(task for leg in legs for task in leg)}
    return [(a, b) for a, b in chain(_arcs(line), route_arcs(line)) if a in step and b in step and step[a] > step[b]]


def _arcs(line: Line) -> Iterator[tuple[str, str]]:
    """Yield the arcs one by one, as a list of very many sets off the garbage collector."""
    return ((before, task.id) for task in line.tasks for before in task.predecessors)


def _each_task_once(plan: _Plan) -> Iterator[Violation]:
    counts = Counter(task for station in plan.balance.stations for task in station.front + station.back)
    for task in plan.line.tasks:
        if (count := counts.pop(task.id, 0)) != 1:
            fault = f"is assigned {count} times" if count else "has no station"
            yield Violation(rule="tasks", tasks=(task.id,), message=f"{task.id} {fault}")
    for unknown in counts:
        yield Violation(rule="tasks", tasks=(unknown,), message=f"{unknown} is not a task of this line")


def _layout(plan: _Plan) -> Iterator[Violation]:
    for number, station in enumerate(plan.balance.stations, 1):
        if station.back and plan.layout == "straight":
            message = f"station {number} has {listed(station.back)} on the back leg, but a straight line has none"
            yield Violation(rule="layout", tasks=station.back, message=message)


def _precedence(plan: _Plan) -> Iterator[Violation]:
    for a, b in _arcs(plan.line):
        if a in plan.place and b in plan.place and plan.place[a] > plan.place[b]:
            message = f"{a} ({plan.where(a)}) must come before {b} ({plan.where(b)})"
            yield Violation(rule="precedence", tasks=(a, b), message=message)


def _work_order(plan: _Plan) -> Iterator[Violation]:
    """Where the order within a place decides the setups, it is part of the balance. A cell's is that of its route."""
    for a, b in out_of_work_order(plan.line, plan.balance) if has_setups(plan.line) and not is_cell(plan.line) else ():
        if plan.place[a] == plan.place[b]:
            message = f"{a} must come before {b}, but is listed after it at {plan.where(a)}"
            yield Violation(rule="precedence", tasks=(a, b), message=message)


def _workplaces(plan: _Plan) -> Iterator[Violation]:
    for workplace in workplaces_of(plan.line):
        tasks = tuple(task for task in workplace.ids if task in plan.place)
        if len({plan.place[task] for task in tasks}) > 1:
            parts = listed(f"{task} ({plan.where(task)})" for task in tasks)
            message = f"the workplace {workplace.name} is one place, but is split into {parts}"
            yield Violation(rule="workplace", tasks=tasks, message=message)


def _route(plan: _Plan) -> Iterator[Violation]:
    placed = [workplace for workplace in route(plan.line) if workplace.ids[0] in plan.place]
    for one, two in pairwise(placed):
        a, b = one.ids[0], two.ids[0]
        if plan.place[a] > plan.place[b]:
            message = f"units go from {one.name} ({plan.where(a)}) to {two.name} ({plan.where(b)}), so the loops cross"
            yield Violation(rule="route", tasks=(a, b), message=message)


def _allowed_stations(plan: _Plan) -> Iterator[Violation]:
    for task in plan.tasks:
        if task.allowed_stations and plan.station[task.id] not in task.allowed_stations:
            allowed = listed(task.allowed_stations)
            message = f"{task.id} is at station {plan.station[task.id]}, but is allowed only at {allowed}"
            yield Violation(rule="allowed_stations", tasks=(task.id,), message=message)


def _pins(plan: _Plan) -> Iterator[Violation]:
    pins = plan.line.rules.pins
    task_at = pinned_tasks(pins)
    for task in plan.tasks:
        number = plan.station[task.id]
        pinned = pins.stations.get(number)
        if task_at.get(task.id, number) != number:
            message = f"{task.id} is at station {number}, but is pinned to station {task_at[task.id]}"
            yield Violation(rule="pin", tasks=(task.id,), message=message)
        elif pinned and task.id not in pinned.front + pinned.back:
            message = f"{task.id} is at station {number}, which is pinned and takes no other task"
            yield Violation(rule="pin", tasks=(task.id,), message=message)
    stands_at = station_by_operator(plan.balance.stations)
    present = {operator.name for operator in plan.line.team}
    for name, number in pinned_people(pins).items():
        if name in present and stands_at.get(name) != number:
            yield Violation(rule="pin", message=f"{name} is pinned to station {number}, but is not there")


def _leg(plan: _Plan) -> Iterator[Violation]:
    for task in plan.tasks:
        if task.leg and plan.leg(task.id) not in (task.leg, "bend"):
            message = f"{task.id} is on the {plan.leg(task.id)} leg, but belongs on the {task.leg}"
            yield Violation(rule="leg", tasks=(task.id,), message=message)


def _together(plan: _Plan) -> Iterator[Violation]:
    for label, tasks in plan.labelled(lambda task: task.together).items():
        if len(stations := sorted({plan.station[task] for task in tasks})) > 1:
            message = f"{listed(tasks)} must share a station ({label}), but are at stations {listed(stations)}"
            yield Violation(rule="together", tasks=tuple(tasks), message=message)


def _apart(plan: _Plan) -> Iterator[Violation]:
    for label, tasks in plan.labelled(lambda task: task.apart).items():
        for number, count in Counter(plan.station[task] for task in tasks).items():
            if count > 1:
                here = tuple(task for task in tasks if plan.station[task] == number)
                message = f"{listed(here)} must be apart ({label}), but share station {number}"
                yield Violation(rule="apart", tasks=here, message=message)


def _peak(plan: _Plan) -> Iterator[Violation]:
    if (limit := plan.line.rules.peak) is not None:
        for number, peak in enumerate(peaks(plan.line, plan.balance), 1):
            if peak > limit:
                has, most = shown_apart(peak, limit)
                message = f"station {number} has a peak of {has}, above the limit of {most}"
                yield Violation(rule="peak", message=message)


def _resource_limits(plan: _Plan) -> Iterator[Violation]:
    for name, limit in plan.line.rules.limits.items():
        users = defaultdict(list)
        for task in (task for task in plan.tasks if task.resources.get(name)):
            users[plan.station[task.id]].append(task)
        for number, here in sorted(users.items()):
            if (amount := amount_at(plan.line, here, name)) > limit:
                has, most = shown_apart(amount, limit)
                unit = f" for the {which} unit" if (which := unit_counted(plan.line, name)) else ""
                message = f"station {number} has {has} of {name}{unit}, above the limit of {most}"
                yield Violation(rule="limit", message=message)


def _kind_limits(plan: _Plan) -> Iterator[Violation]:
    for column, limit in plan.line.rules.limits.items():
        labels: dict[int, set[str]] = defaultdict(set)
        for task in plan.tasks:
            if column in task.kinds:
                labels[plan.station[task.id]].add(task.kinds[column])
        for number, here in sorted(labels.items()):
            if len(here) > limit:
                kinds = f"{counted(len(here), 'kind')} of {column} ({listed(sorted(here))})"
                yield Violation(
                    rule="limit", message=f"station {number} has {kinds}, above the limit of {shown(limit)}"
                )


def _max_moves(plan: _Plan) -> Iterator[Violation]:
    moved = tuple(moved_tasks(plan.line, plan.balance))
    if (limit := plan.line.rules.max_moves) is not None and len(moved) > limit:
        message = f"{counted(len(moved), 'task')} changed station, above the limit of {limit}"
        yield Violation(rule="max_moves", tasks=moved, message=message)


def _max_transfers(plan: _Plan) -> Iterator[Violation]:
    people = transferred_people(plan.line, plan.balance)
    if (limit := plan.line.rules.max_transfers) is not None and len(people) > limit:
        message = f"{counted(len(people), 'operator')} changed station ({listed(people)}), above the limit of {limit}"
        yield Violation(rule="max_transfers", message=message)


def _whole(plan: _Plan) -> Iterator[Violation]:
    for column in plan.line.rules.whole:
        for label, tasks, places in plan.spread(column):
            if len(places) > 1:
                message = f"{column} {label} must be at one place, but is at {'; '.join(places)}"
                yield Violation(rule="whole", tasks=tasks, message=message)


def _stock(plan: _Plan) -> Iterator[Violation]:
    for column, stock in plan.line.rules.stock.items():
        for label, tasks, places in plan.spread(column):
            if len(places) > stock.get(label, len(places)):
                message = f"{column} {label} is needed at {len(places)} places, but the stock is {stock[label]}"
                yield Violation(rule="stock", tasks=tasks, message=message)


def _same_entry_exit(plan: _Plan) -> Iterator[Violation]:
    if not plan.line.rules.same_entry_exit:
        return
    entry, exit_ = entry_and_exit(plan.line.tasks)
    for task, end, place in ((entry, "entry", 1), (exit_, "exit", 2 * plan.last - 1)):
        if plan.place.get(task, place) != place and (end == "entry" or entry != exit_):
            message = f"the {end}, {task}, is at {plan.where(task)}, but station 1 has to serve both entry and exit"
            yield Violation(rule="same_entry_exit", tasks=(task,), message=message)


def _takt_time(plan: _Plan) -> Iterator[Violation]:
    if (limit := plan.takt_time) is not None:
        for number, load in enumerate(loads(plan.line, plan.balance), 1):
            if load > limit:
                has, most = shown_apart(load, limit)
                message = f"station {number} has a load of {has}, above the takt time of {most}"
                yield Violation(rule="takt_time", message=message)
        for workplace, time in needs(plan.line, plan.balance):
            if time > limit:
                has, most = shown_apart(time, limit)
                message = f"{workplace.name} needs {has} for a unit, above the takt time of {most}"
                yield Violation(rule="takt_time", tasks=workplace.ids, message=message)


_RULES = (
    _each_task_once,
    _layout,
    _precedence,
    _work_order,
    _workplaces,
    _route,
    _allowed_stations,
    _pins,
    _leg,
    _together,
    _apart,
    _peak,
    _resource_limits,
    _kind_limits,
    _max_moves,
    _max_transfers,
    _whole,
    _stock,
    _same_entry_exit,
    _takt_time,
)


def staffing_violations(line: Line, balance: Balance) -> Iterator[Violation]:
    for rule in (_parallel, _names, _one_station_each, _skills):
        yield from rule(line, balance)


def _parallel(line: Line, balance: Balance) -> Iterator[Violation]:
    for number, station in enumerate(balance.stations, 1):
        if (count := station.operator_count) > line.rules.parallel:
            message = f"station {number} has {count} operators, but parallel allows {line.rules.parallel}"
            yield Violation(rule="parallel", message=message)


def _names(line: Line, balance: Balance) -> Iterator[Violation]:
    present = {operator.name for operator in line.team}
    for number, station in enumerate(balance.stations, 1):
        names = station.operator_names
        needs_names = bool(names or (present and (station.front or station.back)))
        if needs_names and len(names) != station.operator_count:
            message = f"station {number} has {counted(station.operator_count, 'operator')}, but names "
            yield Violation(rule="team", message=message + (listed(names) or "nobody"))
        for name in names:
            if present and name not in present:
                yield Violation(rule="team", message=f"{name} is at station {number}, but is absent or not in the team")


def _one_station_each(line: Line, balance: Balance) -> Iterator[Violation]:
    stations = defaultdict(list)
    for number, station in enumerate(balance.stations, 1):
        for name in station.operator_names:
            stations[name].append(number)
    for name, numbers in stations.items():
        if len(numbers) > 1:
            yield Violation(rule="team", message=f"{name} is named more than once, at stations {listed(numbers)}")
    for operator in line.team:
        if operator.station and operator.station not in stations[operator.name]:
            message = f"{operator.name} is tied to station {operator.station}, but is not there"
            yield Violation(rule="operator_station", message=message)


def _skills(line: Line, balance: Balance) -> Iterator[Violation]:
    tasks = {task.id: task for task in line.tasks}
    for number, (station, crew) in enumerate(zip(balance.stations, crews_of(line, balance), strict=True), 1):
        for operator in crew:
            here = (tasks[id_] for id_ in station.front + station.back if id_ in tasks)
            if unable := tuple(task.id for task in here if not operator.efficiency_at(task)):
                message = f"{operator.name} is at station {number}, but cannot do {listed(unable)}"
                yield Violation(rule="skill", tasks=unable, message=message)
