"""Who should stand where while the tasks stay: a linear assignment. It finds long chains of swaps at once."""

import numpy as np

from hybrid.engines.local_search.energy_kernel import CoolingStep
from hybrid.engines.local_search.evaluation_kernel import ON_LOAD, ON_RULES, WorkingLine
from hybrid.problem.forms import CANNOT
from hybrid.problem.problem import Problem
from hybrid.problem.solution import Crew

_RESOLUTION = 2**30  # the highest cost, once all are whole numbers


def best_crews(problem: Problem, line: WorkingLine, step: CoolingStep) -> tuple[Crew, ...]:
    """Return the crews with the least energy. Only those who work alone and are not tied, or are spare, may change."""
    from ortools.graph.python.linear_sum_assignment import SimpleLinearSumAssignment

    assert problem.rules.team
    solution, tied = line.solution(), problem.rules.team.stations
    seats = [station for station, crew in enumerate(solution.crews) if len(crew) == 1 and crew[0] not in tied]
    staying = {operator for station, crew in enumerate(solution.crews) if station not in seats for operator in crew}
    people = [operator for operator in range(len(problem.operator_times)) if operator not in staying]
    times, weights = problem.operator_times[people].T, line.evaluation.weights
    work, unable = np.zeros((2, problem.stations, len(people)))
    np.add.at(work, problem.station_of[solution.places], np.maximum(times, problem.time_array[:, None]))
    np.add.at(unable, problem.station_of[solution.places], line.evaluation.skill_weight * (times == CANNOT))
    energy = weights[:, ON_LOAD, None] * (work - step.target).clip(0) + step.work_weight * work
    energy += weights[:, ON_RULES, None] * step.penalty_weight * unable
    costs = np.zeros((len(people), len(people)), dtype=np.int64)  # by seat and person; the last seats are the bench
    costs[: len(seats)] = energy[seats] * (_RESOLUTION / max(energy.max(initial=0), 1))
    assignment = SimpleLinearSumAssignment()
    assignment.add_arcs_with_cost(*np.indices(costs.shape).reshape(2, -1), costs.ravel())
    assignment.solve()
    chosen = {station: (people[assignment.right_mate(seat)],) for seat, station in enumerate(seats)}
    return tuple(chosen.get(station, crew) for station, crew in enumerate(solution.crews))
