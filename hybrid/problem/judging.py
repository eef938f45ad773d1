"""The loads of a whole solution, and whether it keeps the rules. This is in ticks; the checker has the last word.

Where the number of stations is open, a station without a crew costs nothing, unless a rule names a later one. Then it
keeps its number, and counts as one operator.
"""

from collections.abc import Sequence

import numpy as np

from hybrid.problem.forms import CANNOT
from hybrid.problem.places import ANYBODY, Crew, Ints, Solution, ints, opposite
from hybrid.problem.problem import Problem


def loads_of(problem: Problem, solution: Solution) -> Ints:
    """Return each station's load: the work of the slowest of its crew, with setups and walking, divided among the crew.

    A task that an operator cannot do counts with its fastest time.
    """
    places = solution.places
    stations = problem.station_of[places]
    by_seat = _times_by_seat(problem, solution)
    work = np.zeros((len(by_seat), problem.stations), dtype=problem.time_array.dtype)
    for of_seat, times in zip(work, by_seat, strict=True):
        np.add.at(of_seat, stations, np.maximum(times, problem.time_array))
    loads: Ints = work.max(axis=0)
    if problem.rules.setups:
        np.add.at(loads, stations, setups_paid(problem, solution))
    if problem.rules.walk:
        on_both_legs = np.intersect1d(stations[places < problem.stations], stations[places >= problem.stations])
        loads[on_both_legs] += problem.rules.walk
    return loads // ints([max(len(crew), 1) for crew in solution.crews]) if solution.crews else loads


def setups_paid(problem: Problem, solution: Solution) -> Ints:
    """Return by task the time of its setups."""
    assert problem.rules.setups
    return problem.rules.setups.paid(problem.route(solution), solution.places, problem.station_of[solution.places])


def _times_by_seat(problem: Problem, solution: Solution) -> list[Ints]:
    """Return the tasks' times for the first operator of each station, for the second, and so on."""
    if not problem.rules.team:
        return [problem.time_array]
    stations = problem.station_of[solution.places]
    by_seat = []
    for seat in range(max(1, *map(len, solution.crews))):
        operators = ints([crew[seat % len(crew)] if crew else ANYBODY for crew in solution.crews])
        by_seat.append(problem.operator_times[operators[stations], np.arange(problem.size)])
    return by_seat


def move_count(problem: Problem, solution: Solution) -> int:
    stations = problem.station_of[solution.places].tolist()
    return sum(stations[task] != home for task, home in problem.homes)


def transfer_count(problem: Problem, crews: Sequence[Crew]) -> int:
    homes = problem.rules.team.homes if problem.rules.team else {}
    return sum(homes.get(operator, station) != station for station, crew in enumerate(crews) for operator in crew)


def shape_of(problem: Problem, solution: Solution) -> tuple[int, int]:
    """Return the crossings, and how many stations would have to change their leg for both to be about as long."""
    occupied, bend = set(solution.places.tolist()), problem.stations - 1
    front = {place for place in occupied if place < bend}
    back = {opposite(place, problem.stations) for place in occupied if place > bend}
    return len(front & back), abs(len(front) - len(back)) // 2


def cost_of(problem: Problem, solution: Solution) -> int:
    """Return the solution's cost, in the cost's own unit."""
    cost = problem.rules.cost
    assert cost
    places = solution.places.tolist()
    crossings, uneven_legs = shape_of(problem, solution)
    return (
        cost.arc_weight * sum(places[a] != places[b] for a, b in cost.arcs)
        + sum(weight * (len({places[task] for task in tasks}) - 1) for tasks, weight in cost.labels)
        + cost.crossing_weight * crossings
        + cost.leg_weight * uneven_legs
        + (cost.move_weight and cost.move_weight * move_count(problem, solution))
        + cost.transfer_weight * transfer_count(problem, solution.crews)
    )


def _seats_taken(problem: Problem, crews: Sequence[Crew]) -> int:
    """Return the headcount that these crews come to."""
    last = max((station for station, crew in enumerate(crews) if crew), default=0)
    return sum(map(len, crews)) + sum(not crew for crew in crews[: min(last, problem.last_named_station)])


def is_valid(problem: Problem, solution: Solution) -> bool:
    """Return whether the solution keeps precedence and every rule."""
    places, (earlier, later) = solution.places, problem.arcs.T
    if places.min() < 0 or places.max() >= problem.places or (places[earlier] > places[later]).any():
        return False
    if solution.order is not None and np.diff(np.argsort(problem.route(solution))[problem.arcs]).min(initial=0) < 0:
        return False
    return not problem.has_rules or _keeps_rules(problem, solution)


def _keeps_rules(problem: Problem, solution: Solution) -> bool:
    rules, places = problem.rules, solution.places
    stations = problem.station_of[places].tolist()
    crews = solution.crews or [(ANYBODY,)] * problem.stations
    return (
        all(permitted[places[task]] for task, permitted in problem.permitted.items())
        and all(len({stations[task] for task in group}) == 1 for group in rules.groups)
        and all(capacity.holds(stations) for capacity in rules.capacities)
        and (not problem.is_staffed or _keeps_crews(problem, solution))
        and (rules.peak is None or rules.peak.holds(places.tolist(), crews))
        and (rules.max_moves is None or move_count(problem, solution) <= rules.max_moves)
        and all(len(set(places[stock.tasks].tolist())) <= stock.most for stock in rules.stocks)
        and (rules.max_transfers is None or transfer_count(problem, solution.crews) <= rules.max_transfers)
        and (rules.cost is None or rules.cost.most is None or cost_of(problem, solution) <= rules.cost.most)
    )


def _keeps_crews(problem: Problem, solution: Solution) -> bool:
    crews, team = solution.crews, problem.rules.team
    if len(crews) != problem.stations or max(map(len, crews)) > problem.parallel:
        return False
    if team:
        at = {operator: station for station, crew in enumerate(crews) for operator in crew}
        if len(at) < sum(map(len, crews)) or not team.stations.items() <= at.items():
            return False
    return (
        _seats_taken(problem, crews) <= problem.headcount
        and sum(len(crew) > 1 for crew in crews) <= problem.most_doubled
        and all(crews[station] for station in set(problem.station_of[solution.places].tolist()))
        and not any((times == CANNOT).any() for times in _times_by_seat(problem, solution))
    )
