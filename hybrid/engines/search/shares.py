"""How the time is divided among the engines before any has succeeded."""

from typing import NamedTuple

import numpy as np

from hybrid.problem.features import STAFFING
from hybrid.problem.problem import Problem

FEW_TASKS = 3  # fewer than this at a station is a matter of pairing tasks, more than of filling stations

LONG_LINE = 100  # stations, from which on a line has stretches that hardly affect each other
DENSE = 0.4  # the order strength from which precedence leaves each task few stations
QUICK_DECODING = 1_000  # tasks; with more, the GA's first steps would hold up the beam's first good balance


class Share(NamedTuple):
    weight: float  # relative to the other engines'
    delay: float  # the engine starts when the others have had this many seconds for each unit of their weight


class Shares(NamedTuple):
    beam: Share
    exhaustive: Share
    packing: Share
    convex_packing: Share
    local_search: Share
    ga: Share
    polish: Share
    whole_line: Share
    outline: Share


def shares_for(problem: Problem, clash_is_likely: bool) -> Shares:
    """The beam is best at fitting many tasks tightly, the GA at pairing few, and annealing with tied tasks.

    Without rules CP-SAT comes late, so that most solves never load it. Under rules it is often the best prover.
    """
    few_a_station = problem.size < FEW_TASKS * problem.stations
    packing = 0.5 if few_a_station else 0.1
    if problem.last_named_station or problem.rules.groups:
        beam, local_search, ga = 0.3, 1.0, 0.7
    elif few_a_station and problem.stations >= LONG_LINE:
        beam, local_search, ga = 0.4, 0.2, 5.0
        packing = 3.0  # its prices guide the GA, and it ends by itself
    elif few_a_station:
        beam, local_search, ga = 0.5, 0.3, 1.0
    else:
        beam, local_search, ga = 1.0, 0.05, 0.15
    return Shares(
        beam=Share(beam, delay=0.0),
        exhaustive=Share(0.4, delay=0.03),
        packing=Share(packing, delay=0.05),
        convex_packing=Share(1.0 if few_a_station else 0.2, delay=0.1),
        local_search=Share(local_search, delay=0.06),
        ga=Share(ga, delay=0.15 * max(1, problem.size / QUICK_DECODING)),
        polish=Share(0.08, delay=1.5),
        whole_line=Share(0.8, delay=0.3) if _suits_cp_sat(problem) else Share(0.1, delay=1.5),
        outline=Share(0.3, delay=0.04 if clash_is_likely else 0.3),
    )


def _suits_cp_sat(problem: Problem) -> bool:
    """It does well under rules, and on a staffed line if precedence is dense, where the bounds by packing are weak."""
    if problem.rules.features - STAFFING or not problem.is_staffed:
        return problem.has_rules
    ordered_pairs = int(np.bitwise_count(problem.ancestors.sets.view(np.uint64)).sum())
    return ordered_pairs >= DENSE * problem.size * (problem.size - 1) / 2
