"""The settings of local search. Temperatures and penalty weights are in mean task times, unless said otherwise."""

from hybrid.problem.forms import WITH_SETUPS

HOLDS_FOR = WITH_SETUPS

# The neighbourhood: how many of 64 draws go to each kind of move. Without rules, a drag's draws go to the shift.
SWAP_DRAWS = 26  # two tasks of similar time change places
EXCHANGE_DRAWS = 3  # two stations trade all their tasks
DRAG_DRAWS = 9  # a task goes where a rule may want it, and takes others along
SHIFT_DRAWS = 6  # one task moves
ONE_FOR_ONE_DRAWS = 14  # one task moves, and a task of its new station goes the other way
ONE_FOR_TWO_DRAWS = 6  # one task moves, and two go the other way

# Under rules, annealing makes most moves with an eye on them.
SUITED_DRAWS = 56  # of 64 moves of tasks
SUITED_DRAG_DRAWS = 26  # of 64 of those; a task that precedence holds in place is always dragged
FAMILY_DRAWS = 18  # of 64 of the others: the task's family goes along, and often another comes back
ALONE_DRAWS = 12  # nothing comes back
SINGLE_DRAWS = 26  # one task comes back; in the remaining draws, two do
SUITING_ATTEMPTS = 4  # to draw a place that suits the task
ABLE_ATTEMPTS = 6  # to draw an operator who can do it
UNSUITED_ODDS = 4  # one task in this many comes back though the station does not suit it
LONGEST_SCAN = 12  # tasks of a station that are considered for coming back

# With setups, these many of 64 moves take a run of tasks that follow each other.
REORDERING_DRAWS = 10  # to other spots in their own place,
BLIND_DRAWS = 24  # where so many of 64 put the first task at a random spot
RUN_DRAWS = 10  # to another place
LONGEST_RUN = 3
ORIENTATION_REACH = 4  # nodes of the route that an insertion looks at for how the unit lies

# On a staffed line, these many of 32 tries change the crews in each way.
CARRY_DRAWS = 2  # an operator goes along with a task
SWAP_CREWS_DRAWS = 2  # the two stations of a move also trade their crews
SWAP_OPERATORS_DRAWS = 6
TRANSFER_DRAWS = 1  # an operator goes to another station, or comes from the bench or goes there
ALL_CREW_DRAWS = 32

LONGEST_MOVE = 24  # tasks
LARGEST_EXCHANGE = 8  # tasks at the two stations together
SWAP_ATTEMPTS = 4
BOTTLENECK_ODDS = 3  # one move in this many starts from a task of an overloaded station
TROUBLE = 0.2  # a station that is this far above the target is in trouble, as is one that breaks a rule
TROUBLE_DRAWS = 48  # of 64 moves then start near such a station,
TROUBLE_REACH = 3  # within so many stations
FAR_DRAG_ODDS = 8  # one drag in this many may go far, or to the other leg

# A move's reach is drawn from this many powers of two. That of a swap is in task numbers, and begins at 4.
SWAP_REACHES = 5
EXCHANGE_REACHES = 5
DRAG_REACHES = 3
FAR_DRAG_REACHES = 6

# The size of a violation. A capacity counts its excess in mean amounts. A move too many or a lacking skill is 1.
MISPLACEMENT_STEP = 3  # being at a wrong place at all counts as this many places of distance
PLACE_WEIGHT = 1  # for each place of distance from a permitted one
GROUP_WEIGHT = 1 / 4  # for each station of distance between two tasks of a group, at each of their stations
PEAK_WEIGHT = 4  # for each mean time of a task above the peak

# The cost of a violation, and each station's own weights on that and on its load above the target.
PENALTY_WEIGHT = 2.2
WEIGHING_TRIES = 16  # after so many tries, the weights of one station change
STATION_WEIGHT_LOST = 0.02  # of the weight above 1
LOAD_WEIGHT_RISE = 0.03
RULE_WEIGHT_RISE = 0.09
LINE_WEIGHTS = (0.05, 3.0)  # the range of the weight on an excess over a limit on the whole line
LINE_WEIGHT_RISE = 1.0012
LINE_WEIGHT_FALL = 0.9996

# With both a team and a limit on kinds, a warm cooling begins lenient: a lacking skill counts less.
LENIENT_SKILL_WEIGHT = 0.3
LENIENT_PART = 0.7  # of the steps
LEAST_LENIENT_HEAT = 0.13

# One cooling.
STEP_SECONDS = 0.01
LEAST_STEPS = 6
SECONDS_A_TRY = 1e-7
SECONDS_A_TRY_UNDER_RULES = 3e-7
ASSIGNED_TIMES_A_STEP = 15_000  # a team is assigned anew every second step; each so many of its times add a step
WORK_WEIGHTS = (0.35, 0.8)  # on a team's whole work, which draws each task to a fast operator

SETUP_WEIGHTS = (0.2, 0.6)  # likewise with setups, which rewards short ones
WARM_END = 0.018  # the last temperature
LEAST_FALL = 0.25  # but that is at most this part of the first
LINGERING = 4  # the logarithm of the temperature falls with this power of the time

# Setups are much shorter than tasks, so with them a cooling is colder throughout.
HEAT_WITH_SETUPS = 0.5  # a factor on the first temperature
ENDS_WITH_SETUPS = (0.003, 0.015)  # the range of the last
LINGERING_WITH_SETUPS = 1.0

# What a cooling's target is drawn from: the most that it is, as a factor on the lowest cycle, and a part of the gap.
_ANY = 1e3
AIMS_WHEN_NEAR = ((_ANY, 0.0), (_ANY, 0.0), (_ANY, 0.3), (_ANY, 0.8))
AIMS_WHEN_FAR = ((1.03, 0.5), (1.03, 0.5), (1.03, 0.5), (1.15, 0.5))
AIMS_WITHOUT_A_BALANCE = (*AIMS_WHEN_FAR, (2.0, 0.0))  # with room to spare, tight rules are far easier to keep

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
