"""Lines with a plant's tight rules, and what crossover and CP-SAT each add there."""

from pathlib import Path

import hybrid
from benchmarks.cases import CORES, print_row, solve_without
from benchmarks.generate import planted_line
from hybrid.solving.effort import Effort

_HARDEST = "machines team ties"
_LINES = (
    (100, 14, _HARDEST),
    (300, 40, "machines ties straight"),
    (300, 40, _HARDEST),
    (1000, 140, "team ties"),
    (3000, 420, "machines"),
)
_FURTHER_SEEDS = range(100, 110)
_SWITCHED_OFF = {
    "Whole": [],
    "Without crossover": ["crossover", "immigration"],
    "Without CP-SAT": ["cp_sat"],
}


def tight_rules(_: Path) -> None:
    """Machine types, sparse skills and ties, all built around a balance that the solver is not shown."""
    print_row("Tasks", "Rules", "First balance", *_SWITCHED_OFF, header=True)
    for seed, (size, stations, rules) in enumerate(_LINES):
        line, known = planted_line(size, stations, seed, rules)
        goal = {"stations": stations, "layout": "straight" if "straight" in rules else "u"}
        results = [
            solve_without(parts, line, goal, Effort(time_limit=10, workers=CORES)) for parts in _SWITCHED_OFF.values()
        ]
        first = f"{results[0].history[0].seconds:.1f} s" if results[0].stations else "none"
        print_row(size, rules.replace(" ", ", "), first, *(_excess(result, known) for result in results))
    print("\nUnder the hardest rules the excess varies widely, so these are further such lines.\n")
    print_row("Tasks", "Excess, by line", header=True)
    for size, stations, rules in _LINES:
        if rules == _HARDEST:
            planted = (planted_line(size, stations, seed, rules) for seed in _FURTHER_SEEDS)
            solved = ((hybrid.solve(line, stations, time_limit=10, workers=CORES), known) for line, known in planted)
            print_row(size, ", ".join(_excess(result, known) for result, known in solved))
    import resource  # Windows lacks it

    print(f"The process took at most {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB.")


def _excess(result: hybrid.Result, known: float) -> str:
    return f"{result.cycle_time / known - 1:+.1%}" if result.stations else "none"
