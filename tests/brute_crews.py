"""Brute force with several operators a station and with teams. Shares no logic with the product."""

import random
from fractions import Fraction
from functools import cache
from itertools import combinations

from hybrid import Line, Operator
from tests import brute


def staffed_line(seed, most=4, rules=(), kind=None, least=2):
    """`kind` is "parallel", "team" or "both". Teams have twins, gaps in their skills, and at times a tied operator."""
    rng = random.Random(f"crews {seed}")
    kind = kind or ("parallel", "team", "both")[seed % 3]
    line = brute.random_line(seed, most, rules, least)
    tasks = [task.model_copy(update={"skill": rng.choice([None, "sew", "press"])}) for task in line.tasks]
    speeds = [0, 1, 1, Fraction(1, 2), Fraction(4, 5), Fraction(5, 4), Fraction(7, 10)]
    team = []
    for k in range(rng.randint(2, 4) if kind != "parallel" else 0):
        skills = {key: rng.choice(speeds) for key in ("sew", "press", *(t.id for t in tasks)) if rng.random() < 0.4}
        own = {"efficiency": rng.choice(speeds[1:]), "skills": skills}
        if team and rng.random() < 0.2:
            own = {"efficiency": team[-1].efficiency, "skills": team[-1].skills}
        team.append(Operator(name=f"p{k}", station=rng.randint(1, 3) if rng.random() < 0.1 else None, **own))
    parallel = 1 if kind == "team" else rng.choice([2, 2, 3])
    return Line(tasks=tasks, demand=line.demand, rules={**dict(line.rules), "parallel": parallel}, team=team)


class CrewJudge:
    def __init__(self, line, layout):
        self.line, self.layout = line, layout
        self.untimed = line.model_copy(update={"rules": line.rules.model_copy(update={"peak": None})})
        self.plain = brute.Judge(line, 1, layout)
        self.people = {person.name: person for person in line.team}
        self.skill = {task.id: task.skill for task in line.tasks}
        self.load = cache(self._load)

    def speed(self, name, task):
        if name is None:
            return 1
        person = self.people[name]
        return next((person.skills[key] for key in (task, self.skill[task]) if key in person.skills), person.efficiency)

    def _load(self, legs, crew):
        """None if the crew cannot do the tasks within the peak."""
        rules, tasks = self.line.rules, [task for leg in legs for task in leg]
        if not tasks:
            return 0
        if not crew or not all(self.speed(name, task) for name in crew for task in tasks):
            return None
        walk = rules.walk if all(legs) else 0
        for name in crew if rules.peak is not None else ():
            by_leg = [
                [[time / self.speed(name, t) for time in self.plain.times[t]] for t in leg] for leg in legs if leg
            ]
            if walk + sum(max(map(sum, zip(*leg, strict=True))) for leg in by_leg) > len(crew) * rules.peak:
                return None
        return (walk + max(sum(self.plain.weighted[t] / self.speed(name, t) for t in tasks) for name in crew)) / len(
            crew
        )

    def crews_at(self, number):
        sizes = range(self.line.rules.parallel + 1)
        if not self.people:
            return [(None,) * size for size in sizes]
        tied = {name for name, person in self.people.items() if person.station == number}
        free = [name for name, person in self.people.items() if person.station in (None, number)]
        return [crew for size in sizes for crew in combinations(free, size) if tied <= set(crew)]

    def front(self, station_counts, most_operators):
        """By headcount and number of doubled stations, the shortest cycle."""
        best = {}
        for count in station_counts:
            if any((person.station or 0) > count for person in self.line.team):
                continue
            judge = brute.Judge(self.untimed, count, self.layout)
            crews = [self.crews_at(number) for number in range(1, count + 1)]
            for placed in brute.placings(self.line, count, self.layout):
                if judge.cycle(placed) is None:
                    continue
                states = {(frozenset(), 0, 0): 0}
                for k in range(count):
                    back = 2 * count - 2 - k if k < count - 1 else None
                    legs = tuple(frozenset(t for t, place in placed.items() if place == own) for own in (k, back))
                    states = self._with_station(states, legs, crews[k], most_operators - (count - 1 - k))
                for (_, *size), cycle in states.items():
                    best[tuple(size)] = min(cycle, best.get(tuple(size), cycle))
        return best

    def _with_station(self, states, legs, crews, most_operators):
        later = {}
        for crew in crews:
            if (load := self.load(legs, crew)) is None:
                continue
            for (busy, seats, doubled), cycle in states.items():
                state = (busy | set(crew) - {None}, seats + max(len(crew), 1), doubled + (len(crew) > 1))
                if state[1] <= most_operators and not busy & set(crew):
                    later[state] = min(max(cycle, load), later.get(state, max(cycle, load)))
        return later

    def of_balance(self, balance):
        """The cycle time, the headcount and the doubled stations of a balance, which has to be valid."""
        assert brute.Judge(self.untimed, len(balance.stations), self.layout).of_balance(balance) is not None
        names = [name for station in balance.stations for name in station.operator_names]
        assert len(names) == len(set(names))
        assert all(p.name in balance.stations[p.station - 1].operator_names for p in self.line.team if p.station)
        loads = []
        for station in balance.stations:
            crew = station.operator_names if self.people else (None,) * station.operator_count
            assert max(len(crew), 1) == station.operator_count <= self.line.rules.parallel
            loads.append(self.load((frozenset(station.front), frozenset(station.back)), crew))
        assert None not in loads
        counts = [station.operator_count for station in balance.stations]
        return max(loads), sum(counts), sum(count > 1 for count in counts)


def shortest_cycle(line, operators, layout):
    """The cycle time and the fewest doubled stations for it, or None."""
    counts = range(1, operators + 1) if line.rules.parallel > 1 else [operators]
    front = CrewJudge(line, layout).front(counts, operators)
    return min(((cycle, doubled) for (_, doubled), cycle in front.items()), default=None)


def fewest_operators(line, takt_time, layout, most):
    """The headcount, the doubled stations and the cycle time; or None if more than `most` operators are needed."""
    judge = CrewJudge(line, layout)
    for operators in range(1, most + 1):
        front = judge.front(range(1, operators + 1) if line.rules.parallel > 1 else [operators], operators)
        if found := [(*size, cycle) for size, cycle in front.items() if cycle <= takt_time]:
            return min(found)
    return None


def pace(line, balance, order, rounds=4000):
    """Runs the line in step, round by round, as the docs define it."""
    judge = CrewJudge(line, "u")
    numbered = list(enumerate(balance.stations))
    places = [(k, s.front) for k, s in numbered if s.front] + [(k, s.back) for k, s in reversed(numbered) if s.back]
    seats = [station.operator_count for station in balance.stations]
    slowest = [
        max(
            s.operator_names or [None],
            key=lambda name, s=s: sum(judge.plain.weighted[t] / judge.speed(name, t) for t in s.front + s.back),
        )
        for s in balance.stations
    ]
    ends = [0.0] * max(seats)
    rounds -= rounds % (12 * len(order))
    for n in range(2 * rounds):
        work = [float(line.rules.walk) if s.front and s.back else 0 for s in balance.stations]
        lag = 0
        for q, (k, tasks) in enumerate(places):
            lag += seats[k] if q else 0
            model = line.models.index(order[(n - lag) % len(order)])
            work[k] += sum(float(judge.plain.times[t][model] / judge.speed(slowest[k], t)) for t in tasks)
        ends.append(max(ends[-1], *(ends[-count] + own for count, own in zip(seats, work, strict=True))))
    return (ends[-1] - ends[-1 - rounds]) / rounds
