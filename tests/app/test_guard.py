"""Who may ask the server, and for what. Every request here goes to a server that the test has started."""

import json
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from hybrid.app.server.routes import router
from hybrid.app.server.serve import listen
from hybrid.data import limits
from tests.workbench import KEY, Refused

LINE = "task,time,predecessors\na,1,\nb,2,a\n"


def test_it_listens_on_loopback_alone():
    with listen(0) as listener:
        assert (listener.family, listener.getsockname()[0]) == (socket.AF_INET, "127.0.0.1")


def test_every_request_but_for_the_pages_own_files_needs_the_key(client):
    requests = [("GET", "/nothing"), ("GET", "/app/page/../routes.py"), ("GET", "/shown/../api/home")]
    requests += [(method, route.path) for route in router.routes for method in route.methods]
    for method, path in requests:
        for query, key in (("", ""), ("?key=", ""), ("?key=wr%C3%B6ng", ""), ("", "wrong")):
            assert client.raw(method, path + query, Key=key, Cookie=f"hybrid-{client.host[10:]}={KEY}")[0] == 403
    assert client.raw("GET", "/api/home", Key=KEY)[0] == 200
    assert [client.raw("GET", path)[0] for path in ("/", "/app/page/main.js", "/output/page/dom.js")] == [200] * 3


@pytest.mark.slow
def test_another_server_on_this_computer_never_gets_the_key(bench):
    seen = []

    class Other(BaseHTTPRequestHandler):
        def do_GET(self):
            seen.append(f"{self.path} {self.headers}")
            self.send_response(204)
            self.end_headers()

        def log_message(self, *_):
            pass

    bench.sample("kettle")
    bench.page.reload()
    bench.sees("was read")
    with HTTPServer(("127.0.0.1", 0), Other) as other:
        threading.Thread(target=other.handle_request, daemon=True).start()
        bench.page.context.request.get(f"http://127.0.0.1:{other.server_port}/")  # it has the browser's cookies
    assert (len(seen), KEY in seen[0], bench.page.context.cookies()) == (1, False, [])


def test_a_ticket_opens_one_page_once(client):
    client.bring(LINE)
    client.solve(stations=1)
    address = json.loads(client.bytes("GET", f"projects/{client.state['id']}/tickets/plan"))["address"]
    assert KEY not in address
    assert [client.raw("GET", path)[0] for path in (address, address, "/shown/guessed")] == [200, 404, 404]


def test_the_answer_to_a_fault_has_the_guards_headers(client, monkeypatch):
    monkeypatch.setattr("hybrid.app.server.shelf.Shelf.recent", lambda _: 1 / 0)
    status, content, headers = client.raw("GET", "/api/home", Key=KEY)
    assert (status, b"did not expect" in content) == (500, True)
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
    client.bring(LINE, "../../escaped.csv")
    assert client.state["name"] == "escaped"
    assert [path.name for path in tmp_path.rglob("*escaped*")] == []
    client.do("Read", answers={"team": str(private)})
    assert "has no sheet" in json.dumps(client.view("source")["line"]["problems"])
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
    assert "more than 20,000 tasks" in json.dumps(client.view("source")["line"]["problems"])
