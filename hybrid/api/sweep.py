"""Several headcounts at once: what each buys, or one row of benches for all. A sweep also trades time and moves."""

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import islice, product
from typing import Any, Unpack

from hybrid.api.keywords import (
    JobKeywords,
    MethodKeywords,
    RuleKeywords,
    SetupKeywords,
    StartKeywords,
    WorkerKeywords,
    with_keywords,
)
from hybrid.api.save import delivered
from hybrid.data.answers.studies import Arrangement, Sweep, SweepPoint, Trade
from hybrid.data.errors import InputError, input_errors
from hybrid.data.limits import STATIONS
from hybrid.data.lines.line import Layout, Line
from hybrid.data.numbers import Numeric
from hybrid.data.option_names import option
from hybrid.data.questions.request import Request
from hybrid.solving.effort import start_run
from hybrid.solving.question import Question, ask, checked_line
from hybrid.studies.arranging import arranged
from hybrid.studies.sweeps import solve_series, sweep_headcounts

_MOST_TRADES = 100
_MOST_HEADCOUNTS = 20


class SweepKeywords(RuleKeywords, StartKeywords, MethodKeywords, WorkerKeywords):
    pass


@with_keywords
def sweep(
    line: Line,
    stations: int | Iterable[int] | None = None,
    *,
    operators: int | Iterable[int] | None = None,
    within: Numeric | Iterable[Numeric] | None = None,
    max_moves: Iterable[int] | None = None,
    layouts: Sequence[Layout] | None = None,
    demands: Sequence[Mapping[str, Numeric]] = (),
    available_time: Numeric | None = None,
    variation: Numeric | None = None,
    buffer: int | Iterable[int] | None = None,
    **keywords: Unpack[SweepKeywords],
) -> Sweep:
    """Find the shortest cycle for each number of stations or operators, in each layout and under each demand.

    With a list for `within` or `max_moves`, it shows a trade instead: the cycle time against the cost, for one goal.

    Args:
        line: The line, from `read` or built in code.
        stations: The numbers of stations. As in range(4, 13).
        operators: In their place, the numbers of operators. With `parallel`, only these will do.
        within: What may be spent on a lower cost; several values show the trade. As in [0, 0.01, 0.02].
        max_moves: Limits on moves, to show what each buys. As in range(10).
        layouts: The shapes of the line to compare. It is a list of "u", "straight", or both.
        demands: The mixes to try, each with a demand by model. The default is the line's own.
        available_time: The time to build the demand in. With machines or a cell, capacities are stated for it.
        variation: A time's standard deviation over its mean, for tasks without their own.
        buffer: Sizes of buffer to simulate, beside one more operator. As in range(4). With these or a variation,
            each balance is run in step and with each size.
        cycle_time: In a trade, the takt time.
        time_limit: Seconds of search for each case.

    Returns:
        A result for each case, with its output per hour.

    Raises:
        InputError: The input or an option is faulty.
        Interrupted: Ctrl-C was pressed. Its `result` is the best answer so far.

    Example:
        >>> line = hybrid.read("models/kettle.csv")
        >>> [point.cycle_time for point in hybrid.sweep(line, [4, 8]).results]
        [62.0, 34.0]
    """
    run = start_run(keywords)
    aim, counts = _counts(stations, operators)
    with input_errors():
        mixes = [checked_line(line).with_demand(demand) for demand in demands] or [line]
    series = list(product(mixes, [None] if layouts is None else dict.fromkeys(layouts)))
    if not series or (not counts and (stations, operators) != (None, None)):
        raise InputError("a sweep needs at least one number of stations and one layout")
    asked = {**keywords, aim: min(counts, default=None), "available_time": available_time, "variation": variation}
    trade: Trade | None = "max_moves" if max_moves is not None else "within" if _is_a_list(within) else None
    if trade and (len(counts) > 1 or len(series) > 1 or buffer is not None or variation is not None):
        raise InputError(f"a sweep over {option(trade)} is for one headcount, layout and demand, without buffers")
    if not trade and (not counts or keywords.get("cycle_time") is not None):
        raise InputError(
            f"give the numbers of stations ({option('stations')}) or of operators ({option('operators')}) alone. "
            f"A takt time is for a sweep over several values of {option('within')} or {option('max_moves')}"
        )
    points: list[SweepPoint] = []
    with run.clock.catching_ctrl_c():
        for mix, layout in series:
            if trade:
                points += solve_series(_trades(mix, asked | {"layout": layout}, within, max_moves), False, run)
            else:
                question = ask(mix, asked | {"layout": layout, "within": within})
                points += sweep_headcounts(question, counts, aim == "operators", buffer, variation is not None, run)
    return delivered(line, Sweep(trade=trade, results=tuple(points), unit=line.unit, seconds=run.clock.real()), run)


