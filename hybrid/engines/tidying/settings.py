"""The settings of the coolings on the cost, of their moves, and of the GA that runs them."""

from typing import NamedTuple

from hybrid.problem.forms import WITH_SETUPS
from hybrid.problem.problem import Problem

HOLDS_FOR = WITH_SETUPS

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
REORDERING_DRAWS = 6  # with setups, so many of 64 moves only change the order within a place
ALL_CREW_DRAWS = 128  # of which as many change the crews as in the search for a shorter cycle
MOST_WEIGHT = 1e6  # of a station, on its overload or its broken rules


class Schedule(NamedTuple):
    heat: float  # the first temperature, as a part of the usual weight of the cost
    pressure: float  # the least cost of a mean task time of overload, in usual weights
    length: float = 1.0  # as a part of a whole cooling


MELTING = Schedule(0.6, 0.5)
WARMING = Schedule(0.38, 0.5)
MENDING = Schedule(0.3, 0.5, 0.3)  # after crossover
REPAIRING = Schedule(0.2, 5.0, 0.3)  # of today's balance
WITHIN_THE_CEILING = Schedule(0.3, 1e6, 0.2)  # where there is too little slack to find the way back from an overload
SHORTENING = Schedule(0.2, 2.0, 0.03)

# If moves count, the pressure begins as in repairing. It rises after a cooling that ends overloaded, and else falls.
PRESSURES = (0.7, 100.0)
PRESSURE_RISE = 5.0
PRESSURE_FALL = 0.7
MELTING_CHANCE = 0.5  # that an immigrant is then melted, and not only repaired

# Of 64 draws, so many send a task to a relative, and so many let any neighbour go along.
AMONG_RELATIVES = (48, 24)
NEAR_HOME = (8, 8)  # if moves are counted

# One cooling.
LAST_HEAT = 0.15  # as a part of the least weight
PENALTY = 2.0  # in usual weights, for a violation of size 1
RISE = 1.1  # of a station's weight, beyond 1 and times the root of the number of passes over the tasks
ODDS = (1.5, 0.04)  # that a station is overloaded, at the beginning and at the end
ODDS_POWER = 2
FORGETTING = 0.3  # what is kept before this part of the cooling is no child
OVERTIME = 1.3
MOST_OF_TIME_LEFT = 0.8
LEAST_STEPS = 30
STEP_TRIES = 20_000
STEP_TRIES_A_TASK = 5
SECONDS_A_TRY = 2.5e-7

# A whole cooling, in tries for each task. The first ones are short, so that there soon is a good balance.
FIRST_LENGTH = 300.0
LENGTH_GROWTH = 6
USUAL_LENGTH = 8_000.0
USUAL_TRIES_A_TASK_AND_STATION = 250.0  # on a long line, where that is more
POPULATION = 1_000  # divided by the number of tasks,
POPULATIONS = (2, 6)  # but within these limits
WARMING_SHARE = 1.0
MELTING_SHARE = 0.5
CROSSOVER_SHARE = 0.5


# Without a time limit, the search ends when the cost has not fallen by this part for its patience.
LEAST_GAIN = 0.03
PATIENCE = 0.5  # seconds, besides the time of so many whole coolings
PATIENCE_IN_COOLINGS = 2.5


def usual_length(problem: Problem) -> float:
    return max(USUAL_LENGTH, USUAL_TRIES_A_TASK_AND_STATION * problem.stations)


def patience_for(problem: Problem) -> float:
    return PATIENCE + PATIENCE_IN_COOLINGS * usual_length(problem) * problem.size * SECONDS_A_TRY
