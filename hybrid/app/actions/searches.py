"""The calls that take time. Each runs in a thread, on the project as it was, and returns the change to make."""

import threading
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import chain, count
from typing import Any, NamedTuple, TypeVar, cast

import hybrid
from hybrid import InputError, InvalidBalance, Launch, Pins, Progress, Result, StopSearch
from hybrid.app.actions.plans import with_plan_as_today
from hybrid.app.state.differences import buffer_for, plan_differences, running_line, takt_time_now, violations_now
from hybrid.app.state.edits import with_task_at_bench
from hybrid.app.state.pins import keeps, line_with_pins
from hybrid.app.state.project import GOAL, Failure, Options, Plan, Project, Scenario, Setup, Study
from hybrid.app.state.renaming import renamed
from hybrid.app.state.source import MOST_SCENARIOS
from hybrid.app.state.today import balance_now, moves_of, stations_today, todays_assignment
from hybrid.app.state.wording import as_field, with_field_name
from hybrid.data.answers.result import CONFLICT_IS_UNFINISHED, rank_of, size_in_words
from hybrid.data.answers.studies import Sweep
from hybrid.data.errors import counted, input_errors
from hybrid.data.limits import USUAL_SECONDS
from hybrid.data.lines.labels import known_columns
from hybrid.data.lines.line import Line
from hybrid.data.log import describe, is_strict
from hybrid.data.option_names import naming_options
from hybrid.data.questions.balance import Assignment, as_placed, headcount
from hybrid.data.questions.request import ListRules, list_rules_of
from hybrid.output.figures import bench_moves, notes_for_readers
from hybrid.reading.formats.saved_plan import as_assignment

Answer = TypeVar("Answer")
_MOST_SECONDS_TO_JUDGE = 3
_LEAST_SECONDS_A_CASE = 1
_COUNTS_EITHER_SIDE = 2
_NOT_IN_A_SWEEP = ("layout", "smooth", "sequence", "meet_takt", "time_limit", *ListRules.model_fields)
_FOR_ARRANGING = ("avoid", "available_time", "method", "time_limit", "seed")
_NOW_A_CELL = "The line is now this cell. Undo takes that back."
_CYCLE_TIME_ALLOWED = ("0%", "1%", "2%", "3%", "5%", "8%")
_MOVES_ALLOWED = (0, 1, 2, 4, 8, 16)


class Ending(NamedTuple):
    project: Project
    notice: str = ""  # what the user is told, if the search has not ended as they would expect
    changes_settings: bool = False


Listener = Callable[[Progress], None]
Change = Callable[[Project], Ending]  # the project may have been edited during the search
Work = Callable[[Listener], Change]


def problems_of(error: Exception) -> list[str]:
    """Return what the page says of an error."""
    if isinstance(error, InputError):
        return list(map(with_field_name, error.problems))
    if isinstance(error, InvalidBalance):
        return ["The balance does not fit the line:", *(violation.message for violation in error.violations)]
    if is_strict():
        traceback.print_exception(error)
    return [f"hybrid met a fault that it did not expect ({describe(error)}). Your work is kept. Please report it."]


