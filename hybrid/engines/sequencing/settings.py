"""The settings of the searches for a launch order."""

from hybrid.problem.forms import WITH_WORKPLACES

HOLDS_FOR = WITH_WORKPLACES

STEP_SECONDS = 0.01

# The neighbourhood of an order: how many of 8 draws go to each kind of move.
SWAP_DRAWS = 5  # two units change places
REVERSAL_DRAWS = 1  # a stretch is reversed
ROTATION_DRAWS = 2  # the two parts of a stretch change places

# The order for one balance.
SECONDS_AN_ORDER = 5e-8
SECONDS_A_UNIT_AND_STATION = 7e-10
OVERHEAD_STATIONS = 6  # the rest of the work on an order takes as long as this many stations
STATIONS_A_WAIT = 3  # with up to k operators at a station, k cubed waits a beat take as long as this many each
ENUMERATION_TIME = 0.8  # all orders are tried if that takes at most this part of the time
ENUMERATION_SHARE = 10
FEW_ORDERS = 1e5  # so few that no annealing runs beside the enumeration
COOLING_TIMES = (0.01, 0.02, 0.04, 0.08, 0.15, 0.3, 0.3, 0.3, 0.3)  # as parts of the time
LONGEST_SECONDS = 3600  # a longer time limit does not lengthen the coolings
START_EXPONENTS = (-0.9, 0)  # of 10, for the first temperature over the spread of the models' times
COOLING_RATIO = 20
LEAST_STEPS = 5
EVENING_STEPS = 20  # of the last cooling, which only spreads the models more evenly

# A list of real orders.
MOST_LISTS_TO_TRY = 50_000
SECONDS_A_LIST = 4e-5  # that is tried
RATIO_TIME = 0.5  # the part of the time for the ratios, if the pace can be lowered too
RATIO_TEMPERATURES = (0.11, 0.17)  # each spell draws one from this range
STEPS_A_SPELL = 10
SECONDS_A_MOVE_AND_RATIO = 6e-8
SECONDS_A_MOVE_AND_STATION = 1.5e-8
LIST_TEMPERATURES = (0.2, 0.01)  # the first and the last, over the spread of the work
SECONDS_A_PAIR = 2e-4  # of orders. A short list needs no longer a cooling
CROWDING_REACH = 2  # orders, and two more for each unit of the buffer
