"""Standard streams that a command can outlive: a closed pipe, a full disk or a lost terminal costs it no answer."""

import errno
import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO, cast

# Nobody is reading any more. Windows reports a closed pipe as EINVAL.
_READER_HAS_LEFT = (errno.EPIPE, errno.EINVAL)


class PatientStream:
    """A stream that notes its first failure instead of raising it, and then writes nothing."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream or io.StringIO()
        self._is_terminal = self._stream.isatty()
        self._failure: OSError | None = None
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console's code page may lack the user's letters

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        self._attempt(lambda: self._stream.write(text))
        return len(text)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    @property
    def loss(self) -> str | None:
        """Return why text that somebody was waiting for could not be written, if any could not."""
        if self._failure is None or self._failure.errno in _READER_HAS_LEFT or self._is_terminal:
            return None
        return self._failure.strerror

    def _attempt(self, action: Callable[[], object]) -> None:
        if self._failure is None:
            try:
                action()
            except OSError as error:
                self._failure = error
                # Python flushes the stream once more when it ends, and would complain then.
                with suppress(OSError), open(os.devnull, "wb") as nowhere:
                    os.dup2(nowhere.fileno(), self._stream.fileno())


@contextmanager
def patient_streams() -> Iterator[PatientStream]:
    """Keep each write to a standard stream from raising, within the block."""
    out, err = PatientStream(sys.stdout), PatientStream(sys.stderr)
    with redirect_stdout(cast(TextIO, out)), redirect_stderr(cast(TextIO, err)):
        yield out
