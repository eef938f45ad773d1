import json
import multiprocessing
import re
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest

import hybrid
from tests.conftest import ROOT

SLOW = "file,stations,time_limit,seed\n" + "".join(f"hard.json,60,0.25,{seed}\n" for seed in range(6))


def records():
    return [json.loads(line) for line in Path("runs.jsonl").read_text().splitlines()]


@pytest.mark.slow
def test_a_batch_goes_on_past_errors_and_resumes(folder):
    Path("cases.csv").write_text(
        "file,stations,cycle,layout,lower,upper\nmodels/kettle.csv,4,,,62,63\nmodels/kettle.csv,,70,straight,4,4\n"
        "late.csv,2,,,,\nmodels/kettle.csv,many,,,,\nmodels/kettle.csv,4,,,63,70\n"
    )
    summary = hybrid.batch("cases.csv", "runs.jsonl", processes=1)
    assert (summary.done, summary.errors, summary.proven, summary.matched, summary.beaten) == (5, 2, 3, 3, 2)
    assert summary.contradictions == 1
    by_row = {record["row"]: record for record in records()}
    assert "no such file" in by_row[4]["error"]
    assert "row 5" in by_row[5]["error"]
    assert (by_row[3]["options"]["layout"], by_row[3]["versions"]["hybrid"]) == ("straight", hybrid.__version__)

    solved = [line for line in Path("runs.jsonl").read_text().splitlines() if '"error"' not in line]
    Path("runs.jsonl").write_text(Path("runs.jsonl").read_text() + solved[0][:50])
    Path("late.csv").write_text("task,time\na,1\n")
    summary = hybrid.batch("cases.csv", "runs.jsonl", processes=1)
    assert (summary.skipped, summary.errors, len(records())) == (3, 1, 5)
    assert Path("runs.jsonl").read_text().splitlines()[:3] == solved

    Path("late.csv").write_text("task,time\na,2\n")
    assert hybrid.batch("cases.csv", "runs.jsonl", processes=1).skipped == 3
    assert hybrid.batch("cases.csv", "runs.jsonl", processes=1, seed=1).skipped == 0


def test_another_kind_of_file_is_left_alone(folder):
    Path("cases.csv").write_text(SLOW)
    Path("runs.jsonl").write_text("my notes")
    with pytest.raises(hybrid.InputError, match="line 1: this is not a record"):
        hybrid.batch("cases.csv", "runs.jsonl")
    assert Path("runs.jsonl").read_text() == "my notes"


@pytest.mark.slow
def test_a_killed_batch_loses_nothing(hard):
    Path("cases.csv").write_text(SLOW)
    with subprocess.Popen([sys.executable, "-m", "hybrid", "batch", "cases.csv", "-o", "runs.jsonl"]) as batch:
        while batch.poll() is None and not (Path("runs.jsonl").exists() and b"\n" in Path("runs.jsonl").read_bytes()):
            time.sleep(0.02)
        batch.kill()
    before = Path("runs.jsonl").read_text().rpartition("\n")[0]
    assert hybrid.batch("cases.csv", "runs.jsonl").skipped == before.count("\n") + 1
    assert Path("runs.jsonl").read_text().startswith(before)
    assert sorted(record["row"] for record in records()) == list(range(2, 8))


@pytest.mark.slow
def test_a_process_that_dies_costs_no_case(hard):
    def kill_one(summary):
        if summary.done == 1 and not killed:
            killed.append(multiprocessing.active_children()[0].kill())

    killed = []
    Path("cases.csv").write_text(SLOW)
    assert hybrid.batch("cases.csv", "runs.jsonl", processes=2, progress=kill_one).errors == 0
    assert sorted(record["row"] for record in records()) == list(range(2, 8))


def free_address():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return f"tcp://127.0.0.1:{server.getsockname()[1]}"


@pytest.fixture
def cluster(hard, tmp_path_factory):
    """Starts a scheduler and two workers. Yields a client, and the workers' processes."""
    distributed = pytest.importorskip("distributed")
    address, elsewhere = free_address(), tmp_path_factory.mktemp("workers")
    local = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    commands = [["scheduler", "--host", address, *local]]
    commands += [["worker", address, "--host", "127.0.0.1", "--nthreads", "1", "--no-nanny", *local]] * 2
    started = [
        subprocess.Popen([sys.executable, "-m", "dask", *words], cwd=elsewhere, stderr=subprocess.DEVNULL)
        for words in commands
    ]
    Path("cases.csv").write_text(SLOW)
    try:
        with distributed.Client(address, timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
            yield client, started[1:]
    finally:
        for process in started:
            process.kill()
            process.wait()


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_solves_each_case_once(cluster):
    client, (worker, _) = cluster
    summary = hybrid.batch(
        "cases.csv", "runs.jsonl", scheduler=client.scheduler.address, progress=lambda s: s.done == 2 and worker.kill()
    )
    assert (summary.errors, worker.poll() is not None) == (0, True)
    assert sorted(record["row"] for record in records()) == list(range(2, 8))


@pytest.mark.slow
def test_a_batch_ends_when_its_last_worker_is_gone(cluster, monkeypatch):
    client, workers = cluster
    monkeypatch.setattr("hybrid.studies.pools._WORKER_SECONDS", 1)

    def lose_all(summary):
        for worker in workers if summary.done else ():
            worker.kill()

    with pytest.raises(hybrid.InputError, match=r"has no workers.*run the batch again"):
        hybrid.batch("cases.csv", "runs.jsonl", scheduler=client.scheduler.address, progress=lose_all)
    assert 0 < len(records()) < 6


@pytest.mark.slow
def test_a_worker_with_another_version_is_refused(cluster):
    client, _ = cluster
    client.run(exec, "import hybrid.studies.pools as w; w.__version__ = '0.1'", workers=[min(client.nthreads())])
    with pytest.raises(hybrid.InputError, match=r"has hybrid 0\.1, but this is hybrid"):
        hybrid.batch("cases.csv", "runs.jsonl", scheduler=client.scheduler.address)


def test_the_manuals_dask_commands_bind_every_port_to_loopback():
    commands = re.findall(r"^dask .*", (ROOT / "docs" / "studies.md").read_text("utf-8"), re.M)
    assert [("--host 127.0.0.1" in own, "--dashboard-address 127.0.0.1:" in own) for own in commands] == [
        (True, True)
    ] * 2


@pytest.mark.slow
def test_an_unreachable_scheduler(run):
    pytest.importorskip("distributed")
    Path("cases.csv").write_text(SLOW)
    ran = run("batch", "cases.csv", "--output", "runs.jsonl", "--scheduler", free_address())
    assert ran.status == 2
    assert "cannot reach a Dask scheduler" in ran.err
