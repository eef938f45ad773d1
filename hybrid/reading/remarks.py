"""What the reader has to say of a file. Each option that it offers is tried first."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, TypeVar

from hybrid.data.answers.inspection import Inspection
from hybrid.data.errors import InputError, counted, listed
from hybrid.data.lines.line import Line
from hybrid.data.numbers import shown
from hybrid.reading.choices import MOST_SHOWN, Candidate, Choices, Question, column_as

_MOST_PROBLEMS = 1000  # then reading stops
_MOST_OF_ONE_CAUSE = 5  # more are reported as their cause
_PARTICULARS = re.compile(r"""'[^']*'|"[^"]*"|task [^:]*:|\d+""")
Found = TypeVar("Found", Line, Inspection)
Topic = Literal["precedence", "orders", "positions"]
_BYTES_TO_TRY = 4_000_000  # over all trials, which then take a few seconds at most
_LONGEST_REASON = 160  # characters


@dataclass
class TablePosition:
    """Where a sheet has its tasks, as far as the reading has come. Rows and columns are counted from 0."""

    header: int | None
    names: dict[int, str]  # by column, what an option calls it
    uses: dict[int, str]  # by column
    rows_left_out: list[int] = field(default_factory=list)


@dataclass
class Remarks:
    """What a reading has to say. Problems are collected, so that they can all be mended in one go."""

    problems: dict[str, str | None] = field(default_factory=dict)  # each with what would cause many of its kind
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    tables: dict[str | None, TablePosition] = field(default_factory=dict)  # by sheet, unless its tasks run across
    doubts_of_rates: list[str] = field(default_factory=list)  # warnings, unless orders take the rates' place
    # If orders are still to be read, the filters that have fitted no table so far, each with its fault.
    open_filters: dict[str, str] | None = None
    candidates: list[Candidate] = field(default_factory=list)  # options that may mend the problems
    topics: dict[str, Topic] = field(default_factory=dict)  # by remark, what could settle it later

    def about(self, topic: Topic, *texts: str) -> list[str]:
        """Note that these remarks hold only until the line gets that from elsewhere, and return them."""
        self.topics |= dict.fromkeys(texts, topic)
        return list(texts)

    def refuse(self, problem: str, cause: str | None = None) -> None:
        """Record a problem.

        `cause` says what is wrong, and how to mend it, if this problem turns out to be one of many alike.
        """
        self.problems[problem] = cause
        if len(self.problems) >= _MOST_PROBLEMS:
            self.stop_if_refused()

    def suggest(self, *candidates: Candidate) -> None:
        self.candidates += [candidate for candidate in candidates if candidate not in self.candidates]

    def ask_for_column(self, at: str, role: str, names: list[str]) -> None:
        """Record that several columns could have one role."""
        self.refuse(f"{at}: {listed(map(repr, names))} could each be the {role}; give one of these:")
        self.suggest(*(column_as(role, name) for name in names))

    def stop_if_refused(self) -> None:
        alike = defaultdict(list)
        for problem, cause in self.problems.items():
            alike[cause or _PARTICULARS.sub("", problem)].append(problem)
        messages = []
        for problems in alike.values():
            first = problems[0]
            count = f"{len(problems):,}{' or more' if len(self.problems) >= _MOST_PROBLEMS else ''}"
            if len(problems) <= _MOST_OF_ONE_CAUSE:
                messages += problems
            elif cause := self.problems[first]:
                messages.append(f"{cause}\n  the first of {count} such faults: {first}")
            else:
                messages.append(f"{first}\n  this is the first of {count} faults of the same kind")
        if messages and self.candidates:
            raise Question(*messages, candidates=self.candidates, faults=self.problems)
        if messages:
            raise InputError(*messages, faults=self.problems)


def with_mend(error: ValueError, mend: str) -> str:
    """Return the error, which ends with how to mend it. It may have a mend of its own."""
    return str(error) if ";" in str(error) else f"{error}; {mend}"


def with_tried_advice(
    read: Callable[[Choices, Remarks], Found], choices: Choices, remarks: Remarks, size: int = 1, path: str = ""
) -> Found:
    """Return what `read` finds. If it has a question, raise an InputError that says what each candidate reads.

    `size` is that of the table, in bytes. Of a large one, fewer candidates are tried. `path` is the name that its
    errors begin with.
    """
    try:
        return read(choices, remarks)
    except Question as question:
        lines: dict[int, Line] = {}
        outcomes: dict[int, str] = {}
        failures: dict[int, str] = {}
        for position, candidate in enumerate(question.candidates[: min(MOST_SHOWN, _BYTES_TO_TRY // size)]):
            try:
                found = read(candidate.added_to(choices), Remarks())
            except Question as further:
                if not candidate.needs_to_work:
                    outcomes[position] = (
                        f"then asks: {_first_fault(further, path).partition('; ')[0][:_LONGEST_REASON]}"
                    )
            except ValueError as error:
                failures |= {} if candidate.needs_to_work else {position: _first_fault(error, path)}
            else:
                lines[position] = found if isinstance(found, Line) else found.line
        are_alike = len(set(map(_described, lines.values()))) < len(lines)
        for position, line in lines.items():
            outcomes[position] = f"reads {_described(line)}{_first_arc(line) if are_alike else ''}"
        raise question.with_outcomes(outcomes, failures) from None


def _described(line: Line) -> str:
    parts = [counted(len(line.tasks), "task"), counted(len(line.arcs), "arc")]
    if len(line.models) > 1:
        parts.append(f"demand {':'.join(shown(demand) for demand in list(line.demand.values())[:MOST_SHOWN])}")
    parts.append(f"total time {shown(line.total_time, line.unit)}")
    efficiencies = {own for person in line.team for own in person.skills.values() if own}
    if efficiencies:
        parts.append(f"efficiencies of {float(min(efficiencies)):.0%} to {float(max(efficiencies)):.0%}")
    return ", ".join(parts)


def _first_arc(line: Line) -> str:
    return "".join(f", {before[:30]} before {after[:30]}" for before, after in line.arcs[:1])


def _first_fault(error: ValueError, path: str) -> str:
    problem = error.problems[0] if isinstance(error, InputError) else str(error)
    return problem.removeprefix(f"{path}: ").splitlines()[0]
