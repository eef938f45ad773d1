"""The calls that take time. Each works on the project as it was, and returns the change to make to it."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import chain, count
from typing import TypeVar, cast

import hybrid
from hybrid import Balance, InputError, Line, Progress, Result, StopSearch
from hybrid.app.job import Change, Listener
from hybrid.app.pins import following, line_with_pins
from hybrid.app.project import MOST_SCENARIOS, Failure, Options, Plan, Project, Scenario, Study
from hybrid.data.balance import headcount, present_balance
from hybrid.data.errors import counted, input_errors
from hybrid.data.result import size_in_words
from hybrid.data.workplaces import has_workplaces

Answer = TypeVar("Answer")
_MOST_SECONDS_TO_JUDGE = 3
_LEAST_SECONDS_A_CASE = 1
_COUNTS_EITHER_SIDE = 2


def solve(project: Project, progress: Listener) -> Change:
    options = project.options
    line = line_with_pins(project.line, project.pins)
    result = _best_so_far(lambda: hybrid.solve(line, **options.keywords(), progress=progress))
    if not result.stations:
        return lambda now: now.but(failure=_failure(result, options))
    return showing(Plan(line=project.line, options=options, pins=project.pins, result=result))


def judge(project: Project, progress: Listener) -> Change:
    """Check the plan's balance on the line as it is now, and prove a bound for it."""
    return showing(_judged(project.current_plan(), project.line, project.options, progress))


def judge_today(project: Project, progress: Listener) -> Change:
    """The same for the tasks' stations of today."""
    if not (today := present_balance(project.line)):
        raise InputError("no task has a station for today; fill in that column of the tasks")
    options = project.options
    result = hybrid.report(
        _running(project.line, options), today, layout=options.layout, absent=options.absent,
        time_limit=min(options.time_limit, _MOST_SECONDS_TO_JUDGE), progress=progress,
    )  # fmt: skip
    return showing(Plan(line=project.line, options=options, result=result, is_judged=True))


def settle(project: Project, progress: Listener) -> Change:
    """Make a result of a plan that was changed by hand, on the line that it was made for."""
    return showing(_settled(project.current_plan(), progress))


def keep(project: Project, name: str, progress: Listener) -> Change:
    """Keep the plan as a scenario, with its simulated output."""
    if any(scenario.name == name for scenario in project.scenarios):
        raise InputError(f"a scenario is called {name!r} already; choose another name, or delete that one")
    if len(project.scenarios) == MOST_SCENARIOS:
        raise InputError(f"a project holds {MOST_SCENARIOS} scenarios; delete one first")
    plan = _simulated(_settled(project.current_plan(), progress), project.options, progress)
    with input_errors():
        scenario = Scenario(name=name, plan=plan)
    return lambda now: now.but(
        scenarios=(*now.scenarios, scenario), plan=plan if now.plan is project.plan else now.plan
    )


def simulate(project: Project, progress: Listener) -> Change:
    """Run the plan and every scenario under the same variation and buffer."""
    plans = [project.current_plan(), *(scenario.plan for scenario in project.scenarios)]
    done: list[tuple[Plan, Plan]] = []
    with suppress(StopSearch):
        for plan in plans:
            progress(Progress(stage="pace", seconds=0))
            done.append((plan, _simulated(_settled(plan, progress), project.options, progress)))

    def newest(plan: Plan) -> Plan:
        return next((new for old, new in done if old is plan), plan)

    return lambda now: now.but(
        plan=now.plan and newest(now.plan), scenarios=tuple(own.but(plan=newest(own.plan)) for own in now.scenarios)
    )


def sweep(project: Project, counts: Sequence[int], progress: Listener) -> Change:
    """The cases share the time limit. Pins do not hold, as they name the stations of one headcount."""
    line, options = project.line, project.options
    counts = counts or usual_counts(project)
    if not counts:
        raise InputError("give the numbers of operators to try, as in 4-8")
    found = _best_so_far(
        lambda: hybrid.sweep(
            line, operators=counts, layouts=[options.layout], absent=options.absent, variation=options.variation,
            buffer=options.buffer, available_time=options.available_time if has_workplaces(line) else None,
            method=options.method, time_limit=max(options.time_limit / len(counts), _LEAST_SECONDS_A_CASE),
            seed=options.seed, progress=progress,
        )
    )  # fmt: skip
    return lambda now: now.but(study=Study(line=line, options=options, sweep=found)) if found.results else now


def usual_name(project: Project) -> str:
    stem = size_in_words(project.current_plan().balance)
    names = chain([stem], (f"{stem} ({number})" for number in count(2)))
    return next(name for name in names if all(scenario.name != name for scenario in project.scenarios))


def usual_counts(project: Project) -> range:
    """The headcounts around that of the plan."""
    middle = headcount(project.plan.balance) if project.plan else project.options.stations
    if not middle:
        return range(0)
    present = len(project.line.team) - len(project.options.absent)
    last = min(middle + _COUNTS_EITHER_SIDE, max(present, middle)) if present else middle + _COUNTS_EITHER_SIDE
    return range(max(1, middle - _COUNTS_EITHER_SIDE), last + 1)


def showing(plan: Plan) -> Change:
    return lambda now: now.but(plan=plan, pins=following(now.pins, plan.balance), failure=None)


def _failure(result: Result, options: Options) -> Failure:
    if not result.conflict:
        return Failure(summary=result.summary())
    size = f" on {counted(options.stations, 'station')}" if options.stations else ""
    these = "These cannot all hold:" if len(result.conflict) > 1 else "This cannot hold:"
    return Failure(summary=f"No balance exists{size}. {these}", conflict=result.conflict)


def _best_so_far(call: Callable[[], Answer]) -> Answer:
    try:
        return call()
    except hybrid.Interrupted as stopped:
        return cast(Answer, stopped.result)


def _settled(plan: Plan, progress: Listener) -> Plan:
    return _judged(plan, plan.line, plan.options, progress) if plan.edited else plan


def _judged(plan: Plan, line: Line, options: Options, progress: Listener) -> Plan:
    before = plan.result
    order = before.launch.order if before.launch and set(before.launch.order) <= set(line.models) else None
    result = hybrid.report(
        _running(line, options), Balance(stations=plan.balance.stations), order=order, cycle_time=before.takt_time,
        available_time=before.available_time if has_workplaces(line) else None, layout=before.layout,
        absent=options.absent, time_limit=min(options.time_limit, _MOST_SECONDS_TO_JUDGE), progress=progress,
    )  # fmt: skip
    return Plan(line=line, options=options, result=result, is_judged=True)


def _simulated(plan: Plan, options: Options, progress: Listener) -> Plan:
    simulation = hybrid.simulate(
        plan.line, plan.result, variation=options.variation or 0, buffer=options.buffer,
        in_step=options.buffer is None, available_time=options.available_time if plan.line.demand else None,
        absent=plan.result.absent, seed=options.seed, progress=progress,
    )  # fmt: skip
    return plan.but(simulation=simulation)


def _running(line: Line, options: Options) -> Line:
    running = {name: value for name, value in options.keywords().items() if name in ("variation", "buffer")}
    return line.model_copy(update={"rules": line.rules.model_copy(update=running)})
