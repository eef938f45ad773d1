"""The folder that keeps every project, and each open one with its undo and its search.

Each change is on the disk before it is shown.
"""

import json
import os
import re
import secrets
import shutil
import threading
from collections import deque
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from itertools import count
from pathlib import Path
from typing import Any

from hybrid import InputError, Line, Task
from hybrid.app.actions.searches import Change, Job, Work
from hybrid.app.files.importing import project_for, with_file
from hybrid.app.files.projects import SOURCE_FILE_OF_VERSION_2, is_project, opened_project, stored_project
from hybrid.app.state.project import UNNAMED, Project, Unread, title_of, with_a_line
from hybrid.app.state.settings import changed_settings
from hybrid.app.state.source import Files, Role
from hybrid.data.errors import counted, input_errors
from hybrid.data.system import try_writing_in
from hybrid.output.writing import write_whole

PROJECT_FILE = "project.json"
_MOST_UNDOS = 100
_ID = re.compile("[0-9a-f]{16}")
_SECONDS_TO_STOP = 3
_TASKS_NAMED = 3
_LONGEST_STEM = 90
_EMPTY_LINE = Line(unit="s", tasks=(Task(id="1", time=Fraction(0)),))


class Workspace:
    """An open project. Whoever reads or changes it holds its lock. All that the user entered is in `state`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.files = Files(folder / "files")
        self.lock = threading.RLock()
        self.revision = _new_mark()  # changes with each command, so that a page which is behind changes nothing
        self.edition = _new_mark()  # changes with the state, so that a page gets nothing that it does not show
        self.job: Job | None = None
        self.notice = ""  # which settings the last command has changed by the way
        self.past: deque[Unread] = deque(maxlen=_MOST_UNDOS)
        self.future: list[Unread] = []
        self._stamp = self._stamp_on_disk()
        with input_errors(f"the stored project {folder.name}"):
            self.state = stored_project(folder / PROJECT_FILE, self.files)

    def current(self) -> Project:
        return with_a_line(self.state)

    def renew_revision(self) -> None:
        self.revision = _new_mark()

    def is_behind_the_disk(self) -> bool:
        """Return whether another server has changed the project."""
        return self._stamp != self._stamp_on_disk()

    def change(self, state: Unread, says_what: bool = False) -> None:
        """Make a change that can be undone. Why a solve failed is forgotten once its question has changed."""
        before = self.state
        if state == before:
            return
        if isinstance(state, Project) and isinstance(before, Project) and not state.asks_the_same_as(before):
            state = state.but(failure=None)
        self.store(state)
        if says_what and isinstance(state, Project) and isinstance(before, Project):
            self.notice = changed_settings(before, state)
        self.past.append(before)
        self.future.clear()

    def store(self, state: Unread) -> None:
        write_whole(self.folder / PROJECT_FILE, state.model_dump_json().encode())
        self.state = state
        self.edition = _new_mark()
        self._stamp = self._stamp_on_disk()

    def undo(self) -> None:
        if self.past:
            left = self.state
            self.store(self.past[-1])
            self.past.pop()
            self.future.append(left)

    def redo(self) -> None:
        if self.future:
            left = self.state
            self.store(self.future[-1])
            self.future.pop()
            self.past.append(left)

    def require_no_search(self) -> None:
        if self.job and self.job.is_running:
            raise InputError("a search is running; stop it, or wait for it")

    def start(self, work: Work) -> None:
        self.require_no_search()
        self.job = Job(work, self._finish)

    def _finish(self, change: Change) -> str:
        with self.lock:
            outcome = change(self.current())
            self.change(outcome.project, says_what=outcome.changes_settings)
        return outcome.notice

    def _stamp_on_disk(self) -> int | None:
        path = self.folder / PROJECT_FILE
        return path.stat().st_mtime_ns if path.exists() else None


def _new_mark() -> str:
    return secrets.token_hex(8)


class NoSuchProject(Exception):
    pass


def usual_folder() -> Path:
    if chosen := os.environ.get("HYBRID_PROJECTS"):
        return Path(chosen)
    root = os.environ.get("XDG_DATA_HOME") or os.environ.get("APPDATA") or os.path.expanduser("~/.local/share")
    return Path(root, "hybrid", "projects")


class Shelf:
    def __init__(self, folder: Path) -> None:
        self.folder = folder.absolute()
        self._open: dict[str, Workspace] = {}
        self._lock = threading.Lock()
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            try_writing_in(self.folder)
        except OSError as error:
            raise InputError(
                f"{folder}: projects cannot be kept here ({error.strerror}); set HYBRID_PROJECTS to another folder"
            ) from None

    def open(self, id_: str) -> Workspace:
        if not _ID.fullmatch(id_) or not (self.folder / id_).is_dir():
            raise NoSuchProject
        with self._lock:
            if workspace := self._open.get(id_):
                with workspace.lock:
                    if not workspace.is_behind_the_disk():
                        return workspace
            self._open[id_] = Workspace(self.folder / id_)
            if not workspace:  # no step of Undo needs the files that were replaced
                self._open[id_].files.keep_only(self._open[id_].state.source)
            return self._open[id_]

    def create(self, files: dict[Role, tuple[str, bytes]]) -> Workspace:
        """Start a project from the files of a line, from a project's own file, or without any from an empty line."""
        project: Unread = Unread() if files else project_for(_EMPTY_LINE)
        if files and is_project(files["line"][1]):
            project, files = opened_project(files["line"][1], files["line"][0]), {}
        (folder := self._new_folder()).mkdir(mode=0o700)
        workspace = self.open(folder.name)
        with workspace.lock:
            for role, (name, data) in files.items():
                project = with_file(project, role, name, data, workspace.files, is_confirmed=True)
            workspace.store(self._named_apart(project))
        return workspace

    def copy(self, workspace: Workspace) -> Workspace:
        with workspace.lock:
            shutil.copytree(workspace.folder, folder := self._new_folder())
        copy = self.open(folder.name)
        with copy.lock:
            copy.store(self._named_apart(copy.state))
        return copy

    def delete(self, workspace: Workspace) -> None:
        with self._lock, workspace.lock:
            if workspace.job:
                workspace.job.stop()
            self._open.pop(workspace.folder.name, None)
            shutil.rmtree(workspace.folder)

    def recent(self) -> list[dict[str, Any]]:
        """Return every project's label, the last that was changed first."""
        labels = []
        for folder in filter(lambda folder: _ID.fullmatch(folder.name), self.folder.iterdir()):
            with suppress(OSError):  # it may have been deleted just now
                changed = (folder / PROJECT_FILE if (folder / PROJECT_FILE).exists() else folder).stat().st_mtime
                labels.append({"id": folder.name, "changed": changed, **_label(folder, changed)})
        return sorted(labels, key=lambda label: -label["changed"])

    def stop_searches(self) -> None:
        """Stop all searches. Each keeps the best that it has."""
        jobs = [workspace.job for workspace in self._open.values() if workspace.job]
        for job in jobs:
            job.stop()
        for job in jobs:
            job.wait(_SECONDS_TO_STOP)

    def _new_folder(self) -> Path:
        return self.folder / secrets.token_hex(8)

    def _named_apart(self, project: Unread) -> Unread:
        """Return the project with a number after its name, if another has that name."""
        taken = {label["name"] for label in self.recent()}
        if (title := title_of(project)) not in taken:
            return project
        stem = re.sub(r" \(\d+\)$", "", title)[:_LONGEST_STEM]
        return project.but(name=next(name for number in count(2) if (name := f"{stem} ({number})") not in taken))


@lru_cache(maxsize=4096)
def _label(folder: Path, _changed: float) -> dict[str, Any]:
    """Return what tells a project from the others.

    A damaged one is listed too, and says what is wrong when it is opened.
    """
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        project = json.loads((folder / PROJECT_FILE).read_bytes())
        line, imported = project.get("line", {}), project.get("source", {}).get("line", {})
        name = project.get("name") or line.get("name") or imported.get("name") or UNNAMED
        if not line:
            return {"name": name}
        first_tasks = [task.get("name") or task["id"] for task in line["tasks"][:_TASKS_NAMED]]
        return {
            "name": name,
            "about": f"{counted(len(line['tasks']), 'task')}: {', '.join(first_tasks)}"
            + ("…" if len(line["tasks"]) > _TASKS_NAMED else ""),
            "words": " ".join(f"{task['id']} {task.get('name', '')}" for task in line["tasks"]),
            "scenarios": len(project["scenarios"]),
        }
    with suppress(OSError, ValueError, LookupError, TypeError):
        return {"name": json.loads((folder / SOURCE_FILE_OF_VERSION_2).read_bytes())["names"]["line"]}
    return {"name": folder.name}
