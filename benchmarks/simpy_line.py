"""A line in free flow as a SimPy user would write it: a process for each operator, and a store for each buffer."""

import random
from collections.abc import Iterator, Sequence
from itertools import count

import simpy

from hybrid import Balance, Line


def simpy_pace(line: Line, balance: Balance, order: Sequence[str], warm_up: int, units: int) -> float:
    """Each station has one operator, and the buffer holds at least one unit."""
    numbered = list(enumerate(balance.stations))
    legs = [(k, station.front) for k, station in numbered] + [(k, station.back) for k, station in reversed(numbered)]
    route = [(station, tasks) for station, tasks in legs if tasks]
    times = {task: dict(zip(line.models, map(float, own), strict=True)) for task, own in line.model_times().items()}
    buffer, shape = line.rules.buffer or 0, float(line.rules.variation) ** -2
    rng, world = random.Random(0), simpy.Environment()
    waiting = [simpy.Store(world, buffer) for _ in route]  # before each place
    seated = [simpy.Store(world) for _ in route]
    finished = [simpy.Store(world) for _ in route]
    departures: list[float] = []
    all_made = world.event()

    def convey(place: int, unit: int) -> Iterator[simpy.Event]:
        """Offers the place's unit to its operator, passes it on when it is done, and takes the next."""
        while True:
            seated[place].put(unit)
            yield finished[place].get()
            if place + 1 < len(route):
                yield waiting[place + 1].put(unit)
            else:
                departures.append(world.now)
                if len(departures) == warm_up + units:
                    all_made.succeed()
            unit = (yield waiting[place].get()) if place else unit + 1

    def operate(places: list[int]) -> Iterator[simpy.Event]:
        for turn in count():
            place = places[turn % len(places)]
            model = order[(yield seated[place].get()) % len(order)]
            yield world.timeout(
                sum(times[task][model] * rng.gammavariate(shape, 1 / shape) for task in route[place][1])
            )
            finished[place].put(None)

    lags = [place + place * buffer // 2 for place in range(len(route))]
    for place, lag in enumerate(lags):
        waiting[place].items.extend(range(1 - lag, -lags[place - 1]) if place else ())
        world.process(convey(place, -lag))
    for station in {station for station, _ in route}:
        world.process(operate([place for place, (own, _) in enumerate(route) if own == station]))
    world.run(all_made)
    return (departures[-1] - departures[warm_up - 1]) / units
