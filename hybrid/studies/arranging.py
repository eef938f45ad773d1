"""Arranges a cell: one row of benches for several headcounts. The rules that speak of a place hold for the benches."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Annotated, Any, NamedTuple

from pydantic import Field

from hybrid.checker.costs import costs_named, moved_tasks
from hybrid.checker.loads import cycle_time
from hybrid.checker.violations import require_valid
from hybrid.data import limits
from hybrid.data.answers.result import WITH_THE_PUBLISHED_GA, Move
from hybrid.data.answers.running import Status
from hybrid.data.answers.studies import Arrangement, SweepPoint
from hybrid.data.errors import InputError, input_errors, listed
from hybrid.data.frozen import Frozen
from hybrid.data.lines.labels import is_ergonomic, known_columns, labels_in
from hybrid.data.lines.line import Line, Rules, is_cell, working_copy
from hybrid.data.lines.reading import Reading
from hybrid.data.lines.task import Position, Task
from hybrid.data.lines.workplaces import evenly_spaced, machines, off_benches, on_benches, route, shared_workplaces
from hybrid.data.numbers import Number, shown
from hybrid.data.option_names import option
from hybrid.data.questions.balance import Balance, station_by_task
from hybrid.data.questions.conditions import Conditions
from hybrid.data.questions.costs import MOVES, OF_THE_U, TIDY_WITHIN
from hybrid.data.questions.request import Request
from hybrid.engines.benches.best import BestFloors
from hybrid.engines.benches.settings import MOST_BENCHES_FOR_CP_SAT
from hybrid.engines.core.run import Clock, Run
from hybrid.problem.benches import Benches
from hybrid.problem.building import build_problem, with_cost, without_machines
from hybrid.problem.conversion import balance_of
from hybrid.problem.places import Solution, ints
from hybrid.problem.workplace_forms import tenths_between
from hybrid.solving.in_force import line_in_force
from hybrid.solving.pipeline import find
from hybrid.solving.question import ask, require_order_and_mix
from hybrid.solving.search.floors import best_floor
from hybrid.solving.search.portfolio import parts_for
from hybrid.solving.search.warm_up import warm_up
from hybrid.solving.weights import weights_for
from hybrid.studies.sweeps import solve_series

SPACING = Fraction("1.2")  # metres
_BENCHES_AN_OPERATOR = 2
_SHARE_OF_SEPARATE_BALANCES = 0.1
_SECONDS_TO_FINISH = 6.5e-4  # for each task and headcount
_SECONDS_FOR_LOOPS = 10  # at most; a fraction of one is usual
_OF_BENCHES = ("limits", "whole", "stock", "max_moves")
_OF_OPERATORS = ("walk", "peak", "parallel", "pins", "max_transfers", "same_entry_exit", "per_unit")
_A_MACHINE = "machines"  # a label that keeps them apart


class Spots(Frozen):
    benches: Annotated[int, Field(ge=1, le=limits.WORKPLACES)] | None = None
    spacing: Annotated[Number, Field(gt=0)] | None = None
    aisle: Annotated[Number, Field(gt=0)] | None = None


class _Workshop(NamedTuple):
    """What is to be arranged."""

    line: Line  # without positions, and under the rules for the benches
    spots: list[Position]
    names: list[str]  # of the benches
    notes: list[str]


def arranged(
    line: Line, counts: list[int], takt_times: list[Fraction], keywords: Mapping[str, Any], run: Run
) -> Arrangement:
    """Search for the benches, have the checker pass them, and give each headcount the best loops of that cell."""
    keywords = {name: value for name, value in keywords.items() if value is not None}
    line, spots, names, notes = _what_to_arrange(line, counts, takt_times, keywords, run)
    avoid, within = _cost_of(line, keywords, bool(takt_times))
    ruled = _under_bench_rules(line, len(spots))
    problem = build_problem(ruled, "straight", len(spots))
    benches = Benches(
        with_cost(problem, avoid) if avoid else problem,
        tenths_between(spots, line.rules.walk_speed),
        counts,
        takt_times,
    )
    if len(benches.blocks) < len(spots):
        raise InputError(
            f"each bench needs a task, and these fill at most {len(benches.blocks)}; give fewer {option('benches')}"
        )
    run_apart = replace(run, method="exact" if run.method == "exact" else "auto", gap=0.0)
    warm_up(run, *parts_for(without_machines(build_problem(_without_floor(line), "u", 1)), run_apart.method))
    finishing = min(_SECONDS_TO_FINISH * len(line.tasks) * len(counts or takt_times), run.left / 2)
    with run.clock.catching_ctrl_c():
        best = best_floor(
            benches, _today(benches), within, run.part(most=(1 - _SHARE_OF_SEPARATE_BALANCES) * run.left - finishing)
        )
        if not (found := best.best) or found.excess:
            notes.append(
                "A takt time may need more benches, or be below a task or a machine's need."
                if takt_times
                else "The rules may need more benches."
            )
            status: Status = "infeasible" if best.is_settled else "unknown"
            nothing = Arrangement(status=status, results=(), unit=line.unit, seconds=run.clock.real())
            return nothing.but(rules=line.rules, notes=tuple(notes))
        balance = balance_of(problem, found.floor.solution)
        require_valid(ruled, balance, "straight", None)
        cell = on_benches(_without_bench_rules(line, notes), [own.front for own in balance.stations], spots, names)
        results = _loops_of(cell, counts, takt_times, keywords, run)
        answer = _arrangement(cell, _without_floor(line), results, best, run_apart)
    now, before = station_by_task(balance.stations), {task.id: task.current_station for task in line.tasks}
    moves = [Move(task=id_, before=before[id_], after=now[id_]) for id_ in moved_tasks(line, balance)]
    if moves and counts:
        as_it_is = [[id_ for id_ in before if before[id_] == bench + 1] for bench in range(len(spots))]
        today = _loops_of(on_benches(_without_bench_rules(line, []), as_it_is, spots, names), counts, [], keywords, run)
        labour = benches.labour([Fraction(point.cycle_time or 0) for point in today])
        notes.insert(0, f"Without these moves, the labour is {shown(labour, line.unit, 4)}.")
    answer = answer.but(rules=line.rules)
    return answer.but(costs=costs_named(avoid, ruled, balance), moves=tuple(moves), notes=(*notes, *run.faults.notes()))


def _what_to_arrange(
    given: Line, counts: list[int], takt_times: list[Fraction], keywords: Mapping[str, Any], run: Run
) -> _Workshop:
    with input_errors():
        wanted = Spots(**{name: keywords.get(name) for name in Spots.model_fields})
    line, names = off_benches(given) if is_cell(given) else (given, [])
    keeps_its_spots = is_cell(given) and wanted == Spots()
    notes = ["The cell has no arcs, so its tasks keep their order."] * (is_cell(given) and not given.arcs)
    if not keeps_its_spots:
        if "max_moves" in keywords:
            raise InputError(
                f"{option('max_moves')} counts from today's benches; give a cell, and neither benches nor a spacing"
            )
        line = line.but(
            tasks=tuple(task.but(current_station=None) for task in line.tasks), rules=line.rules.but(max_moves=None)
        )
    line = line_in_force(line, keywords, Conditions(), {}, {})[0]
    require_order_and_mix(line)
    of_people = [option(name) for name in _OF_OPERATORS if getattr(line.rules, name) != getattr(Rules(), name)]
    of_people += [f"a limit on {name}" for name in line.rules.limits if is_ergonomic(name)]
    of_people += ["a team"] * bool(line.team)
    if of_people:
        raise InputError(
            f"benches are arranged without {listed(of_people)}; give that only when you solve or sweep the cell"
        )
    if run.method in WITH_THE_PUBLISHED_GA:
        raise InputError(f"the method {run.method} does not arrange benches; use auto")
    spots = [own.position for own in route(given)]
    if not keeps_its_spots:
        most = max(counts) if counts else 1 + line.total_time // min(takt_times)
        count = wanted.benches or min(
            max(_BENCHES_AN_OPERATOR * most, 2 * len(machines(line))), _jobs(line), limits.WORKPLACES
        )
        spacing = wanted.spacing or SPACING
        spots, names = evenly_spaced(count, spacing, wanted.aisle or spacing), [f"Bench {k + 1}" for k in range(count)]
        notes.append(
            f"The benches are {shown(spacing)} m apart, with an aisle of {shown(wanted.aisle or spacing)} m. "
            f"For another floor, give {option('benches')}, {option('spacing')} and {option('aisle')}."
        )
    if run.method == "exact" and len(spots) > MOST_BENCHES_FOR_CP_SAT:
        raise InputError(f"the method exact arranges up to {MOST_BENCHES_FOR_CP_SAT} benches; use auto")
    return _Workshop(line, spots, names, notes)


def _jobs(line: Line) -> int:
    """Return how many benches the tasks can fill. An operation counts as one task."""
    operations = labels_in(line.tasks, known_columns(line.tasks).get("operation", ""))
    blocks = Benches(build_problem(line, "straight", 1), ints([]), [], []).blocks
    return min(len(blocks), len(line.tasks) - len(operations) + len(set(operations.values())))


def _cost_of(
    line: Line, keywords: Mapping[str, Any], has_takt_times: bool
) -> tuple[dict[str, Fraction], Fraction | str | None]:
    """Return the weights, and what may be spent on them. Without any, a given cell still has no more moves than pay."""
    has_jobs = not known_columns(line.tasks).keys().isdisjoint(("operation", "tool"))
    with input_errors():
        given = {name: keywords[name] for name in ("tidy", "avoid", "within") if name in keywords}
        request = Request.model_validate({"tidy": has_jobs and "avoid" not in given} | given)
    avoid = weights_for(request, Conditions(), line, "straight", True)["avoid"]
    if (
        not avoid.keys().isdisjoint(OF_THE_U)
        or (request.within == "takt" and not has_takt_times)
        or (request.within is not None and not avoid)
    ):
        raise InputError(
            "benches have no crossings or legs to weigh, "
            f"and {option('within')} needs a cost and a percentage or takt times"
        )
    if not avoid:
        return ({MOVES: Fraction(1)}, Fraction(0)) if line.tasks[0].current_station else ({}, None)
    usual = "takt" if has_takt_times else TIDY_WITHIN if request.tidy and line.rules.max_moves is None else Fraction(0)
    return avoid, usual if request.within is None else request.within


def _under_bench_rules(line: Line, count: int) -> Line:
    """Return the line as a straight one with a station for each bench. Two machines never share one."""
    legs = {None: range(1, count + 1), "front": range(1, (count + 3) // 2), "back": range((count + 3) // 2, count + 1)}
    first_of_a_machine = {own.ids[0] for own in machines(line)}

    def ruled(task: Task) -> Task:
        allowed = [own for own in task.allowed_stations or legs[None] if own in legs[task.leg]] or [count + 1]
        apart = (*task.apart, *[_A_MACHINE] * (task.id in first_of_a_machine))
        return task.but(leg=None, allowed_stations=tuple(allowed) if task.leg else task.allowed_stations, apart=apart)

    return working_copy(line.but(tasks=tuple(map(ruled, line.tasks))))


def _without_bench_rules(line: Line, notes: list[str]) -> Line:
    """Leave out the rules that in a cell would speak of operators. Tasks that name one workplace stay together."""
    of_tasks = [
        name for name in ("allowed_stations", "leg", "apart") if any(getattr(task, name) for task in line.tasks)
    ]
    if kept := [*of_tasks, *(name for name in _OF_BENCHES[:-1] if getattr(line.rules, name))]:
        notes.append(f"The benches keep these rules, which the cell no longer states: {listed(kept, most=6)}.")
    bound = {id_: own.name for own in shared_workplaces(line) if own not in machines(line) for id_ in own.ids}
    tasks = [
        task.but(
            allowed_stations=(),
            leg=None,
            apart=(),
            together=tuple(dict.fromkeys(filter(None, (*task.together, bound.get(task.id))))),
        )
        for task in line.tasks
    ]
    rules = line.rules.but(**{name: getattr(Rules(), name) for name in _OF_BENCHES})
    return line.but(tasks=tuple(tasks), rules=rules, takt_time=None, station_count=None, reading=Reading())


def _today(benches: Benches) -> Solution | None:
    problem = benches.problem
    rows = {task.id: row for row, task in enumerate(problem.line.tasks)}
    order = ints([rows[id_] for id_ in problem.ids]).argsort() if problem.rules.setups else None
    return Solution(ints([bench for _, bench in problem.homes]), order=order) if problem.homes else None


def _loops_of(
    cell: Line, counts: list[int], takt_times: list[Fraction], keywords: Mapping[str, Any], run: Run
) -> list[SweepPoint]:
    """Solve the cell for each headcount. That has a clock of its own, as it must be done even after Ctrl-C."""
    own = Run(Clock(run.clock.counts_work), _SECONDS_FOR_LOOPS, run.rng, run.workers, faults=run.faults)
    goals = [{"cycle_time": takt, "tidy": False} for takt in takt_times]
    goals += [{"stations": count} for count in sorted(counts)]
    asked = (ask(cell, goal | {"available_time": keywords.get("available_time")}) for goal in goals)
    points = [point.but(operator_count=len(point.stations)) for point in solve_series(asked, not takt_times, own)]
    return points if takt_times else [points[sorted(counts).index(count)] for count in counts]


def _arrangement(cell: Line, free: Line, results: list[SweepPoint], best: BestFloors, run: Run) -> Arrangement:
    """Count the labour as the checker does, and set it beside a balance of its own for each headcount."""
    benches = replace(best.benches, headcounts=[len(point.stations) for point in results])
    labour, cell = benches.labour([cycle_time(cell, point) for point in results]), working_copy(cell)
    separate, bounds = [], []
    for k, point in enumerate(results):
        part = run.part(1 / (len(results) - k)).showing("labour", float(labour))
        found = find(ask(free, {"stations": len(point.stations)}), None, Balance(stations=point.stations), part)
        separate.append(float(min(cycle_time(free, own) for own in (found.balance or point, point))))
        bounds.append(max(found.lower or Fraction(0), benches.least_cycle(len(point.stations))))
    bound = max(benches.labour(bounds), best.bound * (benches.headcounts == best.benches.headcounts))
    if bound > labour:
        raise RuntimeError(f"the checker refused a labour of {shown(labour)} with a bound of {shown(bound)}")
    assert best.least
    return Arrangement(
        status="optimal" if labour == bound else "feasible",
        line=Line.model_construct(**dict(cell)),
        results=tuple(results),
        labour=float(labour),
        lower_bound=float(bound),
        least_labour=float(min(labour, best.least.labour)),
        separate_cycle_times=tuple(separate),
        unit=cell.unit,
        seconds=run.clock.real(),
    )


def _without_floor(line: Line) -> Line:
    """Return the line as it is balanced for one headcount alone. Each cell's loops are a balance of it."""
    bare = _without_bench_rules(line, [])
    return working_copy(bare.but(tasks=tuple(task.but(together=(), current_station=None) for task in bare.tasks)))
