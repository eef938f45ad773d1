"""The settings of the search for a plan on a running line. Times are in units of the first plan's largest load."""

from hybrid.problem.forms import FLOOR_RULES, LINE_WIDE, WITH_COUNTS

# Tasks move while each crew stays at its station.
MOVES_HOLD_FOR = WITH_COUNTS
# With times that never vary, each task has to have one time, and each station one operator.
MOVES_AT_FIXED_TIMES_HOLD_FOR = FLOOR_RULES | LINE_WIDE
TIE_BREAK_HOLDS_FOR = FLOOR_RULES
TIE_BREAK_MOST_TASKS = 5_000  # its few moves do not show on a longer line, and setting it up takes long

# The search's simulations.
RUNS = 32  # side by side
POOL_ROWS = 4096  # a power of 2
FITNESS_ROUNDS = 1_000  # that rank the plans of different coolings
MOST_FITNESS_PLACE_ROUNDS = 400_000
MOVE_ROUNDS_IN_STEP = 60  # at least; they are rounded up to whole turns of the order
MOVE_ROUNDS_IN_FREE_FLOW = 120
SECONDS_A_PLACE_ROUND = 3e-8

# The ranges of the surrogate's weights: the sharpness, and the weights on the mix and on the variance.
# The sharpness is a multiple of the one that suits independent normal times.
WEIGHTS_IN_STEP = ((0.25, 0.7), (0.95, 1.05), (0.8, 1.6))
WEIGHTS_IN_FREE_FLOW = ((1.0, 4.0), (0.1, 0.4), (0.03, 0.2))
LEAST_DEVIATION = 0.02
SHARPEST = 300.0

# Annealing. A temperature is a part of a mean task time, divided by the number of stations.
STEP_SECONDS = 0.005
SECONDS_A_TRY = 1.5e-7
SECONDS_A_JUDGEMENT = 5e-7
SECONDS_A_UNIT_AND_STATION = 4e-10
HOT = 0.15
COLD = 0.002
REFINING = (0.002, 0.0005)
TOLERANCE = 0.05  # in the same unit
TOLERANCE_FACTOR = 4.0
FEW_SIMULATIONS = 0.25  # a part of those that a step has time for
HEADROOM = 0.5  # a load may rise by this many mean task times above the largest
ORDER_TIME_IN_STEP = 0.2
ORDER_TIME_IN_FREE_FLOW = 0.15
NEAR_SWAP_ODDS = 2  # one swap in this many is of any two units, and the others of two within this reach:
NEAR_SWAP_REACH = 3

# The series of coolings on the surrogate: each one's part of the time that is left, and of HOT.
COOLINGS = ((0.2, 1.0), (0.5, 1.0), (0.5, 0.3), (0.9, 0.1))

# The coolings on simulations, which come last. Their times are parts of the whole search.
REFINING_TIME_IN_STEP = 0.1
REFINING_TIME_IN_FREE_FLOW = 0.4
REFINING_PARTS = (0.3, 0.5, 0.9)  # of what is left

SECONDS_A_PAIR = 0.004  # a small line gets at most this for each pair of its tasks and units,
LEAST_SECONDS = 1.0  # or else this
