"""The app's server in a thread, and two ways to use it: by its requests, and in a browser."""

import http.client
import json
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import contextmanager, suppress
from urllib.parse import quote, urlsplit

import hybrid
from hybrid.app.server.routes import build_app
from hybrid.app.server.serve import listen, server_for
from hybrid.app.server.shelf import Shelf

KEY = "key-of-the-tests"


@contextmanager
def running_server(folder, first_file=None):
    """Yields the address, with its key."""
    shelf = Shelf(folder)
    with listen(0) as listener:
        port = listener.getsockname()[1]
        server = server_for(build_app(shelf, KEY, port, first_file))
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            yield f"http://127.0.0.1:{port}/?key={KEY}"
        finally:
            server.should_exit = True
            thread.join()
            shelf.stop_searches()


@contextmanager
def running_command(folder, *words):
    """`hybrid app` in a process group of its own. Yields the process and the address."""
    command = [sys.executable, "-m", "hybrid", "app", *words, "--no-browser", "--port", "0"]
    environment = os.environ | {"HYBRID_PROJECTS": str(folder)}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=environment, start_new_session=True, **pipes) as process:
        try:
            yield process, process.stdout.readline().strip()
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


class Refused(Exception):
    def __init__(self, status, text):
        super().__init__(text)
        self.status = status


class Client:
    """Asks as the page does."""

    def __init__(self, address):
        self.host, self.key = urlsplit(address).netloc, address.partition("key=")[2]
        self.state = {"revision": "", "edition": ""}

    def raw(self, method, path, body=None, **headers):
        connection = http.client.HTTPConnection(self.host)
        connection.request(method, path, body, headers)
        response = connection.getresponse()
        return response.status, response.read(), response.headers

    def bytes(self, method, path, body=None):
        path = f"/api/{path}{'&' if '?' in path else '?'}key={self.key}"
        status, content, _ = self.raw(
            method, path, body, Revision=self.state["revision"], Edition=self.state["edition"]
        )
        if status != 200:
            raise Refused(status, "\n".join(json.loads(content)["problems"]))
        return content

    def ask(self, method, path, body=None):
        self.state = json.loads(self.bytes(method, path, body))
        return self.state["project"]

    def bring(self, content, name="line.csv"):
        return self.ask(
            "POST", f"projects?name={quote(name)}", content.encode() if isinstance(content, str) else content
        )

    def add(self, role, text, is_confirmed=False):
        """Bring a file into the open project."""
        path = f"projects/{self.state['id']}/sources/{role}?name={role}.csv&is_confirmed={is_confirmed}"
        return self.ask("POST", path, text.encode() if isinstance(text, str) else text)

    def replace(self, content):
        """Apply a newer file of the line, and return what was shown first."""
        try:
            self.add("line", content)
        except Refused as question:
            assert question.status == 428, question
            self.add("line", content, is_confirmed=True)
            return str(question)
        return ""

    def type(self, grid, row, label, text):
        labels = [column["label"] for column in self.view(grid)["columns"]]
        return self.do("SetCells", grid=grid, cells=[[row, labels.index(label), text]])

    def line(self):
        return hybrid.Line.model_validate_json(self.file("line.json"))

    def do(self, command, /, **fields):
        return self.ask("POST", f"projects/{self.state['id']}/commands/{command}", json.dumps(fields))

    def search(self, command="Search", /, **fields):
        self.do(command, **fields)
        if command == "MakeToday" and not (self.state["job"] or {}).get("isRunning"):
            return self.ask("GET", f"projects/{self.state['id']}")
        while (job := self.view("job"))["isRunning"]:
            time.sleep(0.01)
        if job["problems"]:
            raise Refused(422, "\n".join(job["problems"]))
        return self.ask("GET", f"projects/{self.state['id']}")

    def solve(self, **options):
        self.do("SetOptions", options={name: text if text is True else str(text) for name, text in options.items()})
        return self.search(kind="solve")

    def view(self, name):
        return json.loads(self.bytes("GET", f"projects/{self.state['id']}/views/{name}"))

    def file(self, name):
        return self.bytes("GET", f"projects/{self.state['id']}/files/{name}")


class Workbench:
    """What a user does in the page."""

    def __init__(self, page):
        self.page = page
        self.questions = []  # that the page has asked
        self.reply = ""  # which is None to decline
        page.on("dialog", self._answer)

    def _answer(self, dialog):
        self.questions.append(dialog.message)
        dialog.dismiss() if self.reply is None else dialog.accept(self.reply)

    def click(self, name, role="button"):
        self.page.get_by_role(role, name=name, exact=True).first.click()

    def go(self, *links):
        for link in links:
            self.click(link, "link")

    def sees(self, text, within="body"):
        self.page.locator(within).get_by_text(text).locator("visible=true").first.wait_for()

    def drop(self, name, text):
        self.page.wait_for_selector("#samples button")
        self.let_fall(name, text)
        self.sees(name, "#verdict-on-file")

    def let_fall(self, name, text):
        script = """([name, text]) => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([text], name));
            document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }"""
        self.page.evaluate(script, [name, text])

    def paste(self, text):
        script = """(text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            document.activeElement.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
        }"""
        self.page.evaluate(script, text)

    def pick(self, button, path):
        with self.page.expect_file_chooser() as chooser:
            self.click(button)
        chooser.value.set_files(path)

    def sample(self, name):
        self.page.locator("#samples button", has=self.page.get_by_text(name, exact=True)).click()
        self.sees("was read")

    def cell(self, row, column, grid="line-grid"):
        """A column is given by its label."""
        header = self.page.locator(f"#{grid} thead").get_by_text(column, exact=grid == "line-grid").first
        number = header.evaluate("node => node.closest('th').cellIndex") - 1
        return self.page.locator(f"#{grid} [data-row='{row}'][data-column='{number}']")

    def type_in(self, cell, text):
        cell.click()
        with self.page.expect_response("**/commands/*"):
            self.page.keyboard.type(f"{text}\n")

    def run(self, button):
        """Click a button that starts a search, and wait for its end."""
        with self.page.expect_response(
            lambda got: got.url.endswith(("/Search", "/Keep", "/Sweep", "/Arrange")) and got.status != 428
        ):
            self.click(button)
        self.idle()

    def idle(self):
        self.page.wait_for_selector("body:not([aria-busy='true']) #solve:enabled")

    def solve(self, stations=None):
        if stations:
            self.page.get_by_label("Stations", exact=True).fill(str(stations))
        self.run("Solve")

    def station_of(self, task):
        return 1 + int(self.task(task).evaluate("node => node.closest('[data-station]').dataset.station"))

    def task(self, id_):
        return self.page.locator(f"#chart .task:is([title^='{id_} ·'], [title^='{id_}:'])")

    def drag(self, what, station):
        with self.page.expect_response("**/SetBalance"):
            what.drag_to(self.page.locator(f"#chart [data-station='{station - 1}'] .stack"), steps=3)
        self.idle()

    def download(self, name, folder):
        with self.page.expect_download() as download:
            self.page.click(f"[data-file='{name}']")
        download.value.save_as(path := folder / download.value.suggested_filename)
        return path
