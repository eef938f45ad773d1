"""The search under either objective, and the explanation when there is no balance."""

from dataclasses import replace
from fractions import Fraction

from hybrid.checker.loads import cycle_time
from hybrid.data.balance import Balance
from hybrid.data.numbers import shown
from hybrid.data.result import Proof
from hybrid.engines.bounds.arithmetic import mean_load
from hybrid.engines.core.run import Run
from hybrid.engines.search.conflict import find_conflict
from hybrid.engines.search.fewest_stations import Staffing, fewest_stations
from hybrid.engines.search.shortest_cycle import Outcome, Question, shortest_cycle
from hybrid.problem.problem import Problem
from hybrid.solving.claims import ONE_STATION, proof_of
from hybrid.solving.findings import Findings

_LONGEST_CONFLICT = 40


def on_stations(problem: Problem, start: Balance | None, run: Run) -> Findings:
    return findings_of(shortest_cycle(Question(problem, start=start), run), problem, run)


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
    gain, notes = outcome.gains.get("cp_sat", Fraction(0)), []
    if problem.rounded and outcome.cycle and 0 < outcome.cycle - outcome.lower < outcome.cycle / 10**6:
        notes.append("The gap lies in the last digits of the times. Round them, and a proof may be quick.")
    return Findings(outcome.balance, outcome.lower, proof, outcome.found_by, gain, notes=tuple(notes))


def within_takt_time(problem: Problem, takt_time: Fraction, start: Balance | None, run: Run) -> Findings:
    """The fewest stations; then, with the time that is left, the shortest cycle on that many."""
    known = fewest_stations(problem, takt_time, start, run.part(0.9))
    proof = None
    with run.faults.contained("the lower bound"):
        if known.best and known.fewest > known.stations:
            raise RuntimeError("the bound is above a valid balance")
        proof = proof_of(known.proof, takt_time, problem.rounded) if known.proof else ONE_STATION
    if proof is None:
        known, proof = Staffing(problem, best=known.best), ONE_STATION
    if not known.best and not known.open:
        return Findings(
            proof=Proof(kind=proof.kind, reason="No number of stations meets the takt time and keeps the rules.")
        )
    if not known.best:
        return Findings(lower=Fraction(known.fewest), proof=proof)
    question = Question(problem.with_stations(known.stations), takt_time, start=known.best.balance)
    shorter = known.best
    with run.faults.contained("shortening the cycle"):
        shorter = shortest_cycle(question, run.part(0.5 if not known.open else 1.0))
    balance = shorter.balance or known.best.balance
    notes: tuple[str, ...] = ()
    if balance and cycle_time(problem.line, balance) > shorter.lower:
        notes = (f"On these stations a cycle as short as {shown(shorter.lower, problem.line.unit)} is not ruled out.",)
    found_by = known.best.found_by if shorter.found_by in (None, "start") else shorter.found_by
    return Findings(
        balance, Fraction(known.fewest), proof, found_by, shorter.gains.get("cp_sat", Fraction(0)), notes=notes
    )


def explained(found: Findings, problem: Problem, takt_time: Fraction | None, run: Run) -> Findings:
    conflict, minimal = find_conflict(problem, takt_time, run)
    if minimal:
        return replace(found, conflict=conflict)
    note = "Time ran out while narrowing down the conflict. A longer time limit may give a smaller one."
    return replace(found, conflict=conflict if len(conflict) <= _LONGEST_CONFLICT else [], notes=(note,))
