"""Why a line is impossible: a small set of rules and arcs that cannot all hold."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from hybrid.data import limits
from hybrid.data.errors import counted, listed
from hybrid.data.lines.line import Line, Rules, efficiencies, has_setups, is_cell
from hybrid.data.lines.precedence import work_order
from hybrid.data.numbers import shown, shown_apart
from hybrid.data.option_names import option
from hybrid.data.questions.balance import Violation
from hybrid.engines.core.run import Run
from hybrid.problem.building import build_problem
from hybrid.problem.forms import FLOOR_RULES, WITH_WORKPLACES, Feature
from hybrid.problem.problem import Problem
from hybrid.problem.rules import RULES, TEAM_RULES
from hybrid.problem.rules.rule import LineRule, Member, Rule, TaskRule
from hybrid.problem.rules.team import Skills
from hybrid.solving.search.fewest_stations import find_fewest_stations
from hybrid.solving.search.shortest_cycle import find_shortest_cycle
from hybrid.solving.search.subproblem import Subproblem

# A task that nobody can do within the takt time fits no station.
SINGLE_TASKS_HOLD_FOR = WITH_WORKPLACES
# A task that no rule names can go anywhere.
FREE_TASKS_HOLD_FOR = FLOOR_RULES | {Feature.STOCKS}

_ALL_RULES = (*TEAM_RULES, *RULES)
_ZONING = ("together", "apart", "workplace", "whole", "stock")
_TIME_A_TEST = 0.3  # of the time that is left

Candidate = tuple[Rule | None, Member]
_TAKT_TIME: Candidate = (None, Member())  # it can be part of a conflict, but belongs to the question, not the line


def find_conflict(problem: Problem, takt_time: Fraction | None, run: Run) -> tuple[list[Violation], bool]:
    """Return a conflict of a problem that is proven impossible, and whether each member is proven to be needed.

    This is Junker's QuickXplain. It drops members only on proof that the rest is still impossible.
    """
    line = problem.line
    if problem.within(SINGLE_TASKS_HOLD_FOR) and (single := _impossible_tasks(line, takt_time)):
        return single, True
    if takt_time is not None and (slow := _slow_machines(problem, takt_time)):
        return slow, True
    run = replace(run.showing("conflict"), gap=0.0, conflict_is_likely=True)
    minimal = True

    def is_impossible(kept: list[Candidate]) -> bool:
        nonlocal minimal
        possible = None
        if run.left:
            relaxed = _line_with_only(line, kept, drop_free_tasks=problem.within(FREE_TASKS_HOLD_FOR))
            own = build_problem(relaxed, problem.layout, problem.stations)
            if takt_time is None:
                possible = _has_a_balance(replace(own, most_operators=problem.most_operators), run.part(_TIME_A_TEST))
            else:
                possible = _meets(own, takt_time if _TAKT_TIME in kept else None, run.part(_TIME_A_TEST))
        minimal &= possible is not None
        return possible is False

    def narrow_down(kept: list[Candidate], has_grown: bool, candidates: list[Candidate]) -> list[Candidate]:
        """Return the candidates that a conflict needs beside those that are kept."""
        if has_grown and is_impossible(kept):
            return []
        if len(candidates) == 1 or not run.left:
            return candidates
        half = len(candidates) // 2
        of_second = narrow_down(kept + candidates[:half], True, candidates[half:])
        return narrow_down(kept + of_second, bool(of_second), candidates[:half]) + of_second

    candidates: list[Candidate] = [(rule, member) for rule in _ALL_RULES for member in rule.members(line)]
    if takt_time is not None:
        candidates.append(_TAKT_TIME)
    conflict = narrow_down([], False, candidates)
    return list(_describe(line, conflict, takt_time)), minimal and run.left > 0


def _impossible_tasks(line: Line, takt_time: Fraction | None) -> list[Violation]:
    """Return the tasks that nobody can do, or else those that exceed the takt time whoever shares them."""
    if unable := [Member(task.id) for task in line.tasks if not any(efficiencies(line, task))]:
        return list(Skills().describe(line, unable))
    if takt_time is None:
        return []
    weighted = line.weighted_times()
    fastest = {task.id: weighted[task.id] / max(efficiencies(line, task)) for task in line.tasks}
    too_long = {task: time for task, time in fastest.items() if time > line.rules.parallel * takt_time}
    if not too_long:
        return []
    at_least = "at least " if line.team else ""
    takes = {task: shown_apart(time, takt_time, line.unit)[0] for task, time in too_long.items()}
    each = listed(f"{task} takes {at_least}{time}" for task, time in takes.items())
    message = f"{_takt_wording(line, takt_time)}, but {each}"
    if not is_cell(line) and (least := _least_parallel(line, takt_time)):
        message += f"; {option('parallel', least)} would let enough operators share such a station"
    return [Violation(rule="takt_time", tasks=tuple(too_long), message=message)]


def _slow_machines(problem: Problem, takt_time: Fraction) -> list[Violation]:
    unit = problem.line.unit
    return [
        Violation(
            rule="takt_time",
            tasks=machine.workplace.ids,
            message=(
                f"the takt time is {shown(takt_time, unit)}, but {machine.workplace.name} needs "
                f"{shown_apart(machine.least_need, takt_time, unit)[0]} for a unit; "
                "it takes another machine, not another operator"
            ),
        )
        for machine in problem.rules.machines
        if machine.least_need > takt_time
    ]


def _least_parallel(line: Line, takt_time: Fraction) -> int | None:
    """Return the fewest operators at a station with which each task meets the takt time, if there is such a number."""
    weighted = line.weighted_times()
    least = 1
    for task in line.tasks:
        speeds = sorted(efficiencies(line, task), reverse=True) if line.team else [Fraction(1)] * limits.PARALLEL
        sizes = (k for k, speed in enumerate(speeds, 1) if speed and weighted[task.id] <= k * speed * takt_time)
        least = max(least, next(sizes, limits.PARALLEL + 1))
    return least if least <= limits.PARALLEL else None


def _has_a_balance(problem: Problem, run: Run) -> bool | None:
    """Return whether the problem has a balance, or None if the time ran out."""
    outcome = find_shortest_cycle(Subproblem(problem, any_will_do=True), run)
    return True if outcome.balance else False if outcome.ruled_out else None


def _meets(problem: Problem, takt_time: Fraction | None, run: Run) -> bool | None:
    """Return whether any number of stations meets the takt time, if there is one. None means that the time ran out."""
    known = find_fewest_stations(problem, takt_time or problem.longest_time, None, run, any_will_do=True)
    return True if known.best else None if known.open else False


def _line_with_only(line: Line, kept: list[Candidate], drop_free_tasks: bool) -> Line:
    """Return the line with no other rules and arcs than these."""
    names: dict[tuple[Rule | None, str], list[str]] = defaultdict(list)
    for rule, member in kept:
        names[rule, member.task].append(member.name)
    line_rules = {name: getattr(line.rules, name) for name in ("parallel", "walk_speed", "setup", "turn")}
    for rule in RULES:
        if isinstance(rule, LineRule) and (members := _members_of(rule, kept)):
            rule.keep(line, members, line_rules)
    tasks = line.tasks
    if line.rules.same_entry_exit and not is_cell(line):  # in this order, fewer arcs leave the entry and the exit alone
        by_id = {task.id: task for task in tasks}
        tasks = tuple(by_id[id_] for id_ in work_order({task.id: task.predecessors for task in tasks}))
    if drop_free_tasks and all(member.task for _, member in kept):
        named = {name for _, member in kept for name in member}
        tasks = tuple(task for task in tasks if task.id in named) or tasks[:1]
    task_rules = [rule for rule in RULES if isinstance(rule, TaskRule)]
    restricted = tuple(
        task.but(**{rule.field: rule.restrict(task, names[rule, task.id]) for rule in task_rules}) for task in tasks
    )
    team = line.team
    for team_rule in TEAM_RULES:
        members = _members_of(team_rule, kept)
        team = tuple(team_rule.restrict(line, operator, members) for operator in team)
    return line.but(tasks=restricted, rules=Rules(**line_rules), team=team)


def _members_of(rule: Rule, candidates: list[Candidate]) -> list[Member]:
    return [member for owner, member in candidates if owner is rule]


def _describe(line: Line, conflict: list[Candidate], takt_time: Fraction | None) -> Iterator[Violation]:
    """Put the conflict in words. Zoning comes first, as it says best what the conflict is about."""
    for rule in sorted(_ALL_RULES, key=lambda rule: rule.name not in _ZONING):
        if members := _members_of(rule, conflict):
            yield from rule.describe(line, members)
    if takt_time is not None and _TAKT_TIME in conflict:
        yield Violation(rule="takt_time", message=_takt_wording(line, takt_time))
    if is_cell(line):
        yield Violation(rule="route", message="each workplace has one operator, and the loops do not cross")
    if line.team:
        yield Violation(rule="team", message=f"the team has {counted(len(line.team), 'operator')} present")


def _takt_wording(line: Line, takt_time: Fraction) -> str:
    each = f" for each of up to {line.rules.parallel} operators" if line.rules.parallel > 1 else ""
    return f"no station may take longer than {shown(takt_time, line.unit)}{each}{' with its setups' * has_setups(line)}"
