"""Rules on a station's time: the walk between its legs, and its worst beat."""

from collections.abc import Iterator

from hybrid.data.balance import Violation
from hybrid.data.errors import listed
from hybrid.data.line import Line
from hybrid.data.numbers import shown
from hybrid.problem.forms import Peak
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
        scaled = translation.scale(
            [translation.walk, *(time for task in translation.tasks for time in by_task[task.id])]
        )
        walk, *times = scaled.counts
        models = len(line.models)
        rows = [times[start : start + models] for start in range(0, len(times), models)]
        translation.forms.peak = Peak(rows, walk, scaled.cap(line.rules.peak))

    def describe(self, line: Line, members: list[Member]) -> Iterator[Violation]:
        peak = line.rules.peak or 0
        message = f"a station's peak may be at most {shown(peak, line.unit)}"
        if too_long := [task for task, times in line.model_times().items() if max(times) > peak]:
            message += f" (exceeded by {listed(too_long)} alone)"
        yield self.violation(too_long, message)
