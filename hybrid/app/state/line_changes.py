"""How one line differs from another, and how the edits of a line are carried over to a new reading of its file."""

from collections.abc import Iterator
from typing import Any

from hybrid import Line
from hybrid.app.state.renaming import Renaming
from hybrid.data.errors import input_errors, listed
from hybrid.data.lines.line import is_cell
from hybrid.data.lines.precedence import bridged, work_order
from hybrid.data.lines.setups import tables_for

Place = tuple[str, ...]  # the keys that lead to a value of the line
MOST_NAMED = 40
_ABSENT: Any = object()
_OF_THE_PLAN = ("current_station", "position", "workplace")  # when its task goes, such a value is no loss
_WORDS = {
    "current_station": "today's station",
    "machine_count": "machines",
    "unit": "unit of time",
    "when": "options",
    "every": "period",
}


def changes(before: Line, after: Line, renaming: Renaming, parts: tuple[str, ...] = ()) -> list[str]:
    """Say what was changed in these parts of the line, or in any. The tasks' stations of today do not count."""
    old, new = _plain(renaming.of_line(before)), _plain(after)
    is_arranged = is_cell(after) and not is_cell(before)
    found, unnamed = ["the benches"] * is_arranged, _OF_THE_PLAN if is_arranged else ("current_station",)
    for part in parts or old:
        found += [words for place, words in _differences(old[part], new[part], (part,)) if place[-1] not in unnamed]
    found += [f"{first} renamed {second}" for _, names in renaming for first, second in names.items()]
    orders = [[id_ for id_ in one["tasks"] if id_ in other["tasks"]] for one, other in ((old, new), (new, old))]
    return list(
        dict.fromkeys([*found, *(["the order of the tasks"] if orders[0] != orders[1] and not is_arranged else [])])
    )


def news_in(before: Line, after: Line, renumbering: Renaming) -> list[str]:
    """Say in a few sentences what a newer file adds, removes, renumbers and changes."""
    old, new = _plain(renumbering.of_line(before)), _plain(after)
    was = {task.id: task for task in before.tasks}
    moved = [
        f"{was[id_].name} ({id_} → {now})"
        for id_, now in renumbering.tasks.items()
        if id_ in was and now in new["tasks"]
    ]
    changed = (
        _in_words(place, new) for place, _ in _differences(old, new, ())
        if place != ("name",) and (len(place) != 2 or place[0] != "tasks")
    )  # fmt: skip
    parts = {
        "adds": [f"{task.id} {task.name}".strip() for task in after.tasks if task.id not in old["tasks"]],
        "removes": [
            f"{id_} {was[id_].name}".strip() for id_ in was if renumbering.tasks.get(id_, id_) not in new["tasks"]
        ],
        "changes": list(dict.fromkeys(changed)),
        "renumbers": moved,
    }
    return [f"It {verb} {listed(own, MOST_NAMED)}." for verb, own in parts.items() if own]


def with_edits(read: Line, edited: Line, read_anew: Line, renaming: Renaming) -> tuple[Line, list[str]]:
    """Return the line that was read anew with the edits of the earlier one, and the edits that it overrules.

    `renaming` leads from the names in the file to those in the edited line.
    """
    overruled: list[Place] = []
    base, ours, theirs = (_plain(line) for line in (read, renaming.inverse().of_line(edited), read_anew))
    if edited.orders:  # they have given the demand, which is no edit
        ours["demand"] = base["demand"]
    if len(read.demand) > 1 and (gone := read.demand.keys() - read_anew.demand.keys()):
        overruled += [place for place, _ in _differences(base, ours, ()) if place[-1] in gone]
        base, ours = (_without_models(own, gone, len(read_anew.demand) < 2) for own in (base, ours))
    for id_ in ours["tasks"].keys() & base["tasks"].keys() - theirs["tasks"].keys():
        overruled += [place for place, _ in _differences(base["tasks"][id_], ours["tasks"][id_], ("tasks", id_))]
    merged = _merged_by_key(base, ours, theirs, (), overruled)
    if is_cell(edited) and not is_cell(read_anew):
        merged["tasks"] = _on_the_route(merged["tasks"], ours["tasks"])
    known = theirs["tasks"] | ours["tasks"] | merged["tasks"]
    before = bridged({id_: task["predecessors"] for id_, task in known.items()}, known.keys() - merged["tasks"].keys())
    tasks = [{**task, "predecessors": list(before[id_])} for id_, task in merged["tasks"].items()]
    lost = (
        _in_words(place, ours) for place in overruled
        if place[-1] not in _OF_THE_PLAN or place[0] != "tasks" or place[1] in merged["tasks"]
    )  # fmt: skip
    with input_errors():
        tables = merged.pop("setup_tables")
        line = Line.model_validate({**merged, "tasks": tasks, "team": list(merged["team"].values())})
        line = line.but(setup_tables=tables_for(tables, line.tasks))
        return Line.model_validate(dict(renaming.of_line(line))), list(dict.fromkeys(lost))


