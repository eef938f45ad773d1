"""Time and memory. Whole commands are measured in a process of their own."""

import csv
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import hybrid
from benchmarks.cases import CORES, cases, print_row, write_table
from benchmarks.generate import generated_cell, generated_line, with_generated_team
from hybrid.engines.core.problem_kernel import arrays_of
from hybrid.problem.building import build_problem

_SAMPLES = Path(__file__).parents[1] / "models"

# getrusage would count what this process held when it started the command.
_MEASURED = """
import atexit, sys
from hybrid.cli import main
atexit.register(lambda: print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0], file=sys.stderr))
main()
"""

_MILLISECONDS_OF_A_HAND = 300  # between lifting a task and dropping it
# From the next event of a kind until the page is no longer busy, and has been painted.
_TIMER = """(kind) => {
    window.timing = new Promise((tell) => addEventListener(kind, async ({ timeStamp }) => {
        do await new Promise(requestAnimationFrame); while (document.body.ariaBusy === "true");
        setTimeout(() => tell((performance.now() - timeStamp) / 1000));
    }, { once: true }));
}"""


def command(*arguments: object, **environment: str) -> tuple[dict, float, float]:
    """The JSON, the seconds and the megabytes at most, not counting child processes. Needs Linux."""
    start, words = time.perf_counter(), [sys.executable, "-c", _MEASURED, *map(str, arguments), "--json"]
    done = subprocess.run(words, capture_output=True, text=True, env=os.environ | environment, check=False)
    return json.loads(done.stdout or "{}"), time.perf_counter() - start, int(done.stderr.split()[-1]) / 1024


def timed(function: Callable[[], object], repeats: int = 1) -> float:
    start = time.perf_counter()
    for _ in range(repeats):
        function()
    return (time.perf_counter() - start) / repeats


def decoder(data: Path) -> None:
    """The compiled decoder beside the plain one of the tests, on 297 tasks."""
    from hybrid.engines.genetic.chromosome_kernel import decode_all, scratch_for, shuffle
    from tests.engines.test_paper import plain_decoder

    problem = build_problem(hybrid.read(data / "scholl" / "SCHOLL.IN2"), "u", 40)
    graph, (orders, places), cycles = (
        arrays_of(problem).graph,
        np.zeros((2, 50, problem.size), np.int64),
        np.zeros(50, np.int64),
    )
    workspace = scratch_for(graph, np.random.default_rng(0))
    for order in orders:
        shuffle(graph, order, workspace)
    decode_all(graph, orders, workspace, places, cycles, 1)
    compiled = timed(lambda: decode_all(graph, orders, workspace, places, cycles, 1), 50) / 50
    plain = timed(lambda: [plain_decoder([problem.times[t] for t in order], 40) for order in orders]) / 50
    print_row(
        "Decoding 297 tasks",
        f"{1e6 * compiled:.0f} µs compiled, {1e3 * plain:.0f} ms plain: {plain / compiled:.0f} times",
    )


def startup(data: Path) -> None:
    """First runs, of which the larger compiles, and then the whole command on a line that closes at once."""
    arguments = ("solve", data / "scholl" / "SCHOLL.IN2", "--stations", 25)
    with tempfile.TemporaryDirectory() as cache:
        result, first, _ = command(*arguments, HYBRID_CACHE=cache)
        later = min(command(*arguments, HYBRID_CACHE=cache)[1] for _ in range(3))
    with tempfile.TemporaryDirectory() as cache:
        small = command("solve", _SAMPLES / "kettle.csv", "--stations", 4, HYBRID_CACHE=cache)[1]
    print_row("First run, 12 tasks", f"{small:.1f} s")
    print_row("First run, 297 tasks", f"{first:.1f} s, of which {result['seconds']:.2f} s count against the limit")
    print_row("Whole command, 297 tasks, closing at once", f"{later:.2f} s")


def large(data: Path) -> None:
    """10,000 tasks in 30 s, the memory on 1,000, and a long launch order."""
    with tempfile.TemporaryDirectory() as folder:
        for models in (0, 3):
            (path := Path(folder, "large.json")).write_text(generated_line(10_000, models=models).model_dump_json())
            result, seconds, memory = command("solve", path, "--stations", 1430, "--time-limit", 28, "--workers", CORES)
            early = next(
                moment["seconds"] for moment in result["history"] if moment["best"] < 1.01 * moment["lower_bound"]
            )
            figures = f"gap {result['gap']:.3%} in {seconds:.1f} s and {memory:.0f} MB; within 1% after {early:.1f} s"
            print_row(f"10,000 tasks, 1,430 stations, {models or 1} model(s)", figures)
    hardest = max(cases(data, "u2_otto1000"), key=lambda case: case.reference - float(case.row["lower"]))
    memory = command("solve", data / hardest.row["file"], "--stations", hardest.stations, "--workers", CORES)[2]
    print_row("Memory on the most open case of `u2_otto1000`", f"{memory:.0f} MB")
    line = generated_line(350, models=5).with_demand(dict(zip("ABCDE", (11, 14, 20, 24, 31), strict=True)))
    launch = hybrid.sequence(line, hybrid.solve(line, 50, time_limit=1), workers=CORES)
    figures = (
        f"pace {launch.pace:.1f} (evenly spread {launch.even_pace:.1f}, "
        f"bound {launch.lower_bound:.1f}) in {launch.seconds:.1f} s"
    )
    print_row(f"Sequencing 5 models, {len(launch.order)} units, 50 stations", figures)


