"""The kinds of line. A problem's kind is chosen here, and supplies all that a search does differently for it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from hybrid.data.result import Method
from hybrid.engines.cell.first_loops import offer_first_loops
from hybrid.engines.cell.incumbent import CellIncumbent
from hybrid.engines.core.first_fit import offer_first_solutions
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Engine
from hybrid.engines.search import portfolio
from hybrid.engines.search.portfolio import Family
from hybrid.engines.search.shares import Shares, staffed_shares, unstaffed_shares
from hybrid.problem.features import Feature
from hybrid.problem.problem import Problem


@dataclass(frozen=True)
class LineKind:
    name: str
    families: tuple[Family, ...]
    aims: tuple[str, ...]  # those that may follow the objective, in their order; `solving/aims.py` has their stages
    shares: Callable[[Problem], Shares] = unstaffed_shares
    incumbent: type[Incumbent] = Incumbent
    offer_first_solutions: Callable[[Incumbent], None] = offer_first_solutions
    has_heuristics: bool = True  # they may be stopped when they have stalled


PLAIN_LINE = LineKind("plain", portfolio.WITHOUT_CREWS, ("cycle", "cost", "moves", "smoothness", "pace", "evenness"))
RULED_LINE = replace(PLAIN_LINE, name="ruled")
STAFFED_LINE = LineKind(
    "staffed",
    portfolio.WITH_CREWS,
    ("doubling", "cycle", "cost", "moves", "transfers", "smoothness", "pace"),
    staffed_shares,
)
CELL = LineKind(
    "cell",
    portfolio.IN_A_CELL,
    ("cycle", "cost", "load", "walking", "pace"),
    incumbent=CellIncumbent,
    offer_first_solutions=offer_first_loops,
    has_heuristics=False,
)


def kind_of(problem: Problem) -> LineKind:
    """Return the problem's kind. Outside a cell, machines make no difference, as the engines never see them."""
    if problem.rules.cell:
        return CELL
    if problem.is_staffed:
        return STAFFED_LINE
    return RULED_LINE if problem.rules.features - {Feature.MACHINES} else PLAIN_LINE


def families_for(problem: Problem, method: Method) -> list[Family]:
    """Return the method's engines that hold for the problem. Without a fast search among them, `auto` is `exact`."""
    families = [one for one in kind_of(problem).families if method in one.methods and problem.within(one.holds_for)]
    if method in ("auto", "ga") and not any(family.is_fast_search for family in families):
        return families_for(problem, "exact") if method == "auto" else []
    return families


def parts_for(problem: Problem, method: Method) -> list[str]:
    parts = (family.part.format(kind=kind_of(problem).name) for family in families_for(problem, method))
    return list(dict.fromkeys(filter(None, parts)))


def engines_for(incumbent: Incumbent, run: Run) -> list[Engine]:
    shares = kind_of(incumbent.problem).shares(incumbent.problem)
    incumbent.when_far = shares.when_far
    engines = []
    for family in families_for(incumbent.problem, run.method):
        with run.faults.contained("setting up the engines"):
            engines += family.start(incumbent, run, shares)
    return [engine for engine in engines if run.allows(engine.name)]
