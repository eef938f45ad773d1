"""Simulated annealing of tasks and operators together. Each station that a move touches is judged anew."""

from typing import NamedTuple

from hybrid.engines.core.compiler import inner, kernel
from hybrid.engines.core.problem_kernel import Graph, RuleArrays, station_of
from hybrid.engines.core.random_kernel import accepts, below
from hybrid.engines.local_search.evaluation_kernel import VIOLATION, Evaluation, move_task
from hybrid.engines.local_search.neighbourhood_kernel import ORIGIN, TARGET, WorkingBalance, commit, pick_task, propose
from hybrid.engines.staffing.crew_kernel import NOWHERE, CrewTables
from hybrid.engines.staffing.roster_kernel import (
    FROM,
    SWAP_CREWS,
    TRANSFER,
    Roster,
    overstaffing,
    propose_shifts,
    shift_operators,
)
from hybrid.engines.staffing.settings import ALL_DRAWS, FAULT_WEIGHT, PEAK_WEIGHT
from hybrid.problem.forms import CANNOT
from hybrid.problem.vectors import Floats, Ints

NOW, TRIAL = range(2)


class Parameters(NamedTuple):
    """All but the last two are in ticks."""

    target: int  # the cost is the work above this for each operator
    best_cycle: int  # a valid balance with a shorter cycle is kept
    temperature: float
    penalty_weight: float  # the cost of a violation of size 1
    work_weight: float  # on all work, above the target or not
    evens_out: bool  # the cost is the squared loads instead, and no move may break a rule or the target


class Verdicts(NamedTuple):
    """Each has a row for how things are NOW, and one for the TRIAL move, with a column for each station."""

    loads: Ints
    faults: Ints  # 0 if the crew can do all the tasks, within the peak
    costs: Floats
    touched: Ints  # one row only: the stations of the trial


class Snapshot(NamedTuple):
    places: Ints
    members: Ints
    sizes: Ints


@kernel
def anneal(
    graph: Graph, rules: RuleArrays, tables: CrewTables, balance: WorkingBalance, evaluation: Evaluation,
    roster: Roster, verdicts: Verdicts, parameters: Parameters, tries: int, best: Snapshot,
) -> int:  # fmt: skip
    """Try that many moves, and return the best cycle. If that has fallen, `best` holds the solution.

    The first turn makes no move, and touches every station.
    """
    loads = verdicts.loads[NOW]
    best_cycle = parameters.best_cycle
    excess_staff = overstaffing(tables, roster.sizes)
    blocking = 0  # the stations that keep this balance from being a new best
    bottleneck = 0
    for turn in range(tries + 1):
        size = shifts = 0
        if turn > 0:
            station = below(balance.stream, graph.stations)
            if loads[station] > parameters.target or verdicts.faults[NOW, station]:
                bottleneck = station
            task = pick_task(balance, bottleneck)
            draw = ALL_DRAWS if parameters.evens_out else below(balance.stream, ALL_DRAWS)
            if draw < SWAP_CREWS or draw >= TRANSFER:
                size = propose(graph, rules, balance, task)
                station = station_of(balance.move[0, TARGET], graph.stations)
                if size == 0:
                    continue
            if draw < TRANSFER:
                own = station_of(balance.places[task], graph.stations)
                shifts = propose_shifts(tables, roster, balance.stream, draw, own, station)
            if size + shifts == 0:
                continue
        touched = _list_touched(graph, balance, roster, verdicts, size, shifts)
        # The move is carried out and, unless it is accepted, undone. One loop does both, to keep the compile short.
        for undo in range(2):
            rise = 0.0
            for step in range(size):
                row = size - 1 - step if undo else step
                rise += parameters.penalty_weight * move_task(graph, rules, balance, evaluation, row, undo == 1)
            _commit_either_way(graph, balance, size, undo == 1)
            shift_operators(roster, shifts, undo == 1)
            if undo:
                break
            staff = overstaffing(tables, roster.sizes) if shifts else excess_staff
            allowed = staff <= excess_staff and not (parameters.evens_out and evaluation.totals[VIOLATION])
            for station in verdicts.touched[:touched]:
                _judge(graph, tables, balance, roster, verdicts, parameters, station)
                rise += verdicts.costs[TRIAL, station] - verdicts.costs[NOW, station]
                if parameters.evens_out:
                    allowed &= not _blocks(verdicts, TRIAL, station, parameters.target + 1)
            rise += parameters.penalty_weight * (staff - excess_staff)
            if turn == 0 or (allowed and accepts(balance.stream, rise, parameters.temperature)):
                excess_staff = staff
                for station in verdicts.touched[:touched]:
                    blocking += _blocks(verdicts, TRIAL, station, best_cycle)
                    blocking -= turn > 0 and _blocks(verdicts, NOW, station, best_cycle)
                    loads[station] = verdicts.loads[TRIAL, station]
                    verdicts.faults[NOW, station] = verdicts.faults[TRIAL, station]
                    verdicts.costs[NOW, station] = verdicts.costs[TRIAL, station]
                break
        if blocking == 0 and excess_staff == 0 and evaluation.totals[VIOLATION] == 0:
            best_cycle = _keep(balance, roster, loads, best)
            for load in loads:
                blocking += load >= best_cycle
    return best_cycle


