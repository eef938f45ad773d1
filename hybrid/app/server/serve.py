"""Runs the app on this computer alone, until Ctrl-C."""

import secrets
import socket
import threading
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import uvicorn
from fastapi import FastAPI

from hybrid.app.files.projects import is_project, opened_project
from hybrid.app.server.routes import build_app
from hybrid.app.server.shelf import Shelf, usual_folder
from hybrid.data.errors import InputError, input_errors
from hybrid.data.log import is_strict
from hybrid.data.system import on_request_to_end
from hybrid.reading.containers.grid import read_bytes
from hybrid.solving.search.warm_up import warming_up_meanwhile

_LOOPBACK = "127.0.0.1"
_USUAL_PORT = 8321  # a tab that was left open finds a restarted server here again
_SECONDS_TO_END = 2


def serve(file: Path | None, port: int | None, opens_browser: bool, announce: Callable[[str, Path], None]) -> None:
    """Serve the workbench. `announce` gets the address with its key, and the folder of the projects."""
    first_file = _first_file(file) if file else None
    shelf = Shelf(usual_folder())
    key = secrets.token_urlsafe(24)
    with listen(port) as listener, warming_up_meanwhile(), suppress(KeyboardInterrupt):
        port = listener.getsockname()[1]
        server = server_for(build_app(shelf, key, port, first_file))
        address = f"http://{_LOOPBACK}:{port}/?key={key}"
        announce(address, shelf.folder)
        if opens_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

        def shut_down(_signal: int) -> None:
            server.should_exit = True

        # Uvicorn raises a signal again once it has shut down, so the handler stays until the searches are stored.
        with on_request_to_end(shut_down):
            try:
                server.run([listener])
            finally:
                shelf.stop_searches()


def server_for(app: FastAPI) -> uvicorn.Server:
    """Return the web server.

    It keeps no log of requests, which would have the key in it, and takes no setting from the environment.
    """
    config = uvicorn.Config(
        app, access_log=False, log_level="error" if is_strict() else "critical", ws="none", lifespan="off",
        proxy_headers=False, workers=1, timeout_graceful_shutdown=_SECONDS_TO_END,
    )  # fmt: skip
    return uvicorn.Server(config)


def listen(port: int | None) -> socket.socket:
    """Return a socket on this port or, without one, on the usual port if it is free, or else on any."""
    if port is None:
        with suppress(OSError):
            return _listener(_USUAL_PORT)
    try:
        return _listener(port or 0)
    except (OSError, OverflowError):
        raise InputError(f"--port: {port} is in use, or is not allowed; give another, or leave it out") from None


def _listener(port: int) -> socket.socket:
    listener = socket.create_server((_LOOPBACK, port))
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or each small answer would wait 40 ms
    return listener


def _first_file(path: Path) -> tuple[str, bytes]:
    """Return the name and the content of a file to begin with.

    What is wrong within a line is shown in the page, where it can be mended.
    """
    name = path.name.encode(errors="replace").decode()
    with input_errors(str(path)):
        data = read_bytes(path)
    if is_project(data):
        opened_project(data, str(path))
    return name, data
