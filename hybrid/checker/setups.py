"""The setups that the order of a balance gives each task, for each model."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import compress
from typing import NamedTuple

from hybrid.data.lines.labels import labels_in
from hybrid.data.lines.line import Line, cached_on, has_setups, orientations_of, time_table
from hybrid.data.lines.setups import both_ways, keys_in
from hybrid.data.lines.time_table import TimeTable
from hybrid.data.questions.balance import Balance


class Setup(NamedTuple):
    """Something that is done before a task."""

    words: str  # as the operator is told
    time: Fraction
    models: frozenset[int]  # those on which it is done


def setups_of(line: Line, balance: Balance) -> dict[str, list[Setup]]:
    """Return the setups of each task that has any."""
    source = (time_table(line), line.rules, line.setup_tables, balance.stations)
    return cached_on(line, "_setups", source, lambda: _Loops(line, balance).setups() if has_setups(line) else {})


def setup_times(line: Line, balance: Balance) -> TimeTable:
    """Return the table of the time that each task's setups take, for each model or variant."""
    setups, names = setups_of(line, balance), line.models

    def by_model(of_task: list[Setup]) -> dict[str, Fraction]:
        times = dict.fromkeys(names, Fraction(0))
        for _, time, models in of_task:
            for name in map(names.__getitem__, models):
                times[name] = times[name] + time if times[name] else time
        return times

    def make() -> TimeTable:
        return TimeTable({task: by_model(own) for task, own in setups.items()}, line.shares, None, {})

    return cached_on(line, "_setup_table", (time_table(line), setups), make)


class _Loops:
    def __init__(self, line: Line, balance: Balance) -> None:
        self._line = line
        self._stations = balance.stations
        table, numbers = time_table(line), range(len(line.models))
        self._models = {task.id: frozenset(compress(numbers, table.timed(task.id))) for task in line.tasks}
        self._labels = {column: labels_in(line.tasks, column) for column in line.rules.setup}
        self._tables = [(own.column, keys_in(own, line.tasks), both_ways(own)) for own in line.setup_tables]

    def setups(self) -> dict[str, list[Setup]]:
        merged: dict[str, dict[tuple[str, Fraction], frozenset[int]]] = {}
        for task, (words, time, models) in (*self._turns(), *self._changes()):
            if time:
                own = merged.setdefault(task, {})
                own[words, time] = own.get((words, time), models) | models
        return {task: [Setup(*what, models) for what, models in own.items()] for task, own in merged.items()}

    def _nearest(self, task: str, earlier: Iterable[str]) -> Iterator[tuple[str, frozenset[int]]]:
        """Yield each of the earlier tasks, nearest first, with the models on which it is the last one before this."""
        left = self._models[task]
        for other in earlier:
            if not left:
                return
            if both := left & self._models[other]:
                yield other, both
                left -= both

    def _turns(self) -> Iterator[tuple[str, Setup]]:
        lying = orientations_of(self._line) if self._line.rules.turn else {}
        legs = [own.front for own in self._stations] + [own.back for own in reversed(self._stations)]
        route: list[str] = []
        for task in (task for leg in legs for task in leg if task in lying):
            for other, models in self._nearest(task, reversed(route)):
                if lying[other] != lying[task]:
                    yield task, Setup(f"Turn to {lying[task]}", self._line.rules.turn, models)
            route.append(task)

    def _changes(self) -> Iterator[tuple[str, Setup]]:
        for station in self._stations:
            loop = [task for task in station.front + station.back if task in self._models]
            position = {task: k for k, task in enumerate(loop)}
            back = set() if station is self._stations[-1] else set(station.back)  # the bend is one place
            for k, task in enumerate(loop):
                for other, models in self._nearest(task, (loop[k - 1 - step] for step in range(len(loop)))):
                    is_another_unit = position[other] >= k or (other in back) != (task in back)
                    yield from ((task, Setup(*own, models)) for own in self._between(other, task, is_another_unit))

    def _between(self, before: str, task: str, is_another_unit: bool) -> Iterator[tuple[str, Fraction]]:
        for column, labels in self._labels.items():
            if task in labels and labels[task] != labels.get(before):
                yield f"Take the {labels[task]}", self._line.rules.setup[column]
        for name, keys, tables in self._tables:
            if time := tables[is_another_unit].get(keys.get(before, ""), {}).get(keys.get(task, "")):
                yield f"From {keys[before]} to {keys[task]}" if name else f"Set up after {before}", time
