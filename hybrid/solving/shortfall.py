"""Says whether the running line meets its takt time and, if it does not, what would mend that."""

import math
from fractions import Fraction

from hybrid.checker.loads import cycle_time
from hybrid.data.line import Line, is_mixed, takt_for
from hybrid.data.result import Result, Shortfall
from hybrid.data.spelling import option
from hybrid.engines.core.run import Run
from hybrid.running.inputs import evenly_spread, needs_simulation
from hybrid.running.measurement import measure_roughly
from hybrid.running.outlook import MOST_STATIONS, runs_unevenly, with_buffer
from hybrid.solving.question import Question

_NOISE = 0.003  # the part of the takt time by which a short run may be off
_LARGER_BUFFERS = (1, 2, 5)  # beyond the line's own
_OF_A_DEMAND_IN_SHARES = 100  # units


def with_shortfall(question: Question, result: Result, run: Run) -> Result:
    """Return the result with its shortfall and a note on the mend, if it has a takt time and misses it."""
    line = question.line
    takt_time = question.takt_time or takt_for(line.demand, question.available_time)
    if not takt_time or not 0 < len(result.stations) <= MOST_STATIONS:
        return result
    with run.faults.contained("finishing the answer"):
        if (pace := running_pace(line, result, takt_time)) > float(takt_time):
            wanted = sum(line.demand.values(), Fraction(0))
            demand = (
                int(wanted)
                if wanted.denominator == 1 and wanted >= _OF_A_DEMAND_IN_SHARES / 5
                else _OF_A_DEMAND_IN_SHARES
            )
            units = min(math.floor(demand * takt_time / pace), demand - 1)
            shortfall = Shortfall(
                pace=pace, takt_time=float(takt_time), buffer=line.rules.buffer, demand=demand, units=units
            )
            notes = (*result.notes, _mend(line, question, result, takt_time))
            return result.but(shortfall=shortfall, notes=notes)
    return result


def running_pace(line: Line, result: Result, takt_time: Fraction | None = None) -> float:
    """Return the mean time between finished units. If it is within a short run's noise of the takt time, it is that."""
    cycle, launch = cycle_time(line, result), result.launch
    if launch and (launch.pace_error is not None or not needs_simulation(line)):
        return launch.pace
    if not runs_unevenly(line) or len(result.stations) > MOST_STATIONS:
        return float(cycle)
    pace = max(measure_roughly(line, result, launch.order if launch else evenly_spread(line)).pace, float(cycle))
    is_noise = takt_time and cycle <= takt_time < pace <= (1 + _NOISE) * takt_time
    return float(takt_time) if takt_time and is_noise else pace


def _mend(line: Line, question: Question, result: Result, takt_time: Fraction) -> str:
    if cycle_time(line, result) > takt_time:
        return "The cycle time itself is above the takt time, so the demand needs more operators, machines or time."
    order = result.launch.order if result.launch else evenly_spread(line)
    buffers = ((line.rules.buffer or 0) + more for more in _LARGER_BUFFERS)
    paces = ((own, measure_roughly(with_buffer(line, own), result, order).pace) for own in buffers)
    enough = next((own for own, pace in paces if pace <= takt_time), None)
    sentences = [
        f"A buffer of {enough} would meet the takt time." if enough else "A larger buffer alone would not mend it."
    ]
    if is_mixed(line) and not result.launch:
        sentences.append(f"For a better launch order, give {option('sequence')}.")
    if not question.meet_takt:
        sentences.append(f"For the fewest operators who meet the takt time, give {option('meet_takt')}.")
    return " ".join(sentences)
