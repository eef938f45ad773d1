"""What the page is told. Whatever it shows as a figure or a verdict is put in words here."""

from typing import Any

from hybrid import Balance, Line
from hybrid.app.actions.searches import Job, usual_counts
from hybrid.app.files.exports import AS_THE_FILE_STATES, command_for
from hybrid.app.server.shelf import Workspace
from hybrid.app.state.differences import plan_differences, simulation_differences, study_differences, violations_now
from hybrid.app.state.edits import remedy_for
from hybrid.app.state.project import Failure, Plan, Project, Setup, title_of
from hybrid.app.state.renaming import renamed
from hybrid.app.state.settings import IN_THE_BAR, settings_of
from hybrid.app.state.today import (
    balance_now,
    counts_moves_from_today,
    line_of_today,
    moves_of,
    people_today,
    result_as_of_today,
)
from hybrid.app.state.wording import option_texts, stations_text
from hybrid.data.answers.result import crew_in_words, move_count
from hybrid.data.answers.running import flow_in_words
from hybrid.data.answers.studies import Sweep, SweepPoint, allowance_of
from hybrid.data.errors import counted, listed
from hybrid.data.lines.line import has_variation, variants_of
from hybrid.data.lines.precedence import direct_arcs, work_order
from hybrid.data.lines.stations import Pins
from hybrid.data.numbers import shown, shown_gap, shown_with_error
from hybrid.data.questions.balance import people_at_work, station_by_operator
from hybrid.data.questions.conditions import differences_in_words, limits_in_words
from hybrid.data.questions.costs import MOVES, title_of_count
from hybrid.output.console import in_words
from hybrid.output.figures import bound_names, cost_figures, figures, proof_in_words
from hybrid.output.order_list import faults_in_words
from hybrid.output.page_data import floor_data, page_data
from hybrid.output.standard_work import takt_of

View = dict[str, Any]
_OF_THE_TEAM = ("team", "skill", "operator_station", "max_transfers")
_OUT_OF_DATE = "The chart and its figures are of the line as it was, and nothing is proven of the plan now."


def state_view(workspace: Workspace) -> View:
    """Return all of the page's state that is small."""
    state = workspace.state
    return {
        "id": workspace.folder.name,
        "revision": workspace.revision,
        "edition": workspace.edition,
        "name": title_of(state),
        "canUndo": bool(workspace.past),
        "canRedo": bool(workspace.future),
        "job": job_view(workspace.job),
        "notice": workspace.notice,
        "project": _project_view(state) if isinstance(state, Project) else None,
    }


def job_view(job: Job | None) -> View | None:
    if not job:
        return None
    is_running = job.is_running  # read first: a job that has ended has its problems
    words = in_words(job.progress).replace(" | ", " · ") if job.progress else "Starting"
    return {"isRunning": is_running, "progress": words, "problems": job.problems, "notice": job.notice}


def board_view(project: Project) -> View:
    """Return the data of the report's charts. A bound that was proven under pins says nothing of other balances."""
    plan = project.current_plan()
    present = tuple(operator for operator in plan.line.team if operator.name not in plan.result.absent)
    rules = plan.line.rules.but(per_unit=plan.result.rules.per_unit)
    data = page_data(plan.line.but(team=present, rules=rules), plan.result)
    return data | ({"bound": None} if plan.pins else {})


def graph_view(line: Line) -> list[View]:
    tasks = {task.id: task for task in line.tasks}
    number = {id_: k for k, id_ in enumerate(work_order({id_: task.predecessors for id_, task in tasks.items()}))}
    return [
        {"id": id_, "name": tasks[id_].name, "before": [number[other] for other in tasks[id_].predecessors]}
        for id_ in number
    ]


def _project_view(project: Project) -> View:
    line = project.line
    pins = project.renaming_to(project.plan).of_pins(project.pins) if project.plan else project.pins
    sizes = [(len(line.tasks), "task"), (len(line.arcs), "arc"), (len(line.demand) or 1, "model")]
    sizes += [(len(line.orders), "order")] if line.orders else []
    sizes += [(len(line.models), "variant")] if variants_of(line) else []
    sizes += [(len(line.team), "operator")] if line.team else []
    return {
        "summary": ", ".join(counted(*size) for size in sizes),
        "unit": line.unit or "",
        "lacksArcs": project.lacks_arcs(),
        "mustBeOrdered": bool(project.source.line and project.source.line.lacks_precedence),
        "unread": listed(project.source.unread()),
        "hasToday": any(task.current_station for task in line.tasks),
        "hasSweep": project.study is not None,
        "options": option_texts(project.options),
        "settings": [[own.name, own.value] for own in settings_of(project).values() if own.name not in IN_THE_BAR],
        "pins": {"tasks": list(pins.tasks), "stations": list(pins.stations), "people": list(pins.people)},
        "plan": project.plan and _plan_view(project, project.plan),
        "failure": project.failure and _failure_view(project, project.failure),
    }


