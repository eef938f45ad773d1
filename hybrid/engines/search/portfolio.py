"""Which engines each method runs on a problem. An engine runs only if it holds for all the problem's features.

Engines with kernels are imported when they start, so that Numba is loaded only if it is needed.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from numpy.random import Generator

from hybrid.data.result import Method
from hybrid.engines.beam import settings as beam_settings
from hybrid.engines.bounds import settings as packing_settings
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Engine, Steps, on_each_core
from hybrid.engines.cpsat import settings as cp_sat_settings
from hybrid.engines.cpsat import steps as cp_sat
from hybrid.engines.genetic import settings as genetic_settings
from hybrid.engines.local_search import settings as local_search_settings
from hybrid.engines.search.shares import shares_for
from hybrid.engines.staffing import settings as staffing_settings
from hybrid.problem.features import STAFFING, Features
from hybrid.problem.problem import Problem


def engines_for(incumbent: Incumbent, run: Run) -> list[Engine]:
    setup = _Setup(incumbent, run)
    engines = []
    for family in families_for(incumbent.problem, run.method):
        with run.faults.contained("setting up the engines"):
            engines += family.start(setup)
    return [engine for engine in engines if run.allows(engine.name)]


def families_for(problem: Problem, method: Method) -> list["Family"]:
    """The method's engines that hold for the problem. Without a fast search among them, `auto` is `exact`."""
    families = [family for family in FAMILIES if method in family.methods and problem.within(family.holds_for)]
    families = [family for family in families if problem.is_staffed or family.start is not _staffing]
    fast_searches = (_beam, _local_search, _staffing)
    if method in ("auto", "ga") and not any(family.start in fast_searches for family in families):
        return families_for(problem, "exact") if method == "auto" else []
    return families


class _Setup:
    """What the engines of one search are started with."""

    def __init__(self, incumbent: Incumbent, run: Run) -> None:
        self.incumbent = incumbent
        self.run = run
        self.shares = shares_for(
            incumbent.problem, clash_is_likely=run.shown is not None and run.shown[0] == "conflict"
        )


def _beam(setup: _Setup) -> list[Engine]:
    from hybrid.engines.beam.exhaustive import search_exhaustively
    from hybrid.engines.beam.heuristic import improve_by_beam
    from hybrid.engines.beam.single_pass import BeamSearch
    from hybrid.engines.beam.strategies import PlainPasses

    passes = PlainPasses(BeamSearch(setup.incumbent, setup.run.rng, setup.run.workers + 1), setup.run)
    heuristic = on_each_core("beam", lambda rng: improve_by_beam(passes, rng), setup.run, *setup.shares.beam)
    return [*heuristic, Engine("exhaustive", search_exhaustively(passes), *setup.shares.exhaustive)]


def _packing(setup: _Setup) -> list[Engine]:
    from hybrid.engines.bounds.packing import raise_packing_bound

    return [Engine("packing", raise_packing_bound(setup.incumbent), *setup.shares.packing)]


def _convex_packing(setup: _Setup) -> list[Engine]:
    from hybrid.engines.bounds.convex_packing import raise_convex_bound

    problem = setup.incumbent.problem
    most_tasks = min(
        packing_settings.CONVEX_MOST_TASKS_A_STATION * problem.stations, packing_settings.CONVEX_MOST_TASKS
    )
    if problem.size > most_tasks or (problem.layout == "u" and not problem.rules.walk):
        return []
    return [Engine("convex_packing", raise_convex_bound(setup.incumbent), *setup.shares.convex_packing)]


def _local_search(setup: _Setup) -> list[Engine]:
    from hybrid.engines.local_search.annealing import search_locally

    def start(rng: Generator) -> Steps:
        return search_locally(setup.incumbent, rng)

    return on_each_core("local_search", start, setup.run, *setup.shares.local_search)


