"""Seeded whole requests: a line of 1 to 60 tasks, and the options of `solve` for it.

A new feature adds itself here, and to the judge in brute.py.
"""

import random
from dataclasses import dataclass
from fractions import Fraction

from hybrid import Balance, Line, Operator, Station, Task
from tests import brute, brute_cells, brute_orders, brute_setups


@dataclass
class Request:
    line: Line
    options: dict
    planted: Balance | None  # a balance that keeps every rule, on `options["stations"]` or within the takt time


def _for_any_line(method):
    return "auto" if method in ("paper", "hybrid") else method


def random_request(seed):
    rng = random.Random(seed)
    size = rng.choice([rng.randint(1, 6), rng.randint(5, 16), rng.randint(10, 60)])
    stations = max(1, round(size * rng.choice([0.1, 0.2, 0.3, 0.5, 0.8, 1, 1.5]))) + rng.randint(0, 1)
    layout = rng.choice(["u", "u", "straight"])
    method = rng.choice(["auto", "auto", "auto", "ga", "ga", "exact", "paper"])
    rules = [] if method == "paper" or rng.random() < 0.3 else brute.random_rules(seed)
    method = "hybrid" if method == "paper" and seed % 2 else method
    demand, tasks = _tasks(rng, size)

    # Rules are read off a random balance, so that most requests have an answer. A few are drawn blindly instead.
    places = sorted(rng.randrange(2 * stations - 1 if layout == "u" else stations) for _ in tasks)
    at = {task["id"]: min(place, 2 * stations - 2 - place) for task, place in zip(tasks, places, strict=True)}
    planted = _balance(tasks, places, stations)
    blind = bool(rules) and rng.random() < 0.25
    for task, place in zip(tasks, places, strict=True):
        station = rng.randrange(stations) if blind else at[task["id"]]
        task |= _task_rules(rng, rules, station, stations, "back" if place >= stations else "front")
    if not blind:
        _keep_apart_labels_apart(tasks, at)
    rng.shuffle(tasks)
    line = Line(tasks=[Task(**task) for task in tasks], demand=demand)

    options = {"layout": layout, "method": method, "seed": seed, **_line_rules(rng, rules, line, planted, blind)}
    if "max_moves" in rules or rng.random() < 0.2:
        options["start"], moved = _disturbed(rng, planted)
        if "max_moves" in rules:
            options["max_moves"] = rng.randint(0, moved) if blind else moved + rng.randint(0, 3)
    longest = max(_loads(line, planted, options.get("walk", 0)))
    if rng.random() < 0.35 and longest:
        options["cycle_time"] = _rounded_up(longest * (Fraction(rng.randint(5, 10), 10) if blind else 1))
    else:
        options["stations"] = stations
    options |= rng.choice(
        [{}, {}, {"smooth": True}, {"sequence": True}, {"sequence": True, "units": rng.randint(4, 9)}]
    )
    options |= {"workers": rng.choice([1, 1, 2]), "work_limit": rng.choice([0.002, 0.1, 0.3, 0.6])}
    options |= {"gap": 0.02} if rng.random() < 0.1 else {}
    return Request(line, options, None if blind else planted)


def staffed_request(seed):
    """A request with doubled stations, a team, or both. Its planted balance gets crews that can run it."""
    request = random_request(seed)
    rng = random.Random(f"staffed {seed}")
    options = {**request.options, "method": _for_any_line(request.options["method"])}
    parallel, has_team = rng.choice([(1, True), (1, True), (2, False), (3, False), (2, True), (4, True)])
    stations = request.planted.stations if request.planted else [Station()] * rng.randint(1, 12)
    tasks = [
        task.model_copy(update={"skill": rng.choice([None, "cut", "sew", "press"])}) for task in request.line.tasks
    ]
    team, staffed = [], []
    for number, station in enumerate([*stations, Station()], 1):
        count = rng.randint(1, parallel)
        crew = [_operator(rng, f"p{len(team) + k}", tasks, station, number) for k in range(count if has_team else 0)]
        team += crew
        staffed.append(
            station.model_copy(update={"operator_count": count, "operator_names": tuple(p.name for p in crew)})
        )
    planted = Balance(stations=staffed[:-1])
    if parallel > 1:
        options["parallel"] = parallel
        if options.pop("stations", None):
            options["operators"] = sum(station.operator_count for station in planted.stations)
    if has_team and rng.random() < 0.3:
        options["absent"] = [team[-1].name]
    line = Line(tasks=tasks, demand=request.line.demand, team=team)
    return Request(line, options, request.planted and planted)


