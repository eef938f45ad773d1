"""Tidy jobs and few moves, beside a solve that ignores them and beside CP-SAT alone."""

from fractions import Fraction
from pathlib import Path
from typing import Any

import hybrid
from benchmarks.cases import CORES, print_row
from benchmarks.generate import after_a_change, generated_line, with_generated_jobs

_SIZES = ((30, 5), (100, 12), (300, 30), (1000, 80))
_SLACK = Fraction(102, 100)
_SOLVERS: dict[str, dict[str, Any]] = {
    "1 s": {"time_limit": 1},
    "10 s": {"time_limit": 10},
    "CP-SAT, 1 s": {"time_limit": 1, "method": "exact"},
    "CP-SAT, 10 s": {"time_limit": 10, "method": "exact"},
}


def costs(_: Path) -> None:
    """The cost of the jobs, and the moves after a change, within a takt time 2% above the shortest cycle."""
    print_row("Cost", "Tasks", "Stations", "Shortest cycle", *_SOLVERS, header=True)
    for aim in ("jobs", "moves"):
        for seed, (size, stations) in enumerate(_SIZES):
            line = with_generated_jobs(generated_line(size, seed), seed)
            today = hybrid.solve(line, stations, work_limit=0.5, workers=1)
            avoid = {"cut_arcs": 1, "tool": 2} if aim == "jobs" else {"moves": 1}
            line = line if aim == "jobs" else after_a_change(line, today, seed)
            plain = hybrid.solve(line, stations, time_limit=1, workers=CORES)
            counts = hybrid.certify(line, plain, time_limit=0.01).costs
            goal = {"cycle_time": _SLACK * Fraction(str(today.cycle_time)), "avoid": avoid, "workers": CORES}
            results = [hybrid.solve(line, stations, **goal, **effort) for effort in _SOLVERS.values()]
            print_row(aim, size, stations, sum(avoid[name] * counts[name] for name in avoid), *map(_cost, results))


def _cost(result: hybrid.Result) -> str:
    if not result.stations:
        return "none"
    return f"{result.cost:.0f}" + ", proven" * (result.cost == result.cost_bound)
