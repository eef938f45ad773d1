"""The search under either objective, and the explanation when there is no balance."""

from dataclasses import replace
from fractions import Fraction

from hybrid.checker.loads import cycle_time
from hybrid.data.balance import Balance, doubled_stations
from hybrid.data.numbers import shown_apart
from hybrid.data.result import Proof
from hybrid.engines.core.arithmetic import mean_load
from hybrid.engines.core.run import Run
from hybrid.engines.search.conflict import find_conflict
from hybrid.engines.search.doubling import MOST_DOUBLING_TIME, reduce_doubling, with_doubling_limit
from hybrid.engines.search.fewest_stations import StationCounts, find_fewest_stations
from hybrid.engines.search.question import Outcome, Question
from hybrid.engines.search.shortest_cycle import find_shortest_cycle
from hybrid.problem.problem import Problem
from hybrid.solving.claims import ONE_STATION, proof_of
from hybrid.solving.findings import Findings

_LONGEST_CONFLICT = 40  # members; a longer one that is not minimal would explain nothing
_GAP_OF_LAST_DIGITS = Fraction(1, 10**6)

# Under a takt time: the part of the time for the stations, and the part of the rest for the cycle if they are proven.
_STATIONS_TIME = 0.9
_SHORTENING_TIME = 0.5
_DOUBLING_TIME = 0.6
# The shortening ends sooner if it gains nothing for this many seconds, and this many more for each task.
_PATIENCE = 0.25
_PATIENCE_A_TASK = 1e-3


def minimise_cycle_time(problem: Problem, start: Balance | None, run: Run) -> Findings:
    return findings_of(find_shortest_cycle(Question(problem, start=start), run), problem, run)


def findings_of(outcome: Outcome, problem: Problem, run: Run) -> Findings:
    """The outcome with its proof. If the checker refuses the bound, the mean load takes its place."""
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
    return Findings(outcome.balance, outcome.lower, proof, outcome.found_by, _polish_gain(outcome), notes=tuple(notes))


def minimise_stations(problem: Problem, takt_time: Fraction, start: Balance | None, run: Run) -> Findings:
    """Find the fewest stations. Then, with the time that is left, find the shortest cycle on that many.

    Where stations may be doubled, it is the fewest operators, then the fewest doubled stations, and then the cycle.
    """
    known = find_fewest_stations(problem, takt_time, start, run.part(_STATIONS_TIME))
    known, proof = _with_station_proof(known, takt_time, run)
    if not known.best and not known.open:
        counted = "operators" if problem.is_staffed else "stations"
        reason = f"No number of {counted} meets the takt time and keeps the rules."
        return Findings(proof=Proof(kind=proof.kind, reason=reason))
    if not known.best:
        return Findings(lower=Fraction(known.fewest), proof=proof)
    problem = problem.with_headcount(known.stations)
    fewest = known.best.balance
    if fewest and problem.parallel > 1:
        with run.faults.contained("reducing the doubled stations"):
            tidying = run.showing("smoothing").part(_DOUBLING_TIME, most=MOST_DOUBLING_TIME * run.limit)
            fewest = reduce_doubling(problem, fewest, takt_time, tidying)
        problem = with_doubling_limit(problem, doubled_stations(fewest))
    question = Question(problem, takt_time, start=fewest)
    if not known.open and run.method in ("auto", "ga"):
        question = replace(question, patience=_PATIENCE + _PATIENCE_A_TASK * problem.size)
    shorter = replace(known.best, balance=fewest)
    with run.faults.contained("shortening the cycle"):
        shorter = find_shortest_cycle(question, run.part(1.0 if known.open else _SHORTENING_TIME))
    balance = shorter.balance or fewest
    notes = []
    if balance and cycle_time(problem.line, balance) > shorter.lower:
        shortest = shown_apart(cycle_time(problem.line, balance), shorter.lower, problem.line.unit)[1]
        given = "With these operators" if problem.parallel > 1 else "On these stations"
        notes.append(f"{given} a cycle as short as {shortest} is not ruled out.")
    found_by = known.best.found_by if shorter.found_by in (None, "start") else shorter.found_by
    return Findings(balance, Fraction(known.fewest), proof, found_by, _polish_gain(shorter), notes=tuple(notes))


def _with_station_proof(known: StationCounts, takt_time: Fraction, run: Run) -> tuple[StationCounts, Proof]:
    """If the checker refuses the bound, only the best balance is kept."""
    with run.faults.contained("the lower bound"):
        if known.best and known.fewest > known.stations:
            raise RuntimeError("the bound is above a valid balance")
        return known, proof_of(known.proof, takt_time, known.problem.rounded) if known.proof else ONE_STATION
    return StationCounts(known.problem, best=known.best), ONE_STATION


def _polish_gain(outcome: Outcome) -> Fraction:
    return outcome.gains.get("cp_sat", Fraction(0))


def explain_infeasibility(found: Findings, problem: Problem, takt_time: Fraction | None, run: Run) -> Findings:
    conflict, minimal = find_conflict(problem, takt_time, run)
    if minimal:
        return replace(found, conflict=conflict)
    note = "Time ran out while narrowing down the conflict. A longer time limit may give a smaller one."
    return replace(found, conflict=conflict if len(conflict) <= _LONGEST_CONFLICT else [], notes=(note,))