def _memetic_ga(setup: _Setup) -> list[Engine]:
    from hybrid.engines.genetic.evolution import Population, Species, evolve
    from hybrid.engines.genetic.plain_species import PlainSpecies
    from hybrid.engines.genetic.ruled_species import RuledSpecies

    incumbent, run = setup.incumbent, setup.run
    is_plain = incumbent.problem.within(genetic_settings.STRETCHES_HOLD_FOR)
    species: Callable[..., Species[Any]] = PlainSpecies if is_plain else RuledSpecies
    may_polish = run.method == "auto" and run.allows("cp_sat") and run.allows("polish")
    may_polish &= incumbent.problem.within(cp_sat_settings.POLISH_HOLDS_FOR)
    population = incumbent.carryover.population or Population()
    if is_plain:  # only its genomes serve any number of stations
        incumbent.carryover.population = population

    def start(rng: Generator) -> Steps:
        polisher = cp_sat.Polisher(incumbent, run, rng) if may_polish else None
        return evolve(population, species(incumbent, polisher, rng), rng)

    share, delay = setup.shares.ga
    return on_each_core("ga", start, run, share, 0.0 if population.members else delay)


def _staffing(setup: _Setup) -> list[Engine]:
    from hybrid.engines.staffing.lineup import staffing_engines

    return staffing_engines(setup.incumbent, setup.run)


def _published_ga(setup: _Setup) -> list[Engine]:
    from hybrid.engines.genetic.published import evolve_as_published

    return [Engine("paper", evolve_as_published(setup.incumbent, setup.run.rng))]


def _polish(setup: _Setup) -> list[Engine]:
    (rng,) = setup.run.rng.spawn(1)
    if setup.incumbent.any_will_do or not setup.run.allows("polish"):
        return []
    return [Engine("cp_sat", cp_sat.polish(setup.incumbent, setup.run, rng), *setup.shares.polish)]


def _whole_line(setup: _Setup) -> list[Engine]:
    (rng,) = setup.run.rng.spawn(1)
    problem = setup.incumbent.problem
    most = cp_sat_settings.LITERALS_BESIDE_OTHERS
    if problem.has_rules:
        most = cp_sat_settings.LITERALS_BESIDE_OTHERS_UNDER_RULES
    if problem.rules.team:
        most = cp_sat_settings.LITERALS_BESIDE_OTHERS_WITH_A_TEAM
    if cp_sat_settings.literals_of(problem) > most:
        return []
    return [Engine("cp_sat", cp_sat.solve_with_restarts(setup.incumbent, setup.run, rng), *setup.shares.whole_line)]


def _outline(setup: _Setup) -> list[Engine]:
    (rng,) = setup.run.rng.spawn(1)
    if not setup.incumbent.problem.rules.features - STAFFING:
        return []
    return [Engine("cp_sat", cp_sat.look_for_a_clash(setup.incumbent, setup.run, rng), *setup.shares.outline)]


def _cp_sat_alone(setup: _Setup) -> list[Engine]:
    return [Engine("cp_sat", cp_sat.solve_alone(setup.incumbent, setup.run))]


class Family(NamedTuple):
    """Engines that are started together."""

    start: Callable[[_Setup], list[Engine]]
    methods: tuple[Method, ...]
    holds_for: Features


FAMILIES = [
    Family(_beam, ("auto", "ga"), beam_settings.HOLDS_FOR),
    Family(_packing, ("auto", "ga"), packing_settings.HOLDS_FOR),
    Family(_convex_packing, ("auto", "ga"), packing_settings.CONVEX_HOLDS_FOR),
    Family(_local_search, ("auto", "ga"), local_search_settings.HOLDS_FOR - STAFFING),
    Family(_memetic_ga, ("auto", "ga"), genetic_settings.MEMETIC_HOLDS_FOR - STAFFING),
    Family(_staffing, ("auto", "ga"), staffing_settings.HOLDS_FOR),
    Family(_polish, ("auto",), cp_sat_settings.POLISH_HOLDS_FOR),
    Family(_whole_line, ("auto",), cp_sat_settings.MODEL_HOLDS_FOR),
    Family(_outline, ("auto",), cp_sat_settings.OUTLINE_HOLDS_FOR),
    Family(_cp_sat_alone, ("exact",), cp_sat_settings.MODEL_HOLDS_FOR),
    Family(_published_ga, ("paper",), genetic_settings.PUBLISHED_HOLDS_FOR),
]
