"""Finds legs for a balance that gives only stations, or says why none work."""

from collections import defaultdict
from collections.abc import Mapping

from hybrid.data.lines.line import Layout, Line
from hybrid.data.lines.precedence import work_order
from hybrid.data.lines.stations import Station, with_tasks
from hybrid.data.lines.workplaces import route, route_arcs
from hybrid.data.questions.balance import Assignment, Balance, Violation


def _tied_to_back(line: Line, fixed: Mapping[str, str]) -> set[str]:
    """Return the tasks that a rule keeps on the back leg. The tasks of a workplace share their leg."""
    tied = {task.id for task in line.tasks if task.leg == "back"}
    for workplace in route(line):
        if any(task in tied or fixed.get(task) == "back" for task in workplace.ids):
            tied.update(workplace.ids)
    return tied


def with_legs(line: Line, given: Assignment, layout: Layout) -> tuple[Balance, list[Violation]]:
    """Return the balance that leaves each open task on the front unless it is forced to the back.

    Being on the back only ever forces successors to the back, so if these legs break an arc, all do.
    The violations give the chain of reasons for each such arc.
    """
    station = {placement.task: placement.station for placement in given.placements}
    fixed = {placement.task: placement.leg for placement in given.placements if placement.leg}
    before = {task.id: dict.fromkeys(task.predecessors) for task in line.tasks if task.id in station}
    for earlier_task, later_task in route_arcs(line):
        if later_task in before:
            before[later_task][earlier_task] = None
    tied_to_back = _tied_to_back(line, fixed)
    # For each task on the back leg, why it is there.
    back = {task: f"{task} is given on the back leg" for task, leg in fixed.items() if leg == "back"}
    forced_by: dict[str, str] = {}
    faults = []
    in_work_order = work_order(before) if layout == "u" else []
    for id_ in in_work_order:
        earlier = [other for other in before[id_] if other in before]
        if id_ not in fixed and station[id_] < given.stations:
            if id_ in tied_to_back:
                back[id_] = f"{id_} is tied to the back leg"
            elif cause := next((o for o in earlier if station[o] > station[id_]), None):
                back[id_] = f"{id_} follows {cause} (station {station[cause]}), so it is on the back leg"
            elif cause := next((o for o in earlier if o in back), None):
                back[id_] = f"{id_} follows {cause}, so it is on the back leg too"
                forced_by[id_] = cause
        for other in earlier:
            if other in back and other not in fixed and station[id_] > station[other]:
                chain = [other]
                while chain[-1] in forced_by:
                    chain.append(forced_by[chain[-1]])
                message = (
                    f"no legs work: {'; '.join(back[task] for task in reversed(chain))}; but from the back of "
                    f"station {station[other]} a unit cannot go on to {id_} at station {station[id_]}"
                )
                faults.append(Violation(rule="precedence", tasks=(other, id_), message=message))

    at = defaultdict(list)
    for placement in given.placements:
        on_back = placement.leg == "back" if placement.leg else placement.task in back
        at[placement.station, on_back].append(placement.task)
    stations = (
        with_tasks(given.crews.get(k, Station()), tuple(at[k, False]), tuple(at[k, True]))
        for k in range(1, given.stations + 1)
    )
    return Balance(stations=tuple(stations)), faults
