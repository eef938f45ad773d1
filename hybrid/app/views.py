"""What the page is told. Whatever it shows as a figure or a verdict is put in words here."""

from typing import Any

import hybrid
from hybrid import Balance, Line
from hybrid.app.exports import AS_THE_FILE_STATES, command_for
from hybrid.app.job import Job
from hybrid.app.project import Failure, Plan, Project
from hybrid.app.remedies import remedy_for
from hybrid.app.searches import usual_counts
from hybrid.app.source import fingerprint
from hybrid.app.typed import option_texts, stations_text
from hybrid.app.workspace import Workspace
from hybrid.data.balance import people_at_work
from hybrid.data.errors import counted
from hybrid.data.line import has_variation, is_cell
from hybrid.data.numbers import shown, shown_gap, shown_with_error
from hybrid.data.simulation import flow_in_words
from hybrid.data.topology import work_order
from hybrid.output.figures import figures
from hybrid.output.page_data import page_data
from hybrid.output.progress import in_words

View = dict[str, Any]


def state_view(workspace: Workspace) -> View:
    """All that is small. The page asks for the large views when it shows them."""
    project = workspace.project
    return {
        "id": workspace.folder.name,
        "revision": workspace.revision,
        "canUndo": bool(workspace.past),
        "canRedo": bool(workspace.future),
        "job": job_view(workspace.job),
        "project": project and _project_view(project),
    }


def job_view(job: Job | None) -> View | None:
    if not job:
        return None
    is_running = job.is_running  # read first: a job that has ended has its problems
    words = in_words(job.progress).replace(" | ", " · ") if job.progress else "Starting"
    return {"isRunning": is_running, "progress": words, "problems": job.problems}


def source_view(workspace: Workspace) -> View | None:
    reading, project = workspace.reading(), workspace.project
    is_edited = project is not None and fingerprint(project.line) != workspace.source.fingerprint
    return {**reading.view, "isEdited": is_edited} if reading else None


def board_view(project: Project) -> View:
    """The data of the report's charts. A bound that was proven under pins says nothing of other balances."""
    plan = project.current_plan()
    present = tuple(operator for operator in plan.line.team if operator.name not in plan.result.absent)
    data = page_data(plan.line.model_copy(update={"team": present}), plan.result)
    return data | ({"bound": None} if plan.pins else {})


def graph_view(line: Line) -> list[View]:
    tasks = {task.id: task for task in line.tasks}
    number = {id_: k for k, id_ in enumerate(work_order({id_: task.predecessors for id_, task in tasks.items()}))}
    return [
        {"id": id_, "name": tasks[id_].name, "before": [number[other] for other in tasks[id_].predecessors]}
        for id_ in number
    ]


def comparison_view(project: Project) -> View:
    """A column for the plan, if it has a result, and one for each scenario."""
    columns = [_column(project, scenario.name, scenario.plan) for scenario in project.scenarios]
    if project.plan and not project.plan.edited:
        columns.insert(0, _column(project, None, project.plan))
    sweep = project.study and project.study.sweep
    return {
        "columns": columns,
        "counts": stations_text(usual_counts(project)),
        "sweep": sweep and {
            "key": f"{sweep.seconds}",
            "isStale": project.study is not None and project.study.line != project.line,
            "points": [point.operator_count if point.stations else None for point in sweep.results],
        },
    }  # fmt: skip


def _project_view(project: Project) -> View:
    line, pins = project.line, project.pins
    sizes = [(len(line.tasks), "task"), (len(line.arcs), "arc"), (len(line.models), "model")]
    sizes += [(len(line.team), "operator")] if line.team else []
    return {
        "name": line.name or "Line",
        "summary": ", ".join(counted(*size) for size in sizes),
        "unit": line.unit or "",
        "lacksArcs": len(line.tasks) > 1 and not line.arcs and not is_cell(line),
        "hasToday": any(task.current_station for task in line.tasks),
        "hasSweep": project.study is not None,
        "options": option_texts(project.options),
        "pins": {"tasks": list(pins.tasks), "stations": list(pins.stations), "people": list(pins.people)},
        "plan": project.plan and _plan_view(project, project.plan),
        "failure": project.failure and _failure_view(project, project.failure),
    }


def _plan_view(project: Project, plan: Plan) -> View:
    result = plan.result
    conditions: dict[str, Any] = {"cycle_time": result.takt_time, "layout": result.layout, "absent": result.absent}
    violations = hybrid.check(plan.line, plan.edited, **conditions) if plan.edited else ()
    claim = [result.summary()]
    if plan.is_from_a_file:
        claim.append(AS_THE_FILE_STATES)
    notes = []
    if result.rebalancing:
        notes.append(f"Moves from today's plan: {len(result.rebalancing.moves)}.")
    if result.launch:
        notes.append(f"{result.launch.summary()} The report has the launch order.")
    return {
        "key": f"{result.line_digest} {result.seconds} {len(result.stations)}",
        "status": result.status,
        "figures": figures(result),
        "claim": " ".join(claim),
        "notes": [*notes, *result.notes],
        "stations": Balance(stations=plan.balance.stations).model_dump()["stations"],
        "isEdited": plan.edited is not None,
        "isStale": project.has_outgrown(plan),
        "canBeJudged": plan.edited is not None or plan.is_from_a_file,
        "isSimulated": plan.simulation is not None,
        "violations": [violation.model_dump() for violation in violations],
        "command": command_for(project, plan),
    }


def _failure_view(project: Project, failure: Failure) -> View:
    members = [
        {**member.model_dump(), "remedy": remedy.label if (remedy := remedy_for(project, member)) else None}
        for member in failure.conflict
    ]
    return {"summary": failure.summary, "members": members}


def _column(project: Project, name: str | None, plan: Plan) -> View:
    result, run = plan.result, plan.simulation
    today = {task.id: task.current_station for task in project.line.tasks if task.current_station}
    moves = sum(today.get(placement.task, placement.station) != placement.station for placement in result.placements())
    proof = result.status if result.status == "optimal" else f"within {shown_gap(result.gap or 0)}"
    rows = {
        "Operators": str(people_at_work(result)),
        "Stations": f"{len(result.stations)}, {'U' if result.layout == 'u' else 'straight'}",
        "Cycle time": shown(result.cycle_time or 0, result.unit),
        "Proof": proof + (", with pins" if plan.pins else "") + (", as the file states" if plan.is_from_a_file else ""),
        "Efficiency": f"{result.efficiency:.2%}",
        "Simulated units an hour": "–",
        "Simulated pace": "–",
        "Simulated": "not yet",
        "Moves from today's": str(moves) if today else "–",
        "Line": "an earlier one" if project.has_outgrown(plan) else "as it is now",
    }
    if run:
        varies = has_variation(plan.line)
        spread = f"{shown(100 * run.rules.variation)}% variation" if run.rules.variation else ""
        rows["Simulated"] = (
            f"{flow_in_words(run.rules.buffer)}, {spread or ('own variations' if varies else 'fixed times')}"
        )
        rows["Simulated pace"] = shown_with_error(run.pace, run.pace_error, run.unit)
        if run.output_per_hour is not None:
            rows["Simulated units an hour"] = shown_with_error(run.output_per_hour, run.output_error or 0)
    return {
        "name": name,
        "rows": list(rows.items()),
        "loads": [station.load for station in result.stations],
        "simulation": run and f"{run.seconds}",
    }
