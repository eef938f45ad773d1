"""The exact loads of a balance."""

from collections.abc import Iterable, Mapping
from fractions import Fraction

from hybrid.checker.crews import at_crews_speed, crews_of, time_taken
from hybrid.checker.machines import needs
from hybrid.checker.walking import walking
from hybrid.data.balance import Balance
from hybrid.data.line import Line, Operator, is_cell, is_staffed
from hybrid.data.station import CREW_KEYS, Station, states_its_crew


def legs_of(balance: Balance) -> list[tuple[tuple[str, ...], tuple[str, ...]]]:
    """Each station's front and back. The bend is one place, so all of it counts as front."""
    legs = [(station.front, station.back) for station in balance.stations]
    return [*legs[:-1], *((front + back, ()) for front, back in legs[-1:])]


def loads(line: Line, balance: Balance) -> list[Fraction]:
    """Each station's weighted time, with walking, divided by its operators."""
    line = at_crews_speed(line, balance)
    return _loads(balance, line.weighted_times(), walking(line, balance))


def _loads(balance: Balance, times: Mapping[str, Fraction], walks: list[Fraction]) -> list[Fraction]:
    return [
        (_total(times, station.front + station.back) + walk) / station.operator_count
        for station, walk in zip(balance.stations, walks, strict=True)
    ]


def largest_load(line: Line, balance: Balance) -> Fraction:
    return max(loads(line, balance))


def cycle_time(line: Line, balance: Balance) -> Fraction:
    """The largest of the loads and of the machines' needs."""
    return max([*loads(line, balance), *(need.time for need in needs(line, balance))])


def times_by_model(line: Line) -> dict[str, dict[str, Fraction]]:
    times = line.model_times()
    return {model: {task: own[k] for task, own in times.items()} for k, model in enumerate(line.models)}


def peaks(line: Line, balance: Balance) -> list[Fraction]:
    """Each station's worst beat under any launch order, whichever of its operators has the turn."""
    models = times_by_model(line).values()
    tasks = {task.id: task for task in line.tasks}

    def longest(leg: tuple[str, ...], operator: Operator | None) -> Fraction:
        if operator is None:
            return max(_total(times, leg) for times in models)
        return max(time_taken(operator, (tasks[id_] for id_ in leg if id_ in tasks), times) for times in models)

    found = []
    by_station = zip(balance.stations, legs_of(balance), crews_of(line, balance), walking(line, balance), strict=True)
    for station, (front, back), crew, walk in by_station:
        operators: list[Operator | None] = [*crew] or [None]
        work = max(longest(front, operator) + longest(back, operator) for operator in operators)
        found.append((work + walk) / station.operator_count)
    return found


def with_loads(line: Line, balance: Balance, with_crews: bool = False) -> tuple[Station, ...]:
    """The stations of `balance`, each with its load and its load for each model.

    They state their operators if that is asked for, or if the line or the balance knows of any.
    """
    with_crews = with_crews or is_staffed(line) or any(map(states_its_crew, balance.stations))
    line = at_crews_speed(line, balance)
    walks = walking(line, balance)
    by_model = {model: _loads(balance, times, walks) for model, times in times_by_model(line).items() if line.demand}
    stations = []
    for k, ((front, back), load) in enumerate(zip(legs_of(balance), loads(line, balance), strict=True)):
        crew = {key: getattr(balance.stations[k], key) for key in CREW_KEYS} if with_crews else {}
        model_loads = {model: float(own[k]) for model, own in by_model.items()}
        walk = float(walks[k]) if is_cell(line) else None
        stations.append(
            Station(front=front, back=back, load=float(load), model_loads=model_loads, walking=walk, **crew)
        )
    return tuple(stations)


def _total(times: Mapping[str, Fraction], tasks: Iterable[str]) -> Fraction:
    return sum((times[task] for task in tasks if task in times), Fraction(0))
