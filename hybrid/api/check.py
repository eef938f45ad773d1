"""Checking a balance, without a search for a better one."""

from hybrid.data.balance import Violation
from hybrid.data.line import Layout, Line
from hybrid.data.numbers import Numeric
from hybrid.reading.formats.saved_plan import BalanceSource
from hybrid.solving.attendance import Names
from hybrid.solving.given import judge_balance
from hybrid.solving.request import Call


def check(
    line: Line,
    balance: BalanceSource,
    *,
    cycle_time: Numeric | None = None,
    layout: Layout | None = None,
    absent: Names | None = None,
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
    call = Call(locals())
    return tuple(judge_balance(line, balance, call, call.effort.start()).violations)
