"""What can be done with a given balance: check it, certify it, report it, sequence it and simulate it."""

from collections.abc import Iterable, Sequence
from typing import Literal, Unpack

from hybrid.api.keywords import (
    BalanceKeywords,
    FloorKeywords,
    LaunchKeywords,
    MethodKeywords,
    RunningKeywords,
    TimeKeywords,
    WorkerKeywords,
    with_keywords,
)
from hybrid.api.save import RESULT_SUFFIXES, delivered, save, with_picture
from hybrid.data.answers.result import Certificate, Result
from hybrid.data.answers.running import Launch, Simulation
from hybrid.data.errors import InputError, input_errors
from hybrid.data.lines.line import Layout, Line
from hybrid.data.lines.option_notes import notes_on_options
from hybrid.data.numbers import Numeric
from hybrid.data.option_names import option
from hybrid.data.questions.balance import Violation
from hybrid.data.questions.request import Request
from hybrid.engines.core.run import Listener
from hybrid.output.writing import PathName, check_outputs
from hybrid.reading.formats.saved_plan import BalanceSource
from hybrid.solving.effort import start_run
from hybrid.solving.given import reopen
from hybrid.solving.pace.demand import against_the_demand
from hybrid.solving.pace.launch_order import unplanned_variation
from hybrid.solving.pace.order_list import check_list_rules, launch_for, launched_models
from hybrid.solving.pace.simulation import launch_to_simulate, simulate_balance
from hybrid.solving.question import require_units
from hybrid.solving.review import certificate_of, reported


class CertifyKeywords(BalanceKeywords, MethodKeywords, WorkerKeywords):
    pass


class ReportKeywords(BalanceKeywords, WorkerKeywords):
    pass


class SequenceKeywords(FloorKeywords, LaunchKeywords, TimeKeywords, WorkerKeywords):
    pass


class SimulateKeywords(FloorKeywords, RunningKeywords):
    pass


def check(
    line: Line,
    balance: BalanceSource,
    *,
    cycle_time: Numeric | None = None,
    layout: Layout | None = None,
    absent: str | Iterable[str] | None = None,
) -> tuple[Violation, ...]:
    """List all that is wrong with a balance. Unlike `certify`, it looks for no better one and for no proof.

    The conditions that were saved with the balance apply, unless others are given here.

    Args:
        line: The line, with its rules and its team.
        balance: A Result, a Balance, the same as a dict, or the path of a saved balance.
        cycle_time: A takt time that no load may exceed.
        layout: "u" or "straight". The default is the saved one, or else "u".
        absent: The names of those in the team who are not there.

    Returns:
        The arcs and rules that the balance breaks. A valid balance breaks none.

    Raises:
        InputError: The input or an option is faulty.

    Example:
        >>> line = hybrid.read("models/kettle.csv")
        >>> {broken.rule for broken in hybrid.check(line, hybrid.solve(line, stations=4), cycle_time=61)}
        {'takt_time'}
    """
    _, given = reopen(line, balance, {"cycle_time": cycle_time, "layout": layout, "absent": absent}, start_run({}))
    return tuple(given.violations)


@with_keywords
def certify(
    line: Line, balance: BalanceSource, *, stations: int | None = None, **keywords: Unpack[CertifyKeywords]
) -> Certificate:
    """List all that is wrong with a balance, or else search for a better one and for a proof.

    The conditions that were saved with the balance apply, unless others are given here.

    Args:
        line: The line, from `read` or built in code.
        balance: A Result, a Balance, the same as a dict, or the path of a saved balance.
        stations: The number of stations, if the last ones are empty.
        cycle_time: A takt time; a better balance is then one with fewer operators.
        tidy: Weigh the costs as `solve` does; a better balance may then be one with a lower cost.

    Returns:
        The verdict: optimal, improvable, feasible or invalid. A valid balance gets its costs too.

    Raises:
        InputError: The input or an option is faulty.
        Interrupted: Ctrl-C was pressed. Its `result` is the best answer so far.

    Example:
        >>> line = hybrid.read("models/kettle.csv")
        >>> plan = hybrid.solve(line, stations=4, layout="straight")
        >>> hybrid.certify(line, plan, layout="u").verdict
        'improvable'
    """
    run = start_run(keywords)
    question, given = reopen(line, balance, {**keywords, "stations": stations}, run)
    judges_the_cost = keywords.get("tidy") or keywords.get("avoid") is not None
    return delivered(line, certificate_of(question, given, judges_the_cost, run), run)


