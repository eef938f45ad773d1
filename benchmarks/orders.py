"""A line with options: balanced under a peak, and its orders put in order."""

import math
import tempfile
from collections import Counter
from functools import partial
from pathlib import Path
from unittest import mock

import hybrid
from benchmarks.cases import print_row
from benchmarks.generate import generated_line, with_generated_orders
from benchmarks.speed import command
from hybrid.engines.sequencing.order_list import ListSearch

_STATIONS = 30
_TIME_LIMIT = 5  # leaves the whole command within 10 s
_PEAK = 1.3  # times the mean load
_RATIOS = 4  # on the commonest options


def orders(_: Path) -> None:
    """300 tasks, 12 options and 1,000 orders: balanced under a peak and sequenced, in 10 s each."""
    with tempfile.TemporaryDirectory() as folder:
        file, plan = Path(folder, "line.json"), Path(folder, "plan.json")
        for seed in range(3):
            line = with_generated_orders(generated_line(300, seed), 12, 1000, seed)
            file.write_text(line.model_dump_json())
            peak = round(_PEAK * line.total_time / _STATIONS)
            solve = ("solve", file, "--stations", _STATIONS, "--peak", peak, "--output", plan)
            if not seed:  # compiles
                command(*solve, "--time-limit", 1)
                hybrid.sequence(line, hybrid.solve(line, _STATIONS, time_limit=1), time_limit=0.1, buffer=1)
            result, seconds, megabytes = command(*solve, "--time-limit", _TIME_LIMIT)
            outcome = f"cycle {result['cycle_time']:.1f} s, gap {result['gap']:.2%}"
            print_row(f"{len(line.models)} variants, peak {peak} s", outcome, "", "", *_cost(seconds, megabytes))
            for name, flags in {
                "in step": (),
                "in step, with ratios": _ratios(line),
                "buffer 1, 15% variation, with ratios": ("--buffer", 1, "--variation", 0.15, *_ratios(line)),
            }.items():
                launch, seconds, megabytes = command("sequence", file, plan, "--time-limit", _TIME_LIMIT, *flags)
                paces = (
                    f"{launch[f'{which}pace']:.1f} ({launch[f'{which}broken_ratios']})"
                    for which in ("", "listed_", "even_")
                )
                print_row(name, *paces, *_cost(seconds, megabytes))


def crowding(_: Path) -> None:
    """With a buffer and ratios: the pace above the cycle time, with and without spreading orders that are alike."""
    print_row("Line", "With", "Without", header=True)
    for seed in range(3):
        line = with_generated_orders(generated_line(300, seed), 12, 1000, seed)
        ratios = {name: (most, 5) for name, most in _most_among_five(line).items()}
        plan = hybrid.solve(line, _STATIONS, time_limit=0.5)
        sequence = partial(hybrid.sequence, line, plan, time_limit=2, buffer=1, variation=0.15, at_most=ratios)
        launches = [sequence()]
        with mock.patch.object(ListSearch, "lower_pace", lambda *_: (work for work in ())):
            launches.append(sequence())
        print_row(seed, *(f"{launch.pace / launch.cycle_time - 1:.1%}" for launch in launches))


def _most_among_five(line: hybrid.Line) -> dict[str, int]:
    """Return for the commonest options the tightest ratio among five that their shares allow."""
    counts = Counter(name for order in line.orders for name in order.options)
    return {name: math.floor(5 * count / len(line.orders)) + 1 for name, count in counts.most_common(_RATIOS)}


def _ratios(line: hybrid.Line) -> list[str]:
    return [word for name, most in _most_among_five(line).items() for word in ("--at-most", f"{name}={most}/5")]


def _cost(seconds: float, megabytes: float) -> tuple[str, str]:
    return f"{seconds:.1f} s", f"{megabytes:.0f} MB"
