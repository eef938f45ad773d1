"""What the page is told. Whatever it shows as a figure or a verdict is put in words here."""

from typing import Any

from hybrid import Balance, Line
from hybrid.app.differences import plan_differences
from hybrid.app.exports import AS_THE_FILE_STATES, command_for
from hybrid.app.job import Job
from hybrid.app.project import Failure, Plan, Project, title_of
from hybrid.app.remedies import remedy_for
from hybrid.app.renaming import renamed
from hybrid.app.today import counts_moves_from_today, line_of_today, moves_of, result_as_of_today
from hybrid.app.typed import option_texts
from hybrid.app.verdicts import violations_now
from hybrid.app.workspace import Workspace
from hybrid.data.conditions import differences_in_words
from hybrid.data.errors import counted, listed
from hybrid.data.line import is_cell, variants_of
from hybrid.data.numbers import shown
from hybrid.data.result import crew_in_words
from hybrid.data.topology import work_order
from hybrid.output.figures import bound_names, figures
from hybrid.output.jobs import cost_figures
from hybrid.output.page_data import page_data
from hybrid.output.progress import in_words

View = dict[str, Any]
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
    data = page_data(plan.line.but(team=present), plan.result)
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
        "lacksArcs": len(line.tasks) > 1 and not line.arcs and not is_cell(line),
        "unread": listed(project.source.unread()),
        "hasToday": any(task.current_station for task in line.tasks),
        "hasSweep": project.study is not None,
        "options": option_texts(project.options),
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
    return {
        "key": f"{result.line_digest} {result.seconds} {len(result.stations)}",
        "status": "out of date" if differences else result.status,
        "figures": [figure for figure in figures(result) if not (differences and figure[0] in bound_names(result))],
        "costs": cost_figures(line_of_today(plan, project), plan.balance, result),
        "isTidy": bool(plan.result.avoid),
        "missesTakt": is_as_stated and result.shortfall is not None,
        "canMeetTakt": is_as_stated and result.shortfall is not None and not result.meet_takt,
        "hasOrders": not violations and variants_of(project.line) is not None,
        "hasList": is_as_stated and bool(launch and launch.orders),
        "claim": _OUT_OF_DATE if differences else " ".join(claim),
        "notes": [] if differences else [*notes, *result.notes, *_notes_on_today(project, plan)],
        "stations": Balance(stations=plan.balance.stations).model_dump()["stations"],
        "isEdited": plan.edited is not None,
        "differences": differences_in_words(differences),
        "canBeJudged": plan.edited is not None or plan.is_from_a_file,
        "isSimulated": plan.simulation is not None,
        "violations": [{**one.model_dump(), "tasks": renamed(one.tasks, ids)} for one in violations],
        "moves": moves and [{**move.model_dump(), "task": ids.get(move.task, move.task)} for move in moves],
        "command": command_for(project, plan),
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
    members = [
        {**member.model_dump(), "remedy": remedy.label if (remedy := remedy_for(project, member)) else None}
        for member in failure.conflict
    ]
    nearest = [
        [str(number), " ".join(own.front), " ".join(own.back), crew_in_words(own), shown(own.load or 0)]
        for number, own in enumerate(failure.nearest, 1)
    ]
    return {"summary": failure.summary, "members": members, "nearest": nearest}
