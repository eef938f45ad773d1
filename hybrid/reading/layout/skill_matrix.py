"""Finds the people and their skills in a sheet: a wide matrix either way round, a long list, or a roster."""

from dataclasses import dataclass, field
from typing import NamedTuple

from hybrid.data import limits
from hybrid.data.errors import InputError, listed
from hybrid.data.option_names import column_option
from hybrid.reading.cells.ids import loose
from hybrid.reading.cells.quantities import is_none, is_quantity
from hybrid.reading.cells.skill_names import SkillNames, parts_of
from hybrid.reading.cells.vocabulary import cell_words, key, meaning, words
from hybrid.reading.containers.grid import Sheet

_HEADER_WITHIN = 20  # rows that have anything in them
_LABELS_WITHIN = 5  # columns
_STATION_HEADERS = ("station", "fixedstation", "tiedstation", "tiedto")
_FILLERS = {"", "overall", "general", "default", "base", "average", "avg", "pct", "percent", "factor"}


class MatrixCell(NamedTuple):
    text: str
    row: int
    column: int


class Entry(NamedTuple):
    """What a matrix says of one person at one task or skill."""

    keys: tuple[str, ...]  # of `Operator.skills`
    cell: MatrixCell


@dataclass
class Person:
    name: MatrixCell
    efficiency: MatrixCell | None = None
    station: MatrixCell | None = None
    entries: list[Entry] = field(default_factory=list)
    badge: str = ""  # the person's own number


@dataclass
class SkillMatrix:
    sheet: Sheet
    people: list[Person]
    caption: str  # the header of the values, or else the title: it may say what they are
    unused: list[str]  # the headings that mean nothing on this line
    unmatched: list[str]  # those of them that have skills under them
    totals: list[str] = field(default_factory=list)  # the labels that stand among the names, but are no people

    def at(self, cell: MatrixCell) -> str:
        return self.sheet.at(cell.row, cell.column)


def find_matrix(sheet: Sheet, names: SkillNames) -> SkillMatrix:
    """Return the sheet's skill matrix. Raise InputError if the sheet has none."""
    filled = [k for k, row in enumerate(sheet.rows) if any(row)]
    if len(filled) * max(map(len, sheet.rows), default=0) > 2 * limits.CELLS:
        raise InputError(f"{sheet.at()} has more than {limits.CELLS:,} cells; delete what lies beyond the table")
    if found := _long_list(sheet, names):
        return found
    ways = [sheet, sheet.turn()]
    for way in ways:
        if (header := _person_header(way, names)) and not _heads_the_people_beside_it(way, header, names):
            return _wide_matrix(way, header.column, header.row, names)
    for way in reversed(ways):  # a corner that says "Task" stands over the tasks
        if corner := _task_corner(way, names):
            return _wide_matrix(way, _names_column(way, corner.row, names), corner.row, names)
    counts = [_most_headings(way, names)[0] for way in ways]
    if counts[0] == counts[1]:
        raise _unknown_layout(sheet, is_ambiguous=counts[0] > 0)
    way = ways[counts.index(max(counts))]
    row = _most_headings(way, names)[1]
    return _wide_matrix(way, _names_column(way, row, names), row, names)


def _unknown_layout(sheet: Sheet, is_ambiguous: bool) -> InputError:
    if is_ambiguous:
        return InputError(f"{sheet.at()}: the rows or the columns could be the people; head their names 'Operator'")
    return InputError(
        f"{sheet.at()} names no task of the line and no skill; head the people 'Operator', and the others with the "
        f"tasks' ids, or with the skills in a column of the line ({column_option('skill')})"
    )


def _cell(sheet: Sheet, row: int, column: int) -> MatrixCell:
    return MatrixCell(sheet.cell(row, column), row, column)


def _below(sheet: Sheet, header: MatrixCell) -> list[str]:
    return [text for row in range(header.row + 1, len(sheet.rows)) if (text := sheet.cell(row, header.column))]


def _says(text: str, kind: str) -> bool:
    return bool(set(words(text)) & cell_words(kind)) or key(text) in cell_words(kind)


def _is_person_header(text: str) -> bool:
    """Return whether the header is for people. "Worker name" is, but "Operator 1" is not."""
    others = [word for word in words(text) if word not in cell_words("person")]
    return _says(text, "person") and all(meaning(word).role in ("name", "id", "task") for word in others)


