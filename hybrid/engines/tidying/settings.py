"""The settings of the moves of related tasks."""

from hybrid.problem.features import WITH_COUNTS

HOLDS_FOR = WITH_COUNTS

MOST_CLUSTERS = 3  # in one move; each later one makes room for the one before
LARGEST_MOVE = 14  # tasks, after which no more are gathered
MAKING_ROOM = 56  # of 64 times that a move overloads a station, tasks leave it in turn,
IN_EXCHANGE = 48  # and of 64 of those they go to the station that the first ones came from
EAGERNESS = 24  # of 64 neighbours go along, in a move that lets any do so
DRAWN_ALONG = 48  # of 64 relatives who would then have fewer cut arcs go along
WITH_LABEL = 32  # of 64 times, all at the place who share a label go along
LARGEST_LABEL = 64  # tasks; those of a larger one never do
RETURN_ATTEMPTS = 3  # to draw a task that can go the other way
BEYOND_WINDOW_ODDS = 4  # one random target in this many may lie just beyond what precedence allows
TROUBLE_ODDS = 8  # one move in this many starts at a station that is overloaded or breaks a rule
ALL_CREW_DRAWS = 128  # of which as many change the crews as in the search for a shorter cycle
MOST_WEIGHT = 1e6  # of a station, on its overload or its broken rules
