"""A staffed problem as arrays that kernels can read."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hybrid.engines.core.problem_kernel import RuleArrays, rule_arrays_of
from hybrid.problem.problem import Problem
from hybrid.problem.vectors import Ints, ints, zeros

NOWHERE = -1  # in place of a station, for an operator who is tied to none or stands at none


class CrewTables(NamedTuple):
    """Without a team, the tables by operator have one row, which stands for everybody."""

    times: Ints  # by operator and task: the time, or CANNOT
    has_team: bool
    parallel: int
    headcount: int
    most_doubled: int  # the number of stations, if there is no limit
    named_stations: int  # the first so many keep their numbers, and count as one operator even if they are vacant
    tied_to: Ints  # by operator: a station, or NOWHERE
    walk: int
    model_times: Ints  # by operator, task and model, in the peak's ticks; there are no models if there is no peak
    peak_walk: int
    peak: int  # for each operator of a station
    mean_model_time: float


def crew_tables_of(problem: Problem) -> CrewTables:
    rules = problem.rules
    operators = len(problem.operator_times)
    tied_to = np.full(operators, NOWHERE, dtype=np.int64)
    if rules.team:
        tied_to[list(rules.team.stations)] = list(rules.team.stations.values())
    model_times = ints(rules.peak.by_operator) if rules.peak else zeros(operators, problem.size, 0)
    return CrewTables(
        times=problem.operator_times,
        has_team=rules.team is not None,
        parallel=problem.parallel,
        headcount=problem.headcount,
        most_doubled=problem.most_doubled,
        named_stations=problem.last_named_station,
        tied_to=tied_to,
        walk=rules.walk,
        model_times=model_times,
        peak_walk=rules.peak.walk if rules.peak else 0,
        peak=rules.peak.limit if rules.peak else 0,
        mean_model_time=max(1, int(model_times.sum())) / max(1, model_times.size),
    )


def placement_rules_of(problem: Problem) -> RuleArrays:
    """The rules that hold whoever stands at a station. Those on time are in the CrewTables."""
    untimed = replace(problem, rules=replace(problem.rules, parallel=None, team=None, walk=0, peak=None))
    legs_matter = problem.rules.legs_matter
    return rule_arrays_of(untimed)._replace(active=untimed.has_rules or legs_matter, legs_matter=legs_matter)
