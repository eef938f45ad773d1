"""Lets in only the user's own browser, and gives tickets for the pages that it shows in a frame.

A frame's request cannot carry the key in a header, and a print would show a key that is in its address.
"""

import re
import secrets
import threading
from collections.abc import Awaitable, Callable

from fastapi import Request, Response
from fastapi.responses import JSONResponse, PlainTextResponse

from hybrid.data import limits

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
        "frame-ancestors 'self'; base-uri 'none'; form-action 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
_KEYLESS = re.compile(r"/|/(app|output)/page/\w+\.(js|css)|/shown/[\w-]+")
TOO_LARGE = f"the file is larger than {limits.FILE_BYTES // 10**6} MB; save the table of tasks alone"
_MOST_WAITING = 8


class Guard:
    """The page holds the key, and sends it in a header. A cookie would go to every port of this computer.

    The page's own files need no key, as they are the same for everybody. Nor does a page that is shown by its ticket.
    """

    def __init__(self, key: str, port: int, on_fault: Callable[[Request, Exception], Response]) -> None:
        self._key = key.encode()
        self._hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}
        self._on_fault = on_fault

    async def __call__(self, request: Request, pass_on: Callable[[Request], Awaitable[Response]]) -> Response:
        try:
            response = self._refusal(request) or await pass_on(request)
        except Exception as error:  # the framework's own handler would answer from outside the guard
            response = self._on_fault(request, error)
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)
        return response

    def _refusal(self, request: Request) -> Response | None:
        host = request.headers.get("host")
        if host not in self._hosts or request.headers.get("origin", f"http://{host}") != f"http://{host}":
            return PlainTextResponse("This server answers only its own page, on this computer.", 403)
        if not _KEYLESS.fullmatch(request.scope["path"]) and not self._has_key(request):
            return PlainTextResponse("Open the whole address that `hybrid app` printed, with its key.", 403)
        if "transfer-encoding" in request.headers:
            return PlainTextResponse("A request has to state its length.", 411)
        if int(request.headers.get("content-length", 0)) > limits.FILE_BYTES:
            return JSONResponse({"problems": [TOO_LARGE]}, 413)
        return None

    def _has_key(self, request: Request) -> bool:
        given = request.query_params.get("key") or request.headers.get("key", "")
        return secrets.compare_digest(given.encode(errors="replace"), self._key)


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
