"""Turns a solution into a balance or an order of the tasks, and a balance into a solution."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import starmap

import numpy as np

from hybrid.data.lines.precedence import work_order
from hybrid.data.lines.stations import Station, with_tasks
from hybrid.data.questions.balance import Balance
from hybrid.problem.places import ANYBODY, Bools, Crew, Ints, Solution, ints, opposite, places_in_u
from hybrid.problem.problem import Problem

NO_STATION = -1  # for a task that is new


def balance_of(problem: Problem, solution: Solution) -> Balance:
    """Return the solution in the line's own ids, with each leg in work order."""
    tasks_at: list[list[str]] = [[] for _ in range(places_in_u(problem.stations))]
    for task in problem.order if solution.order is None else solution.order.tolist():
        tasks_at[solution.places[task]].append(problem.ids[task])
    bend = problem.stations - 1
    others = [
        Station(front=tuple(tasks_at[station]), back=tuple(tasks_at[opposite(station, problem.stations)]))
        for station in range(bend)
    ]
    balance = Balance(stations=(*others, Station(front=tuple(tasks_at[bend]))))
    return _with_crews(problem, balance, solution.crews) if problem.is_staffed else balance


def solution_near(problem: Problem, balance: Balance) -> Solution:
    """Return a solution that keeps precedence and follows the balance, which may lack tasks or have other stations."""
    wanted: dict[str, int] = {}
    new_numbers = _renumbered(problem, len(balance.stations))
    for front, station in zip(new_numbers, balance.stations, strict=True):
        wanted |= dict.fromkeys(station.front, front)
        wanted |= dict.fromkeys(station.back, min(opposite(front, problem.stations), problem.places - 1))
    given = ints([wanted.get(id_, 0) for id_ in problem.ids])
    places = pushed_forward(problem, given)
    stations = np.where([id_ in wanted for id_ in problem.ids], problem.station_of[given], NO_STATION)

    def moved(own: Ints) -> int:
        return int(np.count_nonzero((problem.station_of[own] != stations) & (stations != NO_STATION)))

    if problem.layout == "u" and moved(places):  # other legs may let more tasks stay
        with_best_legs = np.where(best_legs(problem, stations), opposite(stations, problem.stations), stations)
        places = min(places, pushed_forward(problem, np.where(stations == NO_STATION, 0, with_best_legs)), key=moved)
    crews = _crews_near(problem, balance, new_numbers) if problem.is_staffed else ()
    return Solution(
        places, crews, _order_near(problem, balance) if problem.rules.setups and not problem.rules.cell else None
    )


def _order_near(problem: Problem, balance: Balance) -> Ints:
    """Return the tasks in the balance's order, as far as precedence allows. A new task comes as early as it can."""
    legs = [own.front for own in balance.stations] + [own.back for own in reversed(balance.stations)]
    position = {id_: k for k, id_ in enumerate(id_ for leg in legs for id_ in leg)}
    wanted = sorted(problem.order, key=lambda task: position.get(problem.ids[task], -1))
    return ints(work_order({task: problem.before[task] for task in wanted}))


def with_an_order(problem: Problem, solution: Solution) -> Solution:
    """Return the solution with the order that it stands for, if the problem has setups."""
    return replace(solution, order=ints(problem.order)) if problem.rules.setups and solution.order is None else solution


def pushed_forward(problem: Problem, wanted: Ints) -> Ints:
    """Return the places, with each task that would come before a predecessor at that one's place."""
    places = wanted.tolist()
    for task in problem.order:
        places[task] = max([places[task], *map(places.__getitem__, problem.before[task])])
    return ints(places)


