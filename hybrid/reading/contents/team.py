"""The operators of a skill matrix, and what its cells mean: percentages, factors, own times, marks, or levels."""

import math
import statistics
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from hybrid.data import limits
from hybrid.data.errors import InputError, listed
from hybrid.data.lines.line import Line
from hybrid.data.lines.task import Operator
from hybrid.data.numbers import converted
from hybrid.data.option_names import column_option, option
from hybrid.reading.cells.ids import loose, station_number
from hybrid.reading.cells.quantities import Numbers, is_none, is_quantity, rough_value
from hybrid.reading.cells.skill_names import parts_of
from hybrid.reading.cells.vocabulary import cell_words, key, meaning, words
from hybrid.reading.choices import Candidate, Choices, Question
from hybrid.reading.containers.grid import Faulty
from hybrid.reading.layout.skill_matrix import Entry, MatrixCell, Person, SkillMatrix
from hybrid.reading.remarks import Remarks

_SCALES = {"percent": "percentages", "factors": "factors", "times": "each operator's own times"}
_HIGHEST_LEVEL = 10
_SLOWEST = Fraction(1, 20)  # outside these, an efficiency is more likely a slip
_FASTEST = 5
_WORST_FIT = 1.2  # the mean of |log(efficiency)| that a reading may have
_CLEAR_LEAD = 2  # every other reading must fit this many times worse


class Efficiencies:
    """A reader of one matrix's cells. All its bare numbers are on one scale."""

    def __init__(self, matrix: SkillMatrix, line: Line, choices: Choices) -> None:
        entries = [entry for person in matrix.people for entry in person.entries]
        general = [person.efficiency.text for person in matrix.people if person.efficiency]
        texts = [entry.cell.text for entry in entries]
        self._numbers = Numbers.learnt([*texts, *general], matrix.sheet.separator, choices.decimal)
        self._times = line.weighted_times()
        self._unit = line.unit
        self._cell_unit = meaning(matrix.caption).unit
        self._levels = self._levels_from(choices.team_cells)
        self.scale = choices.team_cells if choices.team_cells in tuple(_SCALES) else None
        if not self.scale and not self._levels:
            self.scale = self._likely_scale(entries, matrix)

    @property
    def note(self) -> str | None:
        return f"The numbers of the skill matrix are read as {_SCALES[self.scale]}." if self.scale else None

    def general(self, text: str) -> Fraction:
        """Read a column of efficiencies, where 85, 85% and 0.85 are the same."""
        if is_none(text):
            return Fraction(1)
        value = self._numbers.number(text)
        if "%" not in text and value.denominator == 1 and 1 < value < _HIGHEST_LEVEL:
            raise ValueError(f"{text!r} may be a level or a factor; write an efficiency such as 85%")
        return _plausible(value / 100 if value > _FASTEST and "%" not in text else value, text)

    def at(self, text: str, skill: str, marked: Fraction) -> Fraction:
        """Return the efficiency that a cell gives at a task or a skill. A mark gives `marked`."""
        if isinstance(text, Faulty):
            raise ValueError(text.complaint)
        if loose(text) in self._levels:
            return self._levels[loose(text)]
        if _says_cannot(text) and not (self.scale == "times" and self._times.get(skill) == 0 == rough_value(text)):
            return Fraction(0)
        if _is_a_mark(text) and not (self.scale and is_quantity(text)):
            return marked
        if self._levels and "%" not in text:
            raise ValueError(f"{option('team_cells')} has nothing for {text[:40]!r}; add it there")
        if not is_quantity(text):
            raise ValueError(f"{text[:40]!r} is no efficiency; write one such as 85%, or x, or leave the cell empty")
        value, unit = self._numbers.quantity(text)
        if unit == "%" or (not unit and self.scale == "percent"):
            return _plausible(value / 100, text)
        if unit or self.scale == "times":
            return self._of_own_time(value, unit or self._cell_unit, skill)
        return _plausible(value, text)

    def _of_own_time(self, time: Fraction, unit: str | None, skill: str) -> Fraction:
        if skill not in self._times:
            raise ValueError(f"an own time needs a task, but {skill!r} is a skill; give an efficiency such as 85%")
        time = converted(time, unit, self._unit)
        if not self._times[skill] and time:
            raise ValueError(f"task {skill} takes no time on the line; give it one, or write x here")
        return self._times[skill] / time if time else Fraction(1)

    def _levels_from(self, given: str | Mapping[str, str | Fraction] | None) -> dict[str, Fraction]:
        if given is None or given in tuple(_SCALES):
            return {}
        if isinstance(given, str):
            pairs = [part.partition("=") for part in given.split(",")]
            if not all(level.strip() and equals for level, equals, _ in pairs):
                raise InputError(f"{option('team_cells')}: give {', '.join(_SCALES)}, or levels as in 1=0,2=60%,3=100%")
            given = {level: value.strip() for level, _, value in pairs}
        try:
            return {
                loose(level): self.general(value if isinstance(value, str) else f"{float(100 * value):.10f}%")
                for level, value in given.items()
            }
        except ValueError as error:
            raise InputError(f"{option('team_cells')}: {error}") from None

    def _likely_scale(self, entries: list[Entry], matrix: SkillMatrix) -> str | None:
        """Return the reading under which people work closest to the line's own times."""
        said = [entry for entry in entries if not _says_cannot(entry.cell.text)]
        bare = [
            (entry, value)
            for entry in said
            if entry.cell.text[-1].isdigit() and (value := rough_value(entry.cell.text))
        ]
        bare = [(entry, value) for entry, value in bare if ":" not in entry.cell.text]
        values = {value for _, value in bare}
        signs = {entry.cell.text for entry in said if not is_quantity(entry.cell.text)}
        short_signs = sorted(sign for sign in signs if len(sign) <= 2)
        if len(set(map(loose, short_signs))) > 1 or not all(map(_is_a_mark, short_signs)):
            raise _levels_question(matrix, short_signs)
        caption = set(words(matrix.caption))
        says_time = any(meaning(word).role == "time" and len(word) > 2 for word in caption)
        says_efficiency = bool(caption & cell_words("efficiency")) or "%" in matrix.caption
        if bare and says_time and not says_efficiency:
            return "times"
        if values <= {1}:
            return None
        if all(value.is_integer() and value <= _HIGHEST_LEVEL for value in values):
            raise _levels_question(matrix, [str(int(value)) for value in sorted(values)])
        usual = {"percent": [100.0] * len(bare), "factors": [1.0] * len(bare)}
        if not says_efficiency and all(entry.keys[0] in self._times for entry, _ in bare):
            usual["times"] = [float(self._times[entry.keys[0]]) or value for entry, value in bare]
        misfits = {
            scale: statistics.fmean(abs(math.log(value / one)) for (_, value), one in zip(bare, ones, strict=True))
            for scale, ones in usual.items()
        }
        best, second, *_ = sorted(misfits, key=misfits.__getitem__)
        if misfits[best] > _WORST_FIT or misfits[second] <= _CLEAR_LEAD * misfits[best]:
            raise Question(
                f"{matrix.at(bare[0][0].cell)}: numbers such as {bare[0][0].cell.text} could be {_SCALES[best]} or "
                f"{_SCALES[second]}; give one of these:",
                candidates=[Candidate("team_cells", best), Candidate("team_cells", second)],
            )
        return best


