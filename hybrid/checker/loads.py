"""The exact loads of a balance."""

from collections.abc import Iterable, Mapping
from fractions import Fraction

from hybrid.data.balance import Balance, Station
from hybrid.data.line import Line


def legs_of(balance: Balance) -> list[tuple[tuple[str, ...], tuple[str, ...]]]:
    """Each station's front and back. The bend is one place, so all of it counts as front."""
    legs = [(station.front, station.back) for station in balance.stations]
    return [*legs[:-1], *((front + back, ()) for front, back in legs[-1:])]


def loads(line: Line, balance: Balance, times: Mapping[str, Fraction] | None = None) -> list[Fraction]:
    """Each station's load, walking included: by weighted time, or by the `times` given."""
    times = times or line.weighted_times()
    return [
        _total(times, front + back) + (line.rules.walk if front and back else 0) for front, back in legs_of(balance)
    ]


def cycle_time(line: Line, balance: Balance) -> Fraction:
    return max(loads(line, balance))


def times_by_model(line: Line) -> dict[str, dict[str, Fraction]]:
    times = line.model_times()
    return {model: {task: own[k] for task, own in times.items()} for k, model in enumerate(line.models)}


def peaks(line: Line, balance: Balance) -> list[Fraction]:
    """Each station's worst beat under any launch order."""
    models = times_by_model(line).values()
    return [
        sum(max(_total(times, leg) for times in models) for leg in (front, back))
        + (line.rules.walk if front and back else Fraction(0))
        for front, back in legs_of(balance)
    ]


def with_loads(line: Line, balance: Balance) -> tuple[Station, ...]:
    """The stations of `balance`, each with its load and its load for each model."""
    by_model = {model: loads(line, balance, times) for model, times in times_by_model(line).items() if line.demand}
    return tuple(
        Station(front=front, back=back, load=float(load), model_loads={m: float(v[k]) for m, v in by_model.items()})
        for k, ((front, back), load) in enumerate(zip(legs_of(balance), loads(line, balance), strict=True))
    )


def _total(times: Mapping[str, Fraction], tasks: Iterable[str]) -> Fraction:
    return sum((times[task] for task in tasks if task in times), Fraction(0))
