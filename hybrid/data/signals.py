"""The signals that ask a process to end, other than Ctrl-C."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# A request to terminate, a closed terminal, and on Windows a closed console or Ctrl-Break.
_NAMES = ("SIGTERM", "SIGHUP", "SIGBREAK")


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
