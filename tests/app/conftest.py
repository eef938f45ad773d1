import os

import pytest

from tests.workbench import Client, Workbench, running_server


@pytest.fixture
def server(tmp_path):
    with running_server(tmp_path / "projects") as address:
        yield address


@pytest.fixture
def client(server):
    return Client(server)


@pytest.fixture
def tabs(browser, server):
    """Opens tabs of one browser on a small screen. The test fails if one throws, or asks another host for anything."""
    context, faults = browser.new_context(viewport={"width": 1366, "height": 768}), []
    own = (server.partition("/?")[0], "data:", "about:")
    context.set_default_timeout(1000 * float(os.environ.get("HYBRID_BROWSER_SECONDS", "90")))  # a search may compile
    context.on("weberror", lambda error: faults.append(error.error))
    context.on("console", lambda message: message.text.startswith("Failed to load") or faults.append(message.text))
    context.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))

    def open_(address=server):
        page = context.new_page()
        page.goto(address)
        return Workbench(page)

    yield open_
    context.close()
    assert faults == []


@pytest.fixture
def bench(tabs):
    return tabs()
