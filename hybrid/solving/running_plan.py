"""Plans for the pace of a line whose times vary, or that has buffers. The stated pace comes from a run of its own."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from hybrid.data.balance import Balance
from hybrid.data.launch import Launch
from hybrid.data.line import Line, has_periodic_work, has_variation, states_running
from hybrid.data.spelling import option
from hybrid.engines.core.run import Run
from hybrid.engines.simulation.estimate import usual_seconds
from hybrid.problem.conversion import balance_of
from hybrid.problem.flow import Flow
from hybrid.problem.launch_order import batch_order, even_order
from hybrid.problem.problem import Problem
from hybrid.problem.solution import Solution
from hybrid.problem.vectors import ints
from hybrid.running.inputs import flow_of, needs_simulation
from hybrid.running.measurement import measure
from hybrid.solving.unit_order import launch_at_mean_times, names_of, spread_evenly

_RUNS_AFTER_THE_SEARCH = 2  # the comparisons take about as long as the run for the stated pace
_SECONDS_A_PLACE_AFTER_THE_SEARCH = 6e-4  # for setting up those runs, however short they are
_LEAST_SEARCH_TIME = 0.2  # a part of the time that is left
_MOST_TIME_FOR_A_RUN = 0.1  # a part of the whole time limit
_LEAST_SECONDS_FOR_A_RUN = 0.25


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
    from hybrid.engines.pacing.annealing import Movable
    from hybrid.engines.pacing.plan_search import search_plan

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
