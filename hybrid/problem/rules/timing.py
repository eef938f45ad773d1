"""Rules on a station's time: the walk between its legs, and its worst beat."""

from collections.abc import Iterator

import numpy as np

from hybrid.data.balance import Violation
from hybrid.data.errors import listed
from hybrid.data.line import Line, is_staffed
from hybrid.data.numbers import shown
from hybrid.problem.forms import Peak
from hybrid.problem.operator_times import at_each_speed, tick_parts
from hybrid.problem.rules.rule import LineRule, Member, Translation


class Walk(LineRule):
    """A station with tasks on both legs has the walking time added to its load."""

    name = "walk"
    field = "walk"

    def translate(self, translation: Translation) -> None:
        translation.forms.walk = round(translation.walk / translation.load_scale.tick)

    def describe(self, line: Line, members: list[Member]) -> Iterator[Violation]:
        yield self.violation([], f"crossing between the legs takes {shown(line.rules.walk, line.unit)}")


class PeakLimit(LineRule):
    """No station takes longer than the peak, whichever models meet on its two legs."""

    name = "peak"
    field = "peak"

    def translate(self, translation: Translation) -> None:
        line = translation.line
        if line.rules.peak is None:
            return
        by_task = line.model_times()
        operators = len(line.team) or 1
        models = len(line.models)
        row_of = {task.id: row for row, task in enumerate(line.tasks)}
        rows = np.repeat([row_of[task.id] for task in translation.tasks], models)
        times = [time for task in translation.tasks for time in by_task[task.id]]
        scaled = translation.scale(at_each_speed(line, times, rows, translation.walk), operators, tick_parts(line))
        counts = np.array(scaled.counts[:-operators], dtype=object).reshape(-1, models, operators)
        tables = counts.transpose(2, 0, 1).tolist()
        translation.forms.peak = Peak(tables, scaled.counts[-1], scaled.cap(line.rules.peak))

    def describe(self, line: Line, members: list[Member]) -> Iterator[Violation]:
        peak = line.rules.peak or 0
        message = f"a station's peak may be at most {shown(peak, line.unit)}"
        too_long = [task for task, times in line.model_times().items() if max(times) > peak and not is_staffed(line)]
        if too_long:
            message += f" (exceeded by {listed(too_long)} alone)"
        yield self.violation(too_long, message)