def _is_task_header(text: str) -> bool:
    says_task = any(meaning(word).role == "task" for word in words(text)) and not any(map(str.isdigit, text))
    return (says_task and meaning(text).role in ("task", "id", "name")) or key(text) in cell_words("skill")


def _is_efficiency_header(text: str) -> bool:
    others = {word for word in words(text) if word not in cell_words("efficiency") | cell_words("person")}
    return _says(text, "efficiency") and others <= _FILLERS


def _person_header(sheet: Sheet, names: SkillNames) -> MatrixCell | None:
    """Return the header over the people's names. Of "Operator no" and "Operator name", it is the second."""
    for row in sheet.top_rows(_HEADER_WITHIN):
        last = len(sheet.rows[row]) - 1
        cells = [_cell(sheet, row, column) for column in dict.fromkeys([*range(_LABELS_WITHIN), max(last, 0)])]
        found = [cell for cell in cells if _is_person_header(cell.text) and not _is_task_header(cell.text)]
        plain = [cell for cell in cells if meaning(cell.text).role == "name" and meaning(cell.text).exact]
        has_tasks = any(_is_task_header(cell.text) for cell in cells)
        if not has_tasks:
            found += [cell for cell in plain if not _lists_tasks(_below(sheet, cell), names)]
        if found := [cell for cell in found if _below(sheet, cell)]:
            return min(found, key=lambda cell: all(map(is_quantity, _below(sheet, cell))))
    return None


def _lists_tasks(texts: list[str], names: SkillNames) -> bool:
    """Return whether the texts name tasks or skills. Numbers do not count, as people may be numbered too."""
    return any(names.keys(text) and not is_quantity(text) for text in texts)


def _heads_the_people_beside_it(sheet: Sheet, header: MatrixCell, names: SkillNames) -> bool:
    """Return whether "Operator" stands in the corner of a matrix whose people run across."""
    has_headings = any(map(names.keys, sheet.rows[header.row][header.column + 1 :]))
    return not has_headings and any(map(names.keys, _below(sheet, header))) and not _is_a_roster(sheet, header)


def _is_a_roster(sheet: Sheet, header: MatrixCell) -> bool:
    return any(_is_efficiency_header(text) or key(text) in _STATION_HEADERS for text in sheet.rows[header.row])


def _task_corner(sheet: Sheet, names: SkillNames) -> MatrixCell | None:
    """Return the label at the start of the row of tasks."""
    for row in sheet.top_rows(_HEADER_WITHIN):
        for cell in (_cell(sheet, row, column) for column in range(_LABELS_WITHIN)):
            if _is_task_header(cell.text) and any(map(names.keys, sheet.rows[row][cell.column + 1 :])):
                return cell
    return None


def _most_headings(sheet: Sheet, names: SkillNames) -> tuple[int, int]:
    """Return how many tasks and skills one row names, and the first row that names so many."""
    counts = {
        row: len({names.keys(text) for text in sheet.rows[row][1:]} - {()}) for row in sheet.top_rows(_HEADER_WITHIN)
    }
    best = max(counts, key=counts.__getitem__, default=0)
    return counts.get(best, 0), best


def _names_column(sheet: Sheet, header: int, names: SkillNames) -> int:
    """Return the column before the first heading that has the most names below the header."""
    first = next(k for k, text in enumerate(sheet.rows[header]) if k and names.keys(text))

    def merit(column: int) -> tuple[int, int]:
        texts = set(_below(sheet, _cell(sheet, header, column)))
        return len(texts), sum(not is_quantity(text) for text in texts)

    return max(range(first), key=merit)


