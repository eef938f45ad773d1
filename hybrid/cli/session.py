"""What every command does around its call: read the line, show progress, print, save, and exit."""

import errno
import io
import json
import os
import signal
import sys
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import Any, NamedTuple, NoReturn, TextIO, TypeVar, cast

import typer
from rich.console import Console

import hybrid
from hybrid.api.save import would_lose_a_plan
from hybrid.data.errors import listed
from hybrid.data.frozen import Displayed
from hybrid.data.option_names import option
from hybrid.data.system import on_request_to_end
from hybrid.output.console import Ticker, new_console, say, ticker
from hybrid.output.inspection import show_reading
from hybrid.output.writing import check_outputs
from hybrid.reading.formats.saved_plan import SavedPlan, open_plan

Answer = TypeVar("Answer", bound=Displayed)
# Nobody is reading any more. Windows reports a closed pipe as EINVAL.
_READER_HAS_LEFT = (errno.EPIPE, errno.EINVAL)


class LineFile(NamedTuple):
    """A line's file, with the keywords of `read` that its flags give."""

    file: Path
    reading: dict[str, Any]

    @property
    def paths(self) -> list[Path | None]:
        """Return the files that are read, which no output may replace."""
        seconds = map(self.reading.get, ("precedence", "orders", "team", "setup_table"))
        return [self.file, *map(Path, filter(None, seconds))]

    def inspect(self, like: SavedPlan | None = None) -> hybrid.Inspection:
        return hybrid.inspect(self.file, **self.reading, like=like)


class Session:
    def __init__(
        self,
        as_json: bool,
        outputs: Sequence[Path] | None = None,
        suffixes: Collection[str] = (),
        inputs: Sequence[Path | None] = (),
    ) -> None:
        self.as_json = as_json
        self.outputs = outputs or ()
        self._ended_by: int | None = None  # the number of a signal
        self._until_saved = ExitStack()
        self.out = new_console()
        self.err = new_console(stderr=True)
        self._saved: list[Path] = []
        self._failures: list[Exception] = []
        check_outputs(self.outputs, suffixes, inputs)

    def inspect(
        self, file: LineFile, quietly: bool = False, like: SavedPlan | None = None, own_option: str | None = None
    ) -> hybrid.Inspection:
        """Read the line, and say how. The reader's advice on an option that the command has itself is left out."""
        inspection = file.inspect(like)
        if own_option:
            inspection = inspection.but(notes=tuple(own for own in inspection.notes if option(own_option) not in own))
        if not quietly:
            show_reading(self.err if self.as_json else self.out, inspection)
        for warning in inspection.warnings:
            say(self.err, f"warning: {warning}", "yellow")
        return inspection

    def reopen(self, file: LineFile, balance: Path, quietly: bool = False) -> tuple[hybrid.Line, SavedPlan]:
        """Open a saved balance, and read the line as it was read for that."""
        try:
            plan = open_plan(balance)
        except hybrid.InputError:
            file.inspect()  # if the two were given the wrong way round, the line's fault says so
            raise
        return self.inspect(file, quietly, plan).line, plan

    def read_for(self, file: LineFile, options: dict[str, Any], quietly: bool = False) -> hybrid.Line:
        """Read the line, as it was read for the start among the options if that keeps its conditions."""
        if options.get("start") and options.get("keep_conditions", True):
            return self.reopen(file, options["start"], quietly)[0]
        return self.inspect(file, quietly).line

    def search(self, function: Callable[..., Answer]) -> Answer:
        """Call a search. A request to end, such as a closed terminal, stops it as Ctrl-C does, and waits for `save`."""

        def stoppable(progress: Ticker) -> Answer:
            def listen(moment: hybrid.Progress) -> None:
                if self._ended_by:
                    raise hybrid.StopSearch
                progress(moment)

            return function(progress=listen)

        with ExitStack() as stack:
            stack.enter_context(on_request_to_end(self._note_request_to_end))
            answer = self.call(stoppable)
            self._until_saved = stack.pop_all()
        return answer

    def _note_request_to_end(self, number: int) -> None:
        self._ended_by = number

    def call(self, function: Callable[..., Answer]) -> Answer:
        """Return the function's answer or, after Ctrl-C, what it had by then."""
        try:
            with ticker(self.err) as progress:
                return function(progress=progress)
        except hybrid.Interrupted as interruption:
            say(self.err, "Interrupted. This is what was found so far.", "yellow")
            self._ended_by = self._ended_by or signal.SIGINT
            return cast(Answer, interruption.result)

    def save(self, line: hybrid.Line, answer: Displayed | None) -> None:
        """Save before printing, so that a closed pipe loses nothing. A failure waits until the answer is printed."""
        for path in self.outputs:
            try:
                empty = isinstance(answer, hybrid.Result | hybrid.Arrangement) and answer.status in (
                    "infeasible",
                    "unknown",
                )
                if answer and (not empty or path.suffix.lower() == ".json") and not would_lose_a_plan(answer, path):
                    hybrid.save(line, answer, path)
                    self._saved.append(path)
                else:
                    say(self.err, f"{path} was not written: there is no new balance to save.", "yellow")
            except Exception as error:
                self._failures.append(error)
        self._until_saved.close()

    def finish(self, answer: Answer, show: Callable[[Console, Answer], None], failed: bool = False) -> NoReturn:
        if self.as_json:
            sys.stdout.write(json.dumps(answer.model_dump(mode="json"), indent=1) + "\n")
        else:
            show(self.out, answer)
        if self._saved:
            say(self.err, f"Saved {listed(self._saved)}.", "dim")
        problems: list[str] = []
        for failure in self._failures:
            if not isinstance(failure, hybrid.InputError):
                raise failure
            problems += failure.problems
        if problems:
            raise hybrid.InputError(*problems)
        raise typer.Exit(128 + self._ended_by if self._ended_by else int(failed))


class PatientStream:
    """A stream that notes its first failure instead of raising it, and then writes nothing."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream or io.StringIO()
        self._is_terminal = self._stream.isatty()
        self._failure: OSError | None = None
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console's code page may lack the user's letters

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        self._attempt(lambda: self._stream.write(text))
        return len(text)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    @property
    def loss(self) -> str | None:
        """Return why text that somebody was waiting for could not be written, if any could not."""
        if self._failure is None or self._failure.errno in _READER_HAS_LEFT or self._is_terminal:
            return None
        return self._failure.strerror

    def _attempt(self, action: Callable[[], object]) -> None:
        if self._failure is None:
            try:
                action()
            except OSError as error:
                self._failure = error
                # Python flushes the stream once more when it ends, and would complain then.
                with suppress(OSError), open(os.devnull, "wb") as nowhere:
                    os.dup2(nowhere.fileno(), self._stream.fileno())


@contextmanager
def patient_streams() -> Iterator[PatientStream]:
    """Keep each write to a standard stream from raising, within the block."""
    out, err = PatientStream(sys.stdout), PatientStream(sys.stderr)
    with redirect_stdout(cast(TextIO, out)), redirect_stderr(cast(TextIO, err)):
        yield out
