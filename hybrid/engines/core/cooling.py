"""The temperatures of simulated annealing, for every search that anneals."""

from collections.abc import Iterator
from typing import NamedTuple

from hybrid.engines.core.run import Clock


class Cooling(NamedTuple):
    """A geometric fall. With a `lingering` above 1, it stays longer near the first temperature."""

    first: float
    ratio: float  # of the first temperature to the last
    lingering: float = 1.0

    def at(self, progress: float) -> float:
        return float(self.first / self.ratio ** (min(progress, 1) ** self.lingering))

    def in_steps(self, steps: int) -> list[float]:
        return [self.at(step / max(steps - 1, 1)) for step in range(steps)]

    def for_seconds(self, seconds: float, clock: Clock) -> Iterator[float]:
        """Yield the temperature of the moment, until the time is over."""
        begun = clock.now()
        while (progress := (clock.now() - begun) / seconds) < 1:
            yield self.at(progress)
