"""Brute force for cells and machines. Shares no logic with the product."""

import random
from decimal import ROUND_CEILING, Decimal
from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement, permutations

from hybrid import Line, Operator
from tests import brute

SECONDS = {None: 1, "s": 1, "min": 60}


def with_machines(line, rng, chance=0.4):
    def machine_time():
        return rng.choice([rng.randint(1, 14), Fraction(rng.randint(1, 99), 7)])

    tasks = []
    for task in line.tasks:
        own = {}
        if rng.random() < chance:
            by_model = {model: machine_time() for model in line.demand} if rng.random() < 0.5 else None
            own = {"machine_time": by_model or machine_time(), "machine_count": rng.choice([1, 1, 2, 3])}
        tasks.append(task.model_copy(update=own))
    return Line(**{**dict(line), "tasks": tasks})


def random_cell(seed, most=7, rules=(), people=0):
    """Positions are anywhere, and a workplace may have tasks that are not next to each other in the table."""
    rng = random.Random(f"cell {seed}")
    line = brute.random_line(seed, most, [rule for rule in rules if rule != "walk"], 2)
    spots = [(Fraction(x, 2), Fraction(y * 67, 100)) for x in range(-3, 4) for y in range(4)]
    route, tasks = [], []
    for task in line.tasks:
        if not route or rng.random() < 0.8:
            route.append(spots.pop(rng.randrange(len(spots))))
        tasks.append(task.model_copy(update={"position": rng.choice([route[-1]] * 5 + route)}))
    stop = {task.id: route.index(task.position) for task in tasks}
    first_seen = list(dict.fromkeys(stop.values()))
    stop = {task: first_seen.index(own) for task, own in stop.items()}
    tasks = [
        task.model_copy(update={"predecessors": tuple(a for a in task.predecessors if stop[a] <= stop[task.id])})
        for task in tasks
    ]
    speeds = [0, 1, 1, Fraction(1, 2), Fraction(4, 5), Fraction(5, 4), Fraction(str(rng.uniform(0.5, 1.2)))]
    team = []
    for k in range(people):
        own = {"efficiency": rng.choice(speeds[1:])}
        own["skills"] = {task.id: rng.choice(speeds) for task in tasks if rng.random() < 0.3}
        if team and rng.random() < 0.2:
            own = {"efficiency": team[-1].efficiency, "skills": team[-1].skills}
        team.append(Operator(name=f"p{k}", station=rng.randint(1, 3) if rng.random() < 0.1 else None, **own))
    rules = {**dict(line.rules), "walk_speed": rng.choice([1.34, 1.34, 1, 0.5])}
    if rules["peak"] is not None:
        rules["peak"] += 4
    unit = rng.choice([None, "s", "s", "min"])
    cell = Line(tasks=tasks, demand=line.demand, rules=rules, team=team, unit=unit)
    return with_machines(cell, rng, rng.choice([0, 0.3, 0.6]))


def speed(person, task):
    if person is None:
        return 1
    return next((person.skills[key] for key in (task.id, task.skill) if key in person.skills), person.efficiency)


def mean(line, time):
    if not isinstance(time, dict):
        return time
    return sum(time[model] * units for model, units in line.demand.items()) / sum(line.demand.values())


def need(line, tasks, person):
    if not any(mean(line, task.machine_time) or task.machine_time for task in tasks):
        return 0
    time = sum(mean(line, task.time) / speed(person, task) + mean(line, task.machine_time) for task in tasks)
    return time / max(task.machine_count for task in tasks)


class CellJudge:
    def __init__(self, line, stations, layout):
        self.line, self.stations, self.layout = line, stations, layout
        self.route = list(dict.fromkeys(task.position for task in line.tasks))
        self.at = {spot: [task for task in line.tasks if task.position == spot] for spot in self.route}
        untimed = line.model_copy(update={"rules": line.rules.model_copy(update={"peak": None})})
        self.plain = brute.Judge(untimed, stations, layout)
        self.step = cache(self._step)

    def _step(self, one, two):
        squared = ((one[0] - two[0]) ** 2 + (one[1] - two[1]) ** 2) / self.line.rules.walk_speed**2
        seconds = (Decimal(squared.numerator) / squared.denominator).sqrt().quantize(Decimal("0.1"), ROUND_CEILING)
        return Fraction(seconds) / SECONDS[self.line.unit]

    def station(self, legs, person):
        """The load, the longest need and the walking; or None if this person cannot serve these workplaces."""
        spots = [spot for leg in legs for spot in leg]
        tasks = [task for spot in spots for task in self.at[spot]]
        if not all(speed(person, task) for task in tasks):
            return None
        walking = sum(self.step(spots[k - 1], spots[k]) for k in range(len(spots)))
        if self.line.rules.peak is not None:
            by_leg = [[task for spot in leg for task in self.at[spot]] for leg in legs]
            times, models = self.plain.times, range(len(self.line.models))
            longest = [max(sum(times[t.id][m] / speed(person, t) for t in leg) for m in models) for leg in by_leg]
            if sum(longest) + walking > self.line.rules.peak:
                return None
        load = walking + sum(mean(self.line, task.time) / speed(person, task) for task in tasks)
        return load, max((need(self.line, self.at[spot], person) for spot in spots), default=0), walking

    def value(self, places, people):
        """The cycle, the largest load, the walking and the moves; or None. `places` are by workplace."""
        placed = {task.id: place for spot, place in zip(self.route, places, strict=True) for task in self.at[spot]}
        if list(places) != sorted(places) or self.plain.cycle(placed) is None:
            return None
        figures = []
        for k, person in enumerate(people):
            own = dict.fromkeys([k, 2 * self.stations - 2 - k])
            legs = [[spot for spot, p in zip(self.route, places, strict=True) if p == place] for place in own]
            figures.append(None if self.line.team and person is None and any(legs) else self.station(legs, person))
        is_in_place = [one.station is None or one in people[one.station - 1 : one.station] for one in self.line.team]
        if None in figures or not all(is_in_place):
            return None
        loads, needs, walks = zip(*figures, strict=True)
        stations = {task: min(place, 2 * self.stations - 2 - place) + 1 for task, place in placed.items()}
        moves = sum(task.current_station not in (None, stations[task.id]) for task in self.line.tasks)
        return max(loads + needs), max(loads), sum(walks), moves

    def best(self):
        places = range(2 * self.stations - 1 if self.layout == "u" else self.stations)
        team = [*self.line.team, *[None] * (self.stations - len(self.line.team))]
        orders = dict.fromkeys(permutations(range(len(team)), self.stations)) if self.line.team else [range(len(team))]
        values = (
            self.value(placed, [team[k] for k in order])
            for placed in combinations_with_replacement(places, len(self.route))
            for order in orders
        )
        return min(filter(None, values), default=None)

    def of_balance(self, balance):
        place = {
            p.task: p.station - 1 if p.leg == "front" else 2 * self.stations - 1 - p.station
            for p in balance.placements()
        }
        assert all(len({place[task.id] for task in tasks}) == 1 for tasks in self.at.values())
        known = {person.name: person for person in self.line.team}
        people = [known[station.operator_names[0]] if station.operator_names else None for station in balance.stations]
        return self.value([place[self.at[spot][0].id] for spot in self.route], people)
