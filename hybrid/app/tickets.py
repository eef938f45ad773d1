"""Pages that wait to be shown in a frame.

A frame's request cannot carry the key in a header, and a print would show a key that is in its address. So the
workbench asks for a ticket, which opens that one page and nothing else.
"""

import secrets
import threading

_MOST_WAITING = 8


class Tickets:
    def __init__(self) -> None:
        self._pages: dict[str, bytes] = {}
        self._lock = threading.Lock()

    def issue(self, page: bytes) -> str:
        ticket = secrets.token_urlsafe(24)
        with self._lock:
            self._pages[ticket] = page
            while len(self._pages) > _MOST_WAITING:
                del self._pages[next(iter(self._pages))]
        return ticket

    def redeem(self, ticket: str) -> bytes | None:
        """Return the page. A ticket works once."""
        with self._lock:
            return self._pages.pop(ticket, None)
