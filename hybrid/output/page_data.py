"""What the report page's script is told of a line and its balance."""

import math
from fractions import Fraction
from typing import Any

from hybrid.data.line import Line
from hybrid.data.result import Result
from hybrid.data.topology import work_order
from hybrid.output.figures import conditions
from hybrid.problem.places import opposite

_REWRITTEN_FIELDS = {"time", "variation", "resources", "predecessors"}  # a task's other fields go as they are
# Times are divided by efficiencies, which may have no common multiple of any use. With this much finer a scale, the
# page can round the quotients down: a load that meets a limit exactly then still meets it.
_FINER_FOR_A_TEAM = 10**24


def page_data(line: Line, result: Result) -> dict[str, Any]:
    """The data of the page's script, which page/plan.js describes.

    Amounts are whole multiples of 1 / scale, written as text, so that sums are exact.
    """
    weighted = line.weighted_times()
    by_model = line.model_times()
    rules = line.rules
    amounts = {task.id: [task.resources.get(name, Fraction(0)) for name in rules.limits] for task in line.tasks}
    every = [*weighted.values(), rules.walk, rules.peak, result.takt_time, *rules.limits.values()]
    every += [value for values in (*by_model.values(), *amounts.values()) for value in values]
    scale = math.lcm(*{value.denominator for value in every if value})
    scale *= math.lcm(*range(1, rules.parallel + 1)) * (_FINER_FOR_A_TEAM if line.team else 1)

    def whole(value: Fraction | None) -> str | None:
        return None if value is None else str(int(value * scale))

    tasks = {task.id: task for task in line.tasks}
    last = len(result.stations)
    number = {id_: k for k, id_ in enumerate(work_order({id_: task.predecessors for id_, task in tasks.items()}))}
    person = {operator.name: k for k, operator in enumerate(line.team)}
    place = {p.task: p.station - 1 if p.leg == "front" else opposite(p.station - 1, last) for p in result.placements()}
    return {
        "scale": str(scale),
        "unit": line.unit or "",
        "stations": last,
        "straight": result.layout == "straight",
        "models": line.models,
        "walk": whole(rules.walk),
        "peak": whole(rules.peak),
        "takt": whole(result.takt_time),
        "limits": [{"name": name, "most": whole(most)} for name, most in rules.limits.items()],
        "maxMoves": rules.max_moves,
        "parallel": rules.parallel,
        "team": [
            {
                "name": operator.name,
                "station": operator.station,
                "efficiencies": [str(operator.efficiency_at(tasks[id_])) for id_ in number],
            }
            for operator in line.team
        ],
        "crews": [
            {"count": station.operator_count, "people": [person[name] for name in station.operator_names if line.team]}
            for station in result.stations
        ],
        "bound": result.lower_bound,
        "conditions": conditions(result),
        "tasks": [
            {
                **tasks[id_].model_dump(exclude=_REWRITTEN_FIELDS),
                "time": whole(weighted[id_]),
                "times": list(map(whole, by_model[id_])),
                "amounts": list(map(whole, amounts[id_])),
                "before": [number[other] for other in tasks[id_].predecessors],
                "place": place[id_],
            }
            for id_ in number
        ],
    }
