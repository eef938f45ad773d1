"""What the heading of a skill matrix stands for on a line."""

import math
import re
from collections import defaultdict
from functools import cached_property

from hybrid.data.lines.line import Line, other_names
from hybrid.reading.cells.ids import Ids, loose
from hybrid.reading.cells.quantities import rough_value
from hybrid.reading.cells.vocabulary import meaning


class SkillNames:
    """A heading is a task's id or a skill, or else a task's name. Each gives keys of `Operator.skills`."""

    def __init__(self, line: Line) -> None:
        self._times = line.weighted_times()
        self._keys: dict[str, dict[str, None]] = defaultdict(dict)
        self._named: dict[str, dict[str, None]] = defaultdict(dict)
        for task in line.tasks:
            self._keys[loose(task.id)][task.id] = None
            for skill in (task.skill, *parts_of(task.skill)) if task.skill else ():
                self._keys[loose(skill)][skill] = None
        for name, id_ in other_names(line):
            self._named[loose(name)][id_] = None
            self._named[loose(f"{id_} {name}")][id_] = None

    def keys(self, heading: str) -> tuple[str, ...]:
        """Return the ids and skills that the heading means. It may also be written "Task 7", or "7: Hem"."""
        text = loose(heading)
        if heading in self._times:
            return (heading, *(key for key in self._keys[text] if key not in self._times))
        found = self._keys.get(text) or self._named.get(text) or self._named.get(re.sub(r" ?[-–:.·)] ", " ", text))
        word, _, rest = text.partition(" ")
        if not found and meaning(word).role == "task":
            found = self._keys.get(loose(rest))
        return tuple(found or ())

    def listed(self, cell: str) -> tuple[tuple[str, ...], list[str]]:
        """Return the ids and skills in a cell such as "weld, pack" or "1-4", and the parts that are neither."""
        parts = [part.strip() for part in re.split(r"[,;+&|\n、]", cell) if part.strip()]
        whole = self.keys(cell)
        found, unknown = list(whole), []
        for part in parts:
            if keys := self.keys(part):
                found += keys
            elif not whole:
                names, others = self._all.listed(part)
                found += [key for name in names for key in self.keys(name)]
                unknown += others
        is_one_name = whole and not all(map(self.keys, parts))
        return (whole if is_one_name else tuple(dict.fromkeys(found))), unknown

    @cached_property
    def _all(self) -> Ids:
        return Ids([*self._times, *(text for text, keys in self._keys.items() if not keys.keys() & self._times)])

    def is_time_of(self, keys: tuple[str, ...], cell: str) -> bool:
        """Return whether the cell has about the line's own time for that task."""
        value = rough_value(cell)
        return value is not None and keys[0] in self._times and math.isclose(value, self._times[keys[0]], rel_tol=0.01)


def parts_of(skill: str) -> list[str]:
    """Return the skills in a cell. A task may need several skills, as in "weld, grind"."""
    return [part.strip() for part in re.split(r"[,;+&]", skill) if part.strip()]
