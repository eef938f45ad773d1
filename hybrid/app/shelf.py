"""The folder that keeps every project, each in a folder of its own."""

import json
import os
import re
import secrets
import shutil
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from hybrid import InputError
from hybrid.app.project_file import is_project, opened_project
from hybrid.app.source import Role
from hybrid.app.workspace import PROJECT_FILE, SOURCE_FILE, Workspace
from hybrid.data.folders import try_writing_in

_ID = re.compile("[0-9a-f]{16}")
_MOST_LISTED = 30
_SECONDS_TO_STOP = 3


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
            return self._open[id_]

    def create(self, files: dict[Role, tuple[str, bytes]]) -> Workspace:
        """A new project, from the files of a line or from a project's own file."""
        name, data = files["line"]
        project = opened_project(data, name) if is_project(data) else None
        (folder := self._new_folder()).mkdir(mode=0o700)
        workspace = self.open(folder.name)
        with workspace.lock:
            if project:
                workspace.store(project)
            else:
                workspace.bring(files)
        return workspace

    def copy(self, workspace: Workspace) -> Workspace:
        with workspace.lock:
            shutil.copytree(workspace.folder, folder := self._new_folder())
        return self.open(folder.name)

    def delete(self, workspace: Workspace) -> None:
        with self._lock, workspace.lock:
            if workspace.job:
                workspace.job.stop()
            self._open.pop(workspace.folder.name, None)
            shutil.rmtree(workspace.folder)

    def recent(self) -> list[dict[str, Any]]:
        folders = [folder for folder in self.folder.iterdir() if _ID.fullmatch(folder.name)]
        folders.sort(key=lambda folder: folder.stat().st_mtime, reverse=True)
        return [
            {"id": folder.name, "changed": folder.stat().st_mtime, **_label(folder)}
            for folder in folders[:_MOST_LISTED]
        ]

    def stop_searches(self) -> None:
        """Each keeps the best that it has."""
        jobs = [workspace.job for workspace in self._open.values() if workspace.job]
        for job in jobs:
            job.stop()
        for job in jobs:
            job.wait(_SECONDS_TO_STOP)

    def _new_folder(self) -> Path:
        return self.folder / secrets.token_hex(8)


def _label(folder: Path) -> dict[str, Any]:
    """What tells a project from the others. A damaged one is listed too, and says what is wrong when it is opened."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        project = json.loads((folder / PROJECT_FILE).read_bytes())
        line = project["line"]
        return {"name": line.get("name") or "Line", "tasks": len(line["tasks"]), "scenarios": len(project["scenarios"])}
    with suppress(OSError, ValueError, LookupError, TypeError):
        return {"name": json.loads((folder / SOURCE_FILE).read_bytes())["names"]["line"]}
    return {"name": folder.name}
