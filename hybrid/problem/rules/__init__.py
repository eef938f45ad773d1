"""The floor's rules, one class each. The checker and the report page state them again on their own."""

from hybrid.problem.rules.limits import KindLimit, MoveLimit, PeakLimit, ResourceLimit, TransferLimit, Walk
from hybrid.problem.rules.placement import (
    AllowedStations,
    Apart,
    FixedLeg,
    OneWorkplace,
    Pinning,
    Precedence,
    SameEntryExit,
    Stocked,
    Together,
    Whole,
)
from hybrid.problem.rules.rule import Rule
from hybrid.problem.rules.team import OperatorStation, Skills, TeamRule

# If a line has several conflicts, the one that is shown prefers the rules that come first here.
RULES: tuple[Rule, ...] = (
    AllowedStations(),
    Pinning(),
    FixedLeg(),
    SameEntryExit(),
    Together(),
    OneWorkplace(),
    Whole(),
    Stocked(),
    Apart(),
    Precedence(),
    ResourceLimit(),
    KindLimit(),
    MoveLimit(),
    TransferLimit(),
    PeakLimit(),
    Walk(),
)
TEAM_RULES: tuple[TeamRule, ...] = (Skills(), OperatorStation())
