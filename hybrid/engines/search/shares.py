"""How the time is divided among the engines before any has succeeded."""

from typing import NamedTuple

from hybrid.problem.problem import Problem

FEW_TASKS = 3  # fewer than this at a station is a matter of pairing tasks, more than of filling stations


class Share(NamedTuple):
    weight: float  # relative to the other engines'
    delay: float  # the engine starts when the others have had this many seconds for each unit of their weight


class Shares(NamedTuple):
    beam: Share
    exhaustive: Share
    packing: Share
    local_search: Share
    ga: Share
    polish: Share
    whole_line: Share
    outline: Share


def shares_for(problem: Problem, clash_is_likely: bool) -> Shares:
    """The beam is best at fitting many tasks tightly. Local search is best at pairing few, and with tied tasks.

    Without rules CP-SAT comes late, so that most solves never load it. Under rules it is often the best prover.
    """
    few_a_station = problem.size < FEW_TASKS * problem.stations
    if problem.last_named_station or problem.rules.groups:
        beam, local_search = 0.3, 1.0
    elif few_a_station:
        beam, local_search = 0.5, 1.0
    else:
        beam, local_search = 1.0, 0.15
    return Shares(
        beam=Share(beam, delay=0.0),
        exhaustive=Share(0.4, delay=0.03),
        packing=Share(0.5 if few_a_station else 0.1, delay=0.05),
        local_search=Share(local_search, delay=0.06),
        ga=Share(local_search / 3, delay=0.3),
        polish=Share(0.08, delay=1.5),
        whole_line=Share(0.8, delay=0.3) if problem.has_rules else Share(0.1, delay=1.5),
        outline=Share(0.3, delay=0.04 if clash_is_likely else 0.3),
    )
