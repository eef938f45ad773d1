"""One project while it is open: its folder, its undo, and its search. Each change is on the disk before it is shown."""

import secrets
import threading
from collections import deque
from pathlib import Path

from hybrid import InputError
from hybrid.app.job import Change, Job, Work
from hybrid.app.migration import migrated
from hybrid.app.project import Project, with_read_line
from hybrid.app.source import Answers, Reading, Role, Source, fingerprint, read_source
from hybrid.data.errors import input_errors
from hybrid.data.line import with_team
from hybrid.output.writing import write_whole

PROJECT_FILE = "project.json"
SOURCE_FILE = "source.json"
_MOST_UNDOS = 100


class Workspace:
    """Whoever reads or changes one holds its lock."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.lock = threading.RLock()
        self.revision = secrets.token_hex(8)  # changes with each command, so that a page knows when it is behind
        self.job: Job | None = None
        self.project: Project | None = None
        self.source = Source()
        self.past: deque[Project] = deque(maxlen=_MOST_UNDOS)
        self.future: list[Project] = []
        self._reading: Reading | None = None
        with input_errors(f"the stored project {folder.name}"):
            if (folder / PROJECT_FILE).exists():
                self.project = migrated(Project.model_validate_json((folder / PROJECT_FILE).read_bytes()))
            if (folder / SOURCE_FILE).exists():
                self.source = Source.model_validate_json((folder / SOURCE_FILE).read_bytes())
        self._stamp = self._stamp_on_disk()

    def current(self) -> Project:
        if not self.project:
            raise InputError("there is no line yet; settle what the reader asks, or bring another file")
        return self.project

    def renew_revision(self) -> None:
        self.revision = secrets.token_hex(8)

    def is_behind_the_disk(self) -> bool:
        """Whether another server has changed the project."""
        return self._stamp != self._stamp_on_disk()

    def change(self, project: Project) -> None:
        """A change that can be undone."""
        before = self.project
        if project != before:
            self.store(project)
            self.past.extend([before] if before else [])
            self.future.clear()

    def store(self, project: Project) -> None:
        write_whole(self.folder / PROJECT_FILE, project.model_dump_json().encode())
        self.project = project
        self._stamp = self._stamp_on_disk()

    def undo(self) -> None:
        if self.past:
            self.future.append(self._go_to(self.past[-1]))
            self.past.pop()

    def redo(self) -> None:
        if self.future:
            self.past.append(self._go_to(self.future[-1]))
            self.future.pop()

    def reading(self) -> Reading | None:
        if not self._reading and "line" in self.source.names:
            self._reading = read_source(self.source, self.folder)
        return self._reading

    def bring(self, files: dict[Role, tuple[str, bytes]]) -> None:
        """Take in files, each with its name, and read the line anew."""
        for role, (_, data) in files.items():
            write_whole(self.folder / role, data)
        names = self.source.names | {role: name for role, (name, _) in files.items()}
        answers = self.source.answers
        if "line" in files:  # its cells may have moved
            answers = answers.model_copy(update={"corrections": {}})
        self._read(self.source.but(names=names, answers=answers))

    def answer(self, answers: Answers, dropped: Role | None) -> None:
        names = {role: name for role, name in self.source.names.items() if role != dropped or role == "line"}
        self._read(self.source.but(names=names, answers=answers))

    def start(self, work: Work) -> None:
        if self.job and self.job.is_running:
            raise InputError("a search is running; stop it, or wait for it")
        self.job = Job(work, self._finish)

    def _finish(self, change: Change) -> None:
        with self.lock:
            self.change(change(self.current()))

    def _read(self, source: Source) -> None:
        """A reading that changes only the team keeps the edits of the line."""
        self._reading = read_source(source, self.folder)
        if line := self._reading.line:
            anew = with_read_line(self.project, line)
            if self.project and fingerprint(anew.line) == source.fingerprint:
                self.change(self.project.with_line(with_team(self.project.line, line.team)))
            else:
                self.change(anew)
            source = source.but(fingerprint=fingerprint(anew.line))
        write_whole(self.folder / SOURCE_FILE, source.model_dump_json().encode())
        self.source = source

    def _go_to(self, other: Project) -> Project:
        """Returns the project that was left. The fields for solving stay as they are, as typing there is no step."""
        left = self.current()
        self.store(other.but(options=left.options.but(absent=other.options.absent)))
        return left

    def _stamp_on_disk(self) -> int | None:
        path = self.folder / PROJECT_FILE
        return path.stat().st_mtime_ns if path.exists() else None
