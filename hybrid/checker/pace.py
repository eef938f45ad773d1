"""The exact beats of a launch order, and the rules that a list of orders breaks."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from hybrid.checker.loads import at_crews_speed, legs_of, walking
from hybrid.checker.setups import setup_times
from hybrid.data.lines.line import Line, time_table
from hybrid.data.lines.options import Order
from hybrid.data.numbers import over_one_denominator
from hybrid.data.questions.balance import Balance
from hybrid.data.questions.request import ListRules

_FRONT, _BACK = range(2)
_Round = dict[int, int]  # by number of operators, the longest work of such a station in one beat


class ExactBeat(NamedTuple):
    length: Fraction
    station: int  # the slowest, counted from 1
    front: str | None  # the models on its legs
    back: str | None


def beats(line: Line, balance: Balance, order: Sequence[str]) -> list[ExactBeat]:
    """Return the beats of one round of the order, once the line has settled.

    At beat b, a place holds unit `order[(b - lag) mod N]`. Each place with tasks adds its station's operators to the
    lag, except the first. A station of k operators has k beats for a unit.
    """
    legs = legs_of(balance)
    table = time_table(at_crews_speed(line, balance))
    seats = [station.operator_count for station in balance.stations]
    route = [(k, _FRONT) for k in range(len(legs))] + [(k, _BACK) for k in reversed(range(len(legs)))]
    places = [(station, leg) for station, leg in route if legs[station][leg]]
    lags = dict(zip(places, accumulate((seats[station] for station, _ in places[1:]), initial=0), strict=False))
    setups = setup_times(line, balance)
    work = [table.sums_by_model(legs[station][leg], setups=setups) for station, leg in places]
    # Whole multiples of one unit add up much faster than fractions.
    walks, walks_under = over_one_denominator(walking(line, balance))
    under = math.lcm(walks_under, *{own_under for _, own_under in work})
    names = line.models
    counts = [dict(zip(names, (under // own * over for over in overs), strict=True)) for overs, own in work]
    walk_counts = [under // walks_under * walk for walk in walks]
    stations_by_seats = {k: [s for s, own in enumerate(seats) if own == k] for k in sorted(set(seats))}

    def model_at(station: int, leg: int, beat: int) -> str | None:
        return order[(beat - lags[station, leg]) % len(order)] if legs[station][leg] else None

    rounds: list[_Round] = []
    slowest = []  # by beat and seats
    for beat in range(len(order)):
        busy = walk_counts.copy()
        for (station, leg), by_model in zip(places, counts, strict=True):
            busy[station] += by_model[order[(beat - lags[station, leg]) % len(order)]]
        slowest.append({k: max(stations, key=busy.__getitem__) for k, stations in stations_by_seats.items()})
        rounds.append({k: busy[station] for k, station in slowest[-1].items()})

    ends = _settled_ends(rounds)
    found = []
    for beat, longest in enumerate(rounds):
        station = slowest[beat][max(longest, key=lambda k: ends[beat - k] + longest[k])]
        models = model_at(station, _FRONT, beat), model_at(station, _BACK, beat)
        found.append(ExactBeat((ends[beat] - ends[beat - 1]) / under, station + 1, *models))
    return found


def _run(rounds: list[_Round], earlier_ends: dict[int, Fraction]) -> dict[int, Fraction]:
    """Return when each beat ends, given the ends of some beats before the first.

    Ends that nothing leads to are left out.
    """
    ends = dict(earlier_ends)
    for beat, longest in enumerate(rounds):
        if times := [ends[beat - k] + work for k, work in ({1: 0} | longest).items() if beat - k in ends]:
            ends[beat] = max(times)
    return ends


def _settled_ends(rounds: list[_Round]) -> dict[int, Fraction]:
    """Return ends of the beats that repeat with each round of the order.

    One round maps the last few ends onto the next by a matrix in max-plus algebra. The time of a round is that
    matrix's largest cycle mean, and the ends are its eigenvector: the longest paths from a node of that cycle.
    """
    earlier = range(-max(rounds[0]), 0)

    def after_a_round(ends: dict[int, Fraction]) -> dict[int, Fraction]:
        later = _run(rounds, ends)
        return {beat: later[len(rounds) + beat] for beat in earlier if len(rounds) + beat in later}

    paths = {}  # by the beat that they start from, and then by their number of rounds
    for start in earlier:
        paths[start] = list(accumulate(earlier, lambda ends, _: after_a_round(ends), initial={start: Fraction(0)}))
    period, start = max(
        (ends[start] / count, start)
        for start in earlier
        for count, ends in enumerate(paths[start])
        if count and start in ends
    )
    settled = {
        beat: max(ends[beat] - count * period for count, ends in enumerate(paths[start]) if beat in ends)
        for beat in earlier
    }
    return _run(rounds, settled)


def pace(line: Line, balance: Balance, order: Sequence[str]) -> Fraction:
    """Return the mean beat. It leaves out any waiting for machines."""
    return sum((beat.length for beat in beats(line, balance, order)), Fraction(0)) / len(order)


def broken_ratios(orders: Sequence[Order], rules: ListRules) -> int:
    """Return the windows that hold too many orders, over all ratios. The list does not wrap round."""
    return sum(len(windows) for windows in crowded_windows(orders, rules).values())


def crowded_windows(orders: Sequence[Order], rules: ListRules) -> dict[str, list[int]]:
    """Return for each ratio the position, from 0, of the last order that it counts in each window that breaks it."""
    found = {}
    for name, (most, among) in rules.at_most.items():
        so_far = list(accumulate((name in order.options or name == order.model for order in orders), initial=0))
        windows = zip(so_far, so_far[among:], strict=False)
        found[name] = [bisect_left(so_far, end) - 1 for start, end in windows if end - start > most]
    return found


def misplaced(orders: Sequence[Order], rules: ListRules) -> list[str]:
    """Return the ids of the orders that are late, or are not where the head has them."""
    late = [
        own.id
        for position, own in enumerate(orders, 1)
        if position > (rules.latest.get(own.id, own.latest) or position)
    ]
    return list(dict.fromkeys([*(id_ for id_, own in zip(rules.head, orders, strict=False) if id_ != own.id), *late]))
