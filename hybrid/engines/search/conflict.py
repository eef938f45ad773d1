"""Why a line is impossible: a small set of rules and arcs that cannot all hold."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from hybrid.data.balance import Rule, Violation
from hybrid.data.errors import counted, listed
from hybrid.data.line import Layout, Line, Rules, Task
from hybrid.data.numbers import shown
from hybrid.engines.core.run import Run
from hybrid.engines.search.fewest_stations import fewest_stations
from hybrid.engines.search.shortest_cycle import Question, shortest_cycle
from hybrid.problem.problem import Problem


@dataclass(frozen=True)
class _Member:
    """One thing that can be dropped: a rule of the line, one task's rule or label, or an arc."""

    rule: Rule
    task: str = ""
    name: str = ""  # the label, the resource or the predecessor


def find_conflict(problem: Problem, takt_time: Fraction | None, run: Run) -> tuple[list[Violation], bool]:
    """A conflict of a problem that is proven impossible, and whether each member is proven to be needed.

    This is Junker's QuickXplain. It drops members only on proof that the rest is still impossible.
    """
    line, times = problem.line, problem.line.weighted_times()
    if takt_time is not None and (long := [task for task, time in times.items() if time > takt_time]):
        each = listed(f"{task} takes {shown(times[task], line.unit)}" for task in long)
        message = f"no station may take longer than {shown(takt_time, line.unit)}, but {each}"
        return [Violation(rule="takt_time", tasks=tuple(long), message=message)], True
    stations, minimal = None if takt_time is not None else problem.stations, True
    run = replace(run.showing("conflict"), gap=0.0)

    def impossible(members: list[_Member]) -> bool:
        nonlocal minimal
        takt = takt_time if _Member("takt_time") in members else None
        answer = _decide(_only(line, members), problem.layout, stations, takt, run.part(0.3)) if run.left else None
        minimal &= answer is not None
        return answer is False

    def needed(kept: list[_Member], grown: bool, candidates: list[_Member]) -> list[_Member]:
        if grown and impossible(kept):
            return []
        if len(candidates) == 1 or not run.left:
            return candidates
        first, second = candidates[: len(candidates) // 2], candidates[len(candidates) // 2 :]
        of_second = needed(kept + first, True, second)
        return needed(kept + of_second, bool(of_second), first) + of_second

    members = needed([], False, list(_members(line, takt_time)))
    return list(_in_words(line, members, takt_time)), minimal and run.left > 0


def _decide(line: Line, layout: Layout, stations: int | None, takt_time: Fraction | None, run: Run) -> bool | None:
    """Whether a balance exists; None if the time ran out."""
    problem = Problem.build(line, layout, stations or 1)
    if stations is None:
        takt_time = line.total_time + line.rules.walk if takt_time is None else takt_time
        known = fewest_stations(problem, takt_time, None, run, any_will_do=True)
        return True if known.best else None if known.open else False
    outcome = shortest_cycle(Question(problem, any_will_do=True), run)
    return True if outcome.balance else False if outcome.ruled_out else None


def _members(line: Line, takt_time: Fraction | None) -> Iterator[_Member]:
    """The earlier a member comes, the more it is preferred in a conflict."""
    for task in line.tasks:
        yield from [_Member("allowed_stations", task.id)] * bool(task.allowed_stations)
        yield from [_Member("leg", task.id)] * bool(task.leg)
        yield from (_Member("together", task.id, label) for label in task.together)
        yield from (_Member("apart", task.id, label) for label in task.apart)
    yield from (_Member("precedence", task, before) for before, task in line.arcs)
    yield from (_Member("limit", name=name) for name in line.rules.limits)
    yield from [_Member("max_moves")] * (line.rules.max_moves is not None)
    yield from [_Member("peak")] * (line.rules.peak is not None)
    yield from [_Member("takt_time")] * (takt_time is not None)
    yield from [_Member("walk")] * bool(line.rules.walk)


def _only(line: Line, members: list[_Member]) -> Line:
    """The line with no other rules and arcs than these."""
    kept: dict[tuple[Rule, str], tuple[str, ...]] = defaultdict(tuple)
    for member in members:
        kept[member.rule, member.task] += (member.name,)

    def stripped(task: Task) -> Task:
        return task.model_copy(
            update={
                "predecessors": kept["precedence", task.id],
                "together": kept["together", task.id],
                "apart": kept["apart", task.id],
                "allowed_stations": task.allowed_stations if kept["allowed_stations", task.id] else (),
                "leg": task.leg if kept["leg", task.id] else None,
            }
        )

    rules = Rules(
        walk=line.rules.walk if kept["walk", ""] else Fraction(0),
        peak=line.rules.peak if kept["peak", ""] else None,
        limits={name: line.rules.limits[name] for name in kept["limit", ""]},
        max_moves=line.rules.max_moves if kept["max_moves", ""] else None,
    )
    tasks = line.tasks
    if all(member.task or member.rule == "walk" for member in members):  # then other tasks can go anywhere
        named = {member.task for member in members} | {member.name for member in members if member.rule == "precedence"}
        tasks = tuple(task for task in tasks if task.id in named) or tasks[:1]
    return line.model_copy(update={"tasks": tuple(map(stripped, tasks)), "rules": rules})


def _in_words(line: Line, members: list[_Member], takt_time: Fraction | None) -> Iterator[Violation]:
    labels = defaultdict(list)
    for member in members:
        if member.rule in ("together", "apart"):
            labels[member.rule, member.name].append(member.task)
    for (rule, label), ids in labels.items():
        must = "share a station" if rule == "together" else "be at different stations"
        yield Violation(rule=rule, tasks=tuple(ids), message=f"{listed(ids)} must {must} ({label})")
    tasks = {task.id: task for task in line.tasks}
    for member in members:
        if member.rule == "precedence":
            message = f"{member.name} must come before {member.task}"
            yield Violation(rule=member.rule, tasks=(member.name, member.task), message=message)
        elif member.rule in ("allowed_stations", "leg"):
            task = tasks[member.task]
            tie = (
                f"the {task.leg} leg"
                if member.rule == "leg"
                else f"station {' or '.join(map(str, task.allowed_stations))}"
            )
            yield Violation(rule=member.rule, tasks=(task.id,), message=f"{task.id} is tied to {tie}")
        elif not member.task:
            yield _line_rule(line, member, takt_time)


def _line_rule(line: Line, member: _Member, takt_time: Fraction | None) -> Violation:
    rules, too_much = line.rules, []
    if member.rule == "limit":
        too_much = [t.id for t in line.tasks if t.resources.get(member.name, 0) > rules.limits[member.name]]
        message = f"a station may have at most {shown(rules.limits[member.name])} of {member.name}"
    elif member.rule == "peak":
        too_much = [task for task, times in line.model_times().items() if max(times) > (rules.peak or 0)]
        message = f"a station's peak may be at most {shown(rules.peak or 0, line.unit)}"
    elif member.rule == "max_moves":
        message = f"at most {counted(rules.max_moves or 0, 'task')} may change station"
    elif member.rule == "walk":
        message = f"crossing between the legs takes {shown(rules.walk, line.unit)}"
    else:
        message = f"no station may take longer than {shown(takt_time or 0, line.unit)}"
    alone = f" (exceeded by {listed(too_much)} alone)" if too_much else ""
    return Violation(rule=member.rule, tasks=tuple(too_much), message=message + alone)
