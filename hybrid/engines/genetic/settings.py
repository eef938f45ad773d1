"""The settings of the genetic algorithms."""

from typing import NamedTuple

from hybrid.problem.forms import PLAIN, WITH_SETUPS

# The operators. These rates hold up to the mean fitness, and fall to 0 at the best.
CROSSOVER_RATE = 1.0
MUTATION_RATE = 0.5

# The published GA. Its decoder knows precedence only.
PUBLISHED_HOLDS_FOR = PLAIN
PUBLISHED_POPULATION = 100
GENERATIONS = 5_000
STEP_GENES = 30_000  # decoded in one step
LONG_ORDER = 300  # each time that an order has this many genes more, a gene takes about as long again to decode
SECONDS_A_GENE = 1e-7

# The GA of `ga` and `auto`.
MEMETIC_HOLDS_FOR = WITH_SETUPS
POPULATION = 3  # on a long line ten seconds allow only a few hundred children
TOURNAMENT = 2
GAIN = 0.97  # a child is a gain if it costs at most this part of the best member's cost
SECONDS_A_CHILD = 5e-4

# Education: local search on the whole line. It aims near the bound, and lower by a part of that gap.
MOST_OF_GAP = 0.4
AIM_AFTER_SUCCESS = 1.2  # a factor on that part
AIM_AFTER_FAILURE = 0.6
FIRST_PATIENCE = 40  # rounds without a gain
PATIENCE_GROWTH = 1.02
MOST_PATIENCE = 2_000

# Without rules, a stretch of an order can be balanced as a line of its own, on any number of stations.
STRETCHES_HOLD_FOR = PLAIN
EDUCATION_SHARE = 1.0
CROSSOVER_SHARE = 1.0
SQUEEZE_SHARE = 1.0
REBUILD_SHARE = 0.6
STAGGER = 0.1  # seconds; so that the cores begin with different operators
CHILDREN_TO_WAIT = 4  # for a further station to be saved, before a balance under a takt time is offered
FOUNDER_STRIDE = 0.001  # the least rise of the expected cycle, as a part of the mean load
FOUNDER_CHOICES = 32  # with setups, the tasks among which the next in the order is chosen
BEAM_FOUNDER_CHANCE = 0.7  # that the beam balances a founder anew; this pays only on a straight line
FOUNDER_EFFORT = 4e6  # over all stations
MOST_FOUNDER_EFFORT = 1e4  # for one station
CROSSOVER_DRAWS = 10  # the best of so many stretches is taken from the mate
END_MARGIN_PARTS = 8  # their ends are drawn from one part in this many beyond the line, so that some reach its ends
SEAM_MARGIN = 5  # stations
LONGEST_SEAM = 100  # stations

# A stretch.
SQUEEZED_STATIONS = (25, 150)
REBUILT_STATIONS = (15, 80)
LIGHT_STRETCH_CHANCE = 0.5  # that it lies around a station with little load
DECODING_NOISE = 0.3  # on the logarithms of the weights, so that each squeeze overloads other stations
STRETCH_PATIENCE = 60
STRETCH_EFFORT = 1e4  # the beam's width times its nodes
DUAL_WEIGHTS = (0.3, 1, 3, 3)
NODE_EXPONENTS = (0.45, 0.65)
PASSES_IN_MEMORY = 16  # a pass may use one part in this many of the beam's memory
SECONDS_A_STRETCH_TASK = 1e-5


class CoolingPlan(NamedTuple):
    """How a child is annealed under rules."""

    heat: tuple[float, float]  # the range of the first temperature, in mean task times
    length: float  # as a part of a whole cooling
    adaptation: float = 1.0  # how fast the stations' weights change, as a part of the usual


MELTING = CoolingPlan((0.33, 0.55), 1.0)  # even the kinds and the skills of the stations change
# Skills and other rules together freeze at a higher temperature, and quick weights would keep them from settling.
MELTING_A_TEAM_UNDER_RULES = CoolingPlan((0.7, 1.1), 1.0, adaptation=1 / 8)
WARMING = CoolingPlan((0.13, 0.45), 1.0)
MENDING = CoolingPlan((0.09, 0.27), 0.2)  # after crossover
TEMPERING = CoolingPlan((0.05, 0.15), 0.1)
LEVELLING = CoolingPlan((0.02, 0.1), 0.5)  # only the loads change

# A whole cooling, in tries for each task. It doubles up to the usual length, and then is a part of all so far.
FIRST_LENGTH = 800.0
USUAL_LENGTH = 1_200.0
QUICK_COOLING = 5_000  # tasks; on more, a whole cooling would outlast the usual time limit
LENGTH_GROWTH = 0.02
LENGTH_WITH_SETUPS = 4  # times as long, since the order must settle too,
QUICK_LENGTH_WITH_SETUPS = 4_000  # but for the first so many tries a task, which give an early balance

# The population under rules, and its penalty in mean task times.
RULED_POPULATION = 140  # divided by the root of the number of tasks,
RULED_POPULATIONS = (2, 8)  # but within these limits
LEAST_PATIENCE = 1.0  # seconds of work without a gain, after which the population is founded anew
PATIENCE_A_TASK = 0.01
DRAFT_FOUNDER_CHANCE = 0.7
HALFWAY_WEIGHT = 3.0  # on a load above halfway from the bound to the best cycle
PENALTIES = (1.0, 15.0)
PENALTY_RISE = 1.2  # after a child that breaks a rule
PENALTY_FALL = 0.9

# The shares of the operators under rules.
RULED_CROSSOVER_SHARE = 2.0
WARMING_SHARE = 1.0
MELTING_SHARE = 0.6
LEVELLING_SHARE = 0.5
IMMIGRATION_SHARE = 0.5
RULED_EDUCATION_SHARE = 0.6
REORDERING_SHARE = 5.0
REORDERED_STATIONS = 20  # on more, that share falls with the square, as one crew matters less and less

# Crossover and reordering of stations. Costs and gains are in mean task times.
SEAM_REACH = 3  # stations
SEAM_COSTS = (0.15, 0.012, 8)  # for each task that disagrees: the first and the last that are tried, and how many
GAIN_NOISE = 0.05
REORDERING_REACH = 5  # stations
