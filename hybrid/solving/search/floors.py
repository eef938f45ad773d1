"""Searches for a floor: the fewest operators for any takt times, then the least labour, and then the lowest cost."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from hybrid.data.answers.result import Activity
from hybrid.engines.benches import settings
from hybrid.engines.benches.best import BestFloors, first_floor, kind_of_floor
from hybrid.engines.core.arithmetic import rule_clash
from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Engine, Steps, on_each_core, schedule
from hybrid.engines.genetic.evolution import Population, evolve
from hybrid.problem.benches import Benches
from hybrid.problem.places import Solution
from hybrid.solving.search.warm_up import warm_up

_SHARE_OF_A_TRIAL = 0.15  # of the time that is left, for one choice of headcounts
_PATIENCE, _PATIENCE_A_TASK, _LEAST_GAIN = 1.0, 0.02, 0.002  # without a time limit; see `Stall`
_SHARE_OF_THE_LABOUR = 0.45  # if a cost follows


def best_floor(benches: Benches, today: Solution | None, within: Fraction | str | None, run: Run) -> BestFloors:
    """Return the best floors. Under takt times, their headcounts are the fewest for which one was found."""
    warm_up(
        run,
        *["cp_sat"] * _suits_cp_sat(benches, run),
        *[f"benches.{kind_of_floor(benches.problem)}"] * (run.method != "exact"),
    )
    best = _with_fewest_operators(benches, today, run) if benches.takt_times else BestFloors(benches, run.gap)
    _search(best, today, run.part(1 if within is None else _SHARE_OF_THE_LABOUR))
    if within is not None and best.least and not best.least.excess:
        best.within, best.is_settled = within, False
        _search(best, today, run)
    return best


def _with_fewest_operators(benches: Benches, today: Solution | None, run: Run) -> BestFloors:
    """Begin with the headcounts that the bound allows, and raise those that miss their takt time most."""
    most, takt_times = benches.problem.stations, benches.takt_times
    counts = [next((own for own in range(1, most) if benches.least_cycle(own) <= takt), most) for takt in takt_times]
    while True:
        best = BestFloors(replace(benches, headcounts=counts), run.gap)
        best.any_will_do = True
        best.is_settled = benches.least_cycle(most) > min(takt_times)
        _search(best, today, run.part(_SHARE_OF_A_TRIAL))
        best.any_will_do = False
        cycles = best.least.cycles if best.least else [2 * takt for takt in takt_times]
        lacking = [
            count * (cycle / takt - 1) * (count < most)
            for count, cycle, takt in zip(counts, cycles, takt_times, strict=True)
        ]
        has_failed = not best.least or best.least.excess > 0
        if not has_failed or min(counts) == most:
            best.is_settled &= has_failed
            return best
        more = (max(round(own), own == max(lacking)) if max(lacking) > 0 else most for own in lacking)
        counts = [min(count + own, most) for count, own in zip(counts, more, strict=True)]


def _suits_cp_sat(benches: Benches, run: Run) -> bool:
    is_small = benches.problem.size <= settings.MOST_TASKS_FOR_CP_SAT and run.method == "auto"
    return benches.problem.stations <= settings.MOST_BENCHES_FOR_CP_SAT and (is_small or run.method == "exact")


def _search(best: BestFloors, today: Solution | None, run: Run) -> None:
    best.is_settled |= bool(rule_clash(best.benches.problem).cycle)
    best.offer(start := first_floor(best.benches, today), "greedy")
    engines = []
    if run.method != "exact":
        from hybrid.engines.benches.species import FloorSpecies, Genome

        population = Population[Genome]()

        def breed(rng: np.random.Generator) -> Steps:
            return evolve(population, FloorSpecies(best, start, run, rng), rng, run)

        engines += on_each_core("ga", breed, run)
    if _suits_cp_sat(best.benches, run):
        from hybrid.engines.benches.exact import solve_floor

        workers = run.workers if run.method == "exact" else 1
        engines.append(Engine("cp_sat", solve_floor(best, run, run.rng.spawn(1)[0], workers), due=0.02))

    def report() -> None:
        if (own := best.best) and best.within is not None:
            run.report("cost", float(own.cost))
        else:
            run.report("labour", own and float(own.labour), float(best.bound))

    stage: Activity = "labour" if best.within is None else "cost"
    patience = _PATIENCE + _PATIENCE_A_TASK * best.benches.problem.size
    schedule(engines, best, run.while_it_pays(stage, patience, _LEAST_GAIN), report)
