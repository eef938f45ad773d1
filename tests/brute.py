"""Brute force on tiny lines, and seeded tiny lines to use it on. Shares no logic with the product."""

import os
import random
from collections import deque
from fractions import Fraction
from functools import cache
from itertools import combinations, count

from hybrid import Line, Rules, Task

RULES = ("allowed_stations", "leg", "together", "apart", "walk", "peak", "limit", "kinds", "max_moves")


def seeds(count):
    """The seeds of a property test. HYBRID_TEST_SCALE multiplies their number."""
    return range(count * int(os.environ.get("HYBRID_TEST_SCALE", "1")))


def line_of(times, arcs=(), **fields):
    """Tasks named a, b, c...; arcs as in "ab bc"; a field by task as in leg={"a": "back"}."""
    arcs = arcs.split() if isinstance(arcs, str) else arcs
    own = {name: fields.pop(name) for name in list(fields) if name in Task.model_fields}
    tasks = [
        Task(
            id=id_,
            time=time,
            predecessors=[a for a, b in arcs if b == id_],
            **{k: v[id_] for k, v in own.items() if id_ in v},
        )
        for id_, time in zip("abcdefghijklmnopqrstuvwxyz", times, strict=False)
    ]
    return Line(tasks=tasks, **fields)


def random_line(seed, most=8, rules=(), least=1, models=None):
    """Includes lines without arcs, chains, zero times, decimals and several models."""
    rng = random.Random(seed)
    size, density = rng.randint(least, most), rng.choice([0, 0.2, 0.3, 0.5, "chain"])
    demand = {model: rng.randint(1, 4) for model in "ABC"[: models or rng.choice([0, 0, 2, 3])]}
    grain, longest = rng.choice([1, 1, 10]), rng.choice([4, 9, 20])

    def time():
        return Fraction(0 if rng.random() < 0.12 else rng.randint(1, longest * grain), grain)

    def sometimes(rule, chance, value):
        return {rule: value} if rule in rules and rng.random() < chance else {}

    tasks = [
        Task(
            id=f"t{k}",
            time={model: time() for model in demand} or time(),
            predecessors=[f"t{j}" for j in range(k) if (j == k - 1 if density == "chain" else rng.random() < density)],
            resources={"area": rng.randint(0, 4)},
            **sometimes("allowed_stations", 0.25, rng.sample([1, 2, 3], rng.randint(1, 2))),
            **(
                {"kinds": {"machine": rng.choice("uvw")}} if "kinds" in rules and (k == 0 or rng.random() < 0.8) else {}
            ),
            **sometimes("leg", 0.3, rng.choice(["front", "back"])),
            **sometimes("together", 0.35, rng.sample("xy", rng.choice([1, 1, 1, 2]))),
            **sometimes("apart", 0.35, rng.sample("pq", rng.choice([1, 1, 2]))),
            **(
                {"current_station": rng.randint(1, 3)}
                if "max_moves" in rules and (k == 0 or rng.random() < 0.9)
                else {}
            ),
        )
        for k in range(size)
    ]
    rng.shuffle(tasks)
    of_line = Rules(
        **sometimes("walk", 1, Fraction(rng.randint(1, 8), 2)),
        **sometimes("peak", 1, rng.randint(longest, 3 * longest)),
        limits=({"area": rng.randint(4, 8)} if "limit" in rules else {})
        | ({"machine": rng.randint(1, 2)} if "kinds" in rules else {}),
        **sometimes("max_moves", 1, rng.randint(0, 3)),
    )
    return Line(tasks=tasks, demand=demand, rules=of_line)


def random_rules(seed):
    rng = random.Random(-seed)
    return rng.sample(RULES, rng.choice([1, 1, 2, 3, 4, len(RULES)]))


def placings(line, stations, layout):
    """Every way to give each task a place that keeps precedence, as dicts."""
    places = 2 * stations - 1 if layout == "u" else stations
    order = []
    while len(order) < len(line.tasks):
        order += [t for t in line.tasks if t not in order and {o.id for o in order} >= set(t.predecessors)]

    def extend(placed):
        if len(placed) == len(order):
            yield placed
            return
        task = order[len(placed)]
        for place in range(max((placed[other] for other in task.predecessors), default=0), places):
            yield from extend({**placed, task.id: place})

    return extend({})


