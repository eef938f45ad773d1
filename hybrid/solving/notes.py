"""Notes on what a call was given but does not use, and on what it could ask for. Nothing is ignored in silence."""

from functools import partial

from hybrid.checker.costs import costs_named
from hybrid.data.costs import CROSSINGS, CUT_ARCS, MOVES, TRANSFERS, costs_in_words
from hybrid.data.errors import listed
from hybrid.data.labels import known_columns
from hybrid.data.line import WALK_SPEED, Line, is_cell
from hybrid.data.list_rules import ListRules
from hybrid.data.option_notes import notes_on_options
from hybrid.data.pins import pinned_people, pinned_tasks
from hybrid.data.result import WITH_THE_PUBLISHED_GA, Method, Result
from hybrid.data.spelling import option
from hybrid.data.workplaces import machines
from hybrid.solving.request import Goal

_MOST_ARCS_COUNTED = 5_000  # for a solve that has not asked for it


def unused_options(line: Line, goal: Goal, method: Method) -> list[str]:
    notes = []
    if method in WITH_THE_PUBLISHED_GA and any(task.current_station for task in line.tasks):
        notes.append(f"The method {method} does not look for a balance with fewer moves; auto does.")
    for name in (
        () if goal.sequence or goal.meet_takt else filter(partial(getattr, goal), ("units", *ListRules.model_fields))
    ):
        notes.append(f"{option(name)} is not used: it limits the launch order, which needs {option('sequence')}.")
    if line.rules.walk and goal.layout == "straight":
        notes.append("The walking time is not used: on a straight line nobody crosses between two legs.")
    if line.rules.walk_speed != WALK_SPEED and not is_cell(line):
        notes.append(f"The walking speed is not used: no task has a position. For a cell, give {option('spacing')}.")
    if is_cell(line) and method != "auto":
        notes.append(f"The method {method} is not used: a cell is solved by dynamic programming, which is exact.")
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


def notes_on_costs(line: Line, goal: Goal, result: Result) -> list[str]:
    """Say how much a plain solve has cut and moved, or what a solve for a cost has not looked at."""
    start = result.rebalancing
    if not result.stations or result.method in WITH_THE_PUBLISHED_GA:
        return []
    if not goal.avoid:
        names = [CUT_ARCS] * (sum(len(task.predecessors) for task in line.tasks) <= _MOST_ARCS_COUNTED)
        names += [column for meaning, column in known_columns(line).items() if meaning in ("operation", "tool")]
        counts = costs_named([*names, MOVES, TRANSFERS], line, result)
        if is_cell(line) or len(result.stations) == 1:  # there the route keeps the jobs together
            counts = {name: counts[name] for name in (MOVES, TRANSFERS)}
        words = costs_in_words({name: count for name, count in counts.items() if count})
        return [f"This balance has {words}; for fewer, give {option('tidy')}."] if words else []
    notes = []
    if CROSSINGS in goal.avoid and goal.layout == "straight":
        notes.append("The weight on crossings is not used: a straight line has none.")
    if start and MOVES not in goal.avoid and line.rules.max_moves is None:
        notes.append(f"Moves are not avoided. To weigh them too, give {option('avoid', {MOVES: 1})}.")
    if start and goal.minimises_headcount and len(start.stations) > len(result.stations) and not start.violations:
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
