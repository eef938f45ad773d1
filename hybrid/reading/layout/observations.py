"""Knows the headers of repeated observations, such as "Obs 1", "T1" or a bare 1."""

import re
from collections import defaultdict
from collections.abc import Sequence

from hybrid.reading.cells.quantities import is_none, rough_value
from hybrid.reading.cells.vocabulary import cell_words, key, meaning, unit_named, words
from hybrid.reading.containers.grid import Sheet

_FEWEST_BARE_NUMBERS = 3  # "Time 1" and "Time 2" are more often two models
_ROWS_LOOKED_AT = 30


def numbered(header: str) -> tuple[str, int] | None:
    """Return the stem and the number of a header such as "Obs 3 (s)"."""
    parts = [word for word in words(header) if word != "#" and (word == "h" or not unit_named(word))]
    found = re.fullmatch(r"(\D*)([0-9]{1,4})(\D*)", "".join(parts))
    if not found or re.search(r"\d[.,]\d", header):
        return None
    return found[1] + re.sub(r"^(st|nd|rd|th)", "", found[3]), int(found[2])


def observation_series(headers: Sequence[str]) -> list[int]:
    """Return the positions of the longest series of numbered headers under one stem that may mean observations.

    Unless the stem can mean nothing else, the numbers have to count from 1.
    """
    by_stem: dict[str, list[int]] = defaultdict(list)
    for position, header in enumerate(headers):
        if (found := numbered(header)) and (_is_certain(found[0]) or found[1] == len(by_stem[found[0]]) + 1):
            by_stem[found[0]].append(position)
    return max((positions for stem, positions in by_stem.items() if _suffice(stem, positions)), key=len, default=[])


def _suffice(stem: str, positions: list[int]) -> bool:
    if not _is_certain(stem) and stem not in cell_words("observation_or_model"):
        return False
    is_an_initial = len(stem) in (1, 2)
    return len(positions) >= (2 if _is_certain(stem) or is_an_initial else _FEWEST_BARE_NUMBERS)


def _is_certain(stem: str) -> bool:
    return stem in cell_words("observation")


def says_observation(header: str) -> bool:
    """Return whether the header, without its number, can only mean an observation."""
    found = numbered(header)
    return _is_certain(found[0] if found else re.sub(r"(no|nr|number|#)$", "", key(header)))


def heads_observations(sheet: Sheet, row: int) -> bool:
    """Return whether a row such as "Element, 1, 2, 3" heads times, and is neither a task nor a matrix's header."""
    cells = sheet.rows[row]
    series = observation_series(cells[:200])
    label = next(filter(None, cells), "")
    if not series or not (meaning(label).role in ("id", "task", "name") or says_observation(label)):
        return False
    below = {sheet.cell(k, column) for k in range(row + 1, min(row + 4, len(sheet.rows))) for column in series}
    return any((rough_value(cell) or 1) != 1 for cell in below)


def runs_down(sheet: Sheet) -> bool:
    """Return whether each row is one observed cycle, with a column for each task."""
    top = sheet.rows[:_ROWS_LOOKED_AT]
    first = min((next(k for k, cell in enumerate(row) if cell) for row in top if any(row)), default=0)
    labels = [sheet.cell(row, first) for row in range(len(top))]
    series = observation_series(labels)
    if not series or series[0] == 0 or any(meaning(cell).exact for cell in top[series[0] - 1][first + 1 : first + 3]):
        return False
    has_times = all(is_none(cell) or rough_value(cell) is not None for cell in top[series[0]][first + 1 :])
    return has_times and (says_observation(labels[series[0]]) or says_observation(labels[series[0] - 1]))
