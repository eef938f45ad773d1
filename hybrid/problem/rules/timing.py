"""Rules on a station's time: the walk between its legs, and its worst beat."""

from collections.abc import Iterator
from fractions import Fraction

from hybrid.data.balance import Violation
from hybrid.data.errors import listed
from hybrid.data.line import Line, efficiencies, is_staffed
from hybrid.data.numbers import shown
from hybrid.problem.forms import Peak
from hybrid.problem.operator_times import tick_parts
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
        values = [translation.walk] * operators
        for task in translation.tasks:
            speeds = efficiencies(line, task)
            values += [time / speed if speed else Fraction(0) for time in by_task[task.id] for speed in speeds]
        scaled = translation.scale(values, operators, tick_parts(line))
        models = len(line.models)
        by_operator = [scaled.counts[operators + operator :: operators] for operator in range(operators)]
        tables = [[times[start : start + models] for start in range(0, len(times), models)] for times in by_operator]
        translation.forms.peak = Peak(tables, scaled.counts[0], scaled.cap(line.rules.peak))

    def describe(self, line: Line, members: list[Member]) -> Iterator[Violation]:
        peak = line.rules.peak or 0
        message = f"a station's peak may be at most {shown(peak, line.unit)}"
        too_long = [task for task, times in line.model_times().items() if max(times) > peak and not is_staffed(line)]
        if too_long:
            message += f" (exceeded by {listed(too_long)} alone)"
        yield self.violation(too_long, message)