@with_keywords
def report(
    line: Line,
    balance: BalanceSource,
    *paths: PathName,
    order: Sequence[str] | None = None,
    available_time: Numeric | None = None,
    time_limit: float = 3,
    **keywords: Unpack[ReportKeywords],
) -> Result:
    """Check a balance from any source, prove its bound anew, and save it as a page or an export.

    The conditions that were saved with the balance apply, unless others are given here.

    Args:
        line: The line, from `read` or built in code.
        balance: A Result, a Balance, the same as a dict, or the path of a saved balance.
        *paths: The files to write. Each ends in .html, .xlsx, .csv, .svg or .json.
        order: A launch order to show: the names of the models, or the ids of all orders.
        available_time: The time to build the demand in. With machines or a cell, capacities are stated for it.
        time_limit: Seconds for proving the bound.
        cycle_time: A takt time; the bound is then on the number of stations.

    Returns:
        The balance as a Result.

    Raises:
        InputError: The input or an option is faulty.
        InvalidBalance: The balance does not fit the line.

    Example:
        >>> line = hybrid.read("models/kettle.csv")
        >>> result = hybrid.report(line, hybrid.solve(line, stations=4), "plan.html", "plan.xlsx")
    """
    check_outputs(paths, RESULT_SUFFIXES, [balance])
    run = start_run({**keywords, "time_limit": time_limit})
    question, given = reopen(line, balance, {**keywords, "available_time": available_time}, run)
    given.require_valid()
    result = reported(question, given, order, run)
    for path in paths:
        save(line, result, path)
    return with_picture(line, result)


@with_keywords
def sequence(
    line: Line,
    balance: BalanceSource,
    *,
    order: Sequence[str] | None = None,
    layout: Layout | None = None,
    **keywords: Unpack[SequenceKeywords],
) -> Launch:
    """Find the repeating launch order with the lowest pace on a balance, or judge a given order.

    With a variation or a buffer, given here or saved with the balance, the pace is that of a simulation. On a line
    with orders, the whole list is put in order: for the fewest broken ratios, and then for the pace.

    Args:
        line: The line, from `read` or built in code.
        balance: A Result, a Balance, the same as a dict, or the path of a saved balance.
        order: A launch order to judge: the names of the models, the ids of all orders, or "listed".
        layout: The shape of the line; by default the saved one, or else u.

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
    run = start_run(keywords)
    question, given = reopen(line, balance, {**keywords, "layout": layout}, run)
    given.require_valid(may_be_too_slow=True)
    line = question.line
    if order is not None:
        if keywords.get("units") is not None:
            raise InputError("give an order or a number of units, not both")
        launched_models(line, order)  # raises if it does not fit
    check_list_rules(line, question, question.units)
    launch = against_the_demand(question, launch_for(question, given.balance, order, run), given.balance)
    notes = [*question.notes, *launch.notes, *([] if question.simulates else unplanned_variation(question.line))]
    return delivered(line, launch.but(notes=(*notes, *notes_on_options(line), *run.faults.notes())), run)


@with_keywords
def simulate(
    line: Line,
    balance: BalanceSource,
    *,
    order: Sequence[str] | None = None,
    launch: Literal["even", "random"] | None = None,
    in_step: bool = False,
    available_time: Numeric | None = None,
    layout: Layout | None = None,
    seed: int = 0,
    progress: Listener | None = None,
    **keywords: Unpack[SimulateKeywords],
) -> Simulation:
    """Run a balance until its pace is known to 0.2%, and say where each station's time goes.

    The conditions and the launch order that were saved with the balance apply, unless others are given here.

    Args:
        line: The line, from `read` or built in code.
        balance: A Result, a Balance, the same as a dict, or the path of a saved balance.
        in_step: Run in step, even if the line or the balance has a buffer.
        available_time: Also work out the chance of making the whole demand in this time; by default the saved one.
        seed: Seed for the random numbers. The same seed gives the same figures.
        progress: Called with a Progress if something has to be compiled or searched for first.
        order: A repeating launch order: the names of the models, the ids of all orders, or "listed".
        launch: In place of an order, spread the models evenly, or draw each unit's model at random.
        layout: The shape of the line; by default the saved one, or else u.

    Returns:
        The pace and the output with their intervals, each station's shares of time, and the bottleneck.

    Raises:
        InputError: The input or an option is faulty.
        InvalidBalance: The balance does not fit the line.

    Example:
        >>> line = hybrid.read("models/kettle.csv")
        >>> run = hybrid.simulate(line, hybrid.solve(line, stations=4), variation=0.15, buffer=1)
        >>> run.cycle_time < run.pace < 1.1 * run.cycle_time
        True
    """
    run = start_run({"seed": seed, "progress": progress})
    with input_errors():
        time = Request.model_validate({"available_time": available_time}).available_time
    if in_step and keywords.get("buffer") is not None:
        raise InputError(f"a line in step has no buffer; give {option('in_step')} or {option('buffer')}, not both")
    question, given = reopen(line, balance, {**keywords, "layout": layout}, run)
    if time:
        require_units(question.line)
    launched, notes = launch_to_simulate(question.line, given.launch_order, order, launch)
    given.require_valid(may_be_too_slow=True)
    question = (question.with_buffer(None) if in_step else question).but(available_time=time or question.available_time)
    return simulate_balance(question.with_notes(*notes), given.balance, launched, seed, run)
