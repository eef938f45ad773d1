"""Lets in only the user's own browser, and tells it to load nothing from elsewhere."""

import secrets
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
TOO_LARGE = f"the file is larger than {limits.FILE_BYTES // 10**6} MB; save the table of tasks alone"


class Guard:
    def __init__(self, key: str, port: int) -> None:
        self._key = key.encode()
        self._hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}
        self._cookie = f"hybrid-{port}"  # a browser sends a host's cookies to all its ports

    async def __call__(self, request: Request, pass_on: Callable[[Request], Awaitable[Response]]) -> Response:
        brings_key = self._is_key(request.query_params.get("key"))
        response = self._refusal(request, brings_key)
        if response is None:
            response = await pass_on(request)
            if brings_key:
                response.set_cookie(self._cookie, self._key.decode(), httponly=True, samesite="strict")
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)
        return response

    def _refusal(self, request: Request, brings_key: bool) -> Response | None:
        host = request.headers.get("host")
        if host not in self._hosts or request.headers.get("origin", f"http://{host}") != f"http://{host}":
            return PlainTextResponse("This server answers only its own page, on this computer.", 403)
        if not brings_key and not self._is_key(request.cookies.get(self._cookie)):
            return PlainTextResponse("Open the whole address that `hybrid app` printed, with its key.", 403)
        if "transfer-encoding" in request.headers:
            return PlainTextResponse("A request has to state its length.", 411)
        if int(request.headers.get("content-length", 0)) > limits.FILE_BYTES:
            return JSONResponse({"problems": [TOO_LARGE]}, 413)
        return None

    def _is_key(self, given: str | None) -> bool:
        return given is not None and secrets.compare_digest(given.encode(errors="replace"), self._key)