def _plan_view(project: Project, plan: Plan) -> View:
    """Return what the page shows of a plan.

    A plan that is out of date claims nothing. Its tasks have the ids that its board shows.
    """
    result = result_as_of_today(plan, project)
    differences = plan_differences(plan, project)
    violations = violations_now(plan, project) if plan.edited or differences else ()
    ids = project.renaming_to(plan).tasks
    claim = [result.summary(), *([AS_THE_FILE_STATES] if plan.is_from_a_file else [])]
    launch = result.launch
    notes = [f"{launch.summary()} The report has the launch order."] if launch and not launch.orders else []
    is_as_stated = not differences and not plan.edited
    moves = moves_of(plan, project)
    today, planned = people_today(project), station_by_operator(balance_now(plan, project).stations)
    return {
        "key": f"{result.line_digest} {result.seconds} {len(result.stations)}",
        "status": "out of date" if differences else result.status,
        "figures": [figure for figure in figures(result) if not (differences and figure[0] in bound_names(result))],
        "costs": cost_figures(line_of_today(plan, project), plan.balance, result),
        "isTidy": bool(plan.result.avoid),
        "shortfall": faults_in_words(result.shortfall, launch) if is_as_stated else "",
        "canMeetTakt": is_as_stated and result.shortfall is not None and not result.meet_takt,
        "hasOrders": all(one.rule == "takt_time" for one in violations) and variants_of(project.line) is not None,
        "hasList": is_as_stated and bool(launch and launch.orders),
        "claim": _OUT_OF_DATE if differences else " ".join(claim),
        "proof": " ".join(proof_in_words(result)) if is_as_stated else "",
        "notes": [] if differences else [*notes, *result.notes, *_notes_on_today(project, plan)],
        "stations": Balance(stations=plan.balance.stations).model_dump()["stations"],
        "isEdited": plan.edited is not None,
        "differences": differences_in_words(differences),
        "canBeJudged": plan.edited is not None or plan.is_from_a_file,
        "isSimulated": plan.simulation is not None,
        "violations": [{**one.model_dump(), "tasks": renamed(one.tasks, ids)} for one in violations],
        "moves": moves and [{**move.model_dump(), "task": ids.get(move.task, move.task)} for move in moves],
        "transfers": [
            [name, today.get(name), planned.get(name)]
            for name in today | planned
            if today and today.get(name) != planned.get(name)
        ],
        "command": command_for(project),
    }


def _notes_on_today(project: Project, plan: Plan) -> list[str]:
    start = plan.result.rebalancing
    if not start or not start.moves or not counts_moves_from_today(plan, project):
        return []
    faults = (
        f" It is not valid now: {listed((one.message for one in start.violations), most=3)}."
        if start.violations
        else ""
    )
    return [f"Today's plan has a cycle time of {shown(start.cycle_time, plan.result.unit)}.{faults}"]


def _failure_view(project: Project, failure: Failure) -> View:
    """List the user's settings first, and among those the ones that have changed since the plan. Arcs come last.

    An arc is offered only where dropping it would end the conflict, and no setting would.
    """
    members = [
        {
            **member.model_dump(),
            "number": k,
            "remedy": remedy.label if (remedy := remedy_for(project, member)) else None,
        }
        for k, member in enumerate(failure.conflict)
    ]
    for person in project.options.absent if any(own.rule in _OF_THE_TEAM for own in failure.conflict) else ():
        members.append(
            {
                "rule": "absent",
                "tasks": [],
                "message": f"{person} is absent",
                "setting": f"Operator {person}",
                "remedy": "Bring them back",
            }
        )
    was = project.plan and _settings_by_rule(project.plan, project.plan.pins)
    now = _settings_by_rule(project, project.pins)
    has_a_setting = any(own["rule"] in now and own["remedy"] for own in members)
    helpful = set(direct_arcs(project.line.tasks)) if failure.is_minimal and not has_a_setting else set()
    for own in members:
        own["remedy"] = None if own["rule"] == "precedence" and own["tasks"] not in helpful else own["remedy"]

    def rank(rule: str) -> tuple[bool, ...]:
        return rule == "precedence", rule not in now, not was or was.get(rule) == now.get(rule)

    nearest = [
        [str(number), " ".join(own.front), " ".join(own.back), crew_in_words(own), shown(own.load or 0)]
        for number, own in enumerate(failure.nearest, 1)
    ]
    return {
        "summary": failure.summary,
        "members": sorted(members, key=lambda own: rank(own["rule"])),
        "nearest": nearest,
    }