def team(_: Path) -> None:
    """300 tasks, 4 models and 40 named operators, in 10 s."""
    line = with_generated_team(generated_line(300, models=4), 40)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "team.json")).write_text(line.model_dump_json())
        with tempfile.TemporaryDirectory() as cache:
            result, seconds, _memory = command("solve", path, "--time-limit", 0.1, HYBRID_CACHE=cache)
        print_row("First run with a team", f"compiles for {seconds - result['seconds']:.0f} s")
        command("solve", path, "--time-limit", 0.1)
        for parallel in (1, 2):
            result, _seconds, memory = command(
                "solve", path, "--parallel", parallel, "--time-limit", 10, "--workers", CORES
            )
            figures = f"cycle {result['cycle_time']:.2f}, gap {result['gap']:.1%} after 10 s, in {memory:.0f} MB"
            print_row(f"300 tasks, 4 models, 40 named operators, up to {parallel} a station", figures)


def cells(_: Path) -> None:
    """Cells of 40 and of 200 workplaces, and the smaller one with a team."""
    small = generated_cell(40)
    found = hybrid.sweep(small, operators=range(1, 13), workers=CORES)
    proven = sum(point.status == "optimal" for point in found.results)
    print_row("A cell of 40 workplaces, for 1 to 12 operators", f"{proven} of 12 proven, in {found.seconds:.2f} s")
    for what, line, operators in (
        ("A cell of 200 workplaces, for 30 operators", generated_cell(200), 30),
        ("A cell of 40 workplaces, for a team of 12", with_generated_team(small, 12), 12),
    ):
        result = hybrid.solve(line, operators=operators, workers=CORES)
        print_row(what, f"{result.status}, gap {result.gap:.1%}, in {result.seconds:.2f} s")


def benches(data: Path) -> None:
    """`arrange` on public graphs, beside the work alone; and 1,000 tasks on 80 benches for five headcounts."""
    for name, count, headcounts in (("WARNECKE", 18, "5-8"), ("LUTZ2", 24, "8,10,12"), ("SCHOLL", 40, "12,14,16,18")):
        line = hybrid.read(data / "scholl" / f"{name}.IN2")
        tasks = [task.but(time=round(12 * task.time * len(line.tasks) / line.total_time, 1)) for task in line.tasks]
        _arranged(line.revised(tasks=tasks, unit="s"), count, headcounts)
    _arranged(generated_line(1000, models=3), 80, "24,28,32,36,40")


def _arranged(line: hybrid.Line, count: int, headcounts: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "line.json")).write_text(line.model_dump_json())
        flags = ("--operators", headcounts, "--benches", count, "--spacing", 1, "--aisle", 1.5, "--workers", CORES)
        command("arrange", path, *flags, "--time-limit", 0.1)  # it compiles
        found, seconds, memory = command("arrange", path, *flags)
    above = f"{found['labour'] / line.total_time - 1:.1%}"
    print_row(
        len(line.tasks), count, headcounts, above, f"{found['seconds']:.1f} s, {seconds:.1f} s in all, {memory:.0f} MB"
    )


def reading(_: Path) -> None:
    """Reading grows linearly, and input past a limit is refused at once."""
    from hybrid.output.tables import add_table, new_book

    with tempfile.TemporaryDirectory() as folder:
        for suffix in ("csv", "xlsx"):
            seconds, path = [], Path(folder, f"line.{suffix}")
            for size in (1_000, 10_000):
                rows = [
                    ["task", "time", "predecessors"],
                    *([t.id, float(t.time), " ".join(t.predecessors)] for t in generated_line(size).tasks),
                ]
                with open(path, "w", newline="") if suffix == "csv" else new_book(path) as target:
                    csv.writer(target).writerows(rows) if suffix == "csv" else add_table(target, "Line", rows)
                seconds.append(timed(lambda path=path: hybrid.read(path), 3))
            print_row(f"Reading {suffix}", f"{seconds[0]:.2f} s for 1,000 tasks, {seconds[1]:.2f} s for 10,000")
        Path(folder, "tasks.csv").write_text("task,time\n" + "".join(f"{k},1\n" for k in range(600_000)))
        Path(folder, "cells.csv").write_text("1," * 9_000_000)
        Path(folder, "deep.json").write_text("[" * 9_000_000)
        with new_book(Path(folder, "far.xlsx")) as book:
            add_table(book, "Line", [["task", "time"]]).write(1_000_000, 16_000, 1)
        costs = [
            command("inspect", Path(folder, name))[1:] for name in ("tasks.csv", "cells.csv", "deep.json", "far.xlsx")
        ]
        print_row(
            "Refusing a file past a limit", "at most {:.1f} s and {:.0f} MB".format(*map(max, zip(*costs, strict=True)))
        )


