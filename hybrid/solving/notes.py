"""Notes on what a call was given but does not use, and on what it could ask for. Nothing is ignored in silence."""

import math
from functools import partial

from hybrid.checker.costs import costs_named
from hybrid.checker.loads import cycle_time, largest_load
from hybrid.checker.witnesses import least_need
from hybrid.data.answers.result import WITH_THE_PUBLISHED_GA, Result, Witness
from hybrid.data.errors import counted, listed
from hybrid.data.lines.labels import known_columns
from hybrid.data.lines.line import WALK_SPEED, Line, is_cell
from hybrid.data.lines.option_notes import notes_on_options
from hybrid.data.lines.stations import pinned_people, pinned_tasks
from hybrid.data.lines.workplaces import machines, waits_of
from hybrid.data.numbers import shown
from hybrid.data.option_names import option
from hybrid.data.questions.balance import Balance, headcount
from hybrid.data.questions.costs import CROSSINGS, CUT_ARCS, MOVES, OF_THE_U, TRANSFERS, costs_in_words
from hybrid.data.questions.request import ListRules
from hybrid.engines.core.run import Run
from hybrid.running.measurement import outlook, runs_unevenly
from hybrid.solving.findings import limiting_need
from hybrid.solving.pace.launch_order import unplanned_variation
from hybrid.solving.question import Question

_MOST_ARCS_COUNTED = 5_000  # for a solve that has not asked for it


def notes_on(question: Question, result: Result, run: Run) -> tuple[str, ...]:
    """Return all the result's notes. It comes with those of the search."""
    line = question.line
    notes = [*question.notes, *_unused_options(question, result), *result.notes, *run.faults.notes()]
    if result.stations:
        notes += [*_spare_people(line, question, result), *machine_notes(line, result), *_racks(line, result)]
    if len(line.tasks) > 1 and not any(task.predecessors for task in line.tasks) and not is_cell(line):
        notes.append("The line has no precedence: its tasks may be done in any order.")
    notes += _notes_on_costs(line, question, result)
    if (
        run.stops_early
        and result.gap
        and not (question.avoid or question.meet_takt or run.gap or run.clock.interrupted)
    ):
        notes.append(f"For a longer search, give {option('time_limit')}.")
    if result.launch and not question.simulates:
        notes += unplanned_variation(line)
    elif result.stations and not result.launch and runs_unevenly(line):
        with run.faults.contained("finishing the answer"):
            notes.append(outlook(line, result))
    return tuple(dict.fromkeys([*notes, *run.faults.notes()]))


def _unused_options(question: Question, result: Result) -> list[str]:
    line, method, notes = question.line, result.method, []
    if method in WITH_THE_PUBLISHED_GA and any(task.current_station for task in line.tasks):
        notes.append(f"The method {method} does not look for a balance with fewer moves; auto does.")
    has_a_launch_order = question.sequence or question.meet_takt or result.launch
    for name in () if has_a_launch_order else filter(partial(getattr, question), ("units", *ListRules.model_fields)):
        notes.append(f"{option(name)} is not used: it limits the launch order, which needs {option('sequence')}.")
    if line.rules.walk and question.layout == "straight":
        notes.append("The walking time is not used: on a straight line nobody crosses between two legs.")
    if line.rules.walk_speed != WALK_SPEED and not is_cell(line):
        notes.append(f"The walking speed is not used: no task has a position. For a cell, give {option('spacing')}.")
    if is_cell(line) and method != "auto":
        notes.append(f"The method {method} is not used: a cell has an exact method of its own.")
    if any(task.machine_count > 1 for task in line.tasks) and not machines(line):
        notes.append("The numbers of machines are not used: no task has machine time.")
    if line.rules.variation and all(task.variation is not None for task in line.tasks):
        notes.append("The line's variation is not used: each task has one of its own.")
    if not line.team and any(task.skill for task in line.tasks):
        notes.append(f"The tasks' skills are not used: the line has no team. For one, give {option('team')}.")
    known = {name for task in line.tasks for name in (task.id, task.skill)}
    if unknown := dict.fromkeys(name for operator in line.team for name in operator.skills if name not in known):
        notes.append(f"The team's skills {listed(unknown)} are not used: no task has such an id or skill.")
    if unlimited := [column for column in line.rules.per_unit if column not in line.rules.limits]:
        notes.append(f"{option('per_unit')} is not used for {listed(unlimited)}, which has no limit.")
    return notes + notes_on_options(line) + _unused_pins(line)