def _levels_question(matrix: SkillMatrix, levels: list[str]) -> InputError:
    steps = range(len(levels) - 1, -1, -1)
    example = {level: f"{max(100 - 20 * step, 0)}%" for level, step in zip(levels, steps, strict=True)}
    question = (
        f"{matrix.sheet.at()}: {listed(levels)} look like levels; say what efficiency each means, as in "
        f"{option('team_cells', example)}, where 0 is 'cannot'"
    )
    if all(map(str.isdigit, levels)):
        question += f". If they are own times, give {option('team_cells', 'times')}"
    return InputError(question)


def _says_cannot(text: str) -> bool:
    return is_none(text) or (key(text) or text) in cell_words("cannot") or rough_value(text) == 0


def _is_a_mark(text: str) -> bool:
    if is_quantity(text):
        return text[-1].isdigit() and rough_value(text) == 1
    return (key(text) or text) in cell_words("marks")


def _plausible(efficiency: Fraction, text: str) -> Fraction:
    if efficiency and not _SLOWEST <= efficiency <= _FASTEST:
        raise ValueError(f"{text!r} would be an efficiency of {float(efficiency):.0%}; write one such as 85%")
    return efficiency


def operators_of(matrix: SkillMatrix, line: Line, choices: Choices, remarks: Remarks) -> tuple[Operator, ...]:
    matrix = _with_namesakes_told_apart(matrix)
    _check_names(matrix, remarks)
    efficiencies = Efficiencies(matrix, line, choices)
    covered = {name for person in matrix.people for entry in person.entries for name in entry.keys}
    team = []
    for person in matrix.people:
        general, station = _of_the_person(person, matrix, efficiencies, remarks)
        skills = _completed(_stated_skills(person, general, matrix, efficiencies, remarks), covered, line)
        team.append({"name": str(person.name.text), "efficiency": general, "skills": skills, "station": station})
    remarks.stop_if_refused()
    _remark_on(matrix, covered, line, remarks)
    if efficiencies.note:
        remarks.notes.append(efficiencies.note)
    return tuple(map(Operator.model_validate, team))


def _with_namesakes_told_apart(matrix: SkillMatrix) -> SkillMatrix:
    """Return the matrix where each of two people of one name has their own number after it."""
    counts = Counter(loose(person.name.text) for person in matrix.people)
    people = [
        replace(person, name=person.name._replace(text=f"{person.name.text} ({person.badge})"))
        if person.badge and person.name.text and counts[loose(person.name.text)] > 1
        else person
        for person in matrix.people
    ]
    return replace(matrix, people=people)