def _renumbered(problem: Problem, count: int) -> list[int]:
    """Return the stations of the problem that those of a balance correspond to."""
    if problem.last_named_station:  # the rules hold a station to its number
        numbers = [min(number, problem.stations - 1) for number in range(count)]
    else:  # if there are fewer stations now, squeeze the balance evenly
        numbers = [number * min(problem.stations, count) // count for number in range(count)]
    if problem.open_ended and problem.rules.legs and count > problem.last_named_station:
        numbers[-1] = problem.stations - 1  # the bend serves either leg
    return numbers


def _with_crews(problem: Problem, balance: Balance, crews: Sequence[Crew]) -> Balance:
    """Return the balance with these crews. A station without tasks keeps only those who are tied to it."""
    team = problem.rules.team
    stations = []
    for station, crew in zip(balance.stations, crews, strict=True):
        if not station.front + station.back:
            crew = tuple(operator for operator in crew if team and operator in team.stations)
        names = tuple(team.names[operator] for operator in sorted(crew)) if team else ()
        stations.append(station.but(operator_count=max(len(crew), 1), operator_names=names))
    staffed = Balance(stations=tuple(stations))
    return _with_spare_people(problem, without_idle_stations(problem, staffed) if problem.open_ended else staffed)


def without_idle_stations(problem: Problem, balance: Balance) -> Balance:
    """Drop each station that nothing holds in place. The last one left becomes the bend, unless that slows it down."""
    team = problem.rules.team
    tied = set(team.stations.values()) if team else set()
    needed = [k for k, station in enumerate(balance.stations) if station.front + station.back or k in tied]
    kept = sorted({*needed, *range(min(problem.last_named_station, needed[-1]))})
    if problem.rules.setups and problem.rules.setups.is_slower_forward and balance.stations[needed[-1]].back:
        kept.append(len(balance.stations) - 1)
    *others, bend = (balance.stations[k] for k in kept)
    return Balance(stations=(*others, with_tasks(bend, bend.front + bend.back)))


def _with_spare_people(problem: Problem, balance: Balance) -> Balance:
    """Give each listed station without tasks someone who is not needed elsewhere, as far as there are such people."""
    if not (team := problem.rules.team):
        return balance
    busy = {name for station in balance.stations for name in station.operator_names}
    spare = {operator: name for operator, name in enumerate(team.names) if name not in busy}
    homes = team.homes if problem.rules.counts_transfers else {}  # and nobody is transferred for that

    def staffed(number: int, station: Station) -> Station:
        if station.operator_names or (own := next((k for k in spare if homes.get(k, number) == number), None)) is None:
            return station
        return station.but(operator_names=(spare.pop(own),))

    return Balance(stations=tuple(starmap(staffed, enumerate(balance.stations))))


def _crews_near(problem: Problem, balance: Balance, new_numbers: Sequence[int]) -> tuple[Crew, ...]:
    """Return the balance's crews, each at its station's new number. People who are not in the team are left out."""
    team = problem.rules.team
    unplaced = {name: operator for operator, name in enumerate(team.names)} if team else {}
    crews: list[Crew] = [()] * problem.stations
    for station, number in zip(balance.stations, new_numbers, strict=True):
        if team:
            crew = tuple(unplaced.pop(name) for name in station.operator_names if name in unplaced)
        else:
            crew = (ANYBODY,) * station.operator_count if station.front + station.back else ()
        crews[number] = (crews[number] + crew)[: problem.parallel]
    return tuple(crews)


@dataclass(frozen=True, eq=False)
class TaskOrder:
    """A task on the front comes after its predecessors, and one on the back after its successors.

    So any cuts of the order into stations keep precedence, however many there are.
    """

    tasks: Ints
    on_back: Bools  # by task

    @classmethod
    def of(cls, problem: Problem, solution: Solution) -> "TaskOrder":
        on_back = solution.places >= problem.stations
        rank = np.argsort(problem.order)
        return cls(np.lexsort((np.where(on_back, -rank, rank), problem.station_of[solution.places])), on_back)

    def solution(self, cuts: Ints) -> Solution:
        """Return the solution in which station s takes the tasks from position cuts[s] to before cuts[s + 1]."""
        count = len(cuts) - 1
        stations = np.empty_like(self.tasks)
        stations[self.tasks] = np.repeat(np.arange(count), np.diff(cuts))
        return Solution(np.where(self.on_back, opposite(stations, count), stations))

    def then(self, cut: int, other: "TaskOrder") -> "TaskOrder":
        """Return the tasks before the cut, and then the rest in the order and on the legs that `other` gives them."""
        is_kept = np.zeros_like(self.on_back)
        is_kept[self.tasks[:cut]] = True
        tasks = np.concatenate([self.tasks[:cut], other.tasks[~is_kept[other.tasks]]])
        return TaskOrder(tasks, np.where(is_kept, self.on_back, other.on_back))


def best_legs(problem: Problem, stations: Ints) -> Bools:
    """Return by task whether it is on the back leg, so that the fewest arcs lead against the flow.

    What follows a task on the back is on the back too. So an arc to an outer station is broken if its later task is on
    the front, and one to an inner station if its earlier task is on the back. The best choice is a minimum cut.
    """
    from ortools.graph.python.max_flow import SimpleMaxFlow

    earlier, later = problem.arcs.T
    back, front = problem.size, problem.size + 1
    steps = np.where(
        np.minimum(stations[earlier], stations[later]) == NO_STATION, 0, stations[later] - stations[earlier]
    )
    outwards, inwards = later[steps < 0], earlier[steps > 0]
    flow = SimpleMaxFlow()
    flow.add_arc_with_capacity(back, front, 0)
    flow.add_arcs_with_capacity(earlier, later, np.full(len(earlier), len(earlier) + 1))
    flow.add_arcs_with_capacity(np.full_like(outwards, back), outwards, np.ones_like(outwards))
    flow.add_arcs_with_capacity(inwards, np.full_like(inwards, front), np.ones_like(inwards))
    flow.solve(back, front)
    return np.isin(np.arange(problem.size), flow.get_source_side_min_cut())
