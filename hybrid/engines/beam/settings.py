"""The settings of the beam search, and the features that each of its pruning rules holds for."""

from hybrid.problem.forms import FLOOR_RULES, PLAIN, PLAIN_STRAIGHT, Feature

# The search needs that a task which a load cannot take, no fuller load can take either.
HOLDS_FOR = FLOOR_RULES

# The later stations must have room for the time that is left.
REMAINING_WORK_HOLDS_FOR = FLOOR_RULES
# A task has a last station at which it can be done.
DUE_TASKS_HOLD_FOR = FLOOR_RULES
# A load that another task could join is no better than the fuller load.
MAXIMAL_LOADS_HOLD_FOR = FLOOR_RULES
# Two states with the same tasks, and no more moves, can be completed in the same ways.
DUPLICATE_STATES_HOLD_FOR = FLOOR_RULES
# Jackson's rule: a longer task may be exchanged for a shorter one.
DOMINANCE_HOLDS_FOR = PLAIN
# The line with every arc turned round has the same balances, mirrored.
REVERSAL_HOLDS_FOR = PLAIN_STRAIGHT

# One pass. A node is one task that is tried in one partial load.
MEMORY_BYTES = 450_000_000  # for all passes that run at once
LINE_BYTES_A_TASK = 7_000  # of that memory, what is left to a long line and all that is derived from it
SLOT_OVERHEAD_BYTES = 170  # for each unit of width, beside the sets of tasks
STEP_NODES = 200_000
SECONDS_A_NODE = 4e-8
SECONDS_A_STEP = 2e-4
MOST_NODES = 1_500_000  # for the loads of one state, as their enumeration cannot be interrupted
LEAST_NODES = 24  # for one branch of that enumeration
FIT_TABLE_BITS = 11  # the table of the longest task that fits has at most 2**11 entries

# Heuristic passes. The effort of a pass is its width times its nodes for one state.
FIRST_EFFORT = 300
MOST_EFFORT = 1e9
MOST_CARRIED_EFFORT = 1e4
EFFORT_GROWTH = 1.15  # after a failure, the square root of the effort grows by this factor
EFFORT_STEP = 4  # and by this much more
BRANCH_SHARE = 0.5  # the part of its nodes that a partial load may spend on one branch
REPEAT_WINNER_CHANCE = 0.25
GALLOP_FACTOR = 3  # each failed cycle is followed by one this many times as far above the bound again
LEAST_GALLOP_PARTS = 2_000  # but by at least one part in this many of the cycle
RETRY_PARTS = 6  # with more effort, the search begins some sixths of the gap below the best cycle

# The ranges from which a heuristic pass draws its strategy.
BONUS_EXPONENTS = (-3, 0)  # of 10
SAVE_SHORT_CHANCE = 0.4
SAVE_SHORT_WEIGHT = 0.3
NODE_EXPONENTS = (0.4, 0.85)
DUAL_WEIGHTS = (0, 0, 0.3, 3)
POSITIONAL_WEIGHTS = (0, 0.1, 1, 3)
BACKWARDS_CHANCE = 0.5
NOISE = (0.97, 1.03)  # a factor on each task's bonus
FIRST_BONUS = 0.02  # the first strategy is not drawn

# Passes that rank states by the scarcity of their tasks' loads.
SCARCITY_CHANCE = 0.5
SCARCITY_NODE_EXPONENTS = (0.5, 0.65)
SCARCITY_LEAST_NODES = 500_000  # in a pass that is worth computing the scores for
SCARCITY_NOISE = 0.01
SCARCITY_CELLS = 2_000_000  # tasks times rooms
SCARCITY_ROUNDS = 20
SCARCITY_DAMPING = 0.5
LEAST_MEAN_IDLE = 0.05  # ticks
LEAST_CHANCE = 0.01  # as a part of the chance that a task should have
SECONDS_A_CELL = 3e-9

# Exhaustive passes.
FIRST_WIDTH = 500
WIDTH_GROWTH = 6
LAST_WIDTH_FACTOR = 25  # times the width that fits in memory; beyond that width only the nodes grow
NODES_A_WIDTH = 40
PROMISING_DEPTH_PARTS = 3  # a pass that gets through a third of the stations keeps its whole share of the time
LEAST_PROMISE = 0.3  # the share shrinks at most to the square of this
LAST_CYCLE_REACH = 1 / 8  # from this part of the stations on, the proof of the last open cycle
LAST_CYCLE_PROMISE = 5.0  # gets this many times its share


# The beam for lines with setups.
ORDERED_HOLDS_FOR = PLAIN_STRAIGHT | {Feature.SETUPS}
MOST_ORDERED_TASKS = 300
FIRST_ORDERED_WIDTH = 50
ORDERED_WIDTH_GROWTH = 1.5
MOST_ORDERED_CELLS = 2_000_000  # the width times the tasks
# The ranges of the exponents of 10 for a task's price: by its length, by the work after it, and at random.
ORDERED_PRICE_EXPONENTS = ((-2.0, 0.0), (-2.5, -0.5), (-3.0, -2.0))
SECONDS_AN_ORDERED_STEP = 2e-4
SECONDS_AN_ORDERED_CELL = 2e-8
