"""Launch orders and plans for the pace: exact where times never vary, and otherwise simulated."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from hybrid.checker.loads import at_crews_speed, cycle_time, longest_need, walking
from hybrid.checker.pace import beats, pace
from hybrid.checker.setups import setup_times
from hybrid.data import limits
from hybrid.data.answers.running import Beat, Launch
from hybrid.data.errors import InputError, listed
from hybrid.data.lines.line import Line, has_periodic_work, has_variation, states_running, variants_of
from hybrid.data.option_names import option
from hybrid.data.questions.balance import Balance
from hybrid.engines.core.run import Run
from hybrid.engines.simulation.estimate import usual_seconds
from hybrid.problem.conversion import balance_of
from hybrid.problem.flow import Flow
from hybrid.problem.launch_order import USUAL_UNITS, OrderProblem, batch_order, even_list, even_order, nearest_mix
from hybrid.problem.places import Solution, ints
from hybrid.problem.problem import Problem
from hybrid.running.measurement import flow_of, measure, needs_simulation, under_mix, waiting_note

_RUNS_AFTER_THE_SEARCH = 2  # the comparisons take about as long as the run for the stated pace
_SECONDS_A_PLACE_AFTER_THE_SEARCH = 6e-4  # for setting up those runs, however short they are
_LEAST_SEARCH_TIME = 0.2  # a part of the time that is left
_MOST_TIME_FOR_A_RUN = 0.1  # a part of the whole time limit
_LEAST_SECONDS_FOR_A_RUN = 0.25


def mix_of(line: Line, units: int | None) -> list[int]:
    """Return each model's units in an order of at most that many, or in the whole list of orders."""
    if variants := variants_of(line):
        return [int(count) for count in variants.demand.values()]
    shares = list(line.shares.values())
    if units is not None and units < (in_demand := sum(map(bool, shares))):
        raise InputError(f"an order of {units} units cannot hold {in_demand} models; raise {option('units')}")
    return nearest_mix(shares, units or USUAL_UNITS)


def find_launch(line: Line, balance: Balance, mix: list[int], run: Run, start: Sequence[int] | None = None) -> Launch:
    """Return the best order that the search finds for this mix, with its figures."""
    problem = order_problem(line, balance, mix)
    order, lower = _search(problem, run, start)
    if problem.scale.rounded:  # coarse ticks may have ranked two orders wrongly
        orders = (order, batch_order(mix), even_order(mix))
        order = min(orders, key=lambda order: pace(line, balance, names_of(line, order)))
    return launch_at_mean_times(line, balance, order, lower, run)


def judge_order(line: Line, balance: Balance, names: Sequence[str], run: Run) -> Launch:
    """Return the figures of the user's own order. The search serves only to bound the orders of the same mix."""
    order = [line.models.index(model) for model in names]
    _, lower = _search(order_problem(line, balance, _mix_in(line, order)), run, order)
    return launch_at_mean_times(line, balance, order, lower, run)


def check_order(line: Line, order: Sequence[str]) -> None:
    if not 0 < len(order) <= limits.UNITS:
        raise InputError(f"an order needs from 1 to {limits.UNITS:,} units")
    if unknown := [model for model in dict.fromkeys(order) if model not in line.models]:
        raise InputError(f"the order names {listed(map(repr, unknown))}, but the models are {listed(line.models)}")


def order_problem(line: Line, balance: Balance, mix: list[int]) -> OrderProblem:
    return OrderProblem.build(
        at_crews_speed(line, balance), balance, walking(line, balance), mix, setup_times(line, balance)
    )


def _search(problem: OrderProblem, run: Run, start: Sequence[int] | None) -> tuple[list[int], Fraction]:
    """Return the best order found, and a lower bound on the pace."""
    from hybrid.engines.sequencing.best_order import search_orders

    search = search_orders(problem, run, start)
    return search.order, search.bound * problem.scale.tick / sum(problem.mix) - problem.scale.over


def launch_at_mean_times(line: Line, balance: Balance, order: list[int], lower: Fraction, run: Run) -> Launch:
    """Return the exact figures of a line in step whose times never vary."""
    mix = _mix_in(line, order)
    units_by_model = dict(zip(line.models, mix, strict=True))
    launched = under_mix(line, names_of(line, order))
    exact_beats = beats(line, balance, names_of(line, order))
    reached = sum((beat.length for beat in exact_beats), Fraction(0)) / len(order)
    need = longest_need(launched, balance)
    least_pace = need.time if need else Fraction(0)
    reached = max(reached, least_pace)
    lower = max(
        lower,
        least_pace,
        cycle_time(at_crews_speed(line, balance).but(demand=launched.demand), balance),
    )
    if lower > reached:
        raise RuntimeError("the checker refused a bound on the pace")
    return Launch(
        notes=(waiting_note(need, line),) if need else (),
        status="optimal" if lower == reached else "feasible",
        order=names_of(line, order),
        pace=float(reached),
        lower_bound=float(lower),
        gap=float(1 - lower / reached) if reached else 0.0,
        cycle_time=float(cycle_time(line, balance)),
        batch_pace=float(pace_at_mean_times(line, balance, batch_order(mix))),
        even_pace=float(pace_at_mean_times(line, balance, spread_evenly(line, mix))),
        worst_beat=float(max(beat.length for beat in exact_beats)),
        beats=tuple(Beat(length=float(b.length), station=b.station, front=b.front, back=b.back) for b in exact_beats),
        mix=units_by_model,
        mix_error=float(
            max(abs(share - own) for share, own in zip(line.shares.values(), launched.shares.values(), strict=True))
        ),
        unit=line.unit,
        seconds=run.clock.real(),
    )


