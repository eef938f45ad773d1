"""The floor's rules, one class each. The checker and the report page state them again on their own."""

from hybrid.problem.rules.kind_limit import KindLimit
from hybrid.problem.rules.move_limit import MoveLimit, TransferLimit
from hybrid.problem.rules.pinning import Pinning, SameEntryExit
from hybrid.problem.rules.placement import AllowedStations, FixedLeg, Precedence
from hybrid.problem.rules.resource_limit import ResourceLimit
from hybrid.problem.rules.rule import Rule
from hybrid.problem.rules.stocking import Stocked, Whole
from hybrid.problem.rules.team import OperatorStation, Skills, TeamRule
from hybrid.problem.rules.timing import PeakLimit, Walk
from hybrid.problem.rules.zoning import Apart, Together

# If a line has several conflicts, the one that is shown prefers the rules that come first here.
RULES: tuple[Rule, ...] = (
    AllowedStations(),
    Pinning(),
    FixedLeg(),
    SameEntryExit(),
    Together(),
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
