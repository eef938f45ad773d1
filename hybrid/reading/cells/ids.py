"""Task ids, and the cells that refer to tasks, stations and legs."""

import difflib
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

from hybrid.data import limits
from hybrid.data.lines.task import Leg
from hybrid.reading.cells.quantities import is_none
from hybrid.reading.cells.vocabulary import cell_words
from hybrid.reading.containers.grid import Faulty

_SEPARATORS = re.compile(r"[,;|\n、，；]")
_WEAK_SEPARATORS = re.compile(r"[\s/&+]+")
_RANGE = re.compile(r"\s*(?:\.\.+|[-–—~～〜]|\bto\b)\s*")
_WRAPPING = "[](){}（）【】'\"“”‘’ "
_SUGGESTIONS = 20


def loose(id_: str) -> str:
    """Return what is left of an id whose case or spelling as a number a spreadsheet or a typist has changed."""
    text = " ".join(unicodedata.normalize("NFKC", id_).casefold().split())
    whole = re.fullmatch(r"\+?([0-9]+)(?:[.,]0+)?", text)
    return whole[1].lstrip("0") or "0" if whole else text


class Ids:
    def __init__(self, ids: Iterable[str], names: Iterable[tuple[str, str]] = ()) -> None:
        """`names` has other words for the tasks, each with the id. One counts unless it is an id or fits two tasks."""
        self.position = {id_: k for k, id_ in enumerate(dict.fromkeys(ids))}
        self._names = list(names)
        self._suggested = 0

    @cached_property
    def _loose(self) -> dict[str, str | None]:
        found: dict[str, str | None] = {}
        for pairs in (self._names, zip(self.position, self.position, strict=True)):
            own: dict[str, str | None] = {}
            for text, id_ in pairs:
                own[loose(text)] = id_ if own.get(loose(text), id_) == id_ else None
            found |= own
        return found

    @cached_property
    def _in_order(self) -> list[str]:
        numbered = all(re.fullmatch("[0-9]{1,18}", id_) for id_ in self.position)
        return sorted(self.position, key=int) if numbered else list(self.position)

    @cached_property
    def _rank(self) -> dict[str, int]:
        return {id_: k for k, id_ in enumerate(self._in_order)}

    def find(self, text: str) -> str | None:
        return text if text in self.position else self._loose.get(loose(text))

    def by_position(self, cells: Sequence[str]) -> "Ids | None":
        """Return these ids as known by their places from 1, if the cells can refer to nothing else.

        Cells that never name 1 may have a spreadsheet's row numbers. Beside empty cells, a 0 may be the first task.
        Ids such as T3 have numbers of their own, which must then agree with their places.
        """
        lists = [cell for cell in cells if not is_none(cell)]
        if not lists or any(self.listed(cell)[0] for cell in lists) or ("0" in lists and len(lists) < len(cells)):
            return None
        codes = {k: re.fullmatch(r"[^\d ]* ?(\d{1,9})", id_) for id_, k in self.position.items()}
        if 2 * sum(map(bool, codes.values())) > len(codes) and any(
            own and int(own[1]) != k + 1 for k, own in codes.items()
        ):
            return None
        placed = Ids(self.position)
        placed._loose = {str(k + 1): id_ for id_, k in self.position.items()}
        found, unknown = zip(*map(placed.listed, lists), strict=True)
        return placed if not any(unknown) and any(placed.find("1") in own for own in found) else None

    def listed(self, cell: str, owner: str | None = None) -> tuple[list[str], list[str]]:
        """Return the ids that a cell lists, and the parts of it that are no id."""
        if isinstance(cell, Faulty):
            return [], [cell]
        found: list[str] = []
        unknown: list[str] = []
        for piece in [cell] if cell in self.position or (self._names and self.find(cell)) else _SEPARATORS.split(cell):
            for part in self._parts(piece.strip()):
                if (ids := self._meant(part, owner)) is None:
                    unknown.append(part)
                found += ids or ()
            if len(found) > 2 * len(self.position):
                found = list(dict.fromkeys(found))
        return found, unknown

    def pairs(self, cell: str) -> list[tuple[str, str]] | None:
        """Return the arcs in a cell such as "1,2", "A -> B" or "(1,2) (2,3)"; None if it is anything else."""
        arcs = []
        for text in re.findall(r"\(([^()]*)\)", cell) or [cell]:
            for separator in (r"\s*(?:-+>|=>|→|>)\s*", r"\s*[,;，、]\s*", r"\s*[-–]\s*", r"\s+", r"\."):
                ends = [self.find(end.strip(_WRAPPING)) for end in re.split(separator, text.strip())]
                doubtful = separator == r"\." and ends[-1] and self.find(f"{ends[-1]}0")
                if len(ends) == 2 and ends[0] and ends[1] and not doubtful:
                    arcs.append((ends[0], ends[1]))
                    break
            else:
                return None
        return arcs

    def complaint(self, text: str) -> str:
        """Return why the text names no task, and how to mend that."""
        if isinstance(text, Faulty):
            return text.complaint
        if (decimal := re.fullmatch(r"(\d+)\.(\d+)", text)) and self.find(decimal[1]) and self.find(decimal[2]):
            return f"{text} may be a list that lost a final 0; format the cell as text and type the ids again"
        self._suggested += 1
        near = self._suggested <= _SUGGESTIONS and difflib.get_close_matches(text[:100], self.position, 1)
        return f"no task has the id {text[:60]!r}; " + (
            f"did you mean {near[0]!r}?" if near else "correct or remove it"
        )

    def _parts(self, piece: str) -> list[str]:
        for whole in (piece, piece.strip(_WRAPPING)):
            if self.find(whole) or is_none(whole) or (len(whole) < 200 and self._range(whole)):
                return [whole]
        parts = [part.strip(_WRAPPING) for part in _WEAK_SEPARATORS.split(piece)]
        return parts if any(self.find(part) or self._range(part) for part in parts) else [piece.strip(_WRAPPING)]

    def _meant(self, part: str, owner: str | None) -> list[str] | None:
        if id_ := self.find(part):
            return [id_]
        if is_none(part) or loose(part) == "0" or part.casefold() in cell_words("and"):
            return []
        if (decimal := re.fullmatch(r"(\d+)\.(\d+)", part)) and (first := self.find(decimal[1])):
            # "2,3" typed where the comma is the decimal mark. The number 2.1 may have been "2,1" or "2,10".
            seconds = {self.find(decimal[2] + "0" * zeros) for zeros in range(4)} - {None, owner, first}
            return [first, *filter(None, seconds)] if len(seconds) == 1 else None
        return self._range(part)

    def _range(self, text: str) -> list[str] | None:
        """Return the ids of a range.

        Ids that are all numbers run in the order of their value, others in that of their rows.
        """
        for dash in _RANGE.finditer(text[:200]):
            first = self.find(text[: dash.start()])
            last = self.find(text[dash.end() :])
            if first and last and self._rank[first] < self._rank[last]:
                return self._in_order[self._rank[first] : self._rank[last] + 1]
        return None


