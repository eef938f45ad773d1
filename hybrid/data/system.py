"""What is asked of the operating system: whether a folder can be written to, and when a process is to end."""

import secrets
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

# A request to terminate, a closed terminal, and on Windows a closed console or Ctrl-Break.
_NAMES = ("SIGTERM", "SIGHUP", "SIGBREAK")


def try_writing_in(folder: Path) -> None:
    """Create and delete a file, or raise OSError.

    `tempfile` is of no use here: on Windows it tries a denied folder two billion times (cpython issue 66305).
    """
    trial = folder / f".{secrets.token_hex(6)}.part"
    trial.touch(exist_ok=False)
    trial.unlink()


@contextmanager
def on_request_to_end(handle: Callable[[int], None]) -> Iterator[None]:
    """Call `handle` with the signal's number instead of ending. A signal that `nohup` ignores stays so."""
    is_main = threading.current_thread() is threading.main_thread()
    numbers = [getattr(signal, name) for name in _NAMES if is_main and hasattr(signal, name)]
    taken = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in taken:
        signal.signal(number, lambda number, _frame: handle(number))
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)
