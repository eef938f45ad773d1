import gc
import json
import os
import random
import shutil
import signal
from dataclasses import dataclass
from pathlib import Path

import pytest

import hybrid
from hybrid.cli import main
from tests.browser import CHROMIUM_FLAGS, chromium_path

ROOT = Path(__file__).resolve().parents[1]

# Processes that the tests start inherit these. Numba reads its own when it is imported, which hybrid does late.
os.environ["HYBRID_STRICT"] = "1"
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")
os.environ.setdefault("NUMBA_OPT", "1")  # this compiles a third sooner


# Two test processes each compile one half, and find the other in the cache.
HALVES = (
    (
        "local_search.plain",
        "beam_and_bounds",
        "local_search.ruled",
        "smoothing.plain",
        "smoothing.ruled",
        "best_order",
        "tidying.ruled",
    ),
    (
        "local_search.staffed",
        "crew_beam",
        "simulator",
        "pacing_orders",
        "pacing_balances.plain",
        "published_ga",
        "tidying.staffed",
    ),
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Leave most of each property test's seeds to the slow run. A seeded draw picks them, as tests use `seed % 2`."""
    if "HYBRID_TEST_SCALE" in os.environ:
        return
    for item in items:
        seed = item.callspec.params.get("seed") if hasattr(item, "callspec") else None
        if seed and random.Random(item.name).random() < 0.65:
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session", autouse=True)
def compiled():
    """CP-SAT answers small lines while nothing is compiled, so without this a test would depend on those before it."""
    from hybrid.solving.search.first_uses import use_once

    if worker := os.environ.get("PYTEST_XDIST_WORKER"):
        for part in HALVES[int(worker.removeprefix("gw")) % 2]:
            use_once(part)
    hybrid.solve(hybrid.read(ROOT / "models" / "kettle.csv"), 4, method="ga", workers=1)
    gc.freeze()  # or each collection would visit all the libraries' objects


@pytest.fixture
def shared():
    """The benchmark files and sample forms beside the checkout, which are not part of it."""
    if not (ROOT.parent / "shared" / "data").is_dir():
        pytest.skip("no folder of shared data beside the checkout")
    return ROOT.parent / "shared"


@pytest.fixture
def kettle():
    return hybrid.read(ROOT / "models" / "kettle.csv")


@pytest.fixture
def desk():
    return hybrid.read(ROOT / "models" / "desk.csv", orders=ROOT / "models" / "desk_orders.csv")


@pytest.fixture
def washer():
    """These demands make the ticks so fine that the line cannot be closed in a test's time."""
    demand = {"Basic": 140_003, "Plus": 100_019, "Steam": 60_013, "Dryer": 60_017, "Pro": 40_009}
    return hybrid.read(ROOT / "models" / "washer.csv", demand=demand)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty working folder, but for the sample lines."""
    shutil.copytree(ROOT / "models", tmp_path / "models")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def hard(folder, washer):
    (folder / "hard.json").write_text(washer.model_dump_json())


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def run(folder, capsys, monkeypatch):
    """Runs a command line in this process."""
    monkeypatch.setenv("COLUMNS", "120")

    def command(*arguments):
        with pytest.raises(SystemExit) as ending:
            main([str(argument) for argument in arguments])
        return Ran(ending.value.code or 0, *capsys.readouterr())

    return command


@pytest.fixture(scope="module")
def browser():
    if not chromium_path():
        assert not os.environ.get("HYBRID_NEEDS_BROWSER"), "CI must have a browser"
        pytest.skip("no Chromium, so the report page is not driven; set HYBRID_BROWSER to a browser's path")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium_path(), args=CHROMIUM_FLAGS)


@pytest.fixture(scope="module")
def tab(browser):
    """One for a module's tests, as a new one takes a second. It comes with a list of what has gone wrong in it."""
    page, faults = browser.new_page(), []
    page.on("pageerror", faults.append)
    page.on("console", lambda message: faults.append(message.text))
    page.on("request", lambda request: request.url.startswith(("file:", "blob:")) or faults.append(request.url))
    return page, faults


@pytest.fixture
def opened(tab, tmp_path):
    """Opens a result's page, and fails the test if the page throws or asks for anything."""
    page, faults = tab
    faults.clear()
    page.set_viewport_size({"width": 1300, "height": 1400})
    page.emulate_media(media="null")

    def open_(line, result):
        hybrid.save(line, result, tmp_path / "plan.html")
        page.goto((tmp_path / "plan.html").as_uri())
        return page

    yield open_
    assert faults == []


@pytest.fixture(autouse=True, scope="session")
def _ctrl_c_interrupts():
    """A shell's background job may ignore these signals, as its children do. A test that sends one would never end."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    if hasattr(signal, "SIGHUP"):
        signal.signal(signal.SIGHUP, signal.SIG_DFL)
    yield
    signal.signal(signal.SIGINT, inherited)


def hard_to_refute_line():
    """Only 16 people can do 17 tasks, which must all be apart. No bound sees that, and a search takes very long."""
    tasks = [{"id": f"t{k}", "time": 3 + k % 5, "apart": ["fumes"], "skill": "weld"} for k in range(17)]
    tasks += [{"id": f"u{k}", "time": 1 + k % 7} for k in range(20)]
    team = [{"name": f"p{k}", "skills": {"weld": f"{20 + k}/20" if k < 16 else 0}} for k in range(20)]
    return hybrid.Line(tasks=tasks, team=team)
