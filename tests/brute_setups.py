"""Tiny lines with setups, each of their balances, and the setups of a balance by the definition."""

import random
from fractions import Fraction
from itertools import combinations_with_replacement, permutations, product

from hybrid import Balance, SetupTable, Station
from hybrid.checker.loads import cycle_time
from hybrid.checker.violations import violations
from hybrid.data.lines.workplaces import route

KINDS = ("tool", "turn", "tasks", "labels")


def with_setups(line, seed):
    rng = random.Random(f"setups {seed}")
    kinds = rng.sample(KINDS, rng.choice([1, 1, 2, 4]))

    def labels(k):
        drawn = {"tool": rng.choice("pqr"), "orientation": rng.choice(["top", "side"]), "spot": "mn"[k % 2]}
        return {column: label for column, label in drawn.items() if k < 2 or rng.random() < 0.7}

    def pairs(names):
        return {one: {two: Fraction(rng.randint(1, 8), 2) for two in names if rng.random() < 0.7} for one in names}

    tasks = [task.revised(kinds=labels(k) | task.kinds) for k, task in enumerate(line.tasks)]
    tables = [
        SetupTable(column=column, forward=pairs(names), backward=rng.choice([None, {}, pairs(names), pairs(names)]))
        for kind, column, names in (("tasks", None, [t.id for t in tasks[:30]]), ("labels", "spot", "mn"[: len(tasks)]))
        if kind in kinds
    ]
    rules = line.rules.revised(setup={"tool": 1.5} if "tool" in kinds else {}, turn=2 * ("turn" in kinds), peak=None)
    return line.revised(tasks=tasks, rules=rules, setup_tables=tables)


def setups_by_station(line, balance):
    """The weighted time of each station's setups."""
    demand, found = line.demand or {"": 1}, [0] * len(balance.stations)
    for model, units in demand.items():
        done = {t.id: t for t in line.tasks if (t.time[model] if isinstance(t.time, dict) else t.time)}
        share, lying = Fraction(units) / sum(demand.values()), None
        legs = [(k, "front") for k in range(len(found))] + [(k, "back") for k in reversed(range(len(found)))]
        for k, leg in legs:
            for task in (done[id_] for id_ in getattr(balance.stations[k], leg) if id_ in done):
                way_up = task.kinds.get("orientation", lying)
                found[k] += share * line.rules.turn * (lying not in (None, way_up))
                lying = way_up
        for k, station in enumerate(balance.stations):
            loop = [(done[id_], leg) for leg in ("front", "back") for id_ in getattr(station, leg) if id_ in done]
            for position, (task, leg) in enumerate(loop):
                before, its_leg = loop[position - 1]
                found[k] += share * _between(line, before, task, position == 0 or leg != its_leg)
    return found


def _between(line, before, task, is_backward):
    time = sum(t for name, t in line.rules.setup.items() if task.kinds.get(name) not in (None, before.kinds.get(name)))
    for table in line.setup_tables:
        one, two = (own.kinds.get(table.column) if table.column else own.id for own in (before, task))
        pairs = table.backward if is_backward and table.backward is not None else table.forward
        time += pairs.get(one, {}).get(two, 0)
    return time


def balances(line, stations, layout, operators):
    """Each order of the tasks that keeps precedence, cut into places in each way, with each choice of crews."""
    ids = [task.id for task in line.tasks]
    places = 2 * stations - 1 if layout == "u" else stations
    sizes = [own for own in product(range(1, line.rules.parallel + 1), repeat=stations) if sum(own) <= operators]
    crews = [[{"operator_count": size} for size in own] for own in sizes]
    if line.team:
        crews = [[{"operator_names": [one.name]} for one in own] for own in permutations(line.team, stations)]
    for order in [[id_ for own in route(line) for id_ in own.ids]] if route(line) else permutations(ids):
        if all(order.index(a) < order.index(b) for a, b in line.arcs):
            for cut, staff in product(combinations_with_replacement(range(places), len(ids)), crews):
                legs = [[id_ for id_, own in zip(order, cut, strict=True) if own == k] for k in range(2 * stations)]
                backs = [legs[2 * stations - 2 - k] if k < stations - 1 else [] for k in range(stations)]
                yield Balance(stations=[Station(front=legs[k], back=backs[k], **staff[k]) for k in range(stations)])


def valid_balances(line, operators, layout):
    """Each with its cycle time. The checker judges them, and a test of its own holds it to the definition."""
    for stations in range(1 if line.rules.parallel > 1 else operators, operators + 1):
        for balance in balances(line, stations, layout, operators):
            if not violations(line, balance, layout, None):
                yield balance, cycle_time(line, balance)
