"""Refuses a request that no engine holds for, so that no rule is ever ignored in silence."""

from hybrid.data.errors import InputError, listed
from hybrid.data.result import WITH_THE_PUBLISHED_GA, Method
from hybrid.engines.local_search import settings as local_search_settings
from hybrid.engines.sequencing import settings as sequencing_settings
from hybrid.problem.features import FLOOR_RULES, STAFFING, Feature, Features
from hybrid.problem.machines import without_machines
from hybrid.problem.problem import Problem
from hybrid.problem.rules import RULES
from hybrid.solving.search.portfolio import families_for


def require_method(problem: Problem, method: Method, has_a_cost: bool) -> None:
    problem = without_machines(problem)
    if method in WITH_THE_PUBLISHED_GA:
        in_use = [rule.field for rule in RULES if rule.name != "precedence" and rule.members(problem.line)]
        in_use += sorted(problem.features & {*STAFFING, Feature.CELL})
        in_use += ["costs"] if has_a_cost else []
        if in_use:
            rules = listed(dict.fromkeys(in_use))
            raise InputError(f"the method {method} runs the published GA, which does not support {rules}; use auto")
    if not families_for(problem, method):
        raise InputError(f"the method {method} does not support {_beyond(problem, FLOOR_RULES)}; choose another")


def require_smoothing(problem: Problem) -> None:
    if problem.rules.cell:
        raise InputError("smoothing does not support a cell, whose walking is minimised instead; solve without it")
    problem = without_machines(problem)
    if unsupported := _beyond(problem, local_search_settings.HOLDS_FOR):
        raise InputError(f"smoothing does not support {unsupported}; solve without it")


def require_sequencing(problem: Problem) -> None:
    if unsupported := _beyond(problem, sequencing_settings.HOLDS_FOR):
        raise InputError(f"launch orders do not support {unsupported}; go without one")


def _beyond(problem: Problem, supported: Features) -> str:
    return listed(sorted(problem.features - supported))
