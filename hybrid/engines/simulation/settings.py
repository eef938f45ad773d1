"""The settings of the simulator. In one round, one unit leaves each place."""

# The interval. Batches of rounds are long enough to count as independent.
BATCHES = 32
STUDENTS_T = 2.0395  # for 95%, with one degree of freedom less than the batches
WANTED_ERROR = 0.002  # half the interval, as a part of the pace
AIMED_ERROR = 0.0014  # a longer run aims at this, so that it seldom has to be lengthened twice
FLOAT_NOISE = 1e-9  # a difference below this part of the pace is none

# The warm-up. In free flow, a delay takes the longer to spread the more room there is for units.
WARM_UP_IN_STEP = 200
WARM_UP_IN_FREE_FLOW = 1_000
WARM_UP_A_UNIT_OF_ROOM = 10

# The length of a run. Its cost counts the tasks and twice the places, for each round.
WARM_UPS_A_RUN = 9  # a run is this many times as long as its warm-up
USUAL_COST = 5e7  # if it would cost more, it is shortened, but not below the next two
LEAST_WARM_UPS_A_RUN = 1.5
LEAST_ROUNDS = 24_000
MOST_PART_FOR_WARM_UP = 1 / 3
SECONDS_A_COST = 2e-8
LEAST_COST = 1e6
MOST_COST = 5e8
MOST_ROUNDS = 10_000_000
LONGEST_PERIOD = 5_000  # a batch holds whole turns of the order and of the operators, if these repeat so soon

# The chance of making a demand.
DEMANDS_A_RUN = 2_000  # the run makes the demand this many times, if that costs no more than the following
COST_FOR_A_CHANCE = 1e8
LEAST_DEMANDS_TO_COUNT = 100  # with fewer in the run, a normal distribution takes the place of counting

# Rounds are worked out in stretches.
COST_A_STRETCH = 2_000_000
STRETCH_ROUNDS = (256, 8_192)
STRETCHES_WITH_SHARES = 6  # waiting is taken apart in the first so many

# A short run in plain Python, which needs nothing compiled.
SHORT_PLACE_ROUNDS = 36_000
SHORT_ROUNDS = (150, 2_000)
SHORT_WARM_UP = 0.25  # as a part of the measured rounds
