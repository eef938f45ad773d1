"""What each engine adds. Each is switched off in turn, on lines that are hard in different ways."""

import statistics
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import hybrid
from benchmarks.cases import CORES, Case, cases, print_row
from benchmarks.generate import generated_line, with_generated_team, with_planted_rules
from hybrid.solving.effort import Effort
from hybrid.solving.pipeline import answer
from hybrid.solving.question import ask
from hybrid.solving.search.first_uses import PARTS
from hybrid.solving.search.warm_up import warm_up

_SECONDS = 10
_VARIATION = 0.15


class Trial(NamedTuple):
    line: hybrid.Line
    goal: dict[str, Any]

    def value(self, result: hybrid.Result) -> float:
        """Return what the trial minimises. Without a balance, that counts as twice the bound."""
        if result.launch:
            return hybrid.simulate(self.line, result, seed=1).pace
        if not result.stations:
            return 2 * result.lower_bound
        return len(result.stations) if "cycle_time" in self.goal else result.cycle_time


def engines(data: Path) -> None:
    """Each engine switched off in turn, on each kind of line."""
    for kind, (trials, parts) in KINDS.items():
        compare(kind, list(trials(data)), parts)


def compare(kind: str, trials: list[Trial], parts: Iterable[str]) -> None:
    """Print a row for each part that was used. Its time goes to the others. Another seed shows what is only noise."""
    warm_up(Effort().start(), "cp_sat", *PARTS)
    print_row(f"{kind} ({len(trials)} cases), without", "Proven", "Excess", "By case", header=True)
    steps: Counter[str] = Counter()

    def solve_all(without: str, seed: int = 0) -> list[tuple[float, bool]]:
        off = frozenset([without, "immigration"] if without == "crossover" else [without])  # an immigrant is crossed
        runs = (replace(Effort(time_limit=_SECONDS, workers=CORES, seed=seed).start(), without=off) for _ in trials)
        results = (answer(ask(*trial), replace(run, steps=steps)) for trial, run in zip(trials, runs, strict=True))
        return [
            (trial.value(result), (result.launch or result).status == "optimal")
            for trial, result in zip(trials, results, strict=True)
        ]

    def show(name: str, solved: list[tuple[float, bool]]) -> None:
        excesses = [value / own - 1 for (value, _), (own, _) in zip(solved, whole, strict=True)]
        mean, *by_case = (f"{round(excess, 4) + 0:+.2%}" for excess in (statistics.mean(excesses), *excesses))
        print_row(name, sum(is_proven for _, is_proven in solved), mean, ", ".join(by_case))

    show("nothing", whole := solve_all("nothing"))
    used = [part for part in parts if steps[part]]
    show("nothing, with another seed", solve_all("nothing", seed=1))
    for part in used:
        show(part, solve_all(part))


def _as_given(chosen: Iterable[Case]) -> Iterator[Trial]:
    return (Trial(case.line(), case.goal) for case in chosen)


def _open(data: Path, table: str) -> list[Case]:
    return [case for case in cases(data, table) if case.row["lower"] != case.row["upper"]]


def _u_lines(data: Path) -> Iterator[Trial]:
    tight = [case for case in cases(data, "tight1000") if case.row["layout"] == "u"]
    return _as_given([*_open(data, "u2_scholl")[2::4], *_open(data, "u2_otto100")[::2], *tight[::4]])


def _straight_lines(data: Path) -> Iterator[Trial]:
    tight = [case for case in cases(data, "tight1000") if case.row["layout"] == "straight"]
    return _as_given([*_open(data, "straight2_scholl")[1::4], *cases(data, "straight1_otto100")[::7], tight[0]])


def _ruled_lines(_: Path) -> Iterator[Trial]:
    """Yield invented lines with rules that a known balance obeys, and others on which only walking counts."""
    for seed, (size, stations) in enumerate([(100, 35), (300, 110), (1000, 350)]):
        line = generated_line(size, seed, models=3)
        known = hybrid.solve(line, stations, work_limit=1, workers=1, smooth=True, seed=99)
        yield Trial(with_planted_rules(line, known, seed, of_line=seed < 1), {"stations": stations})
        if seed == 1:
            yield Trial(line.model_copy(update={"rules": hybrid.Rules(walk=3)}), {"stations": stations})


def _staffed_lines(data: Path) -> Iterator[Trial]:
    yield from _as_given(cases(data, "straight2_alwabp")[52::12])
    team = with_generated_team(generated_line(300, 1, models=4), 40)
    yield Trial(team, {"stations": 40})
    doubled = generated_line(300, 2).model_copy(update={"rules": hybrid.Rules(parallel=2)})
    yield Trial(doubled, {"operators": 150})


def _running_lines(data: Path) -> Iterator[Trial]:
    for k, case in enumerate(cases(data, "u2_mixed")[4::3]):
        rules = hybrid.Rules(variation=_VARIATION, buffer=1 if k % 2 else None)
        goal = {"stations": case.stations, "sequence": True}
        yield Trial(case.line().model_copy(update={"rules": rules}), goal)


_ENGINES = ("beam", "scarcity", "exhaustive", "packing", "convex_packing", "ga", "polish")
_UNDER_RULES = ("beam", "exhaustive", "ga", "crossover", "polish")
KINDS = {
    "U-lines": (_u_lines, _ENGINES),
    "Straight lines": (_straight_lines, _ENGINES),
    "Under rules": (_ruled_lines, _UNDER_RULES),
    "Staffed lines": (_staffed_lines, _UNDER_RULES),
    "Running lines": (_running_lines, ["pacing"]),
}
