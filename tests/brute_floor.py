"""A running line played tick by tick, with units in queues and operators on their loops. Times are whole numbers."""

from collections import deque
from itertools import count


class Place:
    def __init__(self, station, seats, times):
        self.station, self.seats, self.times = station, seats, times
        self.units = deque()  # those in its seats, and behind them those in the buffer before it
        self.done = set()

    def has_seated(self, unit):
        return unit in list(self.units)[: self.seats]


def filled_places(line, balance, order):
    times, numbered = {task.id: task.time for task in line.tasks}, list(enumerate(balance.stations))
    legs = [(k, s, s.front) for k, s in numbered] + [(k, s, s.back) for k, s in reversed(numbered)]
    places = [
        Place(k, s.operator_count, {model: sum(times[task][model] for task in tasks) for model in order})
        for k, s, tasks in legs
        if tasks
    ]
    buffer, unit = line.rules.buffer, 0
    for q, place in enumerate(places[1:], 1):
        held = place.seats + q * buffer // 2 - (q - 1) * buffer // 2
        place.units.extend(range(unit - held, unit))
        unit -= held
    return places


def loop(line, order, own, seat):
    """Yields what the operator does in the next tick, or None to look again after others have moved."""
    first_units = [place.units[seat] for place in own]
    for turn in count(0, own[0].seats):
        for place, first in zip(own, first_units, strict=True):
            yield from ["busy"] * int(line.rules.walk / 2 if len(own) == 2 else 0)
            unit = first + turn
            while not place.has_seated(unit):
                yield "blocked" if unit - place.seats in place.units else "starved"
            yield from ["busy"] * int(place.times[order[unit % len(order)]])
            place.done.add(unit)
            yield None


def pass_on(places, buffer, launched, left, now):
    for q in reversed(range(len(places))):
        place, following = places[q], places[q + 1] if q + 1 < len(places) else None
        while place.units and place.units[0] in place.done:
            if following and len(following.units) >= following.seats + buffer:
                break
            unit = place.units.popleft()
            following.units.append(unit) if following else left.append(now)
            if q == 0:
                place.units.append(next(launched))


def departures(line, balance, order, units):
    """When each of so many units leaves a line in free flow; and by station, the ticks starved and blocked."""
    numbered, places = list(enumerate(balance.stations)), filled_places(line, balance, order)
    launched, left = count(), []
    places[0].units.extend(next(launched) for _ in range(places[0].seats))
    waited = {k: {"starved": 0, "blocked": 0} for k, _ in numbered}

    operators = []
    for k, station in numbered:
        own = [place for place in places if place.station == k]
        operators += [[k, loop(line, order, own, seat), None] for seat in range(station.operator_count if own else 0)]
    for operator in operators:
        operator[2] = next(operator[1])
    for now in count():
        for _ in range(2 * len(places) + 2):  # whatever takes no time happens at once
            pass_on(places, line.rules.buffer, launched, left, now)
            for operator in operators:
                if operator[2] != "busy":
                    operator[2] = next(operator[1])
        if len(left) >= units:
            return left[:units], waited
        for operator in operators:
            if operator[2] == "busy":
                operator[2] = next(operator[1])
            else:
                waited[operator[0]][operator[2]] += 1
