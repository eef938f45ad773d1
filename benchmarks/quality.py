"""How good the balances are: on each set, beside the peers, without each engine, under rules, and in pace."""

import statistics
from pathlib import Path
from typing import Any

import hybrid
from benchmarks.cases import CORES, TABLES, Case, cases, print_row, run_product, solve_without
from benchmarks.generate import after_a_change, generated_line, with_planted_rules
from benchmarks.peers import Trace, cabs, integer_model
from hybrid.problem.building import build_problem
from hybrid.solving.effort import Effort

_NEAR = 1 + 1e-9


def sets(data: Path) -> None:
    """Every table, at 10 s a case."""
    print_row("Set", "Cases", "Faults", "Proven", "Matched", "Beaten", "Mean excess", "Median", "Total", header=True)
    tables = {f"`{path.stem}`": cases(data, path.stem) for path in sorted(TABLES.glob("*.csv"), reverse=True)}
    teams = tables["`straight2_alwabp`"]
    tables["`straight2_alwabp` as a U"] = [Case(data, {**case.row, "layout": "u", "lower": ""}) for case in teams]
    for name, chosen in tables.items():
        got, records = run_product(chosen)
        seconds = [record["seconds"] for record in records if "seconds" in record]  # an error has none
        faults = got.errors + got.contradictions + sum(took > 12 for took in seconds)
        counts = (got.cases, faults, got.proven, got.matched, got.beaten)
        times = f"{statistics.median(seconds):.2f} s", f"{sum(seconds):.0f} s"
        excess = "" if got.mean_excess is None else f"{got.mean_excess:.4%}"
        print_row(name, *counts, excess, *times)


def methods(data: Path, seconds: float = 5) -> None:
    """The method hybrid beside its two parts alone and beside auto, on lines of 100 and of 1,000 tasks."""
    print_row("Set", "Method", "Faults", "Proven", "Mean excess", "Of the warm start", header=True)
    for table, every in (("u2_otto100", 2), ("u2_otto1000", 4)):
        chosen = cases(data, table)[::every]
        for method in ("paper", "exact", "hybrid", "auto"):
            got, records = run_product(chosen, method=method, time_limit=seconds)
            firsts = [(record.get("warm_start") or record)["cycle_time"] for record in records]
            excess = statistics.mean(first / case.reference - 1 for first, case in zip(firsts, chosen, strict=True))
            figures = f"{got.mean_excess:.2%}", f"{excess:.2%}" if method == "hybrid" else ""
            print_row(f"`{table}`, {len(chosen)} cases", method, got.errors + got.contradictions, got.proven, *figures)


def steadiness(data: Path, seeds: int = 10) -> None:
    """How much the seed decides when time is short: the stations of 1,000 tasks at 2 s, and their moves at 1 s."""
    for case in cases(data, "tight1000"):
        if case.row["cycle"] and case.row["layout"] == "u":
            efforts = (Effort(time_limit=2, workers=CORES, seed=seed) for seed in range(seeds))
            print_row(case.name, *sorted(case.value(solve_without([], case.line(), case.goal, own)) for own in efforts))
    today = hybrid.solve(line := generated_line(1000, 3), 80, work_limit=0.5, workers=1)
    goal = {"cycle_time": round(1.02 * today.cycle_time, 1), "avoid": {"moves": 1}, "time_limit": 1, "workers": CORES}
    changed = after_a_change(line, today, 3)
    print_row("moves", *sorted(hybrid.solve(changed, 80, seed=seed, **goal).cost for seed in range(seeds)))


def peers(data: Path, every: int = 15, plot: Path = Path("docs/images/gap.png")) -> None:
    """A spread of u2_scholl: the product beside `paper`, the paper's integer model and didppy's CABS."""
    chosen = cases(data, "u2_scholl")[::every]
    problems = [build_problem(case.line(), "u", case.stations) for case in chosen]
    traces = {
        "hybrid, 1 s": [_trace(record) for record in run_product(chosen, time_limit=1)[1]],
        "hybrid, 10 s": [_trace(record) for record in run_product(chosen)[1]],
        "didppy CABS, 10 s": [cabs(problem, 10) for problem in problems],
        "the paper's model in CP-SAT, 10 s": [integer_model(problem, 10) for problem in problems],
        "the published GA, 10 s": [_trace(record) for record in run_product(chosen, method="paper")[1]],
    }
    print_row(
        f"Solver ({len(chosen)} cases)",
        "At the reference",
        "Proven",
        "Ahead of hybrid at 1 s",
        "Total time",
        header=True,
    )
    for name, own in traces.items():
        matched = sum(trace.best_at() <= case.reference * _NEAR for trace, case in zip(own, chosen, strict=True))
        ahead = sum(a.best_at() < b.best_at() for a, b in zip(own, traces["hybrid, 1 s"], strict=True))
        print_row(name, matched, sum(trace.proven for trace in own), ahead, f"{sum(t.seconds for t in own):.1f} s")
    del traces["hybrid, 1 s"]
    _plot_gaps(traces, plot)


