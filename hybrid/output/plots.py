"""The geometry of the static charts. The templates only draw it."""

import math
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field

from hybrid.data.numbers import shown

WIDTH = 720
HEIGHT = 260
LEFT = 72
BOTTOM = 40


@dataclass(frozen=True)
class Axis:
    """An axis, which maps values onto pixels from `start` to `end`, with round ticks."""

    ticks: list[float]
    start: float
    end: float

    @classmethod
    def over(cls, values: Sequence[float], start: float, end: float, whole: bool = False) -> "Axis":
        low = min(values, default=0)
        high = max(values, default=1)
        rough = ((high - low) or abs(high) or 1) / (10 if whole else 5)
        power = 10 ** math.floor(math.log10(rough))
        step = max(next(k * power for k in (1, 2, 5, 10) if k * power >= rough), whole)
        first = math.floor(low / step)
        return cls([k * step for k in range(first, max(math.ceil(high / step), first + 1) + 1)], start, end)

    def __call__(self, value: float) -> float:
        return round(
            self.start + (self.end - self.start) * (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0]), 1
        )

    @property
    def marks(self) -> list[tuple[float, str]]:
        return [(self(tick), shown(tick, digits=9)) for tick in self.ticks]


@dataclass(frozen=True)
class Series:
    name: str
    points: list[tuple[float, float]]
    hollow: frozenset[float] = frozenset()  # the x of the points that are drawn as rings
    marks: dict[int, str] = field(default_factory=dict)  # for each point, the number of its case and its label


@dataclass(frozen=True)
class Plot:
    series: list[Series]
    across: str
    up: str
    x: Axis
    y: Axis

    @classmethod
    def of(cls, series: list[Series], across: str, up: str, whole_x: bool = False, from_zero: bool = False) -> "Plot":
        points = [point for one in series for point in one.points]
        x = Axis.over([x for x, _ in points], LEFT, WIDTH - 20, whole_x)
        return cls(series, across, up, x, Axis.over([y for _, y in points] + [0] * from_zero, HEIGHT - BOTTOM, 12))


def clipped(text: str, columns: int) -> str:
    """Return the text within that many narrow characters. A Chinese character counts as two."""
    used = 0
    for k, char in enumerate(text):
        used += 2 if unicodedata.east_asian_width(char) in "WF" else 1.3 if char.isupper() else 1  # type: ignore[assignment]
        if used > columns:
            return text[: max(k - 1, 0)] + "…"
    return text
