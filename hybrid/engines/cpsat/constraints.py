"""The constraints, one function a rule. Allowed stations and legs are in the variables' domains."""

from itertools import pairwise, product

from ortools.sat.python.cp_model import Domain, IntVar

from hybrid.engines.cpsat.variables import Terms, Variables
from hybrid.problem.forms import Capacity
from hybrid.problem.problem import Ints


def precedence(v: Variables) -> None:
    """No unit travels backwards. Tasks that are neither free nor held still pass the order on."""
    reaching: dict[int, set[int]] = {}
    for task in v.problem.order if v.hint is None else v.place:
        earlier = {
            k for other in v.problem.before[task] for k in ([other] if other in v.place else reaching.get(other, ()))
        }
        if task not in v.place:
            reaching[task] = earlier
        for other in sorted(earlier) if task in v.place else ():
            v.model.add(v.place[other] <= v.place[task])


def together(v: Variables) -> None:
    for group in v.problem.rules.groups:
        for one, two in pairwise(task for task in group if task in v.place):
            v.model.add(v.station(one) == v.station(two))


def capacity(v: Variables, rule: Capacity) -> None:
    """A resource limit, or an apart label."""
    for _, front, back in v.by_station(rule.amounts):
        v.at_most(front + back, rule.limit)


def moves(v: Variables) -> None:
    rules = v.problem.rules
    if rules.max_moves is None:
        return
    moved: list[IntVar | int] = []
    for task, home in rules.homes.items():
        if task in v.place:
            moved.append(away := v.new(0, 1, lambda hint: v.station_of[hint[task]] != home))  # noqa: B023
            at_home = [place for place in v.choices[task] if v.station_of[place] == home]
            v.model.add_linear_expression_in_domain(v.place[task], Domain.from_values(at_home)).only_enforce_if(~away)
        elif v.hint is not None:
            moved.append(int(v.station_of[v.hint[task]] != home))
    v.model.add(sum(moved) <= rules.max_moves)


def crossings(v: Variables) -> dict[int, IntVar]:
    """By station, a literal that is true if both legs have tasks. Empty if walking takes no time."""
    rules, crossed = v.problem.rules, {}
    if rules.walk or (rules.peak and rules.peak.walk):
        for station, front, back in v.by_station(dict.fromkeys(v.choices, 1)):
            if front and back:
                places = station, 2 * v.problem.stations - 2 - station
                on_front, on_back = _occupied(v, places[0], front), _occupied(v, places[1], back)
                crossed[station] = v.new(0, 1, lambda hint: all(place in hint for place in places))  # noqa: B023
                v.model.add_bool_or([~on_front, ~on_back, crossed[station]])
    return crossed


def _occupied(v: Variables, place: int, terms: Terms) -> IntVar:
    def hinted(hint: Ints) -> bool:
        return place in hint

    occupied = v.new(0, 1, hinted)
    v.model.add_bool_and([~literal for _, literal in terms]).only_enforce_if(~occupied)
    return occupied


def peak(v: Variables, crossed: dict[int, IntVar]) -> None:
    """Any model on the front may meet any on the back."""
    if (rule := v.problem.rules.peak) is None:
        return
    by_model = [v.by_station({task: rule.times[task][k] for task in v.choices}) for k in range(len(rule.times[0]))]
    for legs in zip(*by_model, strict=True):
        station = legs[0][0]
        walking = [(rule.walk, crossed[station])] if station in crossed else []
        for (_, front, _), (_, _, back) in product(legs, legs if legs[0][2] else legs[:1]):
            v.check_time()
            v.at_most(front + back + walking, rule.limit)


def balance_rules(v: Variables) -> dict[int, Terms]:
    """State every rule. Returns the terms of each station's load, walking included."""
    precedence(v)
    together(v)
    moves(v)
    for rule in v.problem.rules.capacities:
        capacity(v, rule)
    crossed = crossings(v)
    peak(v, crossed)
    return {
        station: front + back + ([(v.problem.rules.walk, crossed[station])] if station in crossed else [])
        for station, front, back in v.by_station({task: v.problem.times[task] for task in v.choices})
    }