def _settings_by_rule(setup: Setup, pins: Pins) -> dict[str, object]:
    """Return what is set for the whole line, under the names that a conflict has for it."""
    rules = setup.line.rules
    of_the_line = {
        name: getattr(rules, name)
        for name in ("max_moves", "max_transfers", "peak", "whole", "stock", "same_entry_exit")
    }
    return of_the_line | {"limit": rules.limits, "pin": pins, "absent": setup.options.absent}


def comparison_view(project: Project) -> View:
    """Return a column for the plan, if it has a result, and one for each scenario."""
    columns = [_column(project, scenario.name, scenario.plan) for scenario in project.scenarios]
    if project.plan and not project.plan.edited:
        columns.insert(0, _column(project, None, project.plan))
    study = project.study
    since = differences_in_words(study_differences(study, project)) if study else ""
    return {
        "columns": columns,
        "counts": stations_text(usual_counts(project)),
        "sweep": study and {
            "key": f"{study.sweep.seconds} {since}",
            "differences": since,
            "floor": None if study.line != project.line else floor_data(study.line, study.sweep),
            "points": [_name_of(point, study.sweep) if point.stations else None for point in study.sweep.results],
        },
    }  # fmt: skip


def _name_of(point: SweepPoint, sweep: Sweep) -> int | str | None:
    if sweep.trade == "max_moves":
        return counted(point.rules.max_moves or 0, "move")
    return allowance_of(point, sweep.trade) if sweep.trade else point.operator_count


def _column(project: Project, name: str | None, plan: Plan) -> View:
    result, run = plan.result, plan.simulation
    moves = moves_of(plan, project)
    costs = cost_figures(line_of_today(plan, project), result, result_as_of_today(plan, project))
    since = differences_in_words(plan_differences(plan, project))
    proof = result.status if result.status == "optimal" else f"within {shown_gap(result.gap or 0)}"
    proof = str(result.shortfall) if result.shortfall and result.available_time else proof
    if since:
        proof = "out of date" if name is None else f"{proof} under its own conditions"
    rows = {
        "Operators": str(people_at_work(result)),
        "Stations": f"{len(result.stations)}, {'U' if result.layout == 'u' else 'straight'}",
        "Cycle time": shown(result.cycle_time or 0, result.unit),
        "Demand": result.conditions.in_words().get("Orders") or result.conditions.in_words().get("Demand", "–"),
        "Demand met": str(result.shortfall or "yes") if takt_of(result) else "no takt time is given",
        "Proof": proof + limits_in_words(result, result.unit) + (", as the file states" if plan.is_from_a_file else ""),
        "Efficiency": f"{result.efficiency:.2%}",
        "Simulated units an hour": "–",
        "Simulated pace": "–",
        "Simulated": "not yet",
        "Moves from today's": "–" if moves is None else str(move_count(moves)),
        "Costs": ", ".join(
            f"{title[0].lower()}{title[1:]} {count}" for title, count in costs if title != title_of_count(MOVES)
        ),
        "Conditions": f"changed since: {since}" if since else "as they are now",
    }
    if run:
        varies = has_variation(plan.line)
        spread = f"{shown(100 * run.rules.variation)}% variation" if run.rules.variation else ""
        rows["Simulated"] = (
            f"{flow_in_words(run.rules.buffer)}, {spread or ('own variations' if varies else 'fixed times')}"
        )
        rows["Simulated"] += "; not as set now" if simulation_differences(plan, project) else ""
        rows["Simulated pace"] = shown_with_error(run.pace, run.pace_error, run.unit)
        if run.output_per_hour is not None:
            rows["Simulated units an hour"] = shown_with_error(run.output_per_hour, run.output_error or 0)
    return {
        "name": name,
        "rows": list(rows.items()),
        "loads": [station.load for station in result.stations],
        "simulation": run and f"{run.seconds} {since} {rows['Simulated']}",
    }
