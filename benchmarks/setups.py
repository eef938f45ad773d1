"""Lines with setups: the product beside didppy, and a long U with tools and turns."""

import random
import statistics
import tempfile
from pathlib import Path

import hybrid
from benchmarks.cases import CORES, Case, cases, print_row, run_product
from benchmarks.generate import generated_line, with_generated_jobs
from benchmarks.speed import command


def setups(data: Path, every: int = 9) -> None:
    """Every ninth case with setups, beside didppy's CABS; and 1,000 tasks with tools and turns."""
    print_row("Set", "Solver", "Balanced", "Proven", "Matched", "Beaten", "Mean excess", header=True)
    for table in ("straight2_setups", "straight1_setups"):
        chosen = cases(data, table)[::every]
        ours = [
            (case.value(hybrid.Result.model_construct(**record)), record["status"] == "optimal")
            for case, record in zip(chosen, run_product(chosen)[1], strict=True)
        ]
        for solver, found in (("hybrid", ours), ("didppy CABS", [_cabs(case, 10) for case in chosen])):
            excess = [value / case.reference - 1 for case, (value, _) in zip(chosen, found, strict=True) if value]
            counts = len(excess), sum(proven for _, proven in found), sum(own <= 0 for own in excess)
            figures = sum(own < 0 for own in excess), f"{statistics.mean(excess):.2%}"
            print_row(f"`{table}`, {len(chosen)} cases", solver, *counts, *figures)
    _long_line()


def _long_line() -> None:
    line, rng = with_generated_jobs(generated_line(1000, models=3)), random.Random(0)
    lying = ({"orientation": rng.choice(["top", "top", "side", "bottom"])} for _ in line.tasks)
    tasks = [task.revised(kinds=task.kinds | own) for task, own in zip(line.tasks, lying, strict=True)]
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "line.json")).write_text(line.revised(tasks=tasks).model_dump_json())
        flags = ("--stations", 100, "--setup", "tool=2.5", "--turn", 4, "--workers", CORES)
        command("solve", path, *flags, "--time-limit", 0.5)  # it compiles
        result, seconds, memory = command("solve", path, *flags, "--time-limit", 10)
    share = sum(station["setups"] for station in result["stations"]) / 100 / result["cycle_time"]
    print(f"\n1,000 tasks: gap {result['gap']:.1%}, setups {share:.1%}, in {seconds:.1f} s and {memory:.0f} MB")


def _cabs(case: Case, seconds: float) -> tuple[int | None, bool]:
    """A station is opened with a task, gets further ones, and is closed. The dual bound counts the least setups."""
    import didppy

    line, model = case.line(), didppy.Model()
    ids, (table,) = [task.id for task in line.tasks], line.setup_tables
    none, times = len(ids), [int(task.time) for task in line.tasks]
    ways = [
        [[int(way.get(a, {}).get(b, 0)) for b in [*ids, ""]] for a in [*ids, ""]]
        for way in (table.forward, table.backward)
    ]
    forward, backward = map(model.add_int_table, ways)
    least = [min(way[a][b] for way in ways for a in range(none) if a != b or way is ways[1]) for b in range(none)]
    work = model.add_int_table([time + setup for time, setup in zip(times, least, strict=True)] + [0])
    kind = model.add_object_type(number=none + 1)
    left = model.add_set_var(object_type=kind, target=list(range(none)))
    first, last = (model.add_element_var(object_type=kind, target=none) for _ in range(2))
    load, used = (model.add_int_resource_var(target=0, less_is_better=True) for _ in range(2))
    cost, takt = didppy.IntExpr.state_cost(), int(case.row["cycle"] or 0)
    for k, task in enumerate(line.tasks):
        before = model.create_set_const(object_type=kind, value=list(map(ids.index, task.predecessors)))
        free, placed = [left.contains(k), (left & before).is_empty()], [(left, left.remove(k)), (last, k)]
        opening = [*placed, (first, k), (load, times[k])] + [(used, used + 1)] * (not takt)
        may_open = [first == none] if takt else [first == none, used < case.stations]
        model.add_transition(didppy.Transition(f"open {k}", cost + bool(takt), free + may_open, opening))
        more = load + forward[last, k] + times[k]
        may_add = [first != none, more <= takt] if takt else [first != none]
        model.add_transition(didppy.Transition(f"add {k}", cost, free + may_add, [*placed, (load, more)]))
    whole, closing = load + backward[last, first], [(first, none), (last, none), (load, 0)]
    room = (first == none).if_then_else(0, 1)
    if takt:
        model.add_transition(didppy.Transition("close", cost, [first != none, whole <= takt], closing))
        model.add_dual_bound(didppy.max(0, (work[left] + load + takt - 1) // takt - room))
    else:
        model.add_transition(didppy.Transition("close", didppy.max(cost, whole), [first != none], closing))
        model.add_dual_bound(didppy.max(load, (work[left] + load) // didppy.max(1, case.stations - used + room)))
    model.add_base_case([left.is_empty(), first == none])
    operator = didppy.FOperator.Plus if takt else didppy.FOperator.Max
    solution = didppy.CABS(model, f_operator=operator, time_limit=seconds, quiet=True, threads=CORES).search()
    return solution.cost, solution.is_optimal
