"""The one way from a question to its answer. Every command and the workbench take it."""

from dataclasses import replace

from hybrid.data import limits
from hybrid.data.answers.result import Result
from hybrid.data.lines.line import digest_of
from hybrid.data.questions.balance import Balance
from hybrid.engines.core.run import Run
from hybrid.problem.building import build_problem
from hybrid.problem.problem import Problem
from hybrid.running.measurement import runs_unevenly
from hybrid.solving.aims.choice import stages_for
from hybrid.solving.aims.stage import finish, time_for_objective
from hybrid.solving.findings import Findings, checked_result
from hybrid.solving.given import Given, checked_start
from hybrid.solving.notes import notes_on
from hybrid.solving.objectives import combined, explain_infeasibility, minimise
from hybrid.solving.pace.demand import meet_demand, meet_takt, with_enough_buffer, with_shortfall
from hybrid.solving.pace.launch_order import mix_of
from hybrid.solving.pace.order_list import check_list_rules
from hybrid.solving.question import Question
from hybrid.solving.search.portfolio import require_method, require_sequencing, require_smoothing
from hybrid.solving.search.warm_up import warm_up_for


def answer(question: Question, run: Run) -> Result:
    today = checked_start(question, run)

    def search(own: Question, hint: Balance | None, part: Run) -> Findings:
        return find(own, today.balance if today else None, hint, part)

    is_for_the_demand = question.takt_of_the_demand and question.minimises_headcount and not question.meet_takt
    if is_for_the_demand and runs_unevenly(question.line):
        return meet_demand(question, search, lambda own, found: conclude(own, found, today, run), run)
    return conclude(question, search(question, None, run), today, run)


def find(question: Question, today: Balance | None, hint: Balance | None, run: Run) -> Findings:
    """Return the best balance found, and its bound. Moves count from `today`, and `hint` is any other to begin from."""
    if question.sequence or question.meet_takt:
        check_list_rules(question.line, question, question.units)
    if question.meet_takt:  # this asks for the lowest pace of one headcount after another
        return meet_takt(question, hint, lambda own, start, part: find(own, today, start, part), run)

    # Prepare the line in whole ticks, and the engines that it needs.
    problem = problem_for(question)
    _prepare(problem, question, run)
    stages = stages_for(problem, question, today is not None, run)

    with run.clock.catching_ctrl_c():
        # Bound the objective, search for a balance, and give CP-SAT the best as its warm start.
        found = minimise(problem, question, hint or today, time_for_objective(problem, question, stages, run))
        if not found.balance and found.lower is not None and run.left:  # without a balance, the stages need no time
            found = combined(found, minimise(problem, question, found.nearest or hint or today, run))

        # Go on to the later aims, or say why there is no balance.
        with run.faults.contained("finishing the answer"):
            if found.lower is not None:
                found = finish(replace(found, hint=hint), problem, question, today, stages, run)
            elif question.objective != "cost":
                found = explain_infeasibility(found, problem, question.takt_time, run)
    return found


def conclude(question: Question, found: Findings, today: Given | None, run: Run) -> Result:
    """Have the checker pass all that was found, and give the verdict: the status, and whether the demand is met."""
    with run.clock.catching_ctrl_c():
        with run.faults.contained("finishing the answer"):
            question, found = with_enough_buffer(question, found, run)
        result = checked_result(question, found, today, run)
    return with_shortfall(question, result.but(notes=notes_on(question, result, run)), run)


def problem_for(question: Question) -> Problem:
    stations, operators = question.station_limit, question.operator_limit
    problem = build_problem(question.line, question.layout, stations or 1)
    if operators is None:
        return problem
    return problem.with_stations(
        min(stations or limits.STATIONS, problem.with_headcount(operators).stations), operators
    )


def _prepare(problem: Problem, question: Question, run: Run) -> None:
    """Refuse what no engine holds for, so that no rule is ignored in silence. Then get the engines ready."""
    require_method(problem, run.method, bool(question.avoid))
    if question.smooth:
        require_smoothing(problem)
    if question.sequence:
        require_sequencing(problem)
        mix_of(problem.line, question.units)  # raises if there are too few units
    digest_of(problem.line)  # the result needs it, and on a long line it takes a good part of the time limit
    warm_up_for(problem, run)