def station_number(cell: str) -> int:
    if not re.fullmatch("[0-9]{1,9}", number := loose(cell)) or not 1 <= int(number) <= limits.STATIONS:
        raise ValueError(f"{cell[:60]!r} is not a station; give a whole number from 1 to {limits.STATIONS:,}")
    return int(number)


def station_numbers(cell: str) -> tuple[int, ...]:
    stations: set[int] = set()
    text = re.sub(r"\s*(?:[-–—~]|\.\.)\s*", "-", " ".join(cell.split()).strip("[](){}"))
    for part in dict.fromkeys(filter(None, re.split(r"[\s,;|、，]+", text))):
        first, dash, last = part.partition("-")
        if not first or (dash and station_number(first) > station_number(last)):
            raise ValueError(f"{part[:60]!r} is not a range of stations; write it as in 2-5")
        stations.update(range(station_number(first), station_number(last or first) + 1))
    return tuple(sorted(stations))


def leg(cell: str) -> Leg | None:
    if (word := cell.casefold()) not in ("front", "back", "either", "any"):
        raise ValueError(f"{cell[:60]!r} is not a leg; write front or back, or leave it empty")
    return "front" if word == "front" else "back" if word == "back" else None


def labels(cell: str) -> tuple[str, ...]:
    """Return the labels in a cell, which are separated as ids are."""
    return tuple(loose(label) for label in re.split(r"[\s,;|、，]+", cell.strip("[](){}")) if label)


_READERS: dict[str, Callable[[str], Any]] = {
    "allowed_stations": station_numbers,
    "leg": leg,
    "together": labels,
    "apart": labels,
    "current_station": station_number,
}


def rule_value(rule: str, cell: str, stations: Mapping[str, int] | None = None) -> Any:
    """Return the value of the Task's field, or None for a cell that sets no rule. `stations` numbers their names."""
    if isinstance(cell, Faulty):
        raise ValueError(cell.complaint)
    if stations and rule in ("current_station", "allowed_stations"):
        parts = [cell] if loose(cell) in stations else re.split(r"[,;|、，]", cell)
        cell = ",".join(str(stations.get(loose(part), part)) for part in parts)
    return None if is_none(cell) else _READERS[rule](cell)