@inner
def _commit_either_way(graph: Graph, balance: WorkingBalance, size: int, undo: bool) -> None:
    """Enter the move's tasks in their new stations' lists, or in their old ones' again."""
    for row in range(size if undo else 0):
        balance.move[row, ORIGIN], balance.move[row, TARGET] = balance.move[row, TARGET], balance.move[row, ORIGIN]
    commit(graph, balance, size)


@inner
def _blocks(verdicts: Verdicts, row: int, station: int, cycle: int) -> bool:
    return bool(verdicts.loads[row, station] >= cycle or verdicts.faults[row, station] > 0)


@inner
def _list_touched(
    graph: Graph, balance: WorkingBalance, roster: Roster, verdicts: Verdicts, size: int, shifts: int
) -> int:
    """List each station of the move once, or all stations if there is no move. Returns their number."""
    if size + shifts == 0:
        for station in range(graph.stations):
            verdicts.touched[station] = station
        return graph.stations
    count = 0
    for end in range(2 * (size + shifts)):
        row = end >> 1
        if row < size:
            station = station_of(balance.move[row, ORIGIN + (end & 1)], graph.stations)
        else:
            station = roster.shifts[row - size, FROM + (end & 1)]
        is_new = station != NOWHERE
        for earlier in range(count):
            is_new &= verdicts.touched[earlier] != station
        if is_new:
            verdicts.touched[count] = station
            count += 1
    return count


@inner
def _judge(
    graph: Graph, tables: CrewTables, balance: WorkingBalance, roster: Roster,
    verdicts: Verdicts, parameters: Parameters, station: int,
) -> None:  # fmt: skip
    """Fill in the station's TRIAL. A task that an operator cannot do counts with its fastest time, and as a fault."""
    tasks = balance.tasks_at[station, : balance.sizes[station]]
    crew = roster.sizes[station]
    on_back = 0
    for task in tasks:
        on_back += balance.places[task] != station
    crosses = 0 < on_back < len(tasks)
    work = peak = unable = 0
    for seat in range(max(crew if tables.has_team else 1, 1)):
        operator = roster.members[station, seat]
        own = 0
        for task in tasks:
            time = tables.times[operator, task] if crew else CANNOT
            unable += time == CANNOT
            own += max(time, graph.times[task])
        work = max(work, own + tables.walk * crosses)
        longest_front = longest_back = 0
        for model in range(tables.model_times.shape[2]):
            front = both = 0
            for task in tasks:
                both += tables.model_times[operator, task, model]
                front += tables.model_times[operator, task, model] * (balance.places[task] == station)
            longest_front = max(longest_front, front)
            longest_back = max(longest_back, both - front)
        peak = max(peak, longest_front + longest_back + tables.peak_walk * crosses)
    over_peak = max(peak - max(crew, 1) * tables.peak, 0)
    verdicts.loads[TRIAL, station] = work // max(crew, 1)
    verdicts.faults[TRIAL, station] = unable + (over_peak > 0)
    if parameters.evens_out:
        verdicts.costs[TRIAL, station] = float(work) ** 2 / max(crew * parameters.target, 1)
    else:
        violation = FAULT_WEIGHT * unable + PEAK_WEIGHT * over_peak / tables.mean_model_time
        excess = max(work - crew * parameters.target, 0)
        verdicts.costs[TRIAL, station] = excess + parameters.work_weight * work + parameters.penalty_weight * violation


@inner
def _keep(balance: WorkingBalance, roster: Roster, loads: Ints, best: Snapshot) -> int:
    """Copy the solution, and return its cycle."""
    for task in range(len(best.places)):
        best.places[task] = balance.places[task]
    cycle = 0
    for station in range(len(loads)):
        cycle = max(cycle, loads[station])
        best.sizes[station] = roster.sizes[station]
        for seat in range(roster.sizes[station]):
            best.members[station, seat] = roster.members[station, seat]
    return cycle
