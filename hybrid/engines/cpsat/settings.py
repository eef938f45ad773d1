"""The settings of CP-SAT's engines, and the features that each part of its model holds for."""

import math

from hybrid.problem.forms import WITH_COUNTS, WITH_SETUPS
from hybrid.problem.problem import Problem

# What model.py, crews.py and order.py state. A new kind of line begins here.
MODEL_HOLDS_FOR = WITH_SETUPS
# The cuts that count on a station holding at most one cycle of the tasks' least times for each operator.
WORK_CUTS_HOLD_FOR = WITH_SETUPS
# The polish of a few stations, while all other tasks stay where they are.
POLISH_HOLDS_FOR = WITH_COUNTS
# The relaxation, which leaves out the loads and the tasks that no rule names.
RELAXATION_HOLDS_FOR = WITH_SETUPS

# A sum above LARGEST_SUM is added in limbs, which are its digits in base LIMB. Each limb is a constraint of its own.
LARGEST_SUM = 2**50
LIMB = 2**20

# The size of the whole model, as `literals_of` counts it.
MOST_LITERALS = 1_500_000  # about 2 GB in the solver
LITERALS_A_PAIR = 6
LITERALS_BESIDE_OTHERS = 3_000  # beyond about 50 tasks on 30 stations, the other engines use the time better
LITERALS_BESIDE_OTHERS_UNDER_RULES = 12_000
LITERALS_BESIDE_OTHERS_WITH_A_TEAM = 40_000  # without the LP, a larger model still pays
LITERALS_FOR_FEW_MOVES = 60_000
TASKS_FOR_FEW_CUTS = 45
LARGEST_RELAXED_CAPACITY = 50  # tasks

# Beside other engines, each solve has a limit in seconds. These give the first, and the factor to the next.
WHOLE_LINE_RESTARTS = (0.5, 2)
TEAM_RESTARTS = (1.0, 8)  # with a team the proofs come from what CP-SAT learns, and a restart loses that
COST_RESTARTS = (1.0, 6)
COST_DELAY = 0.1
FIRST_RELAXATION_SECONDS = 1.0

POLISH_SECONDS = 0.08
FIRST_POLISH_STATIONS = 4
POLISH_STATIONS = (2, 24)
SPARE = 3  # people who are not on the line, and may take the place of others in a polish
IDLE_FLOOR = 0.3  # in drawing stations to polish, each counts as having this much more of the mean idle time
DISTANCE_EXPONENTS = (0.5, 1.0)  # and its chance falls with one of these powers of its distance from the bottleneck
WAITING_SECONDS = 0.005  # the work of a step that only waits for a first solution

# The work of a solve, in seconds.
DETERMINISTIC_SECONDS_A_SECOND = 0.5
SECONDS_A_VARIABLE = 2e-5
SECONDS_A_SOLVE = 1e-3


def literals_of(problem: Problem) -> int:
    """Count a literal for each task and place, and on a staffed line for each operator and size of crew too.

    Where loads are split into limbs, a literal counts once for each limb. Setups take a few for each pair of tasks,
    and cannot be split.
    """
    limbs = 1 + math.ceil(math.log(max(problem.longest_cycle // LARGEST_SUM, 1), LIMB))
    of_pairs = 0
    if setups := problem.rules.setups:
        of_pairs = LITERALS_A_PAIR * len(setups.weights) * problem.size**2
        of_pairs += MOST_LITERALS * (problem.longest_cycle > LARGEST_SUM // problem.size)
    return of_pairs + problem.size * problem.places * len(problem.operator_times) * problem.parallel * limbs


def pays_beside_others(problem: Problem) -> bool:
    most = LITERALS_BESIDE_OTHERS_UNDER_RULES if problem.has_rules else LITERALS_BESIDE_OTHERS
    return literals_of(problem) <= (LITERALS_BESIDE_OTHERS_WITH_A_TEAM if problem.rules.team else most)


def share_for_the_cost(problem: Problem) -> float:
    """Return the share of the time beside the GA's of 1. Few moves can be proven on far larger lines than few cuts."""
    cost = problem.rules.cost
    assert cost
    if not cost.arcs and not cost.labels:
        return 1.0 if literals_of(problem) <= LITERALS_FOR_FEW_MOVES else 0.0
    return 0.5 if pays_beside_others(problem) and problem.size <= TASKS_FOR_FEW_CUTS else 0.0
