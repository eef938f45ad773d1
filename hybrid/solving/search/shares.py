"""How the time is divided among the engines before any has succeeded."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from hybrid.engines.beam.ordered import suits_ordered_beam
from hybrid.engines.genetic.settings import QUICK_COOLING
from hybrid.problem.forms import STAFFING, Feature
from hybrid.problem.problem import Problem

FEW_TASKS = 3  # fewer than this at a station is a matter of pairing tasks, more than of filling stations

LONG_LINE = 100  # stations, from which on a line has stretches that hardly affect each other
DENSE = 0.4  # the order strength from which precedence leaves each task few stations
LARGE_TEAM_LINE = 150  # tasks, from which on the beam has too many crews to try
TINY_LINE = 15  # tasks; CP-SAT proves such a line at once, whatever its rules
QUICK_DECODING = 1_000  # tasks; with more, the GA's first steps would hold up the beam's first good balance


class Share(NamedTuple):
    weight: float  # relative to the other engines'
    delay: float  # the engine starts when the others have had this many seconds for each unit of their weight


class Shares(NamedTuple):
    """The share of each engine. Without rules CP-SAT comes late, so that most solves never load it."""

    beam: Share
    exhaustive: Share
    packing: Share
    ga: Share
    other_bound: Share  # the LP over convex loads, or the weights on a team
    whole_line: Share
    when_far: Mapping[str, float]  # by engine, a factor on its weight while the best is far from the bound
    polish: Share = Share(0.08, delay=1.5)
    relaxation: Share = Share(0.3, delay=0.3)


_EARLY_CP_SAT = Share(0.8, delay=0.3)
_LATE_CP_SAT = Share(0.1, delay=1.5)
_GA_WHEN_FAR = {"ga": 3.0}
_BEAMS_WHEN_FAR = {"beam": 0.1, "exhaustive": 0.1}
ORDERED_BEAM = Share(1.2, delay=0.02)
EARLY_RELAXATION = Share(0.3, delay=0.04)


def unstaffed_shares(problem: Problem) -> Shares:
    """Favour the beam for fitting many tasks tightly, and the GA for pairing few or for tied ones."""
    few_a_station = problem.size < FEW_TASKS * problem.stations
    packing = 0.5 if few_a_station else 0.1
    if has_tied_tasks(problem):
        beam, ga = 0.3, 1.7
    elif few_a_station and problem.stations >= LONG_LINE:
        beam, ga = 0.4, 5.0
        packing = 3.0  # its prices guide the GA, and it ends by itself
    elif few_a_station:
        beam, ga = 0.5, 1.3
    else:
        beam, ga = 1.0, 0.2
    return Shares(
        beam=Share(beam, delay=0.0),
        exhaustive=Share(0.4, delay=0.03),
        packing=Share(packing, delay=0.05),
        ga=Share(ga, delay=_ga_delay(problem)),
        other_bound=Share(1.0 if few_a_station else 0.2, delay=0.1),
        whole_line=_cp_sat_share(problem, is_early=problem.has_rules and not suits_ordered_beam(problem)),
        when_far=_when_far(problem),
    )


def staffed_shares(problem: Problem) -> Shares:
    """Favour CP-SAT under rules, and where precedence is so dense that the bounds by packing are weak."""
    ordered_pairs = int(np.bitwise_count(problem.closures.ancestors.sets.view(np.uint64)).sum())
    is_dense = ordered_pairs >= DENSE * problem.size * (problem.size - 1) / 2
    return Shares(
        beam=Share(1.0, delay=0.0),
        exhaustive=Share(0.5, delay=0.02),
        packing=Share(0.3, delay=0.05),
        ga=Share(2.6 if has_tied_tasks(problem) else 0.55, delay=_ga_delay(problem)),
        other_bound=Share(1.0, delay=0.0),
        whole_line=_cp_sat_share(problem, is_early=is_dense or bool(problem.rules.features - STAFFING)),
        when_far=_when_far(problem),
    )


def _cp_sat_share(problem: Problem, is_early: bool) -> Share:
    if is_early and problem.size <= TINY_LINE:  # with setups, no other engine can prove it
        return _EARLY_CP_SAT._replace(delay=0.0 if problem.rules.setups else 0.03)
    return _EARLY_CP_SAT if is_early else _LATE_CP_SAT


def has_tied_tasks(problem: Problem) -> bool:
    """Return whether rules or setups tie tasks to stations, each other or people. Annealing suits that."""
    rules = problem.rules
    has_a_large_team = rules.team and problem.size >= LARGE_TEAM_LINE
    is_tied = problem.last_named_station or rules.groups or rules.stocks or rules.limits_kinds or rules.setups
    return bool(is_tied or has_a_large_team)


def _ga_delay(problem: Problem) -> float:
    if has_tied_tasks(problem) and problem.size <= QUICK_COOLING:
        return 0.0
    return 0.06 * (1 if problem.has_rules else max(1, problem.size / QUICK_DECODING))


def _when_far(problem: Problem) -> Mapping[str, float]:
    """Favour the GA while rules keep the balance far from the bound. Near it, the beam does as well."""
    is_ruled = problem.rules.features - {Feature.PARALLEL}
    if not is_ruled or problem.size > QUICK_COOLING:
        return {}
    return _GA_WHEN_FAR | _BEAMS_WHEN_FAR if problem.is_staffed and has_tied_tasks(problem) else _GA_WHEN_FAR
