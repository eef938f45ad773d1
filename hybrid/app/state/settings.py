"""Every setting that is in force, in words, with the way to take it out."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from hybrid.app.state.edits import with_fields, with_tasks_changed
from hybrid.app.state.project import Options, Project
from hybrid.app.state.today import stations_today, with_stations_today
from hybrid.app.state.wording import FIELDS, option_texts
from hybrid.data.errors import counted
from hybrid.data.lines.line import Rules
from hybrid.data.lines.stations import joined, pins_in_words, single_pins
from hybrid.data.lines.task import Task
from hybrid.data.names import names_text, stock_text
from hybrid.data.numbers import as_typed

IN_THE_BAR = tuple(FIELDS[name] for name in ("stations", "cycle_time", "tidy"))  # always in view
_OF_TASKS = {"allowed_stations": "Allowed stations", "leg": "Leg", "together": "Together", "apart": "Apart"}


class Setting(NamedTuple):
    name: str
    value: str
    drop: Callable[[], Project]


def settings_of(project: Project) -> dict[str, Setting]:
    """Return the settings by their names. Those that the solve would not use are left out."""
    return {own.name: own for own in (*_of_the_line(project), *_of_the_options(project), *_of_the_plans(project))}


def changed_settings(before: Project, after: Project, only_dropped: bool = False) -> str:
    was, now = ({name: own.value for name, own in settings_of(project).items()} for project in (before, after))
    changed = [name for name in was | now if was.get(name) != now.get(name) and not (only_dropped and name in now)]
    words = (f"{name}: {now.get(name, 'none')} (was {was.get(name, 'none')})" for name in changed)
    return f"This has also changed settings. {'; '.join(words)}." if changed else ""


def _of_the_options(project: Project) -> Iterator[Setting]:
    def changed(**changes: Any) -> Project:
        return project.but(options=project.options.but(**changes))

    options, texts = project.options, option_texts(project.options)
    for name, value in options:
        default = Options.model_fields[name].default
        if value != default and name != "absent" and (options.tidy or name not in ("avoid", "within")):
            yield Setting(
                FIELDS[name], "yes" if value is True else str(texts[name]), partial(changed, **{name: default})
            )
    for person in options.absent:
        yield Setting(
            f"Operator {person}",
            "absent",
            partial(changed, absent=tuple(own for own in options.absent if own != person)),
        )


def _of_the_line(project: Project) -> Iterator[Setting]:
    def changed(**changes: Any) -> Project:
        return with_fields(project, rules=dict(project.line.rules) | changes)

    usual = Rules()
    for name, value in project.line.rules:
        if isinstance(value, dict):
            for column, own in value.items():
                others = {key: kept for key, kept in value.items() if key != column}
                words = stock_text(own) if isinstance(own, dict) else own if isinstance(own, str) else as_typed(own)
                yield Setting(f"{FIELDS[name]} {column}", words, partial(changed, **{name: others}))
        elif value != getattr(usual, name) and name != "pins":
            words = "yes" if value is True else names_text(value) if isinstance(value, tuple) else as_typed(value)
            yield Setting(FIELDS[name], words, partial(changed, **{name: getattr(usual, name)}))
    for field, name in _OF_TASKS.items():
        if count := sum(bool(getattr(task, field)) for task in project.line.tasks):
            yield Setting(name, counted(count, "task"), partial(_without_rule, project, field))


def _without_rule(project: Project, field: str) -> Project:
    return with_tasks_changed(project, lambda _: {field: Task.model_fields[field].default})


def _of_the_plans(project: Project) -> Iterator[Setting]:
    pins = single_pins(project.pins)

    def without(k: int) -> Project:
        return project.but(pins=joined(pins[:k] + pins[k + 1 :]))

    for k, pin in enumerate(pins):
        name, _, station = pins_in_words(pin).rpartition(" at ")
        yield Setting(f"Pin on {name or station}", station if name else "as it is", partial(without, k))
    if stations_today(project.line):
        yield Setting(
            "Moves count from",
            "today's plan",
            lambda: project.but(line=with_stations_today(project.line, {}), today=None),
        )
