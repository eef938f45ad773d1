"""Notes on what a call was given but does not use, so that nothing is ignored in silence."""

from hybrid.data.balance import Assignment
from hybrid.data.errors import listed
from hybrid.data.line import WALK_SPEED, Line, Rules, is_cell
from hybrid.data.numbers import shown, shown_demand
from hybrid.data.pins import pinned_people, pinned_tasks
from hybrid.data.result import Method
from hybrid.data.spelling import option
from hybrid.data.workplaces import machines
from hybrid.solving.request import Goal


def unused_options(line: Line, goal: Goal, method: Method) -> list[str]:
    notes = []
    if method == "paper" and any(task.current_station for task in line.tasks):
        notes.append("The method paper does not look for a balance with fewer moves; the other methods do.")
    if goal.units is not None and not goal.sequence:
        notes.append(f"{option('units')} is not used: it limits the launch order, which needs {option('sequence')}.")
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
    return notes + _unused_pins(line)


def _unused_pins(line: Line) -> list[str]:
    notes = []
    if tasks := pinned_tasks(line.rules.pins).keys() - {task.id for task in line.tasks}:
        notes.append(f"No pin holds {listed(sorted(tasks))}: the line has no such task.")
    if people := pinned_people(line.rules.pins).keys() - {operator.name for operator in line.team}:
        notes.append(f"No pin holds {listed(sorted(people))}: nobody of that name is present.")
    return notes


def dropped_conditions(start: Assignment, line: Line, goal: Goal) -> list[str]:
    """`solve` takes only the stations from a start. Name the other saved conditions, each with its flag."""
    saved = start.rules or Rules()
    rules = line.rules
    dropped = []
    if start.layout not in (None, goal.layout):
        dropped.append(f"its layout (--layout {start.layout})")
    if start.takt_time is not None and goal.cycle_time is None:
        dropped.append(f"its takt time (--cycle-time {shown(start.takt_time)})")
    if saved.walk and not rules.walk:
        dropped.append(f"its walking time (--walk {shown(saved.walk)})")
    if saved.walk_speed != WALK_SPEED == rules.walk_speed:
        dropped.append(f"its walking speed (--walk-speed {shown(saved.walk_speed)})")
    if saved.buffer is not None and rules.buffer is None:
        dropped.append(f"its buffer (--buffer {saved.buffer})")
    if saved.variation and not rules.variation:
        dropped.append(f"its variation (--variation {shown(saved.variation)})")
    if saved.peak is not None and rules.peak is None:
        dropped.append(f"its peak (--peak {shown(saved.peak)})")
    for name, limit in saved.limits.items():
        if name not in rules.limits:
            dropped.append(f"its limit on {name} (--limit {name}={shown(limit)})")
    if saved.max_moves is not None and rules.max_moves is None:
        dropped.append(f"its limit on moves (--max-moves {saved.max_moves})")
    if saved.parallel > 1 and rules.parallel == 1:
        dropped.append(f"its doubled stations (--parallel {saved.parallel})")
    if not line.team and any(crew.operator_names for crew in start.crews.values()):
        dropped.append("its team (--team FILE)")
    for operator in line.team:
        if operator.name in start.absent:
            dropped.append(f"the absence of {operator.name} (--absent {operator.name})")
    if start.demand and start.demand != line.demand:
        dropped.append(f"its demand (--demand {shown_demand(start.demand)})")
    if not dropped:
        return []
    conditions = listed(dropped, most=len(dropped))
    return [f"The start was saved with conditions that do not apply here: {conditions}."]
