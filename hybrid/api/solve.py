"""Balancing a line."""

from typing import Annotated, Unpack

from hybrid.api.keywords import (
    BalanceKeywords,
    LaunchKeywords,
    MethodKeywords,
    StartKeywords,
    WorkerKeywords,
    with_keywords,
)
from hybrid.api.save import delivered
from hybrid.data.answers.result import Result
from hybrid.data.lines.line import Line
from hybrid.data.numbers import Numeric
from hybrid.solving.effort import start_run, without_full_collections
from hybrid.solving.pipeline import answer
from hybrid.solving.question import ask


class SolveKeywords(BalanceKeywords, StartKeywords, LaunchKeywords, MethodKeywords, WorkerKeywords, total=False):
    operators: Annotated[int | None, "The number of operators; the cycle time is minimised."]
    available_time: Annotated[
        Numeric | None,
        "The time in which the running line is to build the demand. The plan gets the buffer and the operators that "
        "this takes. With a headcount, the answer says what it makes. Machines' capacities are stated for this time.",
    ]
    smooth: Annotated[bool, "Then even out the loads, within the same cycle."]
    sequence: Annotated[
        bool,
        "Then search the balance and its launch order together, for the lowest pace. With a `variation` or a "
        "`buffer`, that is the simulated pace of the running line.",
    ]
    meet_takt: Annotated[
        bool,
        "Find the fewest operators whose running line keeps to the takt time. That is an estimate, and is never "
        "called optimal.",
    ]


@with_keywords
def solve(line: Line, stations: int | None = None, **keywords: Unpack[SolveKeywords]) -> Result:
    """Find the shortest cycle on a number of stations, or the fewest stations for a takt time.

    A rule that is given here takes the place of the line's own. With a cost, a headcount and a takt time may be
    given together, and only the cost is minimised.

    Args:
        line: The line, from `read` or built in code.
        stations: The number of stations; the cycle time is minimised. With `parallel`, it is the most stations. Without
            any goal, the whole team may work; or else the start's headcount is used, or the goal that the line states.

    Returns:
        The checked balance, with a lower bound and the reason for it. If no balance exists, its `conflict` says why.

    Raises:
        InputError: The input or an option is faulty.
        Interrupted: Ctrl-C was pressed. Its `result` is the best answer so far.

    Example:
        >>> line = hybrid.read("models/kettle.csv")
        >>> result = hybrid.solve(line, stations=4)
        >>> result.status, result.cycle_time
        ('optimal', 62.0)
    """
    question, run = ask(line, {**keywords, "stations": stations}), start_run(keywords)
    with without_full_collections(len(line.tasks), run.limit):
        return delivered(line, answer(question, run), run)