def _wide_matrix(sheet: Sheet, name_column: int, header: int, names: SkillNames) -> SkillMatrix:
    """Read a matrix that has a person a row."""
    tiers = [header]
    if header + 1 < len(sheet.rows) and not sheet.cell(header + 1, name_column):
        tiers.append(header + 1)
    width = max(len(sheet.rows[row]) for row in tiers)
    columns = [column for column in range(width) if column != name_column]
    headers = {column: [text for row in reversed(tiers) if (text := sheet.cell(row, column))] for column in columns}
    headings = {
        column: keys for column in columns if (keys := next(filter(None, map(names.keys, headers[column])), ()))
    }
    others = {column: texts[0] for column, texts in headers.items() if texts and column not in headings}
    efficiency = next((column for column, text in others.items() if _is_efficiency_header(text)), None)
    station = next((column for column, text in others.items() if key(text) in _STATION_HEADERS), None)
    badges = _badge_column(sheet, header, (name_column, *headings, efficiency, station))
    unused = {column: text for column, text in others.items() if column not in (efficiency, station, badges)}
    people = []
    totals = []
    descriptions = []
    for row in range(tiers[-1] + 1, len(sheet.rows)):
        name = _cell(sheet, row, name_column)
        entries = [Entry(keys, _cell(sheet, row, column)) for column, keys in headings.items()]
        if sheet.turned and _describes_the_tasks(name.text, entries, names):
            descriptions.append(name.text)
        elif key(name.text) in cell_words("summary"):
            totals.append(name.text)
        elif name.text or any(entry.cell.text for entry in entries):
            own = [None if column is None else _cell(sheet, row, column) for column in (efficiency, station)]
            people.append(Person(name, own[0], own[1], entries, sheet.cell(row, badges)))
    beside_names = (_cell(sheet, tiers[-1], column) for column in unused if column > name_column)
    unmatched = [unused[cell.column] for cell in beside_names if _may_be_values(_below(sheet, cell))]
    if unmatched and not headings:
        raise _unknown_layout(sheet, is_ambiguous=False)
    above = (text for row in sheet.rows[:header] for text in row)
    caption = " ".join([sheet.name or "", *above, sheet.cell(header, name_column)])
    return SkillMatrix(sheet, people, caption, [*unused.values(), *descriptions], unmatched, totals)


def _describes_the_tasks(name: str, entries: list[Entry], names: SkillNames) -> bool:
    """Return whether a column beside the tasks is no person.

    "Sam" and "Min" are times only if they have the line's own.
    """
    found = meaning(name)
    if found.exact and found.unit and len(words(name)) == 1 and key(name) != "smv":
        return 2 * sum(names.is_time_of(entry.keys, entry.cell.text) for entry in entries) > len(entries)
    is_a_header = found.exact and found.role in ("name", "id", "time", "standard_time", "predecessors")
    return len(name) > 2 and (is_a_header or _is_task_header(name) or key(name) == "machine")


def _long_list(sheet: Sheet, names: SkillNames) -> SkillMatrix | None:
    """Read a list that has a row for each thing that a person can do."""
    found = next(filter(None, (_long_header(sheet, row, names) for row in sheet.top_rows(_HEADER_WITHIN))), None)
    if not found:
        return None
    person, task = found
    header = [_cell(sheet, person.row, column) for column in range(len(sheet.rows[person.row]))]
    others = [cell for cell in header if cell.text and cell not in found]
    station = next((cell for cell in others if key(cell.text) in _STATION_HEADERS), None)
    value = _value_header(sheet, [cell for cell in others if cell != station])
    unused = [cell.text for cell in others if cell not in (station, value)]
    unmatched: list[str] = []
    people: dict[tuple[str, str], Person] = {}
    name = MatrixCell("", person.row + 1, person.column)
    badges = _badge_column(sheet, person.row, (person.column, task.column))
    badge = ""
    are_lists = any(len(parts_of(text)) > 1 and not names.keys(text) for text in _below(sheet, task))
    numbers = _below(sheet, _cell(sheet, person.row, badges))
    if not are_lists and len(set(numbers)) == len(_below(sheet, task)):
        badges = -1  # they number the rows
    is_general = are_lists and value and _is_efficiency_header(value.text) and _has_a_row_each(sheet, person, badges)
    for row in range(person.row + 1, len(sheet.rows)):
        if not any(sheet.rows[row]):
            continue
        if sheet.cell(row, person.column):
            name = _cell(sheet, row, person.column)
            badge = sheet.cell(row, badges) or next((own for text, own in people if text == loose(name.text)), "")
        own = people.setdefault((loose(name.text), badge), Person(name, badge=badge))
        if station and sheet.cell(row, station.column):
            _tie(own, _cell(sheet, row, station.column), sheet)
        cell = _cell(sheet, row, value.column) if value else MatrixCell("x", row, task.column)
        if is_general:
            own.efficiency, cell = cell, MatrixCell("x", row, task.column)
        keys, unknown = names.listed(sheet.cell(row, task.column))
        own.entries += [Entry(keys, cell)] if keys else []
        unmatched += unknown
    totals = [
        one.name.text for one in people.values() if not one.entries and key(one.name.text) in cell_words("summary")
    ]
    team = [one for one in people.values() if one.name.text not in totals]
    unmatched = list(dict.fromkeys(unmatched))
    return SkillMatrix(sheet, team, value.text if value else "", unused + unmatched, unmatched, totals)


