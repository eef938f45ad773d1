"""The crews of a staffed problem: the loads that they give, the rules that they keep, and their form in a Balance.

A station without tasks needs no crew. Where the number of stations is open, such a station is left out of the
balance and costs nothing, unless a rule names a later one: then it keeps its number, and counts as one operator.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from hybrid.data.balance import Balance
from hybrid.data.station import Station, with_tasks
from hybrid.problem.forms import CANNOT
from hybrid.problem.solution import ANYBODY, Crew, Solution
from hybrid.problem.vectors import Ints, ints

if TYPE_CHECKING:
    from hybrid.problem.problem import Problem


def slowest_work(problem: "Problem", solution: Solution) -> Ints:
    """By station, the time of its tasks for the slowest of its crew."""
    stations = problem.station_of[solution.places]
    work = np.zeros(problem.stations, dtype=problem.time_array.dtype)
    for times in _times_by_seat(problem, solution):
        own = np.zeros_like(work)
        np.add.at(own, stations, times)
        work = np.maximum(work, own)
    return work


def _times_by_seat(problem: "Problem", solution: Solution) -> list[Ints]:
    """For the first operator of each station, for the second, and so on: the tasks' times."""
    stations = problem.station_of[solution.places]
    by_seat = []
    for seat in range(max(1, *map(len, solution.crews))):
        operators = ints([crew[seat % len(crew)] if crew else ANYBODY for crew in solution.crews])
        by_seat.append(problem.operator_times[operators[stations], np.arange(problem.size)])
    return by_seat


def seats_taken(problem: "Problem", crews: Sequence[Crew]) -> int:
    """The headcount that these crews come to."""
    last = max((station for station, crew in enumerate(crews) if crew), default=0)
    return sum(map(len, crews)) + sum(not crew for crew in crews[: min(last, problem.last_named_station)])


def keeps_crews(problem: "Problem", solution: Solution) -> bool:
    crews, team, parallel = solution.crews, problem.rules.team, problem.rules.parallel
    if len(crews) != problem.stations or max(map(len, crews)) > problem.parallel:
        return False
    if parallel and parallel.most_doubled is not None and sum(len(crew) > 1 for crew in crews) > parallel.most_doubled:
        return False
    if team:
        at = {operator: station for station, crew in enumerate(crews) for operator in crew}
        if len(at) < sum(map(len, crews)) or not team.stations.items() <= at.items():
            return False
    return (
        seats_taken(problem, crews) <= problem.headcount
        and all(crews[station] for station in set(problem.station_of[solution.places].tolist()))
        and not any((times == CANNOT).any() for times in _times_by_seat(problem, solution))
    )


def with_crews(problem: "Problem", balance: Balance, crews: Sequence[Crew]) -> Balance:
    """The balance with these crews. A station without tasks keeps only those who are tied to it."""
    team = problem.rules.team
    stations = []
    for station, crew in zip(balance.stations, crews, strict=True):
        if not station.front + station.back:
            crew = tuple(operator for operator in crew if team and operator in team.stations)
        names = tuple(team.names[operator] for operator in sorted(crew)) if team else ()
        stations.append(station.model_copy(update={"operator_count": max(len(crew), 1), "operator_names": names}))
    staffed = Balance(stations=tuple(stations))
    return _with_spare_people(problem, without_idle_stations(problem, staffed) if problem.open_ended else staffed)


def without_idle_stations(problem: "Problem", balance: Balance) -> Balance:
    """Drop each station that nothing holds in place. The last one left becomes the bend, which breaks no rule."""
    team = problem.rules.team
    tied = set(team.stations.values()) if team else set()
    needed = [k for k, station in enumerate(balance.stations) if station.front + station.back or k in tied]
    kept = sorted({*needed, *range(min(problem.last_named_station, needed[-1]))})
    *others, bend = (balance.stations[k] for k in kept)
    return Balance(stations=(*others, with_tasks(bend, bend.front + bend.back)))


def _with_spare_people(problem: "Problem", balance: Balance) -> Balance:
    """A listed station without tasks gets someone who is not needed elsewhere, as far as there are such people."""
    if not (team := problem.rules.team):
        return balance
    busy = {name for station in balance.stations for name in station.operator_names}
    spare = [name for name in reversed(team.names) if name not in busy]

    def staffed(station: Station) -> Station:
        if station.operator_names or not spare:
            return station
        return station.model_copy(update={"operator_names": (spare.pop(),)})

    return Balance(stations=tuple(map(staffed, balance.stations)))


def crews_near(problem: "Problem", balance: Balance, new_numbers: Sequence[int]) -> tuple[Crew, ...]:
    """The balance's crews, each at its station's new number. People who are not in the team are left out."""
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
