"""The settings of the genetic algorithms."""

from hybrid.problem.features import FLOOR_RULES, PLAIN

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

# The memetic GA. Local search repairs the rules that the decoder breaks.
MEMETIC_HOLDS_FOR = FLOOR_RULES
MEMETIC_POPULATION = 8
DECODER_STRIDE_PARTS = 200  # after a failure, the expected cycle rises by at least one part in this many
TRIES_A_TASK = 1000.0  # of local search, for each child
TRIES_GROWTH = 1.05
MOST_TRIES = 1e7
