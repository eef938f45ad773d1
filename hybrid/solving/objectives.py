"""The search under either objective, and the explanation when there is no balance."""

from dataclasses import replace
from fractions import Fraction

from hybrid.data.answers.result import CONFLICT_IS_UNFINISHED, Proof
from hybrid.data.questions.balance import Balance, headcount
from hybrid.engines.core.arithmetic import mean_load
from hybrid.engines.core.run import Run
from hybrid.problem.problem import Problem
from hybrid.solving.findings import Findings
from hybrid.solving.proofs import ONE_STATION, proof_of
from hybrid.solving.question import Question
from hybrid.solving.search.conflict import find_conflict
from hybrid.solving.search.fewest_stations import StationCounts, find_fewest_stations
from hybrid.solving.search.shortest_cycle import find_shortest_cycle
from hybrid.solving.search.subproblem import Outcome, Subproblem

_LONGEST_CONFLICT = 40  # members; a longer one that is not minimal would explain nothing
_GAP_OF_LAST_DIGITS = Fraction(1, 10**6)


def minimise(problem: Problem, question: Question, start: Balance | None, run: Run) -> Findings:
    """Find the shortest cycle or, under a takt time, the fewest stations or operators. If both are given, find any."""
    takt_time = question.takt_time
    run = replace(run, near_misses=[])
    if takt_time is not None and question.objective == "cost":
        found = _meet(problem, takt_time, start, run)
    elif takt_time is not None:
        found = _minimise_stations(problem, takt_time, start, run)
    else:
        found = findings_of(find_shortest_cycle(Subproblem(problem, start=start), run), problem, run)
    if found.balance or found.lower is None or not run.near_misses:
        return found
    _, nearest = min(run.near_misses, key=lambda miss: (miss[0], headcount(miss[1])))
    return replace(found, nearest=nearest)


def combined(first: Findings, second: Findings) -> Findings:
    """Return what a second search has found, with the bound and the near miss of the first where it has no better."""
    if first.lower is not None and second.lower is not None and first.lower > second.lower:
        second = replace(second, lower=first.lower, proof=first.proof)
    return (
        second if second.balance or second.lower is None else replace(second, nearest=second.nearest or first.nearest)
    )


def findings_of(outcome: Outcome, problem: Problem, run: Run) -> Findings:
    """Return the outcome with its proof. If the checker refuses the bound, the mean load takes its place."""
    with run.faults.contained("the lower bound"):
        return _with_proof(outcome, problem)
    return _with_proof(replace(outcome, bound=mean_load(outcome.problem), ruled_out=False), problem)


def _with_proof(outcome: Outcome, problem: Problem) -> Findings:
    if outcome.cycle is not None and outcome.lower > outcome.cycle:
        raise RuntimeError("the bound is above a valid balance")
    proof = proof_of(outcome, None, problem.rounded)
    if outcome.ruled_out:
        return Findings(proof=proof)
    notes = []
    if problem.rounded and outcome.cycle and 0 < 1 - outcome.lower / outcome.cycle < _GAP_OF_LAST_DIGITS:
        notes.append("The gap lies in the last digits of the times. Round them, and a proof may be quick.")
    return Findings(outcome.balance, outcome.lower, proof, outcome.found_by, outcome.polished, notes=tuple(notes))


def _meet(problem: Problem, takt_time: Fraction, start: Balance | None, run: Run) -> Findings:
    outcome = find_shortest_cycle(Subproblem(problem, takt_time, any_will_do=True, start=start), run.showing("cost"))
    if outcome.ruled_out:
        return Findings(proof=proof_of(outcome, takt_time, problem.rounded))
    return Findings(outcome.balance, Fraction(0), found_by=outcome.found_by)


def _minimise_stations(problem: Problem, takt_time: Fraction, start: Balance | None, run: Run) -> Findings:
    known = find_fewest_stations(problem, takt_time, start, run)
    known, proof = _with_station_proof(known, takt_time, run)
    if not known.best and not known.open:
        counted = "operators" if problem.is_staffed else "stations"
        reason = f"No number of {counted} meets the takt time and keeps the rules."
        return Findings(proof=Proof(kind=proof.kind, reason=reason))
    if not known.best:
        return Findings(lower=Fraction(known.fewest), proof=proof)
    return Findings(known.best.balance, Fraction(known.fewest), proof, known.best.found_by, known.best.polished)


def _with_station_proof(known: StationCounts, takt_time: Fraction, run: Run) -> tuple[StationCounts, Proof]:
    """Return what is known with its proof. If the checker refuses the bound, keep only the best balance."""
    with run.faults.contained("the lower bound"):
        if known.best and known.fewest > known.stations:
            raise RuntimeError("the bound is above a valid balance")
        return known, proof_of(known.proof, takt_time, known.problem.rounded) if known.proof else ONE_STATION
    return StationCounts(known.problem, best=known.best), ONE_STATION


def explain_infeasibility(found: Findings, problem: Problem, takt_time: Fraction | None, run: Run) -> Findings:
    conflict, minimal = find_conflict(problem, takt_time, run)
    if minimal:
        return replace(found, conflict=conflict)
    return replace(
        found, conflict=conflict if len(conflict) <= _LONGEST_CONFLICT else [], notes=(CONFLICT_IS_UNFINISHED,)
    )