def cell_request(seed):
    """A request with machines, and at times a team. Two in three are cells, laid out along the planted balance."""
    rng = random.Random(f"cell {seed}")
    request = rng.choice([random_request, staffed_request])(seed)
    line, options = brute_cells.with_machines(request.line, rng), dict(request.options)
    if not request.planted or "parallel" in options or seed % 3 == 0:
        return Request(line, options, None)
    by_id, stations = {task.id: task for task in line.tasks}, request.planted.stations
    tasks = []
    for leg in [*(station.front for station in stations), *(station.back for station in reversed(stations))]:
        for k, id_ in enumerate(leg):
            is_new = k == 0 or rng.random() < 0.7
            position = (len(tasks) * 0.75, rng.choice([0, -1.5])) if is_new else tasks[-1].position
            tasks.append(Task(**{**dict(by_id[id_]), "position": position}))
    options = {name: value for name, value in options.items() if name not in ("walk", "peak", "smooth")}
    options["method"] = _for_any_line(options["method"])
    return Request(Line(**{**dict(line), "tasks": tasks}), options, request.planted if "stations" in options else None)


def running_request(seed):
    """A request of any kind, on a line whose times vary or that has buffers."""
    rng = random.Random(f"running {seed}")
    request = rng.choice([random_request, random_request, staffed_request, cell_request])(seed)
    tasks = [Task(**{**dict(task), "variation": rng.choice([None, None, 0, 0.4])}) for task in request.line.tasks]
    options = {**request.options, "variation": rng.choice([0, 0.1, 0.3]), "buffer": rng.choice([None, 0, 1, 3])}
    options |= {} if "smooth" in options else {"sequence": rng.random() < 0.7 or "units" in options}
    return Request(Line(**{**dict(request.line), "tasks": tasks}), options, request.planted)


def tidy_request(seed):
    """A request of any kind with a cost. Its operations lie at one place of the planted balance, and may have to."""
    rng = random.Random(f"tidy {seed}")
    request = rng.choice([random_request, random_request, staffed_request, cell_request])(seed)
    place = {one.task: f"{one.station} {one.leg}" for one in request.planted.placements()} if request.planted else {}
    tasks = []
    for task in request.line.tasks:
        labels = {
            "operation": f"at {place.get(task.id, rng.randint(0, 9))}{rng.choice('ab')}",
            "tool": rng.choice("uv"),
        }
        tasks.append(task.model_copy(update={"kinds": task.kinds | labels}))
    options = {**request.options, "method": _for_any_line(request.options["method"])}
    counts = ["cut_arcs", "crossings", "tool", *(["moves"] if "start" in options else [])]
    options |= rng.choice([{"tidy": True}, {"avoid": {name: rng.randint(1, 3) for name in rng.sample(counts, 2)}}])
    options |= rng.choice([{}, {"within": "takt" if "cycle_time" in options else "5%"}])
    if "cycle_time" in options and request.planted and rng.random() < 0.4:
        options["operators"] = sum(station.operator_count for station in request.planted.stations)
    if not tasks[0].position:
        label = tasks[0].kinds["tool"]
        most = len({place.get(task.id) for task in tasks if task.kinds["tool"] == label})
        options |= rng.choice([{}, {"whole": "operation"}, {"stock": {"tool": {label: most}}}])
    return Request(Line(**{**dict(request.line), "tasks": tasks}), options, request.planted)


