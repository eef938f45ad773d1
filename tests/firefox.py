"""Drives an installed Firefox through WebDriver BiDi. Playwright can drive only a build of its own."""

import base64
import itertools
import json
import shutil
import subprocess
from contextlib import contextmanager

from websockets.sync.client import connect


def firefox_path():
    return shutil.which("firefox") or shutil.which("firefox-esr")


class Firefox:
    def __init__(self, connection):
        self._connection = connection
        self._numbers = itertools.count(1)
        self.ask("session.new", capabilities={})
        self.tab = self.ask("browsingContext.getTree")["contexts"][0]["context"]

    def ask(self, method, **params):
        number = next(self._numbers)
        self._connection.send(json.dumps({"id": number, "method": method, "params": params}))
        while (answer := json.loads(self._connection.recv(timeout=90))).get("id") != number:
            pass
        assert answer["type"] == "success", answer
        return answer["result"]

    def go_to(self, address):
        self.ask("browsingContext.navigate", context=self.tab, url=address, wait="complete")

    def printed(self):
        """The PDF of the page."""
        return base64.b64decode(self.ask("browsingContext.print", context=self.tab, background=True)["data"])


@contextmanager
def running_firefox(profile):
    command = [firefox_path(), "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        try:
            address = next(line for line in process.stderr if "BiDi listening" in line).split()[-1]
            with connect(f"{address}/session", max_size=None, proxy=None) as connection:
                yield Firefox(connection)
        finally:
            process.kill()
