"""Generated requests, made on the command line. Each saved format is then reopened with each command.

A command gets only the line's file and the plan, and has to come to the verdict that the solve came to.
"""

import csv
import json
import random
import re
from fractions import Fraction
from pathlib import Path

import pytest

import hybrid
from hybrid.data.numbers import as_typed, shown_demand
from tests import brute
from tests.generated import cell_request, random_request, running_request, staffed_request, tidy_request

QUICKLY = ("--workers", 1, "--work-limit", 0.01)
OF_A_START = ("moves", "transfers")  # a plan with weights gains these when it is used as a start


@pytest.mark.parametrize(
    "seed", [*brute.seeds(4), *(pytest.param(k, marks=pytest.mark.slow) for k in range(1000, 1010))]
)
def test_each_format_reopens_with_each_command(seed, run):
    request = (random_request, staffed_request, cell_request, running_request, tidy_request)[seed % 5](seed)
    line_file, reading = written(request.line, request.options, random.Random(seed))
    solved = run("solve", line_file, *reading, *flags_of(request.options), "-o", "plan.json", "--json")
    assert solved.status in (0, 1), solved.err
    result = hybrid.Result.model_validate(solved.json)
    if not result.stations:
        return
    for second_file in ("arcs.csv", "team.json", "start.json"):
        Path(second_file).unlink(missing_ok=True)
    line = hybrid.read(line_file, like="plan.json")
    for suffix in ("csv", "xlsx", "html"):
        hybrid.save(line, result, f"plan.{suffix}")
    Path("page.json").write_text(json.dumps(saved_by_the_page(Path("plan.html").read_text("utf-8"), solved.json)))
    answers = [reopened(run, line_file, plan, result) for plan in ("plan.json", "plan.csv", "plan.xlsx", "page.json")]
    assert answers[1:] == answers[:-1]


def reopened(run, line_file, plan, result):
    """Checks what each command says, and returns what has to be the same for every format."""

    def answer(command, *words):
        ran = run(command, line_file, *words, "--json")
        assert ran.status == 0, ran.err
        assert not re.search(
            "not as they were|are not those|another demand|not the file|do not apply", ran.out + ran.err
        )
        return ran.json

    verdict = hybrid.Certificate.model_validate(answer("certify", plan, *QUICKLY))
    assert (verdict.stations, verdict.objective) == (result.stations, result.objective)
    assert verdict.verdict != "improvable" or result.status == "feasible"
    again = hybrid.Result.model_validate(answer("report", plan, "-o", "again.csv", "--time-limit", 0.01))
    assert (again.stations, again.conditions) == (result.stations, result.conditions)
    assert (again.launch and again.launch.order) == (result.launch and result.launch.order)
    kept = hybrid.Result.model_validate(answer("solve", "--start", plan, "--keep-conditions", *QUICKLY))
    tidied_unasked = {"weights", "within"} if result.takt_time and not result.avoid else set()
    weights = {name: own for name, own in kept.avoid.items() if name in result.avoid or name not in OF_A_START}
    differences = kept.conditions.but(avoid=weights).differences(result.conditions)
    assert differences.keys() <= {"moves counted from", *tidied_unasked}
    assert kept.line_digest == result.line_digest
    if result.rules.max_moves is None and result.objective == "cycle_time" and not result.avoid:
        assert result.lower_bound <= kept.cycle_time <= result.cycle_time
    simulation, launch = answer("simulate", plan), answer("sequence", plan, *QUICKLY)
    assert launch["cycle_time"] == pytest.approx(result.cycle_time)
    return result.avoid or verdict.verdict, verdict.cost, verdict.lower_bound, simulation["pace"], launch["pace"]


def saved_by_the_page(page, result):
    """What `save` in page/editor.js writes for an unchanged balance."""
    data = json.loads(re.search(r'<script id="data" type="application/json">(.*?)</script>', page, re.S)[1])
    homes = {task["id"]: task["current_station"] for task in data["tasks"] if task["current_station"]}
    return {**data["conditions"], "stations": result["stations"], "current_stations": homes}


def flags_of(options):
    words = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if name == "start":
            Path("start.json").write_text(json.dumps(value))
            words += [flag, "start.json"]
        elif name in ("limits", "avoid"):
            words += [word for column, most in value.items() for word in (flag.rstrip("s"), f"{column}={most}")]
        elif name == "stock":
            words += [word for label, most in value["tool"].items() for word in (flag, f"tool:{label}={most}")]
        elif name == "absent":
            words += [word for person in value for word in (flag, person)]
        elif isinstance(value, bool):
            words += [flag] * value
        elif value is not None:
            words += [flag, value]
    return words


def written(line, options, rng):
    """Writes the line's file, which the flags that are returned complete: to a table if one holds it."""
    reading = []
    if line.team:
        Path("team.json").write_text(json.dumps(line.model_dump(mode="json")["team"]))
        reading += ["--team", "team.json"]
    if line.arcs and rng.random() < 0.5:
        write_table("arcs.csv", [["from", "to"], *line.arcs])
        reading += ["--precedence", "arcs.csv"]
        line = line.model_copy(update={"tasks": [task.model_copy(update={"predecessors": ()}) for task in line.tasks]})
    if len(line.demand) > 1 and rng.random() < 0.5:
        reading += ["--demand", shown_demand(line.demand)]
        line = line.with_demand(dict.fromkeys(line.demand, 7))
    if any(task.machine_time or task.position for task in line.tasks) or rng.random() < 0.25:
        # The flags have to come before these rules and this team, also when the plan is opened again.
        own = {name: options[name] + 1 for name in ("walk", "peak", "parallel") if name in options}
        team = [hybrid.Operator(name="retired")] if line.team else []
        Path("line.json").write_text(hybrid.Line(**{**dict(line), "rules": own, "team": team}).model_dump_json())
        return "line.json", reading
    write_table("line.csv", rows_of(line))
    return "line.csv", [*reading, "--column", "together=Zone", "--column", "leg=Hand", "--decimal", "."]


def rows_of(line):
    models = list(line.demand) or ["time"]
    texts = ["predecessors", "allowed_stations", "Hand", "Zone", "apart", "machine", "skill", "variation", "area"]
    texts += (jobs := ["operation", "tool"] * ("tool" in line.tasks[0].kinds))
    yield ["task", *models, *texts]
    if line.demand:
        yield ["demand", *map(as_typed, line.demand.values())]
    for task, times in zip(line.tasks, line.model_times().values(), strict=True):
        lists = (task.predecessors, task.allowed_stations, [task.leg or ""], task.together, task.apart)
        cells = [" ".join(str(name).replace(" ", "") for name in names) for names in lists]
        variation = "" if task.variation is None else f"{as_typed(100 * Fraction(task.variation))}%"
        yield [
            task.id,
            *map(as_typed, times),
            *cells,
            task.kinds.get("machine"),
            task.skill,
            variation,
            task.resources["area"],
            *map(task.kinds.get, jobs),
        ]


def write_table(name, rows):
    with open(name, "w", newline="") as file:
        csv.writer(file).writerows(rows)


def test_a_saved_rebalancing_keeps_the_operators_of_its_start():
    line = hybrid.Line(tasks=[hybrid.Task(id="a", time=8), hybrid.Task(id="b", time=4)], rules={"parallel": 2})
    start = {"stations": [{"front": ["a"], "operator_count": 2}, {"front": ["b"]}]}
    plan = hybrid.solve(line, operators=4, start=start)
    assert hybrid.report(line, plan).rebalancing.cycle_time == plan.rebalancing.cycle_time == 4