def order_request(seed):
    """A request of any kind with options and orders. Another mix may break the planted balance's limits."""
    rng = random.Random(f"order {seed}")
    request = rng.choice([random_request, staffed_request, cell_request, running_request, tidy_request])(seed)
    line = brute_orders.with_orders(request.line, seed, rng.choice([1, 5, 40, 300]))
    options = {name: value for name, value in request.options.items() if name != "units"}
    if "cycle_time" in options and not {"smooth", "operators"} & options.keys() and rng.random() < 0.4:
        options["meet_takt"] = True
    if options.get("sequence") and line.orders[0].options:
        options |= {"at_most": {line.orders[0].options[0]: (1, 3)}, "head": [line.orders[-1].id]}
    if "area" in options.get("limits", ()):
        options["per_unit"] = {"area": rng.choice(["worst", "mean"])}
    tasks = [task.model_copy(update={"every": 7}) if rng.random() < 0.05 else task for task in line.tasks]
    return Request(Line(**{**dict(line), "tasks": tasks}), options, None)


def _operator(rng, name, tasks, station, number):
    """At the planted station's tasks the operator is no slower than the standard, so that its limits still hold."""
    here = station.front + station.back
    speeds = rng.choice([[0, 1], [0, 0.5, 0.8, 1, 1.25], [rng.uniform(0.5, 1.5) for _ in range(3)]])
    skills = {skill: rng.choice(speeds) for skill in ("cut", "sew", "press")}
    skills |= {task.id: rng.choice([1, 1.2]) for task in tasks if task.id in here}
    return Operator(name=name, skills=skills, station=number if here and rng.random() < 0.1 else None)


def _tasks(rng, size):
    """The demand, and the tasks' fields in an order that keeps precedence."""
    digits, longest = rng.choice([0, 0, 1, 2, 15]), rng.choice([1, 9, 60, 1000])
    models = "ABCD"[: rng.choice([0, 0, 1, 2, 3, 4])]
    demand = {model: f"{rng.random():.15g}" if digits == 15 else rng.randint(model == "A", 9) for model in models}
    arcs_a_task = rng.choice([0, 0.5, 1, 2, 4, "chain"])

    def time():
        if rng.random() < 0.06:
            return 0
        if digits == 15:
            return f"{longest * rng.choice([rng.uniform(0.2, 1), rng.randint(1, 36) / 36]):.15g}"
        return Fraction(rng.randint(1, longest * 10**digits), 10**digits)

    def predecessors(k):
        if arcs_a_task == "chain":
            return [f"t{k - 1}"] if k else []
        return [f"t{j}" for j in range(k) if rng.random() < arcs_a_task / k]

    return demand, [
        {"id": f"t{k}", "time": {model: time() for model in models} or time(), "predecessors": predecessors(k)}
        for k in range(size)
    ]


def _balance(tasks, places, stations):
    at = [[task["id"] for task, own in zip(tasks, places, strict=True) if own == p] for p in range(2 * stations - 1)]
    backs = [*reversed(at[stations:]), []]
    return Balance(stations=[Station(front=at[k], back=backs[k]) for k in range(stations)])


def _task_rules(rng, rules, station, stations, leg):
    fields = {
        "allowed_stations": sorted({station + 1, *(rng.randint(1, stations) for _ in range(rng.randint(0, 2)))}),
        "leg": leg,
        "together": [f"bench {station}"],
        "apart": [rng.choice("pqr")],
    }
    chosen = {rule: value for rule, value in fields.items() if rule in rules and rng.random() < 0.25}
    if "kinds" in rules:
        chosen["kinds"] = {"machine": f"type {(station + rng.randint(0, 1)) % 4}"}
    return chosen | {"resources": {"area": rng.randint(0, 4)}}


