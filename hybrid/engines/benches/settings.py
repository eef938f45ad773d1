"""The settings of the search for benches. Temperatures and weights are in mean task times."""

# Of 64 moves, these many are of each kind. The others are those of any local search.
CUT_DRAWS = 24  # the end of a loop shifts
RUN_DRAWS = 14  # with setups, a run of tasks moves
CLUSTER_DRAWS = 24  # under rules, a task moves with its relatives

# The energy blends each headcount's cycle with the root mean square of its loads.
BLENDS = (0.2, 0.5)  # the part of the cycle
OVER_TAKT = 3.0  # the weight on a cycle above its takt time
PENALTY = 1.0
COST_WEIGHT = 0.1
STEERING_FROM = 0.45  # from this part of a cooling on, that weight follows the labour,
STEERING = 1e4  # by this factor over a whole cooling

# A cooling falls from a temperature that is drawn from a range.
MELTING = (0.8, 1.5)
REHEATING = (0.2, 0.6)
TEMPERING = (0.05, 0.2)
HEAT_WITH_SETUPS = 0.4
COLD = 0.005
FIRST_LENGTH = 300  # tries for each task
LENGTH_GROWTH = 4
LONGEST = 40_000
MOST_OF_THE_TIME = 0.3  # that one cooling may take
SEEDED = 0.2  # the part of the founders that begin from the best floor, once the cost is minimised
POPULATION = 4
TEMPERING_SHARE = 0.5
CROSSOVER_SHARE = 0.3

TRIES_A_STEP = 20_000
SECONDS_A_TRY = {"plain": 2e-7, "ruled": 5e-7, "ordered": 1.5e-6}

MOST_TASKS_FOR_CP_SAT = 20  # beside the GA
MOST_BENCHES_FOR_CP_SAT = 16
LARGEST_SUM = 2**40
CP_SAT_RESTARTS = (0.5, 3.0)  # the first seconds, and their growth
