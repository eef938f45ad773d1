"""The one question that keywords, flags, a batch row, the workbench and a saved plan all lead to."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, Self, cast

from hybrid.data import limits
from hybrid.data.answers.result import WITH_THE_PUBLISHED_GA, Objective
from hybrid.data.errors import InputError, counted, input_errors, listed
from hybrid.data.lines.labels import known_columns
from hybrid.data.lines.line import Layout, Line, is_launch_of, takt_for, variants_of
from hybrid.data.lines.options import families_of, options_in
from hybrid.data.lines.reading import ways_to_give_precedence
from hybrid.data.lines.workplaces import has_workplaces
from hybrid.data.numbers import shown
from hybrid.data.option_names import option
from hybrid.data.questions.balance import Assignment, operators_in, present_balance, seats_of
from hybrid.data.questions.conditions import Conditions, Goal, conditions_of, with_size
from hybrid.data.questions.request import Request
from hybrid.reading.formats.saved_plan import as_assignment
from hybrid.running.measurement import with_buffer
from hybrid.solving.in_force import changed_conditions, line_in_force, with_saved_second_files
from hybrid.solving.pace.launch_order import plans_by_simulation
from hybrid.solving.weights import allowance_for, tidy_weights, weights_for

_MOST_OF_A_FAMILY = Fraction("1.02")  # rates that were rounded may add up to a little more than 1


class Question(Goal):
    """A line under the conditions in force, and all that is asked of it."""

    line: Line  # with its rules, the people present, and today's stations
    layout: Layout = "u"
    start: Assignment | None = None  # today's balance, from which moves are counted
    notes: tuple[str, ...] = ()  # on what was assumed, kept or dropped

    @property
    def conditions(self) -> Conditions:
        return conditions_of(self.line, **{name: getattr(self, name) for name in Goal.model_fields})

    @property
    def objective(self) -> Objective:
        if self.takt_time is None:
            return "cycle_time"
        if self.station_limit or self.operator_limit:
            return "cost"
        return "operators" if self.line.rules.parallel > 1 else "stations"

    @property
    def minimises_headcount(self) -> bool:
        return self.objective in ("stations", "operators")

    @property
    def takt_of_the_demand(self) -> Fraction | None:
        """Return the available time for each unit, if there is one."""
        return takt_for(self.line.demand, self.available_time)

    @property
    def takt_to_keep(self) -> Fraction | None:
        """Return the takt time that the running line is judged by."""
        return self.takt_of_the_demand or self.takt_time

    def with_buffer(self, buffer: int | None) -> Self:
        return self.but(line=with_buffer(self.line, buffer), simulates=self.simulates or buffer is not None)

    def with_headcount(self, count: int) -> Self:
        if self.line.rules.parallel > 1:
            return self.but(station_limit=None, operator_limit=count)
        return self.but(station_limit=count, operator_limit=None)

    def with_notes(self, *notes: str) -> Self:
        return self.but(notes=(*self.notes, *notes))


def ask(line: Line, keywords: Mapping[str, Any], judged: Assignment | None = None) -> Question:
    """Return the question that these keywords put.

    What they leave open comes from a saved plan: the one that is `judged`, or a start whose conditions are kept.
    """
    line, given = checked_line(line), {name: value for name, value in keywords.items() if value is not None}
    with input_errors():
        request = Request.model_validate({name: given[name] for name in Request.model_fields if name in given})
    if given.get("keep_conditions") and "start" not in given:
        raise InputError(f"{option('keep_conditions')} needs the balance that has them; give {option('start')}")
    if judged:
        start, plan, homes = judged.start, cast(Assignment | None, judged), judged.current_stations
    else:
        start = as_assignment(given["start"], line) if "start" in given else present_balance(line)
        plan = start if start and start.layout and given.get("keep_conditions", True) else None
        homes = {placement.task: placement.station for placement in start.placements} if start else {}
    people = (judged and judged.current_operators) or (operators_in(start) if start else {})
    line = with_saved_second_files(line, plan) if plan else line
    ruled, absent, notes = line_in_force(line, given, plan or Conditions(), homes, people)
    question = Question.model_construct(
        line=ruled, absent=absent, start=start or present_balance(ruled), notes=tuple(notes)
    ).but(**_aims(request, plan, ruled))
    question = question.but(**weights_for(request, plan or Conditions(), ruled, question.layout, not judged))
    question = _with_goal(question, request, plan, bool(judged))
    if not judged and _is_tidied_unasked(question, given):
        question = question.but(tidy=True, avoid=tidy_weights(ruled, question.layout))
    pace_is_asked_for = "variation" in given or question.meet_takt or bool(plan and plan.simulates)
    question = question.but(
        within=allowance_for(question, request.within, ruled), simulates=plans_by_simulation(ruled, pace_is_asked_for)
    )
    _require_sense(question)
    if not judged:
        require_order_and_mix(line)
    return question.with_notes(*changed_conditions(plan, _as_asked(question, plan, given), line)) if plan else question


def _as_asked(question: Question, plan: Assignment, given: Mapping[str, Any]) -> Conditions:
    """Return the conditions without the weights that any start gets by default, as those are no news."""
    if given.keys() & {"tidy", "avoid", "within"} or not question.avoid.keys() - plan.avoid.keys():
        return question.conditions
    kept = {name: weight for name, weight in question.avoid.items() if name in plan.avoid}
    return question.conditions.but(avoid=kept, within=plan.within)


def _is_tidied_unasked(question: Question, given: Mapping[str, Any]) -> bool:
    """Return whether a takt time leaves time to spend, and there are operations to keep whole or moves to avoid."""
    is_open = not question.avoid and not given.keys() & {"tidy", "avoid"}
    has_jobs = question.start is not None or "operation" in known_columns(question.line.tasks)
    return question.minimises_headcount and is_open and has_jobs and given.get("method") not in WITH_THE_PUBLISHED_GA


def _aims(request: Request, plan: Assignment | None, line: Line) -> dict[str, Any]:
    """Return the aims that are not about a cost. A saved one gives way to any that is given and rules it out."""
    saved = plan or Conditions()
    aims: dict[str, Any] = {
        "layout": saved.layout or "u",
        "available_time": saved.available_time if has_workplaces(line) or not request.cycle_time else None,
        "smooth": saved.smooth and not (request.sequence or request.meet_takt),
        "sequence": saved.sequence and not request.smooth,
        "meet_takt": saved.meet_takt and not (request.smooth or request.stations or request.operators),
        "units": None if variants_of(line) else saved.units,
        "at_most": saved.at_most if variants_of(line) else {},
    }
    has_its_orders = plan and variants_of(line) and is_launch_of(line, plan.launch_order)
    aims |= {"head": saved.head, "latest": saved.latest} if has_its_orders else {"head": (), "latest": {}}
    return aims | {name: getattr(request, name) for name in aims.keys() & request.model_fields_set}


def _with_goal(question: Question, request: Request, plan: Assignment | None, is_judged: bool) -> Question:
    """Give the question its headcount or its takt time: those of the request, or else of the plan or the line."""
    line, time = question.line, question.available_time
    stations, operators, takt_time = request.stations, request.operators, request.cycle_time
    if (stations or operators) and takt_time and not question.avoid:
        raise InputError(
            f"give the {'stations' if stations else 'operators'} or a cycle time, not both: the other one is "
            f"minimised. With {option('tidy')} or {option('avoid')} both may be given, and only the cost is"
        )
    if request.available_time is not None and not (has_workplaces(line) and (stations or operators or is_judged)):
        require_units(line)
        if takt_time and not (stations or operators or is_judged):
            raise InputError("give a cycle time or an available time, not both")
        takt_time = takt_time or (None if stations or operators or is_judged else takt_for(line.demand, time))
    if plan and not (stations or operators) and takt_time in (None, plan.takt_time if is_judged else None):
        return _with_saved_goal(question, plan, is_judged)
    question = question.but(station_limit=stations, operator_limit=operators, takt_time=takt_time)
    if plan and is_judged:
        return with_size(question, line.rules.parallel, plan.stations, seats_of(plan))
    return _with_both_limits(question) if stations or operators or takt_time else _with_usual_goal(question)


def _with_saved_goal(question: Question, plan: Assignment, is_judged: bool) -> Question:
    """Keep the plan's goal. A takt time that came from the available time follows the demand."""
    line, takt_time = question.line, plan.takt_time
    if takt_time == takt_for(plan.demand, plan.available_time) and question.available_time == plan.available_time:
        takt_time = takt_time and (takt_for(line.demand, plan.available_time) or takt_time)
    kept = question.but(station_limit=plan.station_limit, operator_limit=plan.operator_limit, takt_time=takt_time)
    if is_judged or plan.rules.parallel == line.rules.parallel:
        return with_size(kept, line.rules.parallel, plan.stations, seats_of(plan))
    kept = with_size(kept, plan.rules.parallel, plan.stations, seats_of(plan))
    count = kept.operator_limit or kept.station_limit  # the headcount stays, at as many stations as it needs
    return kept.with_headcount(count) if count else kept


