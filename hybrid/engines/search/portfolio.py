"""Which engines each method runs, and each one's first share of the time for this kind of line."""

from collections.abc import Callable

from numpy.random import Generator

from hybrid.engines.core.incumbent import Board
from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Engine, Steps
from hybrid.engines.cpsat import steps as polishing

_WHOLE_LINE_LITERALS = 3_000  # about 50 tasks on 30 stations
_WHOLE_LINE_LITERALS_UNDER_RULES = 12_000


def engines_for(board: Board, run: Run) -> list[Engine]:
    engines = []
    for family in _FAMILIES[run.method]:
        with run.faults.contained("setting up the engines"):
            engines += family(board, run)
    return [engine for engine in engines if run.allows(engine.name)]


def _exact(board: Board, run: Run) -> list[Engine]:
    return [Engine("cp_sat", polishing.exact(board, run))]


def _paper(board: Board, run: Run) -> list[Engine]:
    from hybrid.engines.genetic.published import published_ga

    return [Engine("paper", published_ga(board, run.rng))]


def _compiled(board: Board, run: Run) -> list[Engine]:
    """The beam is best at fitting many tasks tightly; local search at pairing few, and under rules."""
    from hybrid.engines.beam.single_pass import BeamSearch
    from hybrid.engines.beam.strategies import hunt, prove
    from hybrid.engines.bounds.packing import packing_bound
    from hybrid.engines.core.problem_kernel import floor_of
    from hybrid.engines.genetic.memetic import memetic_ga
    from hybrid.engines.local_search.annealing import Annealer, local_search

    problem, floor = board.problem, floor_of(board.problem)
    beam = BeamSearch(board, floor, run.rng, sharing=run.workers + 1)
    tied = bool(problem.rules.highest_named or problem.rules.groups)
    few_a_station = problem.size < 3 * problem.stations
    beam_share, local_share = (0.3, 1.0) if tied else (0.5, 1.0) if few_a_station else (1.0, 0.15)

    def on_each_core(name: str, start: Callable[[Generator], Steps], share: float, due: float) -> list[Engine]:
        return [Engine(name, start(rng), share / run.workers, due) for rng in run.rng.spawn(run.workers)]

    return [
        *on_each_core("beam", lambda rng: hunt(beam, rng), beam_share, 0.0),
        Engine("packing", packing_bound(board), 0.5 if few_a_station else 0.1, due=0.05),
        Engine("exhaustive", prove(beam), 0.4, due=0.03),
        *on_each_core("local_search", lambda rng: local_search(Annealer(board, floor, rng)), local_share, 0.06),
        *on_each_core("ga", lambda rng: memetic_ga(Annealer(board, floor, rng)), local_share / 3, 0.3),
    ]


def _cp_sat(board: Board, run: Run) -> list[Engine]:
    """Without rules it comes late, so that most solves never load it. Under rules it is often the best prover."""
    problem, (one, two, three), ruled = board.problem, run.rng.spawn(3), board.problem.rules.active
    engines = []
    if not board.any_will_do:
        engines.append(Engine("cp_sat", polishing.few_stations(board, run, one), share=0.08, due=1.5))
    if problem.size * problem.places <= (_WHOLE_LINE_LITERALS_UNDER_RULES if ruled else _WHOLE_LINE_LITERALS):
        share, due = (0.8, 0.3) if ruled else (0.1, 1.5)
        engines.append(Engine("cp_sat", polishing.whole_line(board, run, two), share, due))
    if ruled:
        clash_is_likely = run.shown is not None and run.shown[0] == "conflict"
        engines.append(Engine("cp_sat", polishing.outline(board, run, three), 0.3, 0.04 if clash_is_likely else 0.3))
    return engines


_FAMILIES = {"exact": [_exact], "paper": [_paper], "ga": [_compiled], "auto": [_compiled, _cp_sat]}
