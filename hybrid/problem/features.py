"""What a problem may have beyond tasks and precedence on a straight line.

Each engine, bound and pruning rule names the features that it holds for, and is not used on a problem that has
any other. So a new feature switches everything off, until each part has been shown to hold for it.
"""

from enum import StrEnum, auto


class Feature(StrEnum):
    """A feature. Apart from the shape, each is named for the field of `Forms` that holds it."""

    U_SHAPE = auto()
    ALLOWED_STATIONS = auto()
    BARRED_STATIONS = auto()
    LEGS = auto()
    GROUPS = auto()
    CAPACITIES = auto()
    WALK = auto()
    PEAK = auto()
    MAX_MOVES = auto()
    STOCKS = auto()
    MAX_TRANSFERS = auto()
    COST = auto()
    PARALLEL = auto()
    TEAM = auto()
    MACHINES = auto()
    CELL = auto()


Features = frozenset[Feature]

# The two textbook problems: SALBP and UALBP.
PLAIN_STRAIGHT: Features = frozenset()
PLAIN: Features = frozenset({Feature.U_SHAPE})

# Rules that only forbid balances or add to a load, while each station has one operator and each task one time.
# Many proofs rest on just that. Add a feature here only if it does no more, and if every engine that names this set
# enforces it.
FLOOR_RULES: Features = PLAIN | {
    Feature.ALLOWED_STATIONS,
    Feature.BARRED_STATIONS,
    Feature.LEGS,
    Feature.GROUPS,
    Feature.CAPACITIES,
    Feature.WALK,
    Feature.PEAK,
    Feature.MAX_MOVES,
}

# A solution has to say who, or how many, stand at each station, and a load depends on that.
STAFFING: Features = frozenset({Feature.PARALLEL, Feature.TEAM})
STAFFED: Features = FLOOR_RULES | STAFFING

# These count over the whole line. They only forbid balances, but what one station may take depends on all the others.
LINE_WIDE: Features = frozenset({Feature.STOCKS, Feature.MAX_TRANSFERS, Feature.COST})
WITH_COUNTS: Features = STAFFED | LINE_WIDE

# A cell's walking only adds to a load, and its route only forbids balances. A machine only lengthens the cycle.
WITH_WORKPLACES: Features = WITH_COUNTS | {Feature.MACHINES, Feature.CELL}
