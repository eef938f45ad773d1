"""The CP-SAT model of a line, for constraints of one's own."""

from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from hybrid.api.keywords import BalanceKeywords, StartKeywords, TimeKeywords, WorkerKeywords, with_keywords
from hybrid.api.save import delivered
from hybrid.data.answers.result import Result
from hybrid.data.errors import InputError, input_errors
from hybrid.data.lines.labels import choice_among
from hybrid.data.lines.line import Line
from hybrid.data.option_names import option
from hybrid.output.writing import PathName, check_outputs, write_whole
from hybrid.solving.effort import start_run
from hybrid.solving.question import Question, ask

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel, IntVar

MODEL_SUFFIXES = (".mps", ".lp")


class FormulateKeywords(BalanceKeywords, StartKeywords):
    pass


class _SolveKeywords(TimeKeywords, WorkerKeywords):
    pass


class Formulation:
    """The CP-SAT model of a line, as `formulate` gives it. Add constraints to `model`, and then call `solve`."""

    def __init__(self, question: Question) -> None:
        from hybrid.solving.formulated import model_of

        self._question = question
        self._open = model_of(question)
        self._numbers = {id_: number for number, id_ in enumerate(self._open.problem.ids)}
        self._named: set[str] = set()

    @property
    def model(self) -> "CpModel":
        """Return OR-Tools' own model. Constraints and variables may be added to it, but its objective has to stay."""
        return self._open.v.model

    def at(self, task: str | int, station: int) -> "IntVar":
        """Return the literal that is true if the task with this id is at this station, on either leg."""
        literals = self._open.at[self._number(task)]
        if station not in range(1, len(literals) + 1):
            raise InputError(f"there is no station {station!r}; give a number from 1 to {len(literals)}")
        return literals[int(station) - 1]

    def station(self, task: str | int) -> "IntVar":
        """Return the variable for the station of the task with this id, counted from 1."""
        return self._open.station[self._number(task)]

    @with_keywords
    def solve(self, **keywords: Unpack[_SolveKeywords]) -> Result:
        """Return the best balance that keeps the added constraints.

        The model stays as it is, so more constraints can be added for another solve.

        Args:
            time_limit: Seconds of search.

        Returns:
            The checked balance. Its status and its bounds hold only with the added constraints.
        """
        from hybrid.solving.formulated import solve_formulated

        run = start_run(keywords)
        return delivered(self._question.line, solve_formulated(self._open, self._named, self._question, run), run)

    def save(self, path: PathName) -> None:
        """Write the model with its added constraints as an .mps or .lp file, for any mixed-integer solver."""
        from hybrid.engines.cpsat.linear_model import linear_text

        check_outputs([path], MODEL_SUFFIXES)
        suffix, problem, cost = Path(path).suffix.lower(), self._open.problem, self._open.problem.rules.cost
        self._open.added_constraints()  # raises if the objective was changed
        with input_errors(str(path)):
            if cost and not self._question.takt_time:
                raise InputError(
                    f"an {suffix} file cannot hold a cost that comes after the cycle time; "
                    f"give {option('cycle_time')} too, and the cost is the objective"
                )
            text = linear_text(self.model, cost.unit if cost else problem.scale.tick, suffix)
        write_whole(path, text.encode())

    def _number(self, task: str | int) -> int:
        if (id_ := str(task)) not in self._numbers:
            raise InputError(f"no task has the id {id_!r}; {choice_among(self._numbers, id_)}")
        self._named.add(id_)
        return self._numbers[id_]


@with_keywords
def formulate(line: Line, stations: int, **keywords: Unpack[FormulateKeywords]) -> Formulation:
    """Return the CP-SAT model of a line with its rules and costs, to add constraints of your own to.

    It minimises the cycle time, and then any cost. It cannot hold doubled stations, machine times or a cell.

    Args:
        line: The line, from `read` or built in code.
        stations: The number of stations.
        cycle_time: A takt time, which needs a cost. Only the cost is then minimised.

    Returns:
        The model, with its variables by task and station.

    Raises:
        InputError: The input or an option is faulty, or the model cannot hold the line.

    Example:
        >>> kettle = hybrid.formulate(hybrid.read("models/kettle.csv"), stations=4)
        >>> rule = kettle.model.add(kettle.station("pack") == 2)
        >>> kettle.solve().added_constraints
        1
    """
    if not stations:
        raise InputError(f"the integer model needs the number of stations; give {option('stations')}")
    return Formulation(ask(line, {**keywords, "stations": stations, "smooth": False, "sequence": False}))
