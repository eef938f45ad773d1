"""The settings of the engines for staffed lines. Temperatures and penalties are in mean task times."""

from hybrid.problem.forms import PLAIN, STAFFED, STAFFING, Feature

HOLDS_FOR = STAFFED
# Jackson's rule: a longer task may be exchanged for a shorter one. All operators have to be alike.
DOMINANCE_HOLDS_FOR = PLAIN | {Feature.PARALLEL}
# The line with every arc turned round has the same balances, mirrored. No operator may be tied to a station.
REVERSAL_HOLDS_FOR = STAFFING

# One pass of the beam search. A node is one task that is tried in one load.
MEMORY_BYTES = 600_000_000  # for all passes that run at once
STEP_NODES = 80_000
SECONDS_A_NODE = 1.5e-7
SECONDS_A_STEP = 3e-4
TASKS_A_NODE = 8  # pricing this many tasks for a crew takes as long as a node
MOST_NODES = 2_000_000  # for the loads of one state, as their enumeration cannot be interrupted
TASKS_OF_A_SLOW_NODE = 600  # a node scans the free tasks, so on a line of this many it takes about twice as long
LEAST_NODES = 16  # for one branch of that enumeration
TOLERANCE = 1e-9  # a sum of prices may be wrong by this part of all prices

# Heuristic passes. The effort of a pass is its width times its nodes for one crew.
FIRST_EFFORT = 100.0
NODE_EXPONENTS = (0.35, 0.65)
BRANCH_SHARE = 0.5
CREWS_A_SIZE = 40  # of named operators; where there are more crews of one size, this many are drawn
CREWS_A_SIZE_IN_A_PROOF = 2_000
LAST_WIDTH = 10_000_000  # of a proof
BONUS_EXPONENTS = (-3, 0)  # of 10, for the weight on placing long tasks early
DUAL_WEIGHTS = (0, 0.3, 3)
CAUTIONS = (0.0, 0.7)  # how far a task counts with its second best free operator, and not with the best
WEIGHT_EXPONENTS = (0.0, 0.5, 1.0)  # on the operators' weights
WEIGHT_NOISE = 0.02
