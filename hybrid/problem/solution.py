"""A balance as the engines see it."""

from dataclasses import dataclass

from hybrid.problem.vectors import Ints

Crew = tuple[int, ...]  # a station's operators, by their numbers
ANYBODY = 0  # without a team, every operator has this number


@dataclass(frozen=True, eq=False)
class Solution:
    """Each task's place, and who stands at each station. The array is never changed once it is in a solution."""

    places: Ints
    crews: tuple[Crew, ...] = ()  # by station; empty if each has one operator, and all are alike
