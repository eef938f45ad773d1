"""The settings of the dynamic programming for cells."""

from hybrid.problem.forms import WITH_WORKPLACES, Feature

HOLDS_FOR = WITH_WORKPLACES - {Feature.WALK, Feature.PARALLEL, Feature.STOCKS, Feature.MAX_TRANSFERS}

# A pass keeps at most its width of states for each station. One that has kept all is a proof.
FIRST_WIDTH = 24
PROOF_WIDTH = 4_000  # the next after the first
WIDTH_GROWTH = 5
MEMORY_BYTES = 400_000_000
CHILDREN_A_BATCH = 200_000
LIMIT_GROWTH_PARTS = 4  # a narrow pass tries at most one part in this many above the last limit that failed
BISECTION_PARTS = 100  # and bisection ends within one part in this many of the best
TOLERANCE = 1e-9  # a sum of floats may be wrong by this part of the longest cycle

STEP_SECONDS = 0.02
SECONDS_A_BATCH = 3e-4
SECONDS_A_CHILD = 2e-7
