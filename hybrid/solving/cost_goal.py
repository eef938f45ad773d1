"""What a call means by `avoid`, `within` and `tidy` on its line."""

from fractions import Fraction

from hybrid.data import costs
from hybrid.data.conditions import Conditions
from hybrid.data.errors import InputError
from hybrid.data.labels import as_spelt_in, choice_among, known_columns, own_columns
from hybrid.data.line import Line, is_cell
from hybrid.data.numbers import common_divisor
from hybrid.data.spelling import option
from hybrid.solving.request import Goal

_FINEST_WEIGHTS = 10**6  # no weight may be more times the divisor of all


def saved_costs(given: dict[str, object], saved: Conditions) -> dict[str, object]:
    """Return the saved weights and allowance as fields of a Goal, unless the call has weights of its own."""
    if "avoid" in given or given.get("tidy") or not saved.avoid:
        return {}
    lacks_a_takt_time = saved.within == "takt" and given.get("cycle_time") is None
    return {"avoid": saved.avoid} | ({} if "within" in given or lacks_a_takt_time else {"within": saved.within})


def with_costs(goal: Goal, line: Line) -> Goal:
    """Return the goal with its weights under the line's own names, and with what may be spent of the cycle."""
    names = [*costs.OWN_COUNTS, *own_columns(line)] if goal.avoid else []
    given = {
        as_spelt_in(names, name if name in names else name.replace("-", "_")): own for name, own in goal.avoid.items()
    }
    avoid = {name: weight for name, weight in ((_tidy_weights(line) if goal.tidy else {}) | given).items() if weight}
    for name in given:
        _require_count(name, names, line, is_weighed=name in avoid)
    if not avoid:
        if goal.within is not None or goal.is_for_the_cost_alone:
            raise InputError(f"there is no cost to minimise; give {option('tidy')}, or a weight with {option('avoid')}")
        return goal.but(avoid={}, tidy=False)
    if max(avoid.values()) > _FINEST_WEIGHTS * common_divisor(avoid.values()):
        raise InputError(f"the weights of {option('avoid')} have too many digits between them; round them")
    return goal.but(avoid=avoid, within=_allowance(goal, line), tidy=False)


def _tidy_weights(line: Line) -> dict[str, Fraction]:
    """Return the weights that apply. In a cell, tools and parts stay at their workplaces whoever serves them."""
    columns = {
        meaning: own for meaning, own in known_columns(line).items() if meaning == "operation" or not is_cell(line)
    }
    weights = {name: weight for name, weight in costs.TIDY_WEIGHTS.items() if not _lack(name, line)}
    weights |= {column: costs.TIDY_WEIGHTS_OF_LABELS[meaning] for meaning, column in columns.items()}
    return {name: Fraction(weight) for name, weight in weights.items()}


def _lack(name: str, line: Line) -> str | None:
    """Say what the line lacks for this count, if anything."""
    if name == costs.MOVES and not any(task.current_station for task in line.tasks):
        return f"today's balance; give {option('start')} or a current_station column"
    if name == costs.TRANSFERS and not (line.team and line.current_operators):
        return f"a team, and today's balance with its people; give {option('team')} and {option('start')}"
    return None


def _require_count(name: str, names: list[str], line: Line, is_weighed: bool) -> None:
    if name not in names:
        raise InputError(
            f"{option('avoid')} names {name!r}, which is no count and no column; {choice_among(names, name)}"
        )
    if is_weighed and (lack := _lack(name, line)):
        raise InputError(f"to avoid {name} takes {lack}")


def _allowance(goal: Goal, line: Line) -> Fraction | str:
    if goal.within == "takt" and goal.cycle_time is None:
        raise InputError(f"{option('within', 'takt')} needs a takt time; give {option('cycle_time')}, or a percentage")
    if isinstance(goal.within, Fraction) and goal.is_for_the_cost_alone:
        raise InputError(
            f"with both a headcount and a takt time, all of that may be spent; leave out {option('within')}"
        )
    if isinstance(goal.within, Fraction) and goal.within > 1:
        raise InputError(f"{option('within')} is more than the whole cycle; give a fraction, such as 0.02 or 2%")
    if goal.within is not None:
        return goal.within
    is_rebalancing = goal.tidy and goal.cycle_time is not None and not _lack(costs.MOVES, line)
    if is_rebalancing or goal.is_for_the_cost_alone:
        return "takt"
    return costs.TIDY_WITHIN if goal.tidy else Fraction(0)
