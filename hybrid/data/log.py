"""The log, which is silent by default, and the bugs that one part of a search may have without costing the answer."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

from hybrid.data.errors import InputError
from hybrid.data.numbers import shown

LOG = logging.getLogger("hybrid")


LOG.addHandler(logging.NullHandler())


def log_finding(engine: str, what: str, value: Fraction, stations: int) -> None:
    """Say what an engine has found or proven. A search for the fewest stations tries several numbers of them."""
    if LOG.isEnabledFor(logging.INFO):
        LOG.info("%s: %s %s (stations: %d)", engine or "search", what, shown(value), stations)


def is_strict() -> bool:
    """Return whether bugs are raised instead of contained.

    Tests and benchmarks set this, so that no bug stays hidden.
    """
    return os.environ.get("HYBRID_STRICT", "") not in ("", "0")


def describe(error: BaseException) -> str:
    """Return the kind of an error and the first line of its message."""
    first_line = next(iter(str(error).strip().splitlines()), "")
    return f"{type(error).__name__}: {first_line[:200]}".removesuffix(": ")


class Faults:
    """The parts of the search that have failed during one call. A part that has failed is not run again."""

    def __init__(self) -> None:
        self._reasons: dict[str, str] = {}
        self._callers_error: Exception | None = None

    def __contains__(self, part: str) -> bool:
        return part in self._reasons

    def record(self, part: str, error: Exception) -> None:
        if is_strict():
            raise error
        LOG.warning("%s failed, and the run goes on without it", part, exc_info=error)
        self._reasons.setdefault(part, describe(error))

    @contextmanager
    def contained(self, part: str) -> Iterator[None]:
        """Record what the block raises, and go on after it. Bad input and the caller's own errors pass through."""
        try:
            yield
        except Exception as error:
            if isinstance(error, InputError) or error is self._callers_error:
                raise
            self.record(part, error)

    @contextmanager
    def callers_code(self) -> Iterator[None]:
        """Mark a block that runs the caller's code, whose errors are no bugs of ours."""
        try:
            yield
        except Exception as error:
            self._callers_error = error
            raise

    def notes(self) -> tuple[str, ...]:
        return tuple(
            f"A bug in hybrid stopped one part of the search ({part}: {reason}). The run went on without it. "
            "The answer has been checked, but a better one may have been missed."
            for part, reason in self._reasons.items()
        )
