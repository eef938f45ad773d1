"""The settings of the bin-packing LP."""

from hybrid.problem.forms import FLOOR_RULES, LINE_WIDE, Feature

# The LP ignores precedence and rules. They only forbid balances or add to loads, so its bound holds under them.
HOLDS_FOR = FLOOR_RULES | LINE_WIDE | {Feature.PARALLEL}

# Times are rounded down to a grid that keeps the knapsack's table within this many cells, and this many a task.
MOST_CELLS = 8_000_000
MOST_ROOMS = 20_000

PRICE_SCALE = 2**24  # a dual value of 1 as a whole number
NEW_COLUMNS = 150  # the most that one round of pricing adds
LEAST_GAIN = 1e-6  # a column is added only if its prices exceed 1 by this much

# Column generation stops when the LP fits the stations, and its value is within both of these of its dual bound.
ABSOLUTE_GAP = 0.05
RELATIVE_GAP = 1e-3

# The work of a round, in seconds: a fixed part, a part for each pivot and row, and one for each cell of the table.
SECONDS_A_ROUND = 1e-3
SECONDS_A_PIVOT_AND_ROW = 2e-7
SECONDS_A_CELL = 2e-9

# The LP over convex loads. It enumerates them, so it is for lines with few tasks at a station.
CONVEX_HOLDS_FOR = FLOOR_RULES
CONVEX_MOST_TASKS_A_STATION = 4
CONVEX_MOST_TASKS = 2_000
FIRST_THRESHOLD = 0.9  # the first columns are those whose prices, from the other LP, come to this part of a station
STEP_NODES = 3_000_000  # the LP is given up if the loads that one task starts take more
SECONDS_A_NODE = 5e-9
WAITING_SECONDS = 0.005  # the work of a step that only waits for a first solution

# The weights on a team's operators.
WEIGHT_ROUNDS = 300
WEIGHT_STRIDES = (0.2, 0.0005)  # the first and the last change of a weight's logarithm
WEIGHT_SCALE = 2**20  # the largest weight as a whole number
WEIGHT_CELLS_A_STEP = 2_000_000
SECONDS_A_WEIGHT_CELL = 5e-9
