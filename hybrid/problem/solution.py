"""A balance as the engines see it."""

from dataclasses import dataclass

from hybrid.problem.vectors import Ints


@dataclass(frozen=True, eq=False)
class Solution:
    """Each task's place, and who stands at each station. The array is never changed once it is in a solution."""

    places: Ints
    crews: tuple[tuple[int, ...], ...] = ()  # by station, its operators; empty if each has one, and all are alike
