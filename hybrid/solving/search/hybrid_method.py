"""The method `hybrid`: the GA with the expected-cycle-time decoder warm-starts CP-SAT."""

from collections.abc import Callable
from functools import partial

from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Engine, on_each_core, schedule
from hybrid.engines.cpsat.settings import pays_beside_others
from hybrid.engines.cpsat.steps import polish, solve_with_restarts
from hybrid.solving.search.warm_up import warm_up

_TIME_FOR_THE_GA = 0.2  # as a part of the time; the GA gains little after that


def run_ga_then_cp_sat(incumbent: Incumbent, run: Run, report: Callable[[], None]) -> None:
    """Run the published GA, and then CP-SAT with the GA's best balance as a complete hint and an upper bound.

    CP-SAT polishes a few stations at a time. A small line it also solves whole, which alone can give a proof.
    """
    from hybrid.engines.genetic.published import evolve_as_published

    genetic = on_each_core("ga", partial(evolve_as_published, incumbent, "ga"), run)
    schedule(genetic, incumbent, run.part(_TIME_FOR_THE_GA), report)
    if incumbent.closed or not run.left:
        return
    warm_up(run, "cp_sat")
    cp_sat = on_each_core("cp_sat", partial(polish, incumbent, run), run)
    if pays_beside_others(incumbent.problem):
        cp_sat.insert(0, Engine("cp_sat", solve_with_restarts(incumbent, run, run.rng)))
    schedule(cp_sat, incumbent, run, report)
