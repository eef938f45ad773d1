"""What the page shows of the plan and the scenarios side by side, and of the sweep."""

from typing import Any

from hybrid.app.differences import plan_differences, simulation_differences, study_differences
from hybrid.app.project import Plan, Project
from hybrid.app.searches import usual_counts
from hybrid.app.today import line_of_today, moves_of, result_as_of_today
from hybrid.app.typed import stations_text
from hybrid.data.balance import people_at_work
from hybrid.data.comparisons import Sweep, SweepPoint, allowance_of
from hybrid.data.conditions import differences_in_words
from hybrid.data.costs import MOVES, title_of_count
from hybrid.data.errors import counted
from hybrid.data.line import has_variation
from hybrid.data.numbers import shown, shown_gap, shown_with_error
from hybrid.data.result import move_count
from hybrid.data.simulation import flow_in_words
from hybrid.output.jobs import cost_figures

View = dict[str, Any]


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
    if since:
        proof = "out of date" if name is None else f"{proof} under its own conditions"
    rows = {
        "Operators": str(people_at_work(result)),
        "Stations": f"{len(result.stations)}, {'U' if result.layout == 'u' else 'straight'}",
        "Cycle time": shown(result.cycle_time or 0, result.unit),
        "Proof": proof + (", with pins" if plan.pins else "") + (", as the file states" if plan.is_from_a_file else ""),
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