def _mix_in(line: Line, order: list[int]) -> list[int]:
    counts = Counter(order)
    return [counts[model] for model in range(len(line.models))]


def spread_evenly(line: Line, mix: list[int]) -> list[int]:
    """Return the models of this mix, or of the line's orders, evenly spread."""
    variants = variants_of(line)
    return [variants.of_order[order] for order in even_list(variants)] if variants else even_order(mix)


def pace_at_mean_times(line: Line, balance: Balance, order: Sequence[int]) -> Fraction:
    need = longest_need(under_mix(line, names_of(line, order)), balance)
    return max(pace(line, balance, names_of(line, order)), need.time if need else Fraction(0))


def names_of(line: Line, order: Sequence[int]) -> tuple[str, ...]:
    models = line.models
    return tuple(models[model] for model in order)


def plans_by_simulation(line: Line, variation_is_given: bool) -> bool:
    """Return whether the pace is simulated. The tasks' own variation counts once a variation or buffer is asked for."""
    return (variation_is_given or states_running(line.rules)) and needs_simulation(line)


def unplanned_variation(line: Line) -> list[str]:
    """Return the note for a launch order that was found for fixed times."""
    if has_periodic_work(line) and not has_variation(line):
        return [
            f"This pace spreads the periodic work over all units. To simulate its stops, give {option('variation', 0)}."
        ]
    if not has_variation(line):
        return []
    return [
        "This pace is for times that never vary. To plan for the tasks' variation, "
        f"give {option('variation', 0)} or {option('buffer')}."
    ]


def without_variation(line: Line) -> Line:
    """Return the line as it would run in step, with times that never vary."""
    tasks = tuple(task.but(variation=None) if task.variation else task for task in line.tasks)
    rules = line.rules.but(variation=Fraction(0), buffer=None)
    return line.but(tasks=tasks, rules=rules)


def find_order(line: Line, balance: Balance, mix: list[int], run: Run) -> list[int]:
    """Return the launch order for a balance that stays as it is."""
    from hybrid.engines.pacing.plan_search import search_plan

    if sum(map(bool, mix)) < 2:
        return even_order(mix)
    flow = flow_of(line, balance)
    order: list[int] = search_plan(flow, ints(even_order(mix)), None, _searching(flow, run)).order.tolist()
    return order


def find_plan(
    problem: Problem, start: Solution, mix: list[int], takt_time: Fraction | None, run: Run
) -> tuple[Solution, list[int]]:
    """Return a solution with the same crews, and its launch order."""
    from hybrid.engines.pacing.plan_search import Movable, search_plan

    flow = flow_of(problem.line, balance_of(problem, start))
    plan = search_plan(flow, ints(even_order(mix)), Movable(problem, start, takt_time), _searching(flow, run))
    assert plan.places is not None
    return replace(start, places=plan.places), plan.order.tolist()


def time_for_searching(line: Line, balance: Balance, run: Run) -> Run:
    return _searching(flow_of(line, balance), run)


def _searching(flow: Flow, run: Run) -> Run:
    """Return the part of the run that leaves time for the simulations after the search."""
    afterwards = _RUNS_AFTER_THE_SEARCH * min(usual_seconds(flow), _seconds_for_a_run(run))
    afterwards += _SECONDS_A_PLACE_AFTER_THE_SEARCH * len(flow.places)
    return run.part(most=max(run.left - afterwards, _LEAST_SEARCH_TIME * run.left))


def _seconds_for_a_run(run: Run) -> float:
    """Return how long one simulation after the search may take, so that the call ends near its limit."""
    return max(_MOST_TIME_FOR_A_RUN * run.limit, _LEAST_SECONDS_FOR_A_RUN)


def compared_pace(line: Line, balance: Balance, order: Sequence[int], run: Run) -> float:
    (rng,) = run.rng.spawn(1)
    seconds = _seconds_for_a_run(run) / 2
    return measure(line, balance, names_of(line, order), rng, for_comparison=True, most_seconds=seconds).pace


def simulated_launch(line: Line, balance: Balance, order: list[int], run: Run) -> Launch:
    """Return the order's figures, from random numbers that no search has seen."""
    nominal = launch_at_mean_times(line, balance, order, Fraction(0), run)
    found = measure(line, balance, nominal.order, run.rng.spawn(1)[0], most_seconds=_seconds_for_a_run(run))
    mix = list(nominal.mix.values())
    batch_pace, even_pace = (
        found.pace if other == order else compared_pace(line, balance, other, run)
        for other in (batch_order(mix), spread_evenly(line, mix))
    )
    lower = min(nominal.lower_bound, found.pace)
    simulated = {
        "status": "feasible",
        "pace": found.pace,
        "pace_error": found.error,
        "buffer": line.rules.buffer,
        "lower_bound": lower,
        "gap": 1 - lower / found.pace if found.pace else 0.0,
        "batch_pace": batch_pace,
        "even_pace": even_pace,
        "seconds": run.clock.real(),
        "notes": found.notes,
    }
    return nominal.but(**simulated)
