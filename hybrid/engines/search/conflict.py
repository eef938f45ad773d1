"""Why a line is impossible: a small set of rules and arcs that cannot all hold."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any

from hybrid.data.balance import Violation
from hybrid.data.errors import listed
from hybrid.data.line import Layout, Line, Rules
from hybrid.data.numbers import shown
from hybrid.engines.core.run import Run
from hybrid.engines.search.fewest_stations import find_fewest_stations
from hybrid.engines.search.shortest_cycle import Question, find_shortest_cycle
from hybrid.problem.features import FLOOR_RULES
from hybrid.problem.problem import Problem
from hybrid.problem.rules import RULES
from hybrid.problem.rules.rule import LineRule, Member, Rule, TaskRule

# A task that takes longer than the takt time fits no station, and a task that no rule names can go anywhere.
SHORTCUTS_HOLD_FOR = FLOOR_RULES

_TIME_A_TEST = 0.3  # of the time that is left

Candidate = tuple[Rule | None, Member]
_TAKT_TIME: Candidate = (None, Member())  # it can be part of a conflict, but belongs to the question, not the line


def find_conflict(problem: Problem, takt_time: Fraction | None, run: Run) -> tuple[list[Violation], bool]:
    """A conflict of a problem that is proven impossible, and whether each member is proven to be needed.

    This is Junker's QuickXplain. It drops members only on proof that the rest is still impossible.
    """
    line = problem.line
    use_shortcuts = problem.within(SHORTCUTS_HOLD_FOR)
    if use_shortcuts and takt_time is not None and (too_long := _tasks_too_long(line, takt_time)):
        return [too_long], True
    stations = problem.stations if takt_time is None else None
    run = replace(run.showing("conflict"), gap=0.0)
    minimal = True

    def is_impossible(kept: list[Candidate]) -> bool:
        nonlocal minimal
        possible = None
        if run.left:
            relaxed = _line_with_only(line, kept, drop_free_tasks=use_shortcuts)
            kept_takt_time = takt_time if _TAKT_TIME in kept else None
            possible = _has_a_balance(relaxed, problem.layout, stations, kept_takt_time, run.part(_TIME_A_TEST))
        minimal &= possible is not None
        return possible is False

    def narrow_down(kept: list[Candidate], has_grown: bool, candidates: list[Candidate]) -> list[Candidate]:
        """The candidates that a conflict needs beside those that are kept."""
        if has_grown and is_impossible(kept):
            return []
        if len(candidates) == 1 or not run.left:
            return candidates
        half = len(candidates) // 2
        of_second = narrow_down(kept + candidates[:half], True, candidates[half:])
        return narrow_down(kept + of_second, bool(of_second), candidates[:half]) + of_second

    candidates: list[Candidate] = [(rule, member) for rule in RULES for member in rule.members(line)]
    if takt_time is not None:
        candidates.append(_TAKT_TIME)
    conflict = narrow_down([], False, candidates)
    return list(_describe(line, conflict, takt_time)), minimal and run.left > 0


def _tasks_too_long(line: Line, takt_time: Fraction) -> Violation | None:
    too_long = {task: time for task, time in line.weighted_times().items() if time > takt_time}
    if not too_long:
        return None
    each = listed(f"{task} takes {shown(time, line.unit)}" for task, time in too_long.items())
    return Violation(rule="takt_time", tasks=tuple(too_long), message=f"{_takt_wording(line, takt_time)}, but {each}")


def _has_a_balance(
    line: Line, layout: Layout, stations: int | None, takt_time: Fraction | None, run: Run
) -> bool | None:
    """On that many stations, or else on any number. None means that the time ran out."""
    problem = Problem.build(line, layout, stations or 1)
    if stations is None:
        takt_time = line.total_time + line.rules.walk if takt_time is None else takt_time
        known = find_fewest_stations(problem, takt_time, None, run, any_will_do=True)
        found = known.best is not None
        ruled_out = not known.open
    else:
        outcome = find_shortest_cycle(Question(problem, any_will_do=True), run)
        found = outcome.balance is not None
        ruled_out = outcome.ruled_out
    return found if found or ruled_out else None


def _line_with_only(line: Line, kept: list[Candidate], drop_free_tasks: bool) -> Line:
    """The line with no other rules and arcs than these."""
    names: dict[tuple[Rule | None, str], list[str]] = defaultdict(list)
    for rule, member in kept:
        names[rule, member.task].append(member.name)
    line_rules: dict[str, Any] = {}
    for rule in RULES:
        if isinstance(rule, LineRule) and (members := _members_of(rule, kept)):
            rule.keep(line, members, line_rules)
    tasks = line.tasks
    if drop_free_tasks and all(member.task for _, member in kept):
        named = {name for _, member in kept for name in member}
        tasks = tuple(task for task in tasks if task.id in named) or tasks[:1]
    task_rules = [rule for rule in RULES if isinstance(rule, TaskRule)]
    restricted = tuple(
        task.model_copy(update={rule.field: rule.restrict(task, names[rule, task.id]) for rule in task_rules})
        for task in tasks
    )
    return line.model_copy(update={"tasks": restricted, "rules": Rules(**line_rules)})


def _members_of(rule: Rule, candidates: list[Candidate]) -> list[Member]:
    return [member for owner, member in candidates if owner is rule]


def _describe(line: Line, conflict: list[Candidate], takt_time: Fraction | None) -> Iterator[Violation]:
    """Zoning comes first, as it says best what the conflict is about."""
    for rule in sorted(RULES, key=lambda rule: rule.name not in ("together", "apart")):
        if members := _members_of(rule, conflict):
            yield from rule.describe(line, members)
    if takt_time is not None and _TAKT_TIME in conflict:
        yield Violation(rule="takt_time", message=_takt_wording(line, takt_time))


def _takt_wording(line: Line, takt_time: Fraction) -> str:
    return f"no station may take longer than {shown(takt_time, line.unit)}"
