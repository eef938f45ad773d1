"""The launch order for a given balance."""

from collections.abc import Mapping, Sequence

from hybrid.data.errors import InputError, input_errors
from hybrid.data.launch import Launch
from hybrid.data.line import Line, variants_of
from hybrid.data.list_rules import ListRules
from hybrid.data.numbers import Numeric
from hybrid.data.option_notes import notes_on_options
from hybrid.data.result import Interrupted
from hybrid.engines.core.run import Listener, Run
from hybrid.problem.building import build_problem
from hybrid.reading.formats.saved_plan import BalanceSource
from hybrid.solving.attendance import Names, TeamSource
from hybrid.solving.given import Given, judge_balance
from hybrid.solving.order_list import check_list_rules, fits, launch_of_orders, launched_models
from hybrid.solving.request import Call, Goal
from hybrid.solving.running_plan import find_order, plans_by_simulation, simulated_launch, unplanned_variation
from hybrid.solving.search.warm_up import warm_up
from hybrid.solving.support import require_sequencing
from hybrid.solving.unit_order import find_launch, judge_order, mix_of

_TIME_TO_BOUND_AN_ORDER = 0.1  # a part of the time limit


def sequence(
    line: Line,
    balance: BalanceSource,
    *,
    units: int | None = None,
    order: Sequence[str] | None = None,
    at_most: Mapping[str, tuple[int, int]] | None = None,
    head: Sequence[str] | None = None,
    latest: Mapping[str, int] | None = None,
    variation: Numeric | None = None,
    buffer: int | None = None,
    walk: Numeric | None = None,
    walk_speed: Numeric | None = None,
    parallel: int | None = None,
    team: TeamSource | None = None,
    absent: Names | None = None,
    time_limit: float = 10,
    work_limit: float | None = None,
    workers: int | None = None,
    seed: int = 0,
    progress: Listener | None = None,
) -> Launch:
    """Find the repeating launch order with the lowest pace on a balance, or judge a given order.

    With a variation or a buffer, given here or saved with the balance, the pace is that of a simulation. On a line
    with orders, the whole list is put in order: for the fewest broken ratios, and then for the pace.

    Args:
        line: The line, from `read` or built in code.
        balance: A Result, a Balance, the same as a dict, or the path of a saved balance.
        units: The most units in the repeating launch order. The default is 200.
        order: An order that is to be judged: the names of the models, or the ids of all orders. "listed" is the
            list of orders as it came.
        at_most: With orders, by option or model, the most among so many in a row, as in {"HEAT": (1, 3)}.
        head: The ids of the orders that come first, as they are under way already.
        latest: By order, the last position that it may have, counted from 1.
        variation: The standard deviation of a task's time divided by its mean, for tasks without one of their own.
        buffer: The units that can wait between neighbouring places. Without one, the line moves in step.
        walk: The time that is added to a station with tasks on both legs.
        walk_speed: In a cell, the metres that an operator walks in a second. The default is 1.34.
        parallel: The most operators at one station. They take units in turn, which divides its load.
        team: The people to choose from, in place of the line's own: a list of Operators, or a skill matrix's path.
        absent: The names of those in the team who are not there.
        time_limit: Seconds of search. Compiling is not counted.
        work_limit: In place of the time limit, units of work of about a second each. With one worker, a run then
            repeats exactly.
        workers: The number of threads. By default there is one for each core, up to 16.
        seed: Seed for the random numbers.
        progress: Called with a Progress about 20 times a second, in the caller's thread.

    Returns:
        The order, with its pace, its beats and a lower bound.

    Raises:
        InputError: The input or an option is faulty.
        InvalidBalance: The balance does not fit the line.
        Interrupted: Ctrl-C was pressed. Its `result` is the best answer so far.

    Example:
        >>> line = hybrid.read("models/kettle.csv")
        >>> hybrid.sequence(line, hybrid.solve(line, stations=4)).mix
        {'Basic': 3, 'Deluxe': 1}
    """
    call = Call(locals())
    run = call.effort.start(progress)
    given = judge_balance(line, balance, call, run)
    given.require_valid()
    if order is not None:
        if units is not None:
            raise InputError("give an order or a number of units, not both")
        launched_models(line, order)  # raises if it does not fit
    with input_errors():
        rules = Goal.model_validate(_saved_list_rules(line, given) | call.goal)
    check_list_rules(line, rules, units)
    mix = mix_of(line, units)
    require_sequencing(build_problem(given.line, given.layout, len(given.balance.stations)))
    simulates = plans_by_simulation(given.line, variation is not None)
    if variants_of(line):
        launch = _of_orders(given, order, rules, simulates, run)
    else:
        launch = (_by_simulation if simulates else _at_fixed_times)(given, order, mix, run)
    notes = (*given.notes, *launch.notes, *([] if simulates else unplanned_variation(given.line)))
    if notes := (*notes, *notes_on_options(line), *run.faults.notes()):
        launch = launch.but(notes=notes)
    if run.clock.interrupted:
        raise Interrupted(launch)
    return launch


def _saved_list_rules(line: Line, given: Given) -> dict[str, object]:
    """Return the ratios that were saved with the balance. The head and the latest positions go with their orders."""
    if not variants_of(line):
        return {}
    return dict(given.list_rules) if fits(line, given.launch_order) else {"at_most": given.list_rules.at_most}


def _of_orders(given: Given, order: Sequence[str] | None, rules: ListRules, simulates: bool, run: Run) -> Launch:
    warm_up(run, "best_order", "order_list", *(["simulator"] if simulates else []))
    with run.clock.catching_ctrl_c():
        return launch_of_orders(given.line, given.balance, rules, given.takt_time, simulates, run, order)


def _at_fixed_times(given: Given, order: Sequence[str] | None, mix: list[int], run: Run) -> Launch:
    warm_up(run, "best_order")
    with run.clock.catching_ctrl_c():
        if order is None:
            return find_launch(given.line, given.balance, mix, run)
        return judge_order(given.line, given.balance, order, run.part(_TIME_TO_BOUND_AN_ORDER))


def _by_simulation(given: Given, order: Sequence[str] | None, mix: list[int], run: Run) -> Launch:
    line, balance = given.line, given.balance
    warm_up(run, "simulator", *(["pacing_orders"] if order is None else []))
    with run.clock.catching_ctrl_c():
        numbers = find_order(line, balance, mix, run) if order is None else list(map(line.models.index, order))
        return simulated_launch(line, balance, numbers, run)
