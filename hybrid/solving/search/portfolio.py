"""The kinds of line, the engines that the methods run on each, and the refusal of what none holds for.

Engines with kernels are imported when they start, so that Numba is loaded only if it is needed.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from hybrid.data.answers.result import WITH_THE_PUBLISHED_GA, Method
from hybrid.data.errors import InputError, listed
from hybrid.engines.beam import settings as beam_settings
from hybrid.engines.beam.ordered import search_in_order, suits_ordered_beam
from hybrid.engines.beam.passes import Passes, improve_by_beam, search_exhaustively
from hybrid.engines.bounds import settings as packing_settings
from hybrid.engines.bounds.operator_weights import raise_weighted_bound
from hybrid.engines.cell import settings as cell_settings
from hybrid.engines.cell.passes import ENGINE, CellIncumbent, LoopSearch, offer_first_loops
from hybrid.engines.core.first_fit import offer_first_solutions
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Engine, Steps, on_each_core
from hybrid.engines.cpsat import settings as cp_sat_settings
from hybrid.engines.cpsat import steps as cp_sat
from hybrid.engines.genetic import settings as genetic_settings
from hybrid.engines.genetic.evolution import Population, Species, evolve
from hybrid.engines.local_search import settings as local_search_settings
from hybrid.engines.sequencing import settings as sequencing_settings
from hybrid.engines.staffing import settings as staffing_settings
from hybrid.problem.building import without_machines
from hybrid.problem.forms import FLOOR_RULES, STAFFING, WITH_COUNTS, Feature, Features
from hybrid.problem.problem import Problem
from hybrid.problem.rules import RULES
from hybrid.solving.search.shares import EARLY_RELAXATION, ORDERED_BEAM, Shares, staffed_shares, unstaffed_shares

Start = Callable[[Incumbent, Run, Shares], list[Engine]]


class Family(NamedTuple):
    """Engines that are started together."""

    start: Start
    holds_for: Features
    methods: tuple[Method, ...] = ("auto", "ga")
    part: str = ""  # what `warm_up` has to get ready for them; {kind} stands for the name of the kind of line
    is_fast_search: bool = False


def _beam(incumbent: Incumbent, run: Run, shares: Shares) -> list[Engine]:
    from hybrid.engines.beam.plain import BeamSearch, PlainPasses

    return _engines_of(PlainPasses(BeamSearch(incumbent, run.rng, run.workers + 1), run), run, shares)


def _crew_beam(incumbent: Incumbent, run: Run, shares: Shares) -> list[Engine]:
    from hybrid.engines.staffing.beam import CrewBeam
    from hybrid.engines.staffing.passes import CrewPasses

    passes = CrewPasses(CrewBeam(incumbent, run.rng, run.workers + 1), *run.rng.spawn(1))
    return _engines_of(passes, run, shares)


def _ordered_beam(incumbent: Incumbent, run: Run, _: Shares) -> list[Engine]:
    if not suits_ordered_beam(incumbent.problem):
        return []
    return [Engine("beam", search_in_order(incumbent, *run.rng.spawn(1)), *ORDERED_BEAM)]


def _weighted_bound(incumbent: Incumbent, run: Run, shares: Shares) -> list[Engine]:
    return [Engine("mean_load", raise_weighted_bound(incumbent), *shares.other_bound)]


def _engines_of(passes: Passes, run: Run, shares: Shares) -> list[Engine]:
    heuristics = on_each_core("beam", partial(improve_by_beam, passes), run, *shares.beam)
    return [*heuristics, Engine("exhaustive", search_exhaustively(passes), *shares.exhaustive)]


def _packing(incumbent: Incumbent, run: Run, shares: Shares) -> list[Engine]:
    from hybrid.engines.bounds.packing import raise_packing_bound

    return [Engine("packing", raise_packing_bound(incumbent), *shares.packing)]


def _convex_packing(incumbent: Incumbent, run: Run, shares: Shares) -> list[Engine]:
    from hybrid.engines.bounds.packing import raise_convex_bound, suits_convex_packing

    if not suits_convex_packing(incumbent.problem):
        return []
    return [Engine("convex_packing", raise_convex_bound(incumbent), *shares.other_bound)]


def _memetic_ga(incumbent: Incumbent, run: Run, shares: Shares) -> list[Engine]:
    from hybrid.engines.genetic.plain_species import PlainSpecies
    from hybrid.engines.genetic.ruled_species import RuledSpecies

    species: Callable[..., Species[Any]] = RuledSpecies
    population = incumbent.carryover.population or Population()
    if incumbent.problem.within(genetic_settings.STRETCHES_HOLD_FOR):
        species = PlainSpecies
        incumbent.carryover.population = population  # its genomes serve any number of stations

    def start(rng: np.random.Generator) -> Steps:
        return evolve(population, species(incumbent, rng), rng, run)

    delay = max(shares.ga.delay - (run.clock.now() - run.begun), 0.0)  # earlier searches of this call count for it
    return on_each_core("ga", start, run, shares.ga.weight, delay)


def _published_ga(incumbent: Incumbent, run: Run, _: Shares) -> list[Engine]:
    from hybrid.engines.genetic.published import evolve_as_published

    return [Engine("paper", evolve_as_published(incumbent, "paper", run.rng))]


def _polish(incumbent: Incumbent, run: Run, shares: Shares) -> list[Engine]:
    if incumbent.any_will_do or not run.allows("polish"):
        return []
    return [Engine("cp_sat", cp_sat.polish(incumbent, run, *run.rng.spawn(1)), *shares.polish)]


def _whole_line(incumbent: Incumbent, run: Run, shares: Shares) -> list[Engine]:
    if not cp_sat_settings.pays_beside_others(incumbent.problem):
        return []
    return [Engine("cp_sat", cp_sat.solve_with_restarts(incumbent, run, *run.rng.spawn(1)), *shares.whole_line)]


def _relaxation(incumbent: Incumbent, run: Run, shares: Shares) -> list[Engine]:
    if not incumbent.problem.rules.features - STAFFING - {Feature.SETUPS}:
        return []
    share = EARLY_RELAXATION if run.conflict_is_likely else shares.relaxation
    return [Engine("cp_sat", cp_sat.look_for_a_conflict(incumbent, run, *run.rng.spawn(1)), *share)]


def _cp_sat_alone(incumbent: Incumbent, run: Run, _: Shares) -> list[Engine]:
    return [Engine("cp_sat", cp_sat.solve_alone(incumbent, run))]


def _loops(incumbent: Incumbent, run: Run, _: Shares) -> list[Engine]:
    assert isinstance(incumbent, CellIncumbent)
    return [Engine(ENGINE, LoopSearch(incumbent).minimise())]


_OTHERS = (
    Family(_memetic_ga, genetic_settings.MEMETIC_HOLDS_FOR, part="local_search.{kind}", is_fast_search=True),
    Family(_polish, cp_sat_settings.POLISH_HOLDS_FOR, ("auto",)),
    Family(_whole_line, cp_sat_settings.MODEL_HOLDS_FOR, ("auto",)),
    Family(_relaxation, cp_sat_settings.RELAXATION_HOLDS_FOR, ("auto",)),
    Family(_cp_sat_alone, cp_sat_settings.MODEL_HOLDS_FOR, ("exact",), "cp_sat"),
    Family(_published_ga, genetic_settings.PUBLISHED_HOLDS_FOR, WITH_THE_PUBLISHED_GA, "published_ga"),
)
WITHOUT_CREWS = (
    Family(_beam, beam_settings.HOLDS_FOR, part="beam_and_bounds", is_fast_search=True),
    Family(_packing, packing_settings.HOLDS_FOR, part="beam_and_bounds"),
    Family(_convex_packing, packing_settings.CONVEX_HOLDS_FOR, part="beam_and_bounds"),
    *_OTHERS,
)
WITH_CREWS = (
    Family(_weighted_bound, WITH_COUNTS, part="crew_beam"),
    Family(_crew_beam, staffing_settings.HOLDS_FOR, part="crew_beam", is_fast_search=True),
    Family(_packing, packing_settings.HOLDS_FOR, part="crew_beam"),
    *_OTHERS,
)
IN_A_CELL = (Family(_loops, cell_settings.HOLDS_FOR, ("auto", "exact", "ga"), is_fast_search=True),)


@dataclass(frozen=True)
class LineKind:
    name: str
    families: tuple[Family, ...]
    aims: tuple[str, ...]  # that may follow the objective, in their order; `aims/choice.py` has their stages
    shares: Callable[[Problem], Shares] = unstaffed_shares
    incumbent: type[Incumbent] = Incumbent
    offer_first_solutions: Callable[[Incumbent], None] = offer_first_solutions
    has_heuristics: bool = True  # they may be stopped when they have stalled


PLAIN_LINE = LineKind("plain", WITHOUT_CREWS, ("cycle", "cost", "moves", "smoothness", "shape", "pace", "evenness"))
RULED_LINE = replace(PLAIN_LINE, name="ruled")
STAFFED_LINE = LineKind(
    "staffed",
    WITH_CREWS,
    ("doubling", "cycle", "cost", "moves", "transfers", "smoothness", "shape", "pace"),
    staffed_shares,
)
ORDERED_LINE = LineKind(
    "ordered",
    (Family(_ordered_beam, beam_settings.ORDERED_HOLDS_FOR), *_OTHERS),
    ("cycle", "cost", "moves", "setups", "smoothness", "shape", "pace"),
)
ORDERED_STAFFED_LINE = replace(
    STAFFED_LINE,
    name="ordered_staffed",
    aims=("doubling", "cycle", "cost", "moves", "transfers", "setups", "smoothness", "shape", "pace"),
)
CELL = LineKind(
    "cell",
    IN_A_CELL,
    ("cycle", "cost", "load", "walking", "pace"),
    incumbent=CellIncumbent,
    offer_first_solutions=offer_first_loops,
    has_heuristics=False,
)


def kind_of(problem: Problem) -> LineKind:
    """Return the problem's kind. Outside a cell, machines make no difference, as the engines never see them."""
    if problem.rules.cell:
        return CELL
    if problem.rules.setups:
        return ORDERED_STAFFED_LINE if problem.is_staffed else ORDERED_LINE
    if problem.is_staffed:
        return STAFFED_LINE
    return RULED_LINE if problem.rules.features - {Feature.MACHINES} else PLAIN_LINE