def _with_both_limits(question: Question) -> Question:
    """Add what follows for the stations or the operators from the one that was given."""
    stations, operators, parallel = question.station_limit, question.operator_limit, question.line.rules.parallel
    if parallel == 1 and operators:
        if stations not in (None, operators):
            raise InputError(
                f"{operators} operators at {stations} stations need {option('parallel')}; "
                "give that, or only one of the two numbers"
            )
        return question.with_headcount(operators)
    if parallel > 1 and stations and not operators:
        return question.but(operator_limit=stations * parallel).with_notes(
            f"Each of the {counted(stations, 'station')} may have {parallel} operators. "
            f"To limit the headcount, give {option('operators')}."
        )
    return question


def _with_usual_goal(question: Question) -> Question:
    """Let the whole team work, or keep the start's headcount, or take the goal that the line states."""
    line, start = question.line, None if question.meet_takt else question.start
    today = (seats_of(start) if line.rules.parallel > 1 else start.stations) if start else 0
    if question.meet_takt and line.takt_time is None:
        return question
    if line.team and (start or not (line.takt_time is not None or line.station_count)):
        most = max(len(line.team), today, *(operator.station or 0 for operator in line.team))
        note = f"No headcount was given, so all {len(line.team)} operators who are present may work."
        return question.but(operator_limit=most).with_notes(note)
    if start:
        return question.with_headcount(today)
    if line.takt_time is not None:
        note = f"The line's own takt time of {shown(line.takt_time, line.unit)} is used."
        if line.station_count:
            note += f" For its stations instead, give {option('stations', line.station_count)}."
        return question.but(takt_time=line.takt_time).with_notes(note)
    if line.station_count:
        note = f"The line's own number of stations, {line.station_count}, is used."
        return _with_both_limits(question.but(station_limit=line.station_count).with_notes(note))
    headcount = f"operators ({option('operators')})" if line.rules.parallel > 1 else f"stations ({option('stations')})"
    raise InputError(f"give the number of {headcount} or a cycle time ({option('cycle_time')})")