def _keep_apart_labels_apart(tasks, at):
    taken = set()
    for task in tasks:
        if "apart" in task:
            if (spot := (task["apart"][0], at[task["id"]])) in taken:
                del task["apart"]
            taken.add(spot)


def _line_rules(rng, rules, line, planted, blind):
    options, tightness = {}, Fraction(rng.randint(5, 10), 10) if blind else 1
    times, by_id = line.model_times(), {task.id: task for task in line.tasks}
    if "walk" in rules:
        options["walk"] = _rounded_up(line.total_time / len(line.tasks) * Fraction(rng.randint(1, 8), 8), 3)
    if "peak" in rules:
        peaks = [
            sum(max(map(sum, zip(*(times[task] for task in leg), strict=True))) for leg in (s.front, s.back) if leg)
            + (options.get("walk", 0) if s.front and s.back else 0)
            for s in planted.stations
        ]
        options["peak"] = _rounded_up(max(peaks) * tightness)
    if "limit" in rules:
        most = max(sum(by_id[task].resources["area"] for task in s.front + s.back) for s in planted.stations)
        options["limits"] = {"area": most * tightness}
    if "kinds" in rules:
        most = max(len({by_id[task].kinds["machine"] for task in s.front + s.back}) for s in planted.stations)
        options["limits"] = options.get("limits", {}) | {"machine": most}
    return options


def _disturbed(rng, balance):
    """A start, which may break arcs, lack tasks or have another station; and how many of its tasks were moved."""
    stations = [{"front": [], "back": []} for _ in range(len(balance.stations) + (rng.random() < 0.2))]
    moved, chance = 0, rng.choice([0, 0.1, 0.5])
    for k, placement in enumerate(balance.placements()):
        station = rng.randrange(len(stations)) if rng.random() < chance else placement.station - 1
        if k == 0 or rng.random() > chance / 5:
            stations[station][placement.leg].append(placement.task)
            moved += station != placement.station - 1
    return {"stations": stations}, moved


def _loads(line, balance, walk):
    times = line.weighted_times()
    return [sum(times[t] for t in s.front + s.back) + (walk if s.front and s.back else 0) for s in balance.stations]


def _rounded_up(value, digits=18):
    return Fraction(-(-value * 10**digits // 1), 10**digits)


def setup_request(seed):
    """A request of any kind, on a line with setups."""
    kinds = [random_request, staffed_request, cell_request, running_request, tidy_request, order_request]
    request = random.Random(f"setup request {seed}").choice(kinds)(seed)
    line = brute_setups.with_setups(request.line, seed)
    options = {name: value for name, value in request.options.items() if name != "peak"}
    if options.get("parallel", 1) > 1:  # the bend of such a U must not be slower than two legs
        line = line.revised(setup_tables=[table.but(backward=None) for table in line.setup_tables])
    options["method"] = _for_any_line(options["method"])
    return Request(line, options, None)


def bench_request(seed):
    """The options of `arrange`, for a line of any kind that it takes."""
    rng = random.Random(f"bench request {seed}")
    line = rng.choice([random_request, cell_request, tidy_request, order_request])(seed).line
    tasks = [task.but(current_station=None, allowed_stations=()) for task in line.tasks]
    line = line.revised(tasks=tasks, team=(), rules={})
    line = brute_setups.with_setups(line, seed) if rng.random() < 0.3 else line
    counts = rng.sample(range(1, 7), rng.randint(1, 3))
    options = {"seed": seed, "time_limit": 0.5, "operators": counts}
    if rng.random() < 0.3 and line.total_time:
        options |= {"operators": None, "cycle_time": [_rounded_up(line.total_time / count + 5) for count in counts]}
    return Request(line, options | rng.choice([{}, {}, {"benches": rng.randint(2, 9)}, {"spacing": 2}]), None)
