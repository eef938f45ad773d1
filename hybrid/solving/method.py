"""The method: search, then explain or finish, then check."""

from hybrid.data.balance import Assignment, Balance
from hybrid.data.errors import InputError, listed
from hybrid.data.line import Line
from hybrid.data.result import Result
from hybrid.engines.core.run import Run
from hybrid.engines.search.warm_up import KERNELS_OF, warm_up
from hybrid.problem.problem import Problem
from hybrid.solving.findings import checked_result
from hybrid.solving.finishing import finish
from hybrid.solving.given import Given, laid_out
from hybrid.solving.notes import dropped_conditions, unused_options
from hybrid.solving.objectives import explained, on_stations, within_takt_time
from hybrid.solving.request import Goal
from hybrid.solving.unit_order import mix_of


def solve_line(line: Line, goal: Goal, run: Run, start: Assignment | None) -> Result:
    """Balance the line, from a start if there is one, and add a note on whatever was given but is not used."""
    present = laid_out(line, start, goal.layout, goal.cycle_time, run) if start else None
    result = balance_line(line, goal, run, present)
    notes = unused_options(line, goal, run.method)
    if start:
        notes += dropped_conditions(start, line, goal)
    return result.model_copy(update={"notes": (*notes, *result.notes)})


def balance_line(line: Line, goal: Goal, run: Run, present: Given | None = None, hint: Balance | None = None) -> Result:
    """The method. `present` is the balance on the floor, and `hint` any other one to begin from."""
    refuse_rules_for_paper(line, run)
    if goal.sequence:
        mix_of(line, goal.units)  # too few units are refused before the search, not after it
    warm_up(run, *KERNELS_OF[run.method], *["smoothing"] * goal.smooth, *["ordering", "pacing"] * goal.sequence)
    with run.clock.catching_ctrl_c():
        problem = Problem.build(line, goal.layout, goal.stations or 1)
        searching = run.part(0.3 if goal.sequence else 0.7 if goal.smooth else 0.85 if present else 1.0)
        start = present.balance if present else hint
        if goal.cycle_time is None:
            found = on_stations(problem, start, searching)
        else:
            found = within_takt_time(problem, goal.cycle_time, start, searching)
        with run.faults.contained("finishing the answer"):
            if found.lower is None:
                found = explained(found, problem, goal.cycle_time, run)
            else:
                found = finish(found, problem, goal, present, run)
        return checked_result(line, goal, found, present, run)


def refuse_rules_for_paper(line: Line, run: Run) -> None:
    if run.method == "paper":
        of_tasks = [
            name
            for name in ("allowed_stations", "leg", "together", "apart")
            if any(getattr(t, name) for t in line.tasks)
        ]
        if rules := [*of_tasks, *line.rules.model_dump(exclude_defaults=True)]:
            raise InputError(f"the method paper is the published GA, which does not support {listed(rules)}; use auto")
