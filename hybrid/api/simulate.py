"""What a balance really makes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from hybrid.data.errors import InputError, input_errors
from hybrid.data.line import Layout, Line, variants_of
from hybrid.data.numbers import Numeric
from hybrid.data.simulation import Simulation
from hybrid.data.spelling import option
from hybrid.engines.core.run import Listener
from hybrid.reading.formats.saved_plan import BalanceSource
from hybrid.running.inputs import evenly_spread
from hybrid.running.outlook import with_buffer
from hybrid.solving.attendance import Names, TeamSource
from hybrid.solving.given import judge_balance
from hybrid.solving.order_list import fits, launched_models
from hybrid.solving.request import Call, Goal, checked_line, require_units
from hybrid.solving.search.warm_up import warm_up
from hybrid.solving.trial_run import simulate_balance


def simulate(
    line: Line,
    balance: BalanceSource,
    *,
    order: Sequence[str] | None = None,
    launch: Literal["even", "random"] | None = None,
    variation: Numeric | None = None,
    buffer: int | None = None,
    in_step: bool = False,
    available_time: Numeric | None = None,
    layout: Layout | None = None,
    walk: Numeric | None = None,
    walk_speed: Numeric | None = None,
    parallel: int | None = None,
    team: TeamSource | None = None,
    absent: Names | None = None,
    seed: int = 0,
    progress: Listener | None = None,
) -> Simulation:
    """Run a balance until its pace is known to 0.2%, and say where each station's time goes.

    The conditions and the launch order that were saved with the balance apply, unless others are given here.

    Args:
        line: The line, from `read` or built in code.
        balance: A Result, a Balance, the same as a dict, or the path of a saved balance.
        order: A repeating launch order: the names of the models, the ids of all orders, or "listed" for their list.
        launch: In place of an order, "even" spreads the models evenly, which is the default, and "random" draws each
            unit's model by the demand.
        variation: The standard deviation of a task's time divided by its mean, for tasks without one of their own.
        buffer: The units that can wait between neighbouring places. Without one, the line moves in step.
        in_step: Run in step, even if the line or the balance has a buffer.
        available_time: Also work out the chance of making the whole demand in this time.
        layout: "u" or "straight". The default is the saved one, or else "u".
        walk: The time that is added to a station with tasks on both legs.
        walk_speed: In a cell, the metres that an operator walks in a second. The default is 1.34.
        parallel: The most operators at one station. They take units in turn, which divides its load.
        team: The people to choose from, in place of the line's own: a list of Operators, or a skill matrix's path.
        absent: The names of those in the team who are not there.
        seed: Seed for the random numbers. The same seed gives the same figures.
        progress: Called with a Progress if something has to be compiled or searched for first.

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
    call = Call(locals())
    run = call.effort.start(progress)
    with input_errors():
        time = Goal.model_validate({"available_time": available_time}).available_time
    if in_step and buffer is not None:
        raise InputError(f"a line in step has no buffer; give {option('in_step')} or {option('buffer')}, not both")
    if time:
        require_units(checked_line(line))
    given = judge_balance(line, balance, call, run)
    launched, notes = _launch_order(line, given.launch_order, order, launch)
    given.require_valid()
    running = with_buffer(given.line, None) if in_step else given.line
    given = replace(given, line=running, notes=(*given.notes, *notes))
    warm_up(run, "simulator")
    return simulate_balance(given, launched, time, seed, run)


def _launch_order(
    line: Line, saved: Sequence[str], order: Sequence[str] | None, launch: str | None
) -> tuple[Sequence[str], list[str]]:
    """Return the order, which is empty for a launch at random, and any note on it."""
    if launch not in (None, "even", "random"):
        raise InputError(f"{option('launch')} is {launch!r}; give even or random")
    if order is not None:
        if launch:
            raise InputError(f"give {option('order')} or {option('launch')}, not both")
        return launched_models(line, order), []
    if launch == "random":
        return (), []
    if launch or len(set(saved)) < 2:
        return evenly_spread(line), []
    if fits(line, saved):
        return launched_models(line, saved), ["The launch order that was saved with the balance applies."]
    others = "other orders than the line" if variants_of(line) else "models that the line lacks"
    return evenly_spread(line), [f"The saved launch order has {others}, so it is not used."]
