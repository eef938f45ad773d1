"""One project while it is open: its folder, its undo, and its search. Each change is on the disk before it is shown."""

import secrets
import threading
from collections import deque
from pathlib import Path

from hybrid import InputError
from hybrid.app.job import Change, Job, Work
from hybrid.app.migration import stored_project
from hybrid.app.project import Project, Unread, with_a_line
from hybrid.app.source import Files
from hybrid.data.errors import input_errors
from hybrid.output.writing import write_whole

PROJECT_FILE = "project.json"
_MOST_UNDOS = 100


class Workspace:
    """An open project. Whoever reads or changes it holds its lock. All that the user entered is in `state`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.files = Files(folder / "files")
        self.lock = threading.RLock()
        self.revision = _new_mark()  # changes with each command, so that a page which is behind changes nothing
        self.edition = _new_mark()  # changes with the state, so that a page gets nothing that it does not show
        self.job: Job | None = None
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

    def change(self, state: Unread) -> None:
        """Make a change that can be undone. Why a solve failed is forgotten once its question has changed."""
        before = self.state
        if state == before:
            return
        if isinstance(state, Project) and isinstance(before, Project) and not state.asks_the_same_as(before):
            state = state.but(failure=None)
        self.store(state)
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

    def start(self, work: Work) -> None:
        if self.job and self.job.is_running:
            raise InputError("a search is running; stop it, or wait for it")
        self.job = Job(work, self._finish)

    def _finish(self, change: Change) -> str:
        with self.lock:
            outcome = change(self.current())
            self.change(outcome.project)
        return outcome.notice

    def _stamp_on_disk(self) -> int | None:
        path = self.folder / PROJECT_FILE
        return path.stat().st_mtime_ns if path.exists() else None


def _new_mark() -> str:
    return secrets.token_hex(8)