class ArrangeKeywords(SetupKeywords, JobKeywords, MethodKeywords, WorkerKeywords):
    pass


@with_keywords
def arrange(
    line: Line,
    operators: int | Iterable[int] | None = None,
    *,
    cycle_time: Numeric | Iterable[Numeric] | None = None,
    benches: int | None = None,
    spacing: Numeric | None = None,
    aisle: Numeric | None = None,
    max_moves: int | None = None,
    within: Numeric | None = None,
    available_time: Numeric | None = None,
    **keywords: Unpack[ArrangeKeywords],
) -> Arrangement:
    """Design a U of benches that several headcounts can run, with the least labour.

    Args:
        line: The tasks, or a cell whose benches are to stay where they are.
        operators: The headcounts. As in range(4, 8).
        cycle_time: In their place, takt times, each of which gets the fewest operators.
        benches: The number of benches; by default two for each operator of the largest headcount.
        spacing: The metres from one bench to the next; by default 1.2.
        aisle: The metres between the two legs; by default the spacing.
        max_moves: For a cell, the most tasks that may go to another bench.
        within: The part of the least labour that may be spent on a lower cost; by default 2%, or the takt times.
        available_time: The time for which each headcount's capacity is stated.
        limits: The most that one bench may have of a column: its sum, or its different labels. As in {"area": 2}.
        whole: The columns in which each label has one bench, such as operation.
        stock: The most benches that may have a label. As in {"tool": {"press": 1}}.
        tidy: Keep operations whole and double no tool without need. That is the default for a line that has either.

    Returns:
        The cell, and its best loops for each headcount.

    Raises:
        InputError: The input or an option is faulty.
        Interrupted: Ctrl-C was pressed. Its `result` is the best answer so far.

    Example:
        >>> floor = hybrid.arrange(hybrid.read("models/kettle.csv"), [2, 3], time_limit=1)
        >>> [len(result.stations) for result in floor.results]
        [2, 3]
    """
    run = start_run(keywords)
    with input_errors():
        counts = [Request(operators=own).operators or 0 for own in _values(operators) if own is not None]
        takt_times = [
            Request.model_validate({"cycle_time": own}).cycle_time or Fraction(0)
            for own in _values(cycle_time)
            if own is not None
        ]
    if (
        bool(counts) == bool(takt_times)
        or len(counts + takt_times) > _MOST_HEADCOUNTS
        or (takt_times and available_time)
    ):
        raise InputError(
            f"give up to {_MOST_HEADCOUNTS} headcounts ({option('operators')}), or as many takt times "
            f"({option('cycle_time')}) without an available time"
        )
    own = {"benches": benches, "spacing": spacing, "aisle": aisle, "max_moves": max_moves, "within": within}
    found = arranged(
        checked_line(line),
        list(dict.fromkeys(counts)),
        list(dict.fromkeys(takt_times)),
        {**keywords, **own, "available_time": available_time},
        run,
    )
    return delivered(found.line or line, found, run)


def _is_a_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def _values(given: Any) -> list[Any]:
    """Return a list of the values. There may be only one, and they may never end."""
    return list(islice(given, STATIONS + 1)) if _is_a_list(given) else [given]


def _counts(stations: object, operators: object) -> tuple[str, list[int]]:
    """Return what is counted, and its numbers in rising order."""
    if stations is not None and operators is not None:
        raise InputError(f"give the numbers of stations ({option('stations')}) or of operators ({option('operators')})")
    aim, numbers = ("operators", operators) if stations is None else ("stations", stations)
    with input_errors():
        return aim, sorted(
            {getattr(Request.model_validate({aim: number}), aim) for number in _values(numbers)} - {None}
        )


def _trades(line: Line, keywords: dict[str, Any], within: object, max_moves: object) -> list[Question]:
    """Return a question for each allowance, the least first."""
    allowances, limits, varied = _values(within), _values(max_moves), "within" if max_moves is None else "max_moves"
    if max_moves is not None and len(allowances) > 1:
        raise InputError(f"give several values of {option('within')} or of {option('max_moves')}, not of both")
    if not 0 < len(allowances) * len(limits) <= _MOST_TRADES:
        raise InputError(f"a sweep over {option(varied)} needs from 1 to {_MOST_TRADES} values")
    cases = (ask(line, keywords | {"within": own, "max_moves": limit}) for own, limit in product(allowances, limits))
    by_allowance = {
        (own.line.rules.max_moves or 0, math.inf if own.within == "takt" else own.within or 0): own for own in cases
    }
    return [by_allowance[allowance] for allowance in sorted(by_allowance)]
