"""A search in a thread of its own, which the page watches and can stop."""

import threading
import traceback
from collections.abc import Callable
from typing import NamedTuple

from hybrid import InputError, InvalidBalance, Progress, StopSearch
from hybrid.app.project import Project
from hybrid.app.wording import as_field, with_field_name
from hybrid.data.faults import describe, is_strict
from hybrid.data.spelling import spelt


class Ending(NamedTuple):
    project: Project
    notice: str = ""  # what the user is told, if the search has not ended as they would expect


Listener = Callable[[Progress], None]
Change = Callable[[Project], Ending]  # the project may have been edited during the search
Work = Callable[[Listener], Change]


def problems_of(error: Exception) -> list[str]:
    """Return what the page says of an error."""
    if isinstance(error, InputError):
        return list(map(with_field_name, error.problems))
    if isinstance(error, InvalidBalance):
        return ["The balance does not fit the line:", *(violation.message for violation in error.violations)]
    if is_strict():
        traceback.print_exception(error)
    return [f"hybrid met a fault that it did not expect ({describe(error)}). Your work is kept. Please report it."]


class Job:
    def __init__(self, work: Work, finish: Callable[[Change], str]) -> None:
        self.progress: Progress | None = None
        self.problems: list[str] = []
        self.notice = ""
        self.is_running = True
        self._is_stopped = False
        self._thread = threading.Thread(target=self._run, args=(work, finish), daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._is_stopped = True

    def wait(self, seconds: float) -> None:
        self._thread.join(seconds)

    def _listen(self, moment: Progress) -> None:
        self.progress = moment
        if self._is_stopped:
            raise StopSearch

    def _run(self, work: Work, finish: Callable[[Change], str]) -> None:
        try:
            with spelt(as_field):
                self.notice = finish(work(self._listen))
        except Exception as error:
            self.problems = problems_of(error)
        finally:
            self.is_running = False
