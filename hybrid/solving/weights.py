"""What a call means by `avoid`, `within` and `tidy` on its line."""

from fractions import Fraction
from typing import Any

from hybrid.data.errors import InputError
from hybrid.data.lines.labels import choice_among, known_columns, known_spelling, own_columns
from hybrid.data.lines.line import Layout, Line, is_cell, takt_for
from hybrid.data.numbers import common_divisor
from hybrid.data.option_names import option
from hybrid.data.questions import costs
from hybrid.data.questions.conditions import Conditions, Goal
from hybrid.data.questions.request import Request

_FINEST_WEIGHTS = 10**6  # no weight may be more times the divisor of all


def weights_for(request: Request, saved: Conditions, line: Line, layout: Layout, is_a_start: bool) -> dict[str, Any]:
    """Return `tidy`, `avoid` and `within`. They are the saved ones, unless the request has weights of its own."""
    names = [*costs.OWN_COUNTS, *own_columns(line.tasks)] if request.avoid or saved.avoid else []
    if request.tidy or "avoid" in request.model_fields_set or (saved.tidy and "tidy" in request.model_fields_set):
        avoid = _given_weights(request, names, line, layout)
        return {"tidy": request.tidy, "avoid": avoid, "within": request.within}
    avoid = {name: weight for name, weight in saved.avoid.items() if name in names and not _lack(name, line)}
    within = saved.within if avoid else None
    if avoid and is_a_start and not saved.current_stations:  # only now is there a plan to count moves from
        avoid |= {
            name: own for name, own in tidy_weights(line, layout).items() if name in (costs.MOVES, costs.TRANSFERS)
        }
        within = None if saved.tidy and within == costs.TIDY_WITHIN else within
    return {"tidy": saved.tidy, "avoid": avoid, "within": within if request.within is None else request.within}


def _given_weights(request: Request, names: list[str], line: Line, layout: Layout) -> dict[str, Fraction]:
    """Return the weights under the line's own names."""
    spoken = {"handovers": costs.CUT_ARCS}
    given = {
        known_spelling(names, name if name in names else spoken.get(name, name.replace("-", "_"))): own
        for name, own in request.avoid.items()
    }
    avoid = {name: own for name, own in ((tidy_weights(line, layout) if request.tidy else {}) | given).items() if own}
    for name in given:
        if name not in names:
            mend = choice_among(names, name)
            raise InputError(f"{option('avoid')} names {name!r}, which is no count and no column; {mend}")
        if name in avoid and (lack := _lack(name, line)):
            raise InputError(f"to avoid {name} takes {lack}")
    if avoid and max(avoid.values()) > _FINEST_WEIGHTS * common_divisor(avoid.values()):
        raise InputError(f"the weights of {option('avoid')} have too many digits between them; round them")
    return avoid


def tidy_weights(line: Line, layout: Layout) -> dict[str, Fraction]:
    """Return the weights that apply. In a cell, tools and parts stay at their workplaces whoever serves them."""
    columns = {
        meaning: own
        for meaning, own in known_columns(line.tasks).items()
        if meaning == "operation" or not is_cell(line)
    }
    left_out = costs.OF_THE_U if layout != "u" or is_cell(line) else ()
    weights = {name: own for name, own in costs.TIDY_WEIGHTS.items() if name not in left_out and not _lack(name, line)}
    weights |= {column: costs.TIDY_WEIGHTS_OF_LABELS[meaning] for meaning, column in columns.items()}
    return {name: Fraction(weight) for name, weight in weights.items()}


def _lack(name: str, line: Line) -> str | None:
    """Say what the line lacks for this count, if anything."""
    if name == costs.UNEVEN_LEGS and is_cell(line):
        return "a line without positions, as a cell has its legs already"
    if name == costs.MOVES and not any(task.current_station for task in line.tasks):
        return f"today's balance; give {option('start')} or a current_station column"
    if name == costs.TRANSFERS and not (line.team and line.current_operators):
        return f"a team, and today's balance with its people; give {option('team')} and {option('start')}"
    return None


def allowance_for(goal: Goal, given: Fraction | str | None, line: Line) -> Fraction | str | None:
    """Return what may be spent on a lower cost: what is `given`, or else the goal's own if it applies, or the usual."""
    has_a_takt_time = bool(goal.takt_time or takt_for(line.demand, goal.available_time))
    is_for_the_cost_alone = goal.takt_time is not None and bool(goal.station_limit or goal.operator_limit)
    if not goal.avoid:
        if given is not None:
            raise InputError(f"there is no cost to minimise; give {option('tidy')}, or a weight with {option('avoid')}")
        return None
    if given == "takt" and not has_a_takt_time:
        raise InputError(f"{option('within', 'takt')} needs a takt time; give {option('cycle_time')}, or a percentage")
    if isinstance(given, Fraction) and is_for_the_cost_alone:
        raise InputError(
            f"with both a headcount and a takt time, all of that may be spent; leave out {option('within')}"
        )
    if isinstance(given, Fraction) and given > 1:
        raise InputError(f"{option('within')} is more than the whole cycle; give a fraction, such as 0.02 or 2%")
    if is_for_the_cost_alone:
        return "takt"
    if goal.within is not None and (goal.within != "takt" or has_a_takt_time):
        return goal.within
    if goal.tidy and goal.takt_time is not None and not goal.meet_takt:
        return "takt"
    return costs.TIDY_WITHIN if goal.tidy else Fraction(0)
