import json
import os
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest

import hybrid
from hybrid.cli import main

ROOT = Path(__file__).resolve().parents[1]

# Processes that the tests start inherit these. Numba reads its own when it is imported, which hybrid does late.
os.environ["HYBRID_STRICT"] = "1"
os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")


@pytest.fixture(scope="session", autouse=True)
def compiled():
    """CP-SAT answers small lines while nothing is compiled, so without this a test would depend on those before it."""
    hybrid.solve(hybrid.read(ROOT / "models" / "kettle.csv"), 4, method="ga", workers=1)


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