class Judge:
    def __init__(self, line, stations, layout):
        self.line, self.stations, self.layout = line, stations, layout
        demand = line.demand or {"": 1}
        self.times = {t.id: [t.time[m] if isinstance(t.time, dict) else t.time for m in demand] for t in line.tasks}
        shares = [Fraction(d) / sum(demand.values()) for d in demand.values()]
        self.weighted = {
            id_: sum(s * t for s, t in zip(shares, times, strict=True)) for id_, times in self.times.items()
        }
        pairs = list(combinations(line.tasks, 2))
        self.mates = [(a.id, b.id) for a, b in pairs if set(a.together) & set(b.together)]
        self.rivals = [(a.id, b.id) for a, b in pairs if set(a.apart) & set(b.apart)]
        self.station = cache(self._station)

    def cycle(self, placed):
        """The cycle time, or None if a rule is broken."""
        at_place = [()] * (2 * self.stations)
        for id_, place in placed.items():
            at_place[place] += (id_,)
        bend, cycle, moves = self.stations - 1, 0, 0
        for k in range(self.stations):
            judged = self.station(k, at_place[k], at_place[2 * bend - k] if k < bend else ())
            if judged is None:
                return None
            cycle, moves = max(cycle, judged[0]), moves + judged[1]
        most = self.line.rules.max_moves
        return None if most is not None and moves > most else cycle

    def _station(self, k, front, back):
        """The load and the number of tasks that have moved here; or None if a rule is broken."""
        rules, ids = self.line.rules, {*front, *back}
        here = [task for task in self.line.tasks if task.id in ids]
        if any((a in ids) != (b in ids) for a, b in self.mates) or any(ids.issuperset(pair) for pair in self.rivals):
            return None
        for task in here:
            is_back = task.id in back or k == self.stations - 1
            if task.allowed_stations and k + 1 not in task.allowed_stations:
                return None
            if (task.leg == "front" and task.id in back) or (
                task.leg == "back" and not (is_back and self.layout == "u")
            ):
                return None
        if any(sum(t.resources.get(name, 0) for t in here) > most for name, most in rules.limits.items()):
            return None
        if any(len({t.kinds.get(name) for t in here} - {None}) > most for name, most in rules.limits.items()):
            return None
        walk = rules.walk if front and back else 0
        if rules.peak is not None:
            legs = [leg for leg in (front, back) if leg]
            longest = [max(map(sum, zip(*(self.times[id_] for id_ in leg), strict=True))) for leg in legs]
            if sum(longest) + walk > rules.peak:
                return None
        moves = sum(task.current_station not in (None, k + 1) for task in here)
        return walk + sum(self.weighted[id_] for id_ in ids), moves

    def of_balance(self, balance):
        legs = [s.front for s in balance.stations] + [s.back for s in reversed(balance.stations[:-1])]
        placed = {id_: place for place, leg in enumerate(legs) for id_ in leg}
        assert len(balance.stations) == self.stations
        assert sorted(id_ for leg in legs for id_ in leg) == sorted(self.times)
        assert all(placed[a] <= placed[b] for a, b in self.line.arcs)
        assert self.layout == "u" or max(placed.values()) < self.stations
        return self.cycle(placed)


def shortest_cycle(line, stations, layout="u"):
    """None if no balance exists."""
    cycles = map(Judge(line, stations, layout).cycle, placings(line, stations, layout))
    return min((cycle for cycle in cycles if cycle is not None), default=None)


def solvable_line(seed, most, with_rules):
    """A random U-line that has a balance, with its number of stations and its shortest cycle."""
    for draw in count(seed, 1000):
        line = random_line(draw, most, random_rules(draw) if with_rules else (), least=4)
        stations = random.Random(draw).randint(2, 3)
        if best := shortest_cycle(line, stations):
            return line, stations, best


def fewest_stations(line, takt_time, layout="u"):
    """The stations and their shortest cycle, or None. No rule of `random_line` names a station beyond 3."""
    named = any(task.allowed_stations or task.current_station for task in line.tasks)
    for stations in range(1, len(line.tasks) + 1 + 2 * named):
        cycle = shortest_cycle(line, stations, layout)
        if cycle is not None and cycle <= takt_time:
            return stations, cycle
    return None


def pace(line, balance, order):
    """Moves units along the places, fills the line, and then times one round of the order."""
    numbered = list(enumerate(balance.stations))
    places = [(k, s.front) for k, s in numbered if s.front] + [(k, s.back) for k, s in reversed(numbered) if s.back]
    times, on_line, beats = {task.id: task.time for task in line.tasks}, deque(maxlen=len(places)), []
    for launched in range(len(places) + len(order)):
        on_line.appendleft(order[launched % len(order)])
        busy = [line.rules.walk if s.front and s.back else 0 for s in balance.stations]
        for (station, tasks), model in zip(places, on_line, strict=False):
            busy[station] += sum(times[task][model] if isinstance(times[task], dict) else times[task] for task in tasks)
        beats.append(max(busy))
    return Fraction(sum(beats[-len(order) :]), len(order))
