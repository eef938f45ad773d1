"""What to expect of a balance on the floor, from short runs."""

from hybrid.data.balance import Balance
from hybrid.data.errors import listed
from hybrid.data.line import Line, has_periodic_work, has_variation, is_mixed, states_running, variants_of
from hybrid.data.numbers import shown
from hybrid.data.simulation import flow_in_words
from hybrid.running.inputs import evenly_spread
from hybrid.running.measurement import measure_roughly

_USUAL_BUFFER = 1
MOST_STATIONS = 1_500  # for more, even a short run takes seconds
_DIGITS = 3  # a short run supports no more


def runs_unevenly(line: Line) -> bool:
    """Return whether the pace may differ from the cycle time."""
    return is_mixed(line) or has_variation(line) or has_periodic_work(line) or states_running(line.rules)


def in_step_and_buffered(line: Line) -> tuple[Line, Line]:
    """Return the line in step, and with its own buffer or else the usual one."""
    buffer = _USUAL_BUFFER if line.rules.buffer is None else line.rules.buffer
    return with_buffer(line, None), with_buffer(line, buffer)


def with_buffer(line: Line, buffer: int | None) -> Line:
    return line.but(rules=line.rules.but(buffer=buffer))


def outlook(line: Line, balance: Balance) -> str:
    """Return one sentence on the pace in step and with a buffer."""
    if len(balance.stations) > MOST_STATIONS:
        return "The running line may be slower than its cycle time. So long a line takes a simulation to say how much."
    order = evenly_spread(line)
    paces = []
    for own in in_step_and_buffered(line):
        found = measure_roughly(own, balance, order)
        paces.append(f"{shown(found.pace, line.unit, _DIGITS)} {flow_in_words(own.rules.buffer)}")
    conditions = [f"the {'orders' if variants_of(line) else 'models'} evenly spread"] if is_mixed(line) else []
    conditions.append("varying times" if has_variation(line) else "times that never vary")
    conditions += ["the periodic work as it falls due"] * has_periodic_work(line)
    waiting = ", apart from any waiting for machines" if found.notes else ""
    return f"With {listed(conditions)}, expect a unit about every {paces[0]}, and every {paces[1]}{waiting}."
