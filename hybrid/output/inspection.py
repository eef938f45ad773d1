"""How a file was read, as it is printed."""

from collections import Counter

from rich.console import Console

from hybrid.checker.loads import steps_of
from hybrid.data.answers.inspection import Inspection
from hybrid.data.errors import counted, listed
from hybrid.data.lines.line import Line, machine_times, variants_of
from hybrid.data.lines.task import Task
from hybrid.data.lines.workplaces import Workplace, route
from hybrid.data.numbers import shown
from hybrid.output.console import say, show_notes, show_rows
from hybrid.output.figures import when_done

_INSPECTED_TASKS = 20
_INSPECTED_OPERATORS = 8
_INSPECTED_WORKPLACES = 40
_MAP_COLUMNS = 64
_MAP_ROWS = 13
_CHARACTER_SHAPE = 2  # its height, in widths


def show_reading(console: Console, inspection: Inspection) -> None:
    say(console, " ".join([inspection.summary(), *inspection.notes[:3]]), "dim")


def show_inspection(console: Console, inspection: Inspection) -> None:
    line = inspection.line
    weighted = inspection.line.weighted_times()
    by_themselves = machine_times(line).weighted
    facts = {
        "File": f"{inspection.file} ({inspection.format})",
        "Encoding": inspection.encoding,
        "Separator": inspection.separator and repr(inspection.separator),
        "Decimals": {".": "with a point", ",": "with a comma"}.get(inspection.decimal or ""),
        "Sheets": listed(inspection.sheets, most=100),
        "Header": inspection.header_row and f"row {inspection.header_row}",
        "Columns": ", ".join(f"{name!r} as {use}" for name, use in inspection.columns.items()),
        "Left out": listed(inspection.left_out, most=50),
        "Demand": ", ".join(
            f"{m} {shown(d)} ({float(d / sum(line.demand.values())):.1%})" for m, d in line.demand.items()
        ),
        "Options": _options(line),
        "Line": (
            f"{counted(inspection.tasks, 'task')}, {counted(inspection.arcs, 'arc')}, "
            f"total time {shown(inspection.total_time, line.unit)}"
        ),
        "Team": listed(inspection.team, most=50),
    }
    for name, value in facts.items():
        if value:
            say(console, f"{name + ':':<11}{value}")
    show_notes(console, inspection.notes)
    console.print()
    tasks = line.tasks[:_INSPECTED_TASKS]
    columns = {
        "task": [task.id for task in tasks],
        "name": [task.name for task in tasks],
        "weighted time" if line.demand or line.take_rates else "time": [shown(weighted[task.id]) for task in tasks],
        "machine time": [shown(time) if (time := by_themselves[task.id]) else "" for task in tasks],
        "done": [when_done(task) for task in tasks],
        "worked out as": [inspection.arithmetic.get(task.id, "") for task in tasks],
        "variation": ["" if task.variation is None else f"{float(task.variation):.1%}" for task in tasks],
        "skill": [task.skill or "" for task in tasks],
        "who can do it": [_able_operators(line, task) for task in tasks],
        "predecessors": [" ".join(task.predecessors) for task in tasks],
    }
    columns = {header: cells for header, cells in columns.items() if any(cells)}
    texts = [k for k, header in enumerate(columns) if not header.endswith(("time", "variation"))]
    show_rows(console, [list(columns), *map(list, zip(*columns.values(), strict=True))], left=texts)
    if len(line.tasks) > len(tasks):
        say(console, f"... and {len(line.tasks) - len(tasks)} more", "dim")
    if workplaces := route(line):
        _show_route(console, line, workplaces)


def _options(line: Line) -> str:
    if not (variants := variants_of(line)):
        return ""
    counts = Counter(name for variant in variants.of_order for name in variants.options[variant])
    rates = ", ".join(f"{name} {count / len(variants.orders):.0%}" for name, count in counts.most_common())
    orders = counted(len(variants.orders), "order" if line.orders else "invented order")
    return f"{rates or 'none'}; {orders} in {counted(len(variants.names), 'variant')}"


def _show_route(console: Console, line: Line, workplaces: list[Workplace]) -> None:
    rows = [
        [str(number), one.name, " ".join(one.ids), *map(shown, one.position), shown(step), str(one.machine_count)]
        for number, (one, step) in enumerate(zip(workplaces, steps_of(line, workplaces), strict=True), 1)
    ]
    console.print()
    header = ["#", "workplace", "tasks", "x (m)", "y (m)", "walk to the next", "machines"]
    show_rows(console, [header, *rows[:_INSPECTED_WORKPLACES]], left=[1, 2])
    if len(rows) > _INSPECTED_WORKPLACES:
        say(console, f"... and {len(rows) - _INSPECTED_WORKPLACES} more", "dim")
    if plan := _floor_plan(workplaces, min(_MAP_COLUMNS, console.width - 8)):
        say(console, "\n".join(["", "From above:", "", *plan]))


def _floor_plan(workplaces: list[Workplace], columns: int) -> list[str]:
    """Return each workplace's number at its position, roughly to scale; or nothing if two would touch."""
    xs, ys = ([float(one.position[axis]) for one in workplaces] for axis in (0, 1))
    metres = max((max(xs) - min(xs)) / max(columns, 1), (max(ys) - min(ys)) / (_MAP_ROWS * _CHARACTER_SHAPE)) or 1
    spots = [
        (round((max(ys) - y) / metres / _CHARACTER_SHAPE), 2 + round((x - min(xs)) / metres), number)
        for number, (x, y) in enumerate(zip(xs, ys, strict=True), 1)
    ]
    lines = [""] * (max(row for row, _, _ in spots) + 1)
    for row, column, number in sorted(spots):
        if len(lines[row]) >= column:
            return []
        lines[row] = lines[row].ljust(column) + str(number)
    return lines


def _able_operators(line: Line, task: Task) -> str:
    efficiencies = {operator.name: operator.efficiency_at(task) for operator in line.team}
    able = [name if own == 1 else f"{name} {float(own):.0%}" for name, own in efficiencies.items() if own]
    return listed(able, most=_INSPECTED_OPERATORS) or ("nobody" if line.team else "")
