"""The running line: how fast it is simulated, and what planning for it gains."""

import statistics
import tempfile
import time
from pathlib import Path

import hybrid
from benchmarks.cases import CORES, cases, print_row, solve_without
from benchmarks.generate import generated_line
from benchmarks.speed import command, timed
from hybrid.engines.pacing.tie_break import run_more_evenly
from hybrid.problem.building import build_problem
from hybrid.problem.conversion import balance_of, solution_near
from hybrid.running.measurement import outlook
from hybrid.solving.effort import Effort

_VARIATION = 0.15
_BUFFERS = (None, 1)


def simulator(_: Path) -> None:
    """The simulator beside SimPy, on 1,000 tasks, and in the note of a plain solve."""
    from benchmarks.simpy_line import simpy_pace

    line = generated_line(60, models=3).model_copy(update={"rules": hybrid.Rules(variation=_VARIATION, buffer=1)})
    balance = hybrid.solve(line, 10, time_limit=1)
    ours = hybrid.simulate(line, balance)
    seconds = timed(lambda: hybrid.simulate(line, balance), 20)
    start = time.perf_counter()
    pace = simpy_pace(line, balance, ours.order, ours.warm_up, ours.units)
    theirs = time.perf_counter() - start
    print_row(
        f"Simulating {ours.warm_up + ours.units:,} units on 60 tasks",
        f"pace {ours.pace:.1f} in {seconds:.3f} s; SimPy {pace:.1f} in {theirs:.1f} s: {theirs / seconds:.0f} times",
    )
    problem = build_problem(line, "u", 10)
    solution = solution_near(problem, solve_without(["evenness"], line, {"stations": 10}, Effort(time_limit=1)))
    seconds = timed(lambda: (run_more_evenly(problem, solution), outlook(line, balance)), 5)
    print_row("The note on the pace and the choice among equal cycles, on 60 tasks", f"{seconds:.2f} s")
    line = generated_line(1000, models=3)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "line.json")).write_text(line.model_dump_json())
        hybrid.save(line, hybrid.solve(line, 140, time_limit=2), plan := Path(folder, "plan.json"))
        for name, flags in (("in step", ()), ("with a buffer of 1", ("--buffer", 1))):
            found, seconds, memory = command("simulate", path, plan, "--variation", _VARIATION, *flags)
            figures = f"to {found['pace_error'] / found['pace']:.2%} in {seconds:.1f} s and {memory:.0f} MB"
            print_row(f"Simulating 1,000 tasks on 140 stations, {name}", figures)


def planning(data: Path) -> None:
    """On u2_mixed with a variation of 0.15: how far each kind of plan runs above the shortest cycle found."""
    excess: dict[tuple[str, int | None], list[float]] = {}
    for case in cases(data, "u2_mixed"):
        line = case.line()
        effort = {"stations": case.stations, "time_limit": 10, "workers": CORES}
        first = solve_without(["evenness"], line, case.goal, Effort(time_limit=3, workers=CORES))
        problem = build_problem(line, "u", case.stations)
        evener = balance_of(problem, run_more_evenly(problem, solution_near(problem, first)))
        fixed = hybrid.solve(line, **effort, sequence=True)
        for buffer in _BUFFERS:
            running = {"variation": _VARIATION, "buffer": buffer}
            plans = {
                "The first balance of the shortest cycle": first,
                "The one of that cycle which `solve` prefers": evener,
                "`--sequence`, for fixed times": fixed,
                "`--sequence`, with the variation and the buffer": hybrid.solve(
                    line, **effort, **running, sequence=True
                ),
            }
            for name, plan in plans.items():
                pace = hybrid.simulate(line, plan, **running, seed=1).pace
                excess.setdefault((name, buffer), []).append(pace / first.cycle_time - 1)
    print_row("Plan", "In step", "Buffer of 1", header=True)
    for name in plans:
        print_row(name, *(f"{statistics.mean(excess[name, buffer]):.1%}" for buffer in _BUFFERS))