class Job:
    def __init__(self, work: Work, finish: Callable[[Change], str]) -> None:
        self.progress: Progress | None = None
        self.problems: list[str] = []
        self.notice = ""
        self.is_running = True
        self._is_stopped = False
        self._thread = threading.Thread(target=self._run, args=(work, finish), daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._is_stopped = True

    def wait(self, seconds: float) -> None:
        self._thread.join(seconds)

    def _listen(self, moment: Progress) -> None:
        self.progress = moment
        if self._is_stopped:
            raise StopSearch

    def _run(self, work: Work, finish: Callable[[Change], str]) -> None:
        try:
            with naming_options(as_field):
                self.notice = finish(work(self._listen))
        except Exception as error:
            self.problems = problems_of(error)
        finally:
            self.is_running = False


def solve(project: Project, progress: Listener) -> Change:
    """Solve the project's line."""
    _require_an_order(project)
    line, start = line_with_pins(project.line, project.pins), todays_assignment(project)
    try:
        result, is_stopped = hybrid.solve(line, **_keywords(project), start=start, progress=progress), False
    except hybrid.Interrupted as stopped:
        result, is_stopped = cast(Result, stopped.result), True
    plan = Plan(**project.parts(), pins=project.pins, result=result)

    def change(now: Project) -> Ending:
        if not result.stations and not now.asks_the_same_as(project):
            return Ending(now, "The search found no balance, but the project has changed since it began. Solve again.")
        if not result.stations:
            return Ending(now.but(failure=_failure(result, project.options)))
        if _is_worse(plan, now) or (is_stopped and _is_slower(plan, now)):
            return Ending(now.but(failure=None), "The search ended with a worse plan, so the one from before stays.")
        return _showing(plan, project)(now)

    return change


def _require_an_order(project: Project) -> None:
    if project.lacks_arcs() and project.source.line and project.source.line.lacks_precedence:
        raise InputError(
            "the file says nothing of the order of its tasks; use the order as listed, add a precedence file, "
            "or say that any order will do"
        )


def _keywords(project: Project) -> dict[str, Any]:
    """Return the options as keywords. Without a goal, the takt time of today's plan applies."""
    keywords = project.options.keywords()
    if project.today and stations_today(project.line) and not project.options.has_goal():
        keywords["cycle_time"] = project.today.result.takt_time
    return keywords


def trade(project: Project, progress: Listener) -> Change:
    """Solve for several allowances: of moves from today's plan or, without one or under a takt time, of cycle time."""
    line, options = line_with_pins(project.line, project.pins), project.options
    keywords = _keywords(project) | {"variation": None, "buffer": None}
    has_a_takt_time = project.takt_time() or keywords.get("cycle_time")
    if stations_today(line) and not has_a_takt_time:
        moves = [own for own in _MOVES_ALLOWED if own < len(line.tasks)]
        return _swept(
            project, line, keywords | dict.fromkeys(("tidy", "avoid", "within")), {"max_moves": moves}, progress
        )
    within = ["takt"] if has_a_takt_time and options.operators else _CYCLE_TIME_ALLOWED
    return _swept(project, line, keywords | {"tidy": True, "avoid": options.avoid}, {"within": within}, progress)


def _swept(project: Project, line: Line, keywords: dict[str, Any], cases: dict[str, Any], progress: Listener) -> Change:
    """Sweep over the one keyword in `cases`. They share the time limit."""
    _require_an_order(project)
    options = project.options
    keywords = {name: own for name, own in keywords.items() if name not in _NOT_IN_A_SWEEP} | cases
    limit = options.time_limit or USUAL_SECONDS
    seconds = max(limit / len(*cases.values()), min(limit, _LEAST_SECONDS_A_CASE))
    keywords |= {"layouts": [options.layout], "start": todays_assignment(project), "time_limit": seconds}
    found = _best_so_far(lambda: hybrid.sweep(line, **keywords, progress=progress))
    return lambda now: Ending(now.but(study=Study(**project.parts(), sweep=found)) if found.results else now)


def judge(project: Project, progress: Listener) -> Change:
    """Check the plan's balance under the present conditions, and prove a bound for it."""
    return _showing(_judged_now(project.current_plan(), project, progress), project)


def make_today(project: Project, progress: Listener) -> Change:
    """Make the plan today's, and prove a bound for it with the moves counted from there."""
    today = with_plan_as_today(project)
    plan = _judged_now(today.current_plan(), today, progress)

    def change(now: Project) -> Ending:
        if now.plan is not project.plan or not now.asks_the_same_as(project):
            return Ending(now, "The project has changed in the meantime. Make the plan today's again.")
        return Ending(now.but(line=today.line, today=plan, plan=plan))

    return change


def judge_today(project: Project, progress: Listener) -> Change:
    """Do the same for today's plan, which no pin binds."""
    if not (assignment := todays_assignment(project)):
        raise InputError("no task has a station for today; fill in that column of the tasks")
    today = project.today
    takt_time = project.takt_time() or (today.result.takt_time if today else None)
    try:
        plan = _judged(project, Pins(), assignment, takt_time, progress)
    except InvalidBalance:
        if not today or moves_of(today, project):
            raise
        goal = {} if project.takt_time() else {name: getattr(project.options, name) for name in GOAL}
        plan = today.but(options=today.options.but(**goal), is_judged=True, is_made_by_hand=False)
    return _showing(plan, project)


def sequence(project: Project, progress: Listener) -> Change:
    """Put the orders in order for the plan's balance, which stays as it is."""
    plan, options = project.current_plan(), project.options
    is_as_solved = not plan.edited and not plan_differences(plan.but(result=_without_launch(plan.result)), project)
    given = as_assignment(plan.result, plan.line) if is_as_solved else as_placed(balance_now(plan, project))
    given = given.but(takt_time=takt_time_now(plan, project))
    launch = _best_so_far(
        lambda: hybrid.sequence(
            line_with_pins(project.line, project.pins), given, **dict(list_rules_of(options)), absent=options.absent,
            layout=options.layout, variation=options.variation, buffer=buffer_for(plan, options),
            time_limit=options.time_limit, seed=options.seed, progress=progress,
        )
    )  # fmt: skip
    given = given.but(launch_order=_launch_order(launch))
    is_a_heavy_day = given.takt_time and launch.cycle_time > given.takt_time and not options.available_time
    takt_time = None if is_a_heavy_day else given.takt_time
    judged = _judged(
        project, project.pins, given.but(takt_time=takt_time), takt_time, lambda _: None
    )  # also after Stop
    judged = (
        judged.but(result=judged.result.but(launch=launch, shortfall=launch.shortfall)) if is_a_heavy_day else judged
    )
    return _showing(judged.but(is_made_by_hand=plan.is_made_by_hand or plan.edited is not None), project)


def _without_launch(result: Result) -> Result:
    return result.but(launch=None)


def _launch_order(launch: Launch | None) -> tuple[str, ...]:
    return (launch.orders or launch.order) if launch else ()


def settle(project: Project, progress: Listener) -> Change:
    """Make a result of a plan that was changed by hand."""
    return _showing(_settled(project.current_plan(), project, progress), project)


def keep(project: Project, name: str, progress: Listener) -> Change:
    """Keep the plan as a scenario, with its simulated output."""
    if any(scenario.name == name for scenario in project.scenarios):
        raise InputError(f"a scenario is called {name!r} already; choose another name, or delete that one")
    if len(project.scenarios) == MOST_SCENARIOS:
        raise InputError(f"a project holds {MOST_SCENARIOS} scenarios; delete one first")
    plan = _simulated(_settled(project.current_plan(), project, progress), project.options, progress)
    with input_errors():
        scenario = Scenario(name=name, plan=plan)
    return lambda now: Ending(
        now.but(scenarios=(*now.scenarios, scenario), plan=plan if now.plan is project.plan else now.plan)
    )


def simulate(project: Project, progress: Listener) -> Change:
    """Run the plan and every scenario under the same variation and buffer."""
    plans = [project.current_plan(), *(scenario.plan for scenario in project.scenarios)]
    done: list[tuple[Plan, Plan]] = []
    with suppress(StopSearch):
        for plan in plans:
            progress(Progress(stage="pace", seconds=0))
            done.append((plan, _simulated(_settled(plan, project, progress), project.options, progress)))

    def newest(plan: Plan) -> Plan:
        return next((new for old, new in done if old is plan), plan)

    def change(now: Project) -> Ending:
        scenarios = tuple(own.but(plan=newest(own.plan)) for own in now.scenarios)
        return Ending(now.but(plan=now.plan and newest(now.plan), scenarios=scenarios))

    return change


def sweep(project: Project, counts: Sequence[int], progress: Listener) -> Change:
    """Solve each headcount. Pins do not hold, as they name the stations of one headcount."""
    if not (counts := counts or usual_counts(project)):
        raise InputError("give the numbers of operators to try, as in 4-8")
    keywords = project.options.but(stations=None, cycle_time=None).keywords()
    if keywords.get("within") == "takt" and not project.options.available_time:  # no takt time is left to spend
        del keywords["within"]
    return _swept(project, project.line, keywords, {"operators": counts}, progress)


def arrange(project: Project, counts: Sequence[int], benches: int | None, progress: Listener) -> Change:
    """Make the line a cell that these headcounts can run. Its sweep shows the floor."""
    _require_an_order(project)
    given = project.options.keywords()
    keywords: dict[str, Any] = {name: given[name] for name in _FOR_ARRANGING if name in given} | {"benches": benches}
    keywords |= {} if known_columns(project.line.tasks) and project.options.tidy else {"tidy": False}
    keywords["within"] = None if keywords.get("tidy") is False or given.get("within") == "takt" else given.get("within")
    found = _best_so_far(
        lambda: hybrid.arrange(project.line, counts or usual_counts(project), **keywords, progress=progress)
    )

    def change(now: Project) -> Ending:
        if not found.line or now.line != project.line:
            return Ending(
                now, "The line has changed in the meantime. Arrange it again." if found.line else found.summary()
            )
        arranged = now.but(pins=Pins()).with_line(found.line)
        loops = Sweep(results=found.results, unit=found.unit, seconds=found.seconds)
        words = [found.summary(), *bench_moves(found.line, found.moves), *notes_for_readers(found.notes), _NOW_A_CELL]
        return Ending(arranged.but(study=Study(**arranged.parts(), sweep=loops), today=None), " ".join(words), True)

    return change


def move_to_bench(project: Project, task: str, bench: int, progress: Listener) -> Change:
    """Move a task of a cell, and find each headcount's loops anew."""
    counts = [len(point.stations) for point in project.study.sweep.results] if project.study else []
    moved = with_task_at_bench(project, task, bench)
    swept = sweep(moved.but(options=moved.options.but(tidy=False)), counts, progress)
    return lambda now: swept(now.with_line(moved.line)) if now.line == project.line else Ending(now)


def usual_name(project: Project, plan: Plan) -> str:
    stem = size_in_words(plan.balance)
    names = chain([stem], (f"{stem} ({number})" for number in count(2)))
    return next(name for name in names if all(scenario.name != name for scenario in project.scenarios))


def usual_counts(project: Project) -> range:
    """Return the headcounts around that of the plan."""
    middle = headcount(project.plan.balance) if project.plan else project.options.stations
    if not middle:
        return range(0)
    present = len(project.line.team) - len(project.options.absent)
    last = min(middle + _COUNTS_EITHER_SIDE, max(present, middle)) if present else middle + _COUNTS_EITHER_SIDE
    return range(max(1, middle - _COUNTS_EITHER_SIDE), last + 1)


def _showing(plan: Plan, began_with: Project) -> Change:
    """Return the project with the new plan.

    If the user has gone on changing the plan by hand, that stays on show, and the new one becomes a scenario.
    """

    def change(now: Project) -> Ending:
        is_in_hand = now.plan is not began_with.plan and now.plan and now.plan.edited
        if not is_in_hand or len(now.scenarios) == MOST_SCENARIOS:
            return Ending(now.but(plan=plan, failure=None))
        scenario = Scenario(name=usual_name(now, plan), plan=plan)
        notice = f"You changed the plan during the search, so what it found is the scenario {scenario.name}."
        return Ending(now.but(scenarios=(*now.scenarios, scenario)), notice)

    return change


def _is_worse(new: Plan, project: Project) -> bool:
    """Return whether the plan on show answers the same question better. A plan for the lowest pace has another aim."""
    old = project.plan
    if not old or old.edited or new.result.launch or plan_differences(old, project) or plan_differences(new, project):
        return False
    before, after = old.result, new.result
    goals = [(own.takt_time, own.avoid, own.within) for own in (before, after)]
    limits = [(own.conditions.station_limit, own.conditions.operator_limit) for own in (before, after)]
    if goals[0] != goals[1] or (old.is_judged and limits[0] != limits[1]):
        return False
    if after.avoid and before.current_stations != after.current_stations:
        return False
    compared = slice(-1 if after.avoid or after.rebalancing else None)  # among ties, those come before the cycle
    cap = min(filter(None, (before.cycle_cap, after.cycle_cap)), default=None)  # a poor cycle earns no higher one
    return rank_of(before, cap)[compared] < rank_of(after, cap)[compared]


def _is_slower(new: Plan, project: Project) -> bool:
    """Return whether the plan on show keeps all the rules as they are now, and beats the new one's objective.

    A search that was stopped has not reached its later aims, so a difference in those is no reason to take its plan.
    """
    old, after = project.plan, new.result
    if not old or old.edited or not after.cycle_time:
        return False
    if after.objective != "cycle_time":
        has_fewer = headcount(old.balance) < headcount(after) and not old.result.shortfall
        return has_fewer and not violations_now(old, project)
    just_below = after.cycle_time * (1 - 1e-9)
    return headcount(old.balance) == headcount(after) and not violations_now(old, project, just_below)


def _failure(result: Result, options: Options) -> Failure:
    if nearest := result.nearest:
        return Failure(summary=result.summary(), conflict=nearest.violations, nearest=nearest.stations)
    if not result.conflict:
        return Failure(summary=result.summary())
    size = f" on {counted(options.stations, 'station')}" if options.stations else ""
    these = "These cannot all hold:" if len(result.conflict) > 1 else "This cannot hold:"
    is_minimal = CONFLICT_IS_UNFINISHED not in result.notes
    return Failure(summary=f"No balance exists{size}. {these}", conflict=result.conflict, is_minimal=is_minimal)


def _best_so_far(call: Callable[[], Answer]) -> Answer:
    try:
        return call()
    except hybrid.Interrupted as stopped:
        return cast(Answer, stopped.result)


def _settled(plan: Plan, project: Project, progress: Listener) -> Plan:
    """Judge the plan. A plan that is out of date is judged under its own conditions."""
    if not plan.edited:
        return plan
    if not plan_differences(plan, project):
        return _judged_now(plan, project, progress)
    saved = {"launch_order": _launch_order(plan.result.launch), "current_operators": plan.result.current_operators}
    assignment = as_placed(plan.edited).but(**saved)
    pins = plan.pins if keeps(plan.edited, plan.pins) else Pins()
    return _judged(plan, pins, assignment, plan.result.takt_time, progress).but(is_made_by_hand=True)


def _judged_now(plan: Plan, project: Project, progress: Listener) -> Plan:
    launch = plan.result.launch
    order = launch.orders or renamed(launch.order, plan.renaming_to(project).models) if launch else ()
    assignment = as_placed(balance_now(plan, project)).but(launch_order=order)
    judged = _judged(project, project.pins, assignment, takt_time_now(plan, project), progress)
    return judged.but(is_made_by_hand=plan.is_made_by_hand or plan.edited is not None)


def _judged(setup: Setup, pins: Pins, given: Assignment, takt_time: Fraction | None, progress: Listener) -> Plan:
    line, options = line_with_pins(running_line(setup), pins), setup.options
    start = todays_assignment(setup) if isinstance(setup, Project) else None
    saved = dict(list_rules_of(options) if given.launch_order else ()) | {"start": start}
    saved |= {"meet_takt": options.meet_takt and takt_time is not None}
    result = hybrid.report(
        line, given.but(**saved), cycle_time=takt_time, layout=options.layout,
        available_time=options.available_time, absent=options.absent,
        time_limit=min(options.time_limit or USUAL_SECONDS, _MOST_SECONDS_TO_JUDGE), progress=progress,
    )  # fmt: skip
    return Plan(**setup.parts(), pins=pins, result=result, is_judged=True)


def _simulated(plan: Plan, options: Options, progress: Listener) -> Plan:
    buffer = buffer_for(plan, options)
    simulation = hybrid.simulate(
        plan.line, plan.result, variation=options.variation or 0, buffer=buffer,
        in_step=buffer is None, available_time=options.available_time if plan.line.demand else None,
        absent=plan.result.absent, seed=options.seed, progress=progress,
    )  # fmt: skip
    return plan.but(simulation=simulation)