def _check_names(matrix: SkillMatrix, remarks: Remarks) -> None:
    if not 0 < len(matrix.people) <= limits.OPERATORS:
        raise InputError(f"{matrix.sheet.at()} names {len(matrix.people):,} people; list 1 to {limits.OPERATORS:,}")
    first: dict[str, MatrixCell] = {}
    for name in (person.name for person in matrix.people):
        if isinstance(name.text, Faulty):
            remarks.refuse(f"{matrix.at(name)}: {name.text.complaint}")
        elif not name.text:
            remarks.refuse(f"{matrix.at(name)}: the operator has no name; give one, or delete the cells beside it")
        elif (earlier := first.setdefault(loose(name.text), name)) != name:
            remarks.refuse(
                f"{matrix.at(name)}: {name.text} is also at {matrix.at(earlier)}; give each their own name, "
                "or add a column 'ID'"
            )


def _of_the_person(
    person: Person, matrix: SkillMatrix, efficiencies: Efficiencies, remarks: Remarks
) -> tuple[Fraction, int | None]:
    """Return the general efficiency, and the station that the person is tied to."""
    general = Fraction(1)
    station = None
    cell = person.name
    try:
        if person.efficiency:
            cell = person.efficiency
            general = efficiencies.general(cell.text)
        if person.station and not is_none(person.station.text):
            cell = person.station
            station = station_number(cell.text)
    except ValueError as error:
        remarks.refuse(f"{matrix.at(cell)}: {person.name.text}: {error}")
    return general, station


def _stated_skills(
    person: Person, general: Fraction, matrix: SkillMatrix, efficiencies: Efficiencies, remarks: Remarks
) -> dict[str, Fraction]:
    skills: dict[str, Fraction] = {}
    for keys, cell in person.entries:
        try:
            for name in keys:
                efficiency = efficiencies.at(cell.text, name, general)
                if skills.setdefault(name, efficiency) != efficiency:
                    raise ValueError(f"{name} is given twice, and differently; keep one")
        except ValueError as error:
            remarks.refuse(f"{matrix.at(cell)}: {person.name.text}: {error}")
    return skills


def _completed(stated: dict[str, Fraction], covered: set[str], line: Line) -> dict[str, Fraction]:
    """Return the operator with every skill stated.

    What a matrix does not grant, the person cannot do. A task that needs several skills goes by the weakest.
    """
    skills = dict(stated)
    for task in line.tasks if covered else ():
        if task.skill and task.skill not in skills:
            needed = parts_of(task.skill) or [task.skill]
            skills[task.skill] = min(stated.get(part, Fraction(0)) for part in needed)
        elif not task.skill and task.id in covered:
            skills.setdefault(task.id, Fraction(0))
    used = {name for task in line.tasks for name in (task.id, task.skill)}
    return {name: efficiency for name, efficiency in skills.items() if name in used}


def _remark_on(matrix: SkillMatrix, covered: set[str], line: Line, remarks: Remarks) -> None:
    unlisted = [task for task in line.tasks if covered and task.id not in covered and task.skill not in covered]
    free = [f"{task.id} ({task.name})" if task.name else task.id for task in unlisted if not task.skill]
    if free and matrix.unmatched:
        raise InputError(
            f"{matrix.sheet.at()}: {listed(map(repr, matrix.unmatched))} matches no task, and nothing covers "
            f"{listed(free)}; give the heading that task's id or name, or else delete it"
        )
    if matrix.unused:
        remarks.notes.append(
            f"The skill matrix also has {listed(map(repr, matrix.unused))}, which the line does not use."
        )
    if not covered and (skills := [text for text in matrix.unused if key(text) in cell_words("skill")]):
        remarks.warnings.append(
            f"{skills[0]!r} in {matrix.sheet.at()} names no task or skill of the line, so anyone may do anything. "
            f"If the line has a column of skills, give {column_option('skill')}."
        )
    if matrix.totals:
        remarks.warnings.append(
            f"In {matrix.sheet.at()}, {listed(map(repr, matrix.totals))} is taken for a total, not a name."
        )
    hidden = [person.name.text for person in matrix.people if person.name.row in matrix.sheet.hidden_rows]
    if hidden:
        remarks.warnings.append(f"In {matrix.sheet.at()}, hidden people are read like the others: {listed(hidden)}.")
    if tied := [person.name.text for person in matrix.people if person.station and not is_none(person.station.text)]:
        remarks.notes.append(f"The team's column of stations ties {listed(tied)} to their stations.")
    needed = (part for task in unlisted for part in parts_of(task.skill or ""))
    if missing := list(dict.fromkeys(repr(skill) for skill in needed if skill not in covered)):
        remarks.warnings.append(f"The skill matrix lacks {listed(missing)}, so nobody has that skill.")
    if free:
        remarks.warnings.append(f"The skill matrix does not cover {listed(free)}, so everybody can do that work.")
