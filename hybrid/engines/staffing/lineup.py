"""The engines that run on a staffed line, each with its share of the time."""

from hybrid.engines.beam.exhaustive import search_exhaustively
from hybrid.engines.beam.heuristic import improve_by_beam
from hybrid.engines.bounds.crew_packing import raise_crew_packing_bound
from hybrid.engines.bounds.operator_weights import raise_weighted_bound
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Engine, on_each_core
from hybrid.engines.genetic.evolution import Population, evolve
from hybrid.engines.genetic.ruled_species import Individual, RuledSpecies
from hybrid.engines.local_search.annealing import search_locally
from hybrid.engines.staffing import settings
from hybrid.engines.staffing.beam import CrewBeam
from hybrid.engines.staffing.passes import CrewPasses


def staffing_engines(incumbent: Incumbent, run: Run) -> list[Engine]:
    problem = incumbent.problem
    passes = CrewPasses(CrewBeam(incumbent, run.rng, passes_at_once=run.workers + 1), run.rng.spawn(1)[0])
    population: Population[Individual] = Population()
    has_tied_tasks = problem.last_named_station or problem.rules.groups
    annealing = settings.ANNEALING_SHARE_UNDER_RULES if has_tied_tasks else settings.ANNEALING_SHARE
    return [
        Engine("mean_load", raise_weighted_bound(incumbent), *settings.WEIGHTS_SHARE),
        *on_each_core("beam", lambda rng: improve_by_beam(passes, rng), run, *settings.BEAM_SHARE),
        *on_each_core("local_search", lambda rng: search_locally(incumbent, rng), run, *annealing),
        *on_each_core(
            "ga", lambda rng: evolve(population, RuledSpecies(incumbent, None, rng), rng), run, *settings.GA_SHARE
        ),
        Engine("exhaustive", search_exhaustively(passes), *settings.EXHAUSTIVE_SHARE),
        Engine("packing", raise_crew_packing_bound(incumbent), *settings.PACKING_SHARE),
    ]