def _badge_column(sheet: Sheet, header: int, taken: tuple[int | None, ...]) -> int:
    """Return the column of the people's own numbers, which tell two of one name apart, or -1 if there is none."""
    for column, text in enumerate(sheet.rows[header][:50]):
        is_a_badge = _is_person_header(text) or (_says(text, "badge") and not _is_task_header(text))
        if is_a_badge and column not in taken:
            return column
    return -1


def _has_a_row_each(sheet: Sheet, person: MatrixCell, badges: int) -> bool:
    rows = [row for row in range(person.row + 1, len(sheet.rows)) if any(sheet.rows[row])]
    return len({(sheet.cell(row, person.column), sheet.cell(row, badges)) for row in rows}) == len(rows)


def _tie(person: Person, station: MatrixCell, sheet: Sheet) -> None:
    if person.station and loose(person.station.text) != loose(station.text):
        raise InputError(
            f"{sheet.at(station.row, station.column)}: {person.name.text} has station {person.station.text} in "
            "another row; make them agree, or rename the column if it ties nobody"
        )
    person.station = station


def _long_header(sheet: Sheet, row: int, names: SkillNames) -> tuple[MatrixCell, MatrixCell] | None:
    """Return the headers of the people and of the tasks, if the row has both."""
    cells = [MatrixCell(text, row, column) for column, text in enumerate(sheet.rows[row][:50])]
    tasks = [cell for cell in cells if _is_task_header(cell.text) and not _is_person_header(cell.text)]
    tasks = tasks or [cell for cell in cells if cell.text and _lists_skills(sheet, cell, names)]
    known = {cell: sum(bool(names.listed(text)[0]) for text in _below(sheet, cell)) for cell in tasks}
    if not tasks or not known[task := max(tasks, key=known.__getitem__)]:
        return None
    people = [cell for cell in cells if _is_person_header(cell.text)]
    repeats = len(set(_below(sheet, task))) < len(_below(sheet, task))
    plain = [cell for cell in cells if meaning(cell.text).role == "name" and meaning(cell.text).exact]
    people += [cell for cell in plain if cell not in tasks and (repeats or cell.column < task.column)]
    if not people:
        return None
    return min(people, key=lambda cell: all(map(is_quantity, _below(sheet, cell)))), task


def _lists_skills(sheet: Sheet, header: MatrixCell, names: SkillNames) -> bool:
    """Return whether a column with an unknown header lists several of the line's tasks or skills in a cell."""
    lists = (parts_of(text) for text in _below(sheet, header)[:_HEADER_WITHIN] if not is_quantity(text))
    return not names.keys(header.text) and any(sum(map(bool, map(names.keys, parts))) > 1 for parts in lists)


def _value_header(sheet: Sheet, headers: list[MatrixCell]) -> MatrixCell | None:
    """Return the column of values. Efficiencies come first, then levels, times, and a lone column of marks."""
    described = [cell for cell in headers if meaning(cell.text).role in ("id", "name", "task", "sequence")]
    for found in (
        [cell for cell in headers if _says(cell.text, "efficiency")],
        [cell for cell in headers if _says(cell.text, "level")],
        [cell for cell in headers if meaning(cell.text).role in ("time", "raw_time")],
        [cell for cell in headers if cell not in described and _may_be_values(_below(sheet, cell))],
    ):
        if len(found) > 1:
            names = listed(repr(cell.text) for cell in found)
            raise InputError(f"{sheet.at(found[0].row)}: {names} could each be the efficiency; keep one of them")
        if found:
            return found[0]
    return None


def _may_be_values(texts: list[str]) -> bool:
    return bool(texts) and all(is_quantity(t) or is_none(t) or len(t) == 1 or _says(t, "marks") for t in texts)
