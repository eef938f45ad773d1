"""Brute force for costs, and for the rules that count over the whole line. Shares no logic with the product."""

import random
from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import combinations, product

from hybrid import Balance, Line, Station
from tests import brute, brute_cells, brute_crews

COUNTS = ("cut_arcs", "tool", "operation", "crossings", "moves", "transfers", "uneven_legs")
RULES = ("whole", "stock", "same_entry_exit", "max_transfers")


def with_jobs(line, seed, rules=()):
    """The line with operations, tools, and today's stations of its tasks and its people; and with these rules."""
    rng = random.Random(f"jobs {seed}")
    tasks = []
    for k, task in enumerate(line.tasks):
        labels = {"operation": rng.choice("wxyz"), "tool": rng.choice(["saw", "saw", "drill"]) if k else "saw"}
        kinds = task.kinds | {column: label for column, label in labels.items() if k == 0 or rng.random() < 0.75}
        home = task.current_station or (rng.randint(1, 3) if k == 0 or rng.random() < 0.85 else None)
        leg = None if "same_entry_exit" in rules else task.leg
        tasks.append(task.model_copy(update={"kinds": kinds, "current_station": home, "leg": leg}))
    seats = [number for number in (1, 2, 3) for _ in range(line.rules.parallel)]
    people = dict(zip((one.name for one in line.team), rng.sample(seats, len(seats)), strict=False))
    values = {"whole": ["operation"], "stock": {"tool": {"saw": rng.randint(1, 2)}}, "same_entry_exit": True}
    values |= {"max_transfers": rng.randint(0, 1)} if people else {}
    chosen = dict(line.rules) | {rule: values[rule] for rule in rules if rule in values}
    return Line(**dict(line) | {"tasks": tasks, "rules": chosen, "current_operators": people})


def places_of(balance):
    last = 2 * len(balance.stations) - 2
    return {p.task: p.station - 1 if p.leg == "front" else last - p.station + 1 for p in balance.placements()}


@cache
def _direct(arcs):
    reaches, ids = set(arcs), {id_ for arc in arcs for id_ in arc}
    for via, a, b in product(ids, repeat=3):
        reaches |= {(a, b)} if {(a, via), (via, b)} <= reaches else set()
    return [(a, b) for a, b in arcs if not any({(a, via), (via, b)} <= reaches for via in ids)]


def counts_of(line, balance):
    place, last = places_of(balance), len(balance.stations) - 1
    stands_at = {name: k for k, station in enumerate(balance.stations, 1) for name in station.operator_names}
    counts = {
        "cut_arcs": sum(place[a] != place[b] for a, b in _direct(tuple(line.arcs))),
        "crossings": sum({k, 2 * last - k} <= set(place.values()) for k in range(last)),
        "uneven_legs": abs(sum((own < last) - (own > last) for own in set(place.values()))) // 2,
        "moves": sum(t.current_station not in (None, 1 + last - abs(last - place[t.id])) for t in line.tasks),
        "transfers": sum(line.current_operators.get(name, k) != k for name, k in stands_at.items()),
    }
    for column in {"tool", "operation", *(column for task in line.tasks for column in task.kinds)}:
        held = {(task.kinds[column], place[task.id]) for task in line.tasks if column in task.kinds}
        counts[column] = len(held) - len({label for label, _ in held})
    return counts


def keeps_line_wide_rules(line, balance):
    rules, place = line.rules, places_of(balance)
    if any(counts_of(line, balance)[column] for column in rules.whole):
        return False
    for column, stock in rules.stock.items():
        for label, most in stock.items():
            if len({place[task.id] for task in line.tasks if task.kinds.get(column) == label}) > most:
                return False
    if rules.same_entry_exit:
        entry, exit_ = _ends(line)
        if place[entry] != 0 or (exit_ != entry and place[exit_] != 2 * len(balance.stations) - 2):
            return False
    return rules.max_transfers is None or counts_of(line, balance)["transfers"] <= rules.max_transfers


def _ends(line):
    if route := list(dict.fromkeys(task.position for task in line.tasks if task.position)):
        return [next(task.id for task in line.tasks if task.position == spot) for spot in (route[0], route[-1])]
    order = []
    while len(order) < len(line.tasks):
        order.append(next(t.id for t in line.tasks if t.id not in order and set(t.predecessors) <= set(order)))
    return order[0], order[-1]


def cycle_of(line, balance, layout):
    """The cycle time, or None if the balance breaks a rule."""
    if not keeps_line_wide_rules(line, balance):
        return None
    if line.tasks[0].position:
        return _cycle_in_a_cell(brute_cells.CellJudge(line, len(balance.stations), layout), balance)
    with suppress(AssertionError, IndexError):
        return brute_crews.CrewJudge(line, layout).of_balance(balance)[0]


def _cycle_in_a_cell(judge, balance):
    with suppress(AssertionError, IndexError):
        return (judge.of_balance(balance) or [None])[0]


def valid_balances(line, headcount, layout, keeps=lambda balance: True):
    """The cycle time and the counts of every valid balance with so many operators, or with doubling at most so many."""
    judge, in_a_cell = brute_crews.CrewJudge(line, layout), bool(line.tasks[0].position)
    for count in range(1, headcount + 1) if line.rules.parallel > 1 else [headcount]:
        plain, cell = brute.Judge(judge.untimed, count, layout), brute_cells.CellJudge(line, count, layout)
        staffings = [
            crews for crews in product(*map(judge.crews_at, range(1, count + 1))) if _fits(line, crews, headcount)
        ]
        for placed in brute.placings(line, count, layout):
            if plain.cycle(placed) is None:
                continue
            at = [tuple(task for task, own in placed.items() if own == place) for place in range(2 * count - 1)]
            legs = [(at[k], at[-1 - k] if k < count - 1 else ()) for k in range(count)]
            for crews in staffings:
                loads = [0] if in_a_cell else list(map(judge.load, (tuple(map(frozenset, own)) for own in legs), crews))
                if (
                    None not in loads
                    and keeps_line_wide_rules(line, balance := _balance(legs, crews))
                    and keeps(balance)
                ):
                    cycle = _cycle_in_a_cell(cell, balance) if in_a_cell else max(loads)
                    yield from [] if cycle is None else [(cycle, counts_of(line, balance))]


def _fits(line, crews, headcount):
    names = [name for crew in crews for name in crew if name]
    is_tied_beyond = any((one.station or 0) > len(crews) for one in line.team)
    is_twice = any(one == two for one, two in combinations(names, 2))
    return not is_twice and not is_tied_beyond and sum(max(len(crew), 1) for crew in crews) <= headcount


def _balance(legs, crews):
    return Balance(
        stations=[
            Station(front=front, back=back, operator_count=max(len(crew), 1), operator_names=list(filter(None, crew)))
            for (front, back), crew in zip(legs, crews, strict=True)
        ]
    )


def cost(counts, avoid):
    return sum(Fraction(weight) * counts[name] for name, weight in avoid.items())
