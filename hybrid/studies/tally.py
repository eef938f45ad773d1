"""Counts a batch's cases, and compares their answers with the known values."""

import time
from collections import Counter
from fractions import Fraction

from hybrid.data.comparisons import BatchSummary
from hybrid.studies.cases import Case
from hybrid.studies.records import Score

_TOLERANCE = 1e-9


class Tally:
    def __init__(self, cases: int, left_out: list[str]) -> None:
        self._cases = cases
        self._left_out = tuple(left_out)
        self._start = time.perf_counter()
        self._counts: Counter[str] = Counter()
        self._total_excess = 0.0
        self._excess_count = 0

    def add(self, case: Case, score: Score, skipped: bool = False) -> None:
        def above(one: float | Fraction | None, two: float | Fraction | None) -> bool:
            return one is not None and two is not None and one > two * (1 + _TOLERANCE)

        compared = case.upper is not None and score.status != "error"
        self._counts.update(
            done=1,
            skipped=skipped,
            errors=score.status == "error",
            proven=score.status in ("optimal", "infeasible"),
            compared=compared,
            matched=compared and score.value is not None and not above(score.value, case.upper),
            beaten=above(case.upper, score.value),
            contradictions=above(case.lower, score.value)
            or above(score.bound, case.upper)
            or (compared and score.status == "infeasible"),
        )
        if case.upper and score.value is not None:
            self._total_excess += score.value / case.upper - 1
            self._excess_count += 1

    def summary(self) -> BatchSummary:
        seconds = time.perf_counter() - self._start
        mean = self._total_excess / self._excess_count if self._excess_count else None
        return BatchSummary.model_validate(
            {"cases": self._cases, "left_out": self._left_out, "mean_excess": mean, "seconds": seconds, **self._counts}
        )
