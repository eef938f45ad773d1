"""The constraints, one function for each form of rule."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise, product

from ortools.sat.python.cp_model import Domain, IntVar, LinearExprT

from hybrid.engines.cpsat.order import setups_by_station
from hybrid.engines.cpsat.variables import Terms, Variables
from hybrid.problem.forms import Capacity, Stock
from hybrid.problem.places import opposite


def state_placement_rules(v: Variables) -> None:
    """Add the constraints that do not depend on who does the tasks."""
    precedence(v)
    groups(v)
    move_limit(v)
    for rule in v.problem.rules.capacities:
        capacity(v, rule)
    for one in v.problem.rules.stocks:
        stock(v, one)
    v.crosses = crossings(v)
    v.setups = setups_by_station(v)


def state_all_rules(v: Variables) -> dict[int, Terms]:
    """Add every constraint of a line that is not staffed. Return the terms of each station's load, with all in it."""
    state_placement_rules(v)
    peak(v)
    loads = {}
    for station, front, back in v.by_station({task: v.problem.times[task] for task in v.choices}):
        loads[station] = front + back + v.setups[station]
        if station in v.crosses:
            loads[station].append((v.problem.rules.walk, v.crosses[station]))
    return loads


def precedence(v: Variables) -> None:
    """State that no unit travels backwards.

    With a hint, the other tasks are fixed, and the domains already keep to them. Without one they are left out of
    the model, but an order that runs through them still holds.
    """
    nearest_free: dict[int, set[int]] = {}  # by task that is left out: its nearest ancestors that are not
    for task in v.problem.order if v.hint is None else v.place:
        earlier: set[int] = set()
        for other in v.problem.before[task]:
            earlier |= {other} if other in v.place else nearest_free.get(other, set())
        if task in v.place:
            for other in sorted(earlier):
                v.model.add(v.place[other] <= v.place[task])
        else:
            nearest_free[task] = earlier


def groups(v: Variables) -> None:
    for group in v.problem.rules.groups:
        for one, two in pairwise(task for task in group if task in v.place):
            v.model.add(v.station(one) == v.station(two))


def capacity(v: Variables, rule: Capacity) -> None:
    """State that a task brings its own amount to its station, and the tasks of one kind theirs only once."""
    own_amounts = {task: amount for task, amount in rule.amounts.items() if task not in rule.kinds}
    uses: dict[int, Terms] = defaultdict(list)
    for station, front, back in v.by_station(own_amounts):
        uses[station] += front + back
    tasks_of_kind = defaultdict(list)
    for task, kind in rule.kinds.items():
        tasks_of_kind[kind].append(task)
    for tasks in tasks_of_kind.values():
        for station, front, back in v.by_station(dict.fromkeys(tasks, 1)):
            uses[station].append((rule.amounts[tasks[0]], _has_any(v, station, tasks, front + back)))
    for terms in uses.values():
        v.at_most(terms, rule.limit)


def _has_any(v: Variables, station: int, tasks: list[int], terms: Terms) -> IntVar:
    has_any = v.new(0, 1, lambda hint: any(v.station_of[hint[task]] == station for task in tasks))
    v.model.add_bool_and([~literal for _, literal in terms]).only_enforce_if(~has_any)
    return has_any


def stock(v: Variables, rule: Stock) -> None:
    """State the most places of some tasks."""
    if rule.most == 1 and all(task in v.place for task in rule.tasks):
        for one, two in pairwise(rule.tasks):
            v.model.add(v.place[one] == v.place[two])
    elif any(task in v.place for task in rule.tasks):
        v.model.add(sum(places_taken(v, rule.tasks)) <= rule.most)


def places_taken(v: Variables, tasks: list[int]) -> list[IntVar | int]:
    """Return a literal, or 1, for each place that these tasks may have. It is true if any of them is there."""
    taken: dict[int, IntVar | int] = {}
    if v.hint is not None:
        taken |= {int(v.hint[task]): 1 for task in tasks if task not in v.place}
    literals = defaultdict(list)
    for task in filter(v.place.__contains__, tasks):
        for place, literal in v.at(task).items():
            literals[place].append((1, literal))
    for place in literals.keys() - taken.keys():
        taken[place] = _is_occupied(v, place, literals[place], tasks)
    return list(taken.values())


def move_limit(v: Variables) -> None:
    if (limit := v.problem.rules.max_moves) is None:
        return
    moves: list[LinearExprT] = []
    for (task, home), parts in Counter(v.problem.homes).items():
        if task in v.place:
            moves.append(parts * _has_moved(v, task, home))
        elif v.hint is not None:
            moves.append(parts * (v.station_of[v.hint[task]] != home))
    v.model.add(sum(moves) <= limit)


def _has_moved(v: Variables, task: int, home: int) -> IntVar:
    moved = v.new(0, 1, lambda hint: v.station_of[hint[task]] != home)
    at_home = [place for place in v.choices[task] if v.station_of[place] == home]
    v.model.add_linear_expression_in_domain(v.place[task], Domain.from_values(at_home)).only_enforce_if(~moved)
    return moved


def crossings(v: Variables) -> dict[int, IntVar]:
    """Return by station a literal that is true if both legs have tasks. There are none if crossing is free."""
    rules = v.problem.rules
    if not rules.walk and not (rules.peak and rules.peak.walk) and not (rules.cost and rules.cost.crossing_weight):
        return {}
    legs = v.by_station(dict.fromkeys(v.choices, 1))
    return {station: _crosses(v, station, front, back) for station, front, back in legs if front and back}


def _crosses(v: Variables, station: int, front: Terms, back: Terms) -> IntVar:
    back_place = opposite(station, v.problem.stations)
    on_front = _is_occupied(v, station, front)
    on_back = _is_occupied(v, back_place, back)
    crosses = v.new(0, 1, lambda hint: station in hint and back_place in hint)
    v.model.add_bool_or([~on_front, ~on_back, crosses])
    return crosses


def _is_occupied(v: Variables, place: int, terms: Terms, tasks: list[int] | slice = slice(None)) -> IntVar:
    occupied = v.new(0, 1, lambda hint: place in hint[tasks])
    v.model.add_bool_and([~literal for _, literal in terms]).only_enforce_if(~occupied)
    return occupied


def peak(v: Variables) -> None:
    """State the peak. Any model on the front may meet any model on the back."""
    if (rule := v.problem.rules.peak) is None:
        return
    for _, terms in meetings(v, rule.times, rule.walk):
        v.at_most(terms, rule.limit)


def meetings(v: Variables, times: list[list[int]], walk: int) -> Iterator[tuple[int, Terms]]:
    """Yield the terms of each station's work for each pair of models on its legs. `times` are by task and model."""
    by_model = [v.by_station({task: times[task][model] for task in v.choices}) for model in range(len(times[0]))]
    for of_station in zip(*by_model, strict=True):
        station = of_station[0][0]
        fronts = [front for _, front, _ in of_station]
        backs = [back for _, _, back in of_station if back] or [[]]
        walking = [(walk, v.crosses[station])] if station in v.crosses else []
        for front, back in product(fronts, backs):
            v.check_time()
            yield station, front + back + walking
