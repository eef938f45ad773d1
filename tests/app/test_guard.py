"""Who may ask the server, and for what. Every request here goes to a server that the test has started."""

import json
import socket

import pytest

from hybrid.app.routes import router
from hybrid.app.server import listen
from hybrid.data import limits
from tests.workbench import KEY, Refused

LINE = "task,time,predecessors\na,1,\nb,2,a\n"


def test_it_listens_on_loopback_alone():
    with listen(0) as listener:
        assert (listener.family, listener.getsockname()[0]) == (socket.AF_INET, "127.0.0.1")


def test_every_request_needs_the_key(client):
    requests = [("GET", "/"), ("GET", "/app/page/main.js"), ("GET", "/output/page/dom.js"), ("GET", "/nothing")]
    requests += [(method, route.path) for route in router.routes for method in route.methods]
    for method, path in requests:
        for query, cookie in (
            ("", ""),
            ("?key=", ""),
            ("?key=wr%C3%B6ng", ""),
            ("", f"hybrid-{client.host[10:]}=wrong"),
        ):
            assert client.raw(method, path + query, Cookie=cookie)[0] == 403


def test_the_key_gets_a_cookie_that_no_script_and_no_other_site_can_use(client):
    status, _, headers = client.raw("GET", f"/?key={KEY}")
    cookie, *attributes = headers["Set-Cookie"].split("; ")
    assert (status, {"HttpOnly", "SameSite=strict"} <= set(attributes)) == (200, True)
    assert client.raw("GET", "/api/home", Cookie=cookie)[0] == 200
    assert headers["Content-Security-Policy"].startswith("default-src 'self'")


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "example.invalid"},
        {"Host": "127.0.0.1.example.invalid"},
        {"Host": "127.0.0.1:1"},
        {"Origin": "http://example.invalid"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
)
def test_a_foreign_host_or_origin_is_refused_even_with_the_key(client, headers):
    assert client.raw("POST", f"/api/samples/kettle.csv?key={KEY}", **headers)[0] == 403
    assert client.raw("POST", f"/api/samples/kettle.csv?key={KEY}", Origin=f"http://{client.host}")[0] == 200


def test_the_browser_can_name_no_path(client, tmp_path):
    (private := tmp_path / "private.csv").write_text("operator,a,b\nAnn,100%,100%\n")
    assert client.bring(LINE, "../../escaped.csv")["name"] == "escaped"
    assert [path.name for path in tmp_path.rglob("*escaped*")] == []
    client.do("Read", answers={"team": str(private)})
    assert "has no sheet" in json.dumps(client.view("source")["problems"])
    with pytest.raises(Refused, match="not known"):
        client.do("Read", answers={"precedence": str(private)})
    for name in ("start", "team"):
        with pytest.raises(Refused, match="not known"):
            client.do("SetOptions", options={name: str(private)})
    for method, path in (
        ("GET", "/app/page/../routes.py"),
        ("GET", "/app/page/%2e%2e/routes.py"),
        ("GET", "/api/projects/.."),
        ("DELETE", "/api/projects/%2e%2e"),
        ("POST", "/api/samples/README.md"),
    ):
        assert client.raw(method, f"{path}?key={KEY}")[0] == 404


def test_uploads_have_the_readers_limits(client):
    path = f"/api/projects?name=large.csv&key={KEY}"
    assert client.raw("POST", path, **{"Content-Length": str(limits.FILE_BYTES + 1)})[0] == 413
    assert client.raw("POST", path, **{"Transfer-Encoding": "chunked"})[0] == 411
    assert client.bring("task,time\n" + "".join(f"t{k},1\n" for k in range(2 * limits.TASKS + 1))) is None
    assert "more than 20,000 tasks" in json.dumps(client.view("source")["problems"])