def _trace(record: dict[str, Any]) -> Trace:
    found = [(moment["seconds"], moment["best"]) for moment in record["history"]]
    return Trace([*found, (record["seconds"], record["cycle_time"])], record["status"] == "optimal", record["seconds"])


def _plot_gaps(traces: dict[str, list[Trace]], path: Path) -> None:
    from matplotlib.figure import Figure

    best = [min(trace.best_at() for trace in of_case) for of_case in zip(*traces.values(), strict=True)]
    moments, figure = [10 ** (k / 25) for k in range(-50, 26)], Figure(figsize=(7, 3.6), layout="constrained")
    axes = figure.subplots()
    styles = zip(["#0072b2", "#d55e00", "#009e73", "#000000"], ["-", "--", "-.", ":"], strict=True)
    for (name, own), (colour, dashes) in zip(traces.items(), styles, strict=True):
        gaps = [
            statistics.mean(min(100, 100 * (t.best_at(at) / b - 1)) for t, b in zip(own, best, strict=True))
            for at in moments
        ]
        axes.plot(moments, gaps, dashes, color=colour, label=name.removesuffix(", 10 s"))
    axes.set(xscale="log", xlabel="Seconds", ylabel="Mean gap to the best found, %")
    axes.set_yscale("symlog", linthresh=0.01)
    axes.set_ylim(-0.001, 150)
    axes.legend(frameon=False, fontsize=8, loc="lower right", bbox_to_anchor=(1, 0.05))
    figure.savefig(path, dpi=110, metadata={"Software": None})


def ga(data: Path, seeds: int = 3) -> None:
    """What the GA adds on large, tight lines, and how much of that is its local search alone."""
    variants = {
        "The whole solver": [],
        "Without the GA": ["ga"],
        "With a GA that only educates": ["crossover", "squeeze", "rebuild"],
    }
    chosen = cases(data, "tight1000")
    print_row("Mean excess on `tight1000`", *(f"Seed {seed}" for seed in range(seeds)), "Mean", header=True)
    for name, off in variants.items():
        means = []
        for seed in range(seeds):
            effort = Effort(time_limit=10, workers=CORES, seed=seed)
            means.append(
                statistics.mean(case.excess(solve_without(off, case.line(), case.goal, effort)) for case in chosen)
            )
        print_row(name, *(f"{mean:+.2%}" for mean in (*means, statistics.mean(means))))


def rules(data: Path) -> None:
    """Rules on a fifth of the tasks, which a known balance obeys. The solver is not shown that balance."""
    lines = [(generated_line(300, 1, models=3), 40), (generated_line(1000, 2, models=3), 140)]
    lines += [
        (case.line(), case.stations) for case in (*cases(data, "u2_mixed")[-2:], *cases(data, "u2_otto1000")[::6])
    ]
    print_row("Line", "Tasks", "Stations", "Known cycle", "Found in 10 s", "Above the known", header=True)
    for seed, (line, stations) in enumerate(lines):
        # Smoothing shuffles the known balance, so that it is not the one the beam search would build anyway.
        known = hybrid.solve(line, stations, time_limit=2, gap=0.002, smooth=True, seed=99)
        ruled = with_planted_rules(line, known, seed)
        found = hybrid.solve(ruled, stations, time_limit=10, workers=CORES).cycle_time or float("inf")
        print_row(
            line.name,
            len(line.tasks),
            stations,
            f"{known.cycle_time:.6g}",
            f"{found:.6g}",
            f"{found / known.cycle_time - 1:+.2%}",
        )


def pace(data: Path) -> None:
    """On u2_mixed: the pace in batches, evenly spread, sequenced, and searched jointly with the balance."""
    print_row("Case", "Units", "Cycle time", "Batches", "Even", "Sequenced", "Joint", "Closed", header=True)
    distances = []
    for case in cases(data, "u2_mixed"):
        line = case.line()
        balance = hybrid.solve(line, case.stations, time_limit=3, workers=CORES)
        launch = hybrid.sequence(line, balance, time_limit=3, workers=CORES)
        joint = hybrid.solve(line, case.stations, sequence=True, time_limit=10, workers=CORES).launch
        paces = (launch.cycle_time, launch.batch_pace, launch.even_pace, launch.pace, joint.pace)
        distances.append((launch.pace / launch.cycle_time - 1, joint.pace / launch.cycle_time - 1))
        print_row(
            case.name, len(launch.order), *(f"{p:.2f}" for p in paces), f"{1 - distances[-1][1] / distances[-1][0]:.0%}"
        )
    before, after = map(statistics.mean, zip(*distances, strict=True))
    print(
        f"Mean distance from the cycle time: {before:.2%} sequenced, {after:.2%} jointly; "
        f"{1 - after / before:.0%} closed."
    )
