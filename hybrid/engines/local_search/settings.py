"""The settings of local search. Temperatures and penalty weights are in mean task times, unless said otherwise."""

from hybrid.problem.features import STAFFED

HOLDS_FOR = STAFFED

# The neighbourhood: how many of 64 draws go to each kind of move. Without rules, a drag's draws go to the shift.
SWAP_DRAWS = 26  # two tasks of similar time change places
EXCHANGE_DRAWS = 3  # two stations trade all their tasks
DRAG_DRAWS = 9  # a task goes where a rule may want it, and takes others along
SHIFT_DRAWS = 6  # one task moves
ONE_FOR_ONE_DRAWS = 14  # one task moves, and a task of its new station goes the other way
ONE_FOR_TWO_DRAWS = 6  # one task moves, and two go the other way

# On a staffed line, these many of 32 tries change the crews in each way.
CARRY_DRAWS = 2  # an operator goes along with a task
SWAP_CREWS_DRAWS = 2  # the two stations of a move also trade their crews
SWAP_OPERATORS_DRAWS = 2
TRANSFER_DRAWS = 1  # an operator goes to another station, or comes from the bench or goes there
ALL_CREW_DRAWS = 32

LONGEST_MOVE = 24  # tasks
LARGEST_EXCHANGE = 8  # tasks at the two stations together
SWAP_ATTEMPTS = 4
BOTTLENECK_ODDS = 3  # one move in this many starts from a task of an overloaded station
LEG_CHANGE_ODDS = 4  # one dragged task in this many changes its leg

# A move's reach is drawn from this many powers of two. That of a swap is in task numbers, and begins at 4.
SWAP_REACHES = 5
EXCHANGE_REACHES = 5
DRAG_REACHES = 6

# The size of a violation. A capacity counts its excess in mean amounts. A move too many or a lacking skill is 1.
MISPLACEMENT_STEP = 3  # being at a wrong place at all counts as this many places of distance
PLACE_WEIGHT = 1 / 4  # for each place of distance from a permitted one
GROUP_WEIGHT = 1 / 8  # for each station of distance between two tasks of a group
PEAK_WEIGHT = 4  # for each mean time of a task above the peak

# The weight on violations rises while the balance is invalid and falls while it is valid.
FIRST_PENALTY_WEIGHT = 8.0
PENALTY_WEIGHTS = (0.02, 12.0)
PENALTY_RISE = 1.2
PENALTY_FALL = 0.85

# One cooling.
STEP_SECONDS = 0.01
LEAST_STEPS = 6
SECONDS_A_TRY = 1e-7
SECONDS_A_TRY_WITH_CREWS = 2e-7
START_EXPONENTS = (-2.3, -1.3)  # of 10, for the first temperature
COOLING_EXPONENTS = (1, 2)  # of 10, for the ratio of the first temperature to the last
CREW_START_EXPONENTS = (-1.8, -0.3)  # on a staffed line
CREW_END = 0.004
WORK_WEIGHTS = (0.05, 0.5)  # on a team's whole work, which draws each task to a fast operator

# Under rules, tasks have to get past each other, so some coolings start far hotter.
HOT_START_EXPONENTS = (-0.5, 0.3)
HOT_END = 0.01
HOT_CHANCE_WITHOUT_SOLUTION = 0.9
HOT_CHANCE_WHEN_FAR = 0.5
HOT_CHANCE_WHEN_NEAR = 0.2
FAR = 1.03  # the best cycle is far from the bound if it is this many times as long

# The target cycle of a cooling: a factor on the bound while there is no solution, and then a part of the gap.
FIRST_TARGETS = (1.01, 1.01, 1.2)
GAP_PARTS_WHEN_FAR = (0.1, 0.5, 0.9, 0.9)
GAP_PARTS_WHEN_NEAR = (0.0, 0.0, 0.3, 0.8)
GAP_PARTS_WITH_CREWS = (0.0, 0.0, 0.1, 0.4)

# The series of coolings.
TRIES_A_TASK = 300.0
TRIES_A_TASK_UNDER_RULES = 1500.0
TRIES_GROWTH = 1.3
MOST_TRIES = 3e7
RESTART_CHANCE = 0.3  # of starting from the incumbent, although that has not changed

# The search with weights. Of 64 tries, these many are of each kind.
WEIGHTED_EXCHANGE_DRAWS = 16  # two stations trade all their tasks
PAIR_DRAWS = 10  # two tasks leave a station, and not one
FOCUS_DRAWS = 32  # the try starts at an overloaded station, or as often near it
FOCUS_REACH = 20  # stations
SCANNED_STATIONS = 24  # in one try
LARGEST_PAIRED = 12  # tasks at a station that may give two back
TRIES_A_STATION = 10  # in one round
WEIGHT_RISE = 0.3  # in each round, for a station that is overloaded
WEIGHT_KEPT = 0.999  # in each round, of the weight above 1
WEIGHTED_EXPONENTS = (-3.2, -2.4)  # of 10, for the temperature
STEP_WEIGHTED_TRIES = 30_000
SECONDS_A_WEIGHTED_STEP = 3e-4
SECONDS_A_CANDIDATE = 6e-9

# Smoothing. Its temperatures are parts of the mean cost of a station.
MODEL_WEIGHT = 0.5  # on the variance between a station's models, beside its squared idle time
SMOOTHING_STEP_TRIES = 50_000
SMOOTHING_SECONDS_A_TRY = 1.5e-7
SMOOTHING_START_EXPONENTS = (-1.5, 0)
SMOOTHING_COOLING_RATIO = 300
SMOOTHING_PATIENCE = 6  # coolings in a row that gain nothing