def _notes_on_costs(line: Line, question: Question, result: Result) -> list[str]:
    """Say how much a plain solve has cut and moved, or what a solve for a cost has not looked at."""
    start = result.rebalancing
    if not result.stations or result.method in WITH_THE_PUBLISHED_GA:
        return []
    if not question.avoid:
        names = [CUT_ARCS] * (sum(len(task.predecessors) for task in line.tasks) <= _MOST_ARCS_COUNTED) + [CROSSINGS]
        names += [column for meaning, column in known_columns(line.tasks).items() if meaning in ("operation", "tool")]
        counts = costs_named([*names, MOVES, TRANSFERS], line, result)
        if is_cell(line) or len(result.stations) == 1:  # there the route keeps the jobs together
            counts = {name: counts[name] for name in (MOVES, TRANSFERS)}
        words = costs_in_words({name: count for name, count in counts.items() if count})
        return [f"This balance has {words}; for fewer, give {option('tidy')}."] if words else []
    notes = []
    for name in filter(question.avoid.__contains__, OF_THE_U if question.layout == "straight" else ()):
        notes.append(f"The weight on {name.replace('_', ' ')} is not used: a straight line has none.")
    if start and MOVES not in question.avoid and line.rules.max_moves is None:
        notes.append(f"Moves are not avoided. To weigh them too, give {option('avoid', {MOVES: 1})}.")
    if start and question.minimises_headcount and len(start.stations) > len(result.stations) and not start.violations:
        today = option("stations", len(start.stations))
        notes.append(f"The fewest stations come before the cost. To keep today's number, give {today} too.")
    return notes


def _unused_pins(line: Line) -> list[str]:
    notes = []
    if tasks := pinned_tasks(line.rules.pins).keys() - {task.id for task in line.tasks}:
        notes.append(f"No pin holds {listed(sorted(tasks))}: the line has no such task.")
    if people := pinned_people(line.rules.pins).keys() - {operator.name for operator in line.team}:
        notes.append(f"No pin holds {listed(sorted(people))}: nobody of that name is present.")
    return notes


def machine_notes(line: Line, balance: Balance) -> list[str]:
    if not (need := limiting_need(line, balance)):
        return []
    could_be_faster = least_need(line, Witness(tasks=need.workplace.ids)) < need.time
    advice = "Only a faster operator there would shorten it." if could_be_faster else "Another operator will not help."
    return [
        f"The machine at {need.workplace.name} sets the cycle time: it needs {shown(need.time, line.unit)} for a "
        f"unit, and the largest load is {shown(largest_load(line, balance), line.unit)}. {advice}"
    ]


def _racks(line: Line, result: Result) -> list[str]:
    if not (waits := waits_of(line)):
        return []
    cycle, names = cycle_time(line, result), {task.id: task.name or task.id for task in line.tasks}
    racks = (
        f"{counted(math.ceil(wait / (cycle or wait)), 'unit')} for {shown(wait, line.unit)} after “{names[task]}”"
        for task, wait in waits.items()
    )
    return [f"Racks must hold {listed(racks)}."]


def _spare_people(line: Line, question: Question, balance: Balance) -> list[str]:
    at_work = {name for station in balance.stations for name in station.operator_names}
    if spare := [operator.name for operator in line.team if operator.name not in at_work]:
        return [f"Not on the line: {listed(spare, most=40)}."]
    if not line.team and question.operator_limit and headcount(balance) < question.operator_limit:
        return [f"This balance needs only {headcount(balance)} of the {question.operator_limit} operators."]
    return []