def _require_sense(question: Question) -> None:
    takt_time = question.takt_time
    if takt_time is not None and not 10**-limits.DIGITS <= takt_time < 10**limits.DIGITS:
        raise InputError(f"the cycle time has more than {limits.DIGITS} digits; use another unit of time")
    if question.smooth and question.sequence:
        raise InputError("smooth and sequence each choose the final balance; give one of them")
    if question.meet_takt and (question.smooth or question.station_limit or question.operator_limit):
        raise InputError(
            f"{option('meet_takt')} finds the headcount and chooses the balance for its pace; give it a takt time, "
            f"and neither a headcount nor {option('smooth')}"
        )
    if question.meet_takt and takt_time is None:
        raise InputError(
            f"{option('meet_takt')} needs a takt time; give {option('cycle_time')} or {option('available_time')}"
        )


def require_order_and_mix(line: Line) -> None:
    """Ask for what a plan cannot do without. A balance that exists is judged with what there is."""
    if line.reading.lacks_precedence and not line.arcs:
        raise InputError(f"the line's file says nothing of the order of its tasks. {ways_to_give_precedence()}")
    if not variants_of(line) and (options := options_in(task.when for task in line.tasks)):
        raise InputError(
            f"some tasks depend on {listed(options, most=4)}, but nothing says how many units have those options; "
            f"give {option('orders')} or {option('take_rates')}"
        )
    for members in () if line.orders else families_of(line.take_rates):
        if sum(map(line.take_rates.__getitem__, members)) > _MOST_OF_A_FAMILY:
            raise InputError(f"a unit has only one of {listed(members)}, but their take rates add up to more than 100%")


def require_units(line: Line) -> None:
    """Refuse an available time without the units that are to be built in it."""
    if not line.demand:
        raise InputError(
            f"an available time needs the units to be built in it; read the line with {option('demand', 400)}"
        )
    if sum(line.demand.values()) <= 1 and len(line.demand) > 1:
        raise InputError(
            f"an available time needs the demand in units, but it is in shares; give {option('demand')} in units"
        )


def checked_line(line: object) -> Line:
    if not isinstance(line, Line):
        raise InputError(f"a Line is needed, not {type(line).__name__}; hybrid.read(path) makes one from a file")
    return line
