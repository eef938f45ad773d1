"""Random numbers for kernels (splitmix64). Each has its own stream, so that threads share no state and runs repeat."""

import numpy as np
from numpy.typing import NDArray

from hybrid.engines.core.compiler import inner

Stream = NDArray[np.uint64]
_HOPELESS_RISE = 16  # in units of the temperature


def stream(rng: np.random.Generator) -> Stream:
    return rng.integers(0, 2**63, 1, dtype=np.uint64)


@inner
def bits(state: Stream) -> int:
    """Return 32 random bits."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    mixed = (state[0] ^ (state[0] >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(mixed >> np.uint64(32))  # type: ignore[return-value]


@inner
def below(state: Stream, count: int) -> int:
    """Return a random whole number from 0 to before `count`."""
    return (bits(state) * count) >> 32


@inner
def uniform(state: Stream) -> float:
    return (bits(state) + 0.5) / 2.0**32


@inner
def accepts(state: Stream, rise: float, temperature: float) -> bool:
    """Apply the Metropolis rule. A rise that would hardly ever pass is refused without drawing a number."""
    return rise <= 0 or (rise < _HOPELESS_RISE * temperature and rise < -temperature * np.log(uniform(state)))