def page(_: Path) -> None:
    """Opening the report of 1,000 tasks, until it is painted."""
    from playwright.sync_api import sync_playwright

    from tests.browser import chromium_path

    line = generated_line(1000, models=3)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
        hybrid.save(line, hybrid.solve(line, 140, time_limit=1), path := Path(folder, "plan.html"))
        tab = driver.chromium.launch(executable_path=chromium_path()).new_page()
        painted = "() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
        print_row(
            "Opening the 1,000-task report", f"{timed(lambda: (tab.goto(path.as_uri()), tab.evaluate(painted))):.2f} s"
        )


def workbench(_: Path) -> None:
    """The app on 1,000 tasks with three scenarios: from a drop or a keystroke until the server's answer is painted."""
    from playwright.sync_api import sync_playwright

    from tests.browser import chromium_path
    from tests.workbench import Workbench, running_command

    with (
        tempfile.TemporaryDirectory() as folder,
        running_command(folder) as (_server, address),
        sync_playwright() as driver,
    ):
        tab = driver.chromium.launch(executable_path=chromium_path()).new_page(viewport={"width": 1366, "height": 768})
        tab.goto(address)
        bench = Workbench(tab)
        bench.drop("line.json", generated_line(1000, models=3).model_dump_json())
        bench.solve(140)
        for _ in range(3):
            bench.run("Keep as a scenario")
            bench.go("Plan")
        drags = []
        for station in range(1, 21):
            tab.evaluate(_TIMER, "pointerup")
            tab.locator(f"#chart [data-station='{station - 1}'] .task").first.hover()
            tab.mouse.down()
            tab.hover(f"#chart [data-station='{station}'] .stack")
            tab.wait_for_timeout(_MILLISECONDS_OF_A_HAND)
            tab.mouse.up()
            drags.append(tab.evaluate("timing"))
        bench.go("Edit")
        edits = []
        for row in range(10):
            bench.cell(row, "A (s)").click()
            tab.keyboard.type("9")
            tab.evaluate(_TIMER, "keydown")
            tab.keyboard.press("Enter")
            edits.append(tab.evaluate("timing"))
    for what, seconds in (("A drag", drags), ("A change of a cell", edits)):
        figures = f"a median of {statistics.median(seconds):.2f} s, and at most {max(seconds):.2f} s"
        print_row(f"{what} in the workbench, on 1,000 tasks", figures)


def studies(data: Path) -> None:
    """A sweep beside separate solves; a batch on one process and on two."""
    line, counts = hybrid.read(data / "scholl" / "GUNTHER.IN2"), range(6, 16)
    hybrid.sweep(line, counts)
    swept, apart = (
        timed(lambda: hybrid.sweep(line, counts), 20),
        timed(lambda: [hybrid.solve(line, m) for m in counts], 20),
    )
    print_row("GUNTHER on 6 to 15 stations", f"{swept:.3f} s as a sweep, {apart:.3f} s as separate solves")
    rows = [{**case.row, "seed": str(seed)} for case in cases(data, "u2_mixed")[6:] for seed in range(10)]
    one, two = (_batch(data, rows, "--processes", count, "--work-limit", 0.5)[1] for count in (1, 2))
    figures = f"{one:.1f} s on one process, {two:.1f} s on two: {one / two:.2f} times"
    print_row("100 one-worker cases of fixed work", figures)


def driver(data: Path) -> None:
    """The memory of a batch's own process, on few cases and on many."""
    rows = [{"file": "scholl/JACKSON.IN2", "stations": "3", "seed": str(seed)} for seed in range(10_000)]
    few, many = (_batch(data, rows[:count])[2] for count in (1_000, 10_000))
    print_row("The batch driver's memory", f"{few:.0f} MB for 1,000 cases, {many:.0f} MB for 10,000")


def _batch(data: Path, rows: list[dict[str, str]], *options: object) -> tuple[dict, float, float]:
    with tempfile.TemporaryDirectory() as folder:
        table = write_table(Path(folder, "cases.csv"), rows)
        return command("batch", table, "--data", data, "--output", Path(folder, "runs.jsonl"), *options)