def families_for(problem: Problem, method: Method) -> list[Family]:
    """Return the method's engines that hold for the problem. Without a fast search among them, `auto` is `exact`."""
    families = [one for one in kind_of(problem).families if method in one.methods and problem.within(one.holds_for)]
    if method in ("auto", "ga") and not any(family.is_fast_search for family in families):
        return families_for(problem, "exact") if method == "auto" else []
    return families


def parts_for(problem: Problem, method: Method) -> list[str]:
    parts = (family.part.format(kind=kind_of(problem).name) for family in families_for(problem, method))
    return list(dict.fromkeys(filter(None, parts)))


def engines_for(incumbent: Incumbent, run: Run) -> list[Engine]:
    shares = kind_of(incumbent.problem).shares(incumbent.problem)
    incumbent.when_far = shares.when_far
    engines = []
    for family in families_for(incumbent.problem, run.method):
        with run.faults.contained("setting up the engines"):
            engines += family.start(incumbent, run, shares)
    return [engine for engine in engines if run.allows(engine.name)]


def require_method(problem: Problem, method: Method, has_a_cost: bool) -> None:
    problem = without_machines(problem)
    if method in WITH_THE_PUBLISHED_GA:
        in_use = [rule.field for rule in RULES if rule.name != "precedence" and rule.members(problem.line)]
        in_use += sorted(problem.features & {*STAFFING, Feature.CELL, Feature.SETUPS})
        in_use += ["costs"] if has_a_cost else []
        if in_use:
            rules = listed(dict.fromkeys(in_use))
            raise InputError(f"the method {method} runs the published GA, which does not support {rules}; use auto")
    if not families_for(problem, method):
        raise InputError(f"the method {method} does not support {_beyond(problem, FLOOR_RULES)}; choose another")


def require_smoothing(problem: Problem) -> None:
    if problem.rules.cell:
        raise InputError("smoothing does not support a cell, whose walking is minimised instead; solve without it")
    problem = without_machines(problem)
    if unsupported := _beyond(problem, local_search_settings.HOLDS_FOR):
        raise InputError(f"smoothing does not support {unsupported}; solve without it")


def require_sequencing(problem: Problem) -> None:
    if unsupported := _beyond(problem, sequencing_settings.HOLDS_FOR):
        raise InputError(f"launch orders do not support {unsupported}; go without one")


def _beyond(problem: Problem, supported: Features) -> str:
    return listed(sorted(problem.features - supported))