def _without_models(line: dict[str, Any], gone: set[str], leaves_one: bool) -> dict[str, Any]:
    def left(values: Any, is_a_time: bool = True) -> Any:
        if not isinstance(values, dict):
            return values
        kept = {model: own for model, own in values.items() if model not in gone}
        return next(iter(kept.values())) if is_a_time and leaves_one and len(kept) == 1 else kept

    tasks = {
        id_: task | {name: left(task[name]) for name in ("time", "machine_time")} for id_, task in line["tasks"].items()
    }
    return line | {"demand": left(line["demand"], is_a_time=False), "tasks": tasks}


def _on_the_route(tasks: dict[str, Any], arranged: dict[str, Any]) -> dict[str, Any]:
    """Keep the benches that were arranged. A new task joins its last predecessor, as does one that now follows it."""
    spots = list(dict.fromkeys(task["position"] for task in arranged.values()))
    before = {
        id_: [own for own in tasks[id_]["predecessors"] if own in tasks] for id_ in (*arranged, *tasks) if id_ in tasks
    }
    bench: dict[str, int] = {}
    for id_ in work_order(before):
        bench[id_] = max([spots.index(tasks[id_]["position"] or spots[0]), *map(bench.__getitem__, before[id_])])
        if id_ in arranged and tasks[id_]["position"] != spots[bench[id_]]:
            tasks[id_] = tasks[id_] | {"workplace": None}
    return {id_: tasks[id_] | {"position": spots[bench[id_]]} for id_ in sorted(bench, key=bench.__getitem__)}


def _plain(line: Line) -> dict[str, Any]:
    """Return the line as dicts within dicts, in which each task and each person is found by name."""
    tasks = {task.id: {**dict(task), "predecessors": dict.fromkeys(task.predecessors)} for task in line.tasks}
    team = {operator.name: dict(operator) for operator in line.team}
    return {
        "name": line.name, "unit": line.unit, "demand": line.demand, "rules": dict(line.rules), "tasks": tasks,
        "team": team, "orders": line.orders, "take_rates": line.take_rates, "setup_tables": line.setup_tables,
    }  # fmt: skip


def _differences(old: Any, new: Any, place: Place) -> Iterator[tuple[Place, str]]:
    if old == new:
        return
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old | new:
            yield from _differences(old.get(key, _ABSENT), new.get(key, _ABSENT), (*place, key))
    elif len(place) == 2 and place[0] in ("tasks", "team") and _ABSENT in (old, new):
        yield place, f"{_in_words(place)} {'added' if old is _ABSENT else 'deleted'}"
    else:
        yield place, _in_words(place)


def _in_words(place: Place, line: dict[str, Any] | None = None) -> str:
    """Say which value it is. With the line, a task has its name too."""
    words = [_WORDS.get(key, key.replace("_", " ")) for key in place]
    if place[0] not in ("tasks", "team"):
        return f"the {words[0]}"
    name = line and line["tasks"].get(place[1], {}).get("name")
    owner = (name or f"task {place[1]}") if place[0] == "tasks" else place[1]
    if len(place) == 2:
        return owner
    return f"the {place[3] if place[2] in ('resources', 'kinds') else words[2]} of {owner}"


def _merged(base: Any, ours: Any, theirs: Any, place: Place, overruled: list[Place]) -> Any:
    """Merge the user's changes with the file's.

    Each side's change holds. Where both have changed a value the file's holds, but what was deleted stays so.
    """
    if ours == base:
        return theirs
    if isinstance(ours, dict) and isinstance(theirs, dict):
        return _merged_by_key(base if isinstance(base, dict) else {}, ours, theirs, place, overruled)
    if theirs in (base, ours) or (ours is _ABSENT and len(place) == 2):
        return ours
    if theirs is not _ABSENT or place[:-1] != ("tasks",):  # the edits of a task that is gone are listed one by one
        overruled.append(place)
    return theirs


def _merged_by_key(
    base: dict[str, Any], ours: dict[str, Any], theirs: dict[str, Any], place: Place, overruled: list[Place]
) -> dict[str, Any]:
    values = (
        (key, _merged(*(side.get(key, _ABSENT) for side in (base, ours, theirs)), (*place, key), overruled))  # type: ignore[call-arg]
        for key in _in_order(ours, theirs)
    )
    return {key: value for key, value in values if value is not _ABSENT}


def _in_order(ours: dict[str, Any], theirs: dict[str, Any]) -> list[str]:
    """Return the keys in the file's order. One that the file lacks follows the key that it followed before."""
    after: dict[str | None, list[str]] = {}
    last = None
    for key in ours:
        if key in theirs:
            last = key
        else:
            after.setdefault(last, []).append(key)
    return [*after.get(None, ()), *(own for key in theirs for own in (key, *after.get(key, ())))]
