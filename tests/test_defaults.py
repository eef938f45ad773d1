"""What a call gives without further options is right, and can be run on a floor. All lines are invented."""

import json
import mimetypes
import signal
import subprocess
import sys
import time
from pathlib import Path

import highspy
import pytest

import hybrid
from hybrid import InputError
from hybrid.cli import main
from hybrid.engines.cpsat import invocation

MODELS = Path(__file__).parents[1] / "models"
KETTLE = MODELS / "kettle.csv"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(text, **options):
    Path("line.csv").write_text(text)
    return hybrid.read("line.csv", **options)


def run(*arguments):
    with pytest.raises(SystemExit) as ending:
        main(list(map(str, arguments)))
    return ending.value.code


def test_a_solve_without_a_balance_leaves_the_saved_plan():
    assert run("solve", KETTLE, "--cycle-time", 1, "-o", "none.json") == 1
    assert run("solve", KETTLE, "--cycle-time", 2, "-o", "none.json") == 1
    assert json.loads(Path("none.json").read_text())["takt_time"] == 2
    assert run("solve", KETTLE, "--stations", 4, "-o", "plan.json") == 0
    assert run("solve", KETTLE, "--cycle-time", 1, "-o", "plan.json") == 1
    line = hybrid.read(KETTLE)
    with pytest.raises(InputError, match="does not replace"):
        hybrid.save(line, hybrid.sweep(line, [4], peak=1), "plan.json")
    assert len(json.loads(Path("plan.json").read_text())["stations"]) == 4


def test_an_invalid_constraint_is_the_users_fault():
    kettle = hybrid.formulate(hybrid.read(KETTLE), stations=4)
    kettle.model.new_int_var(5, 1, "empty")
    with pytest.raises(InputError, match="cannot take what was added"):
        kettle.solve()


def test_any_name_of_a_variable_can_be_read_back():
    kettle = hybrid.formulate(hybrid.read(KETTLE), stations=4)
    for name in ["x[1,2]", "end", "free", "a b", "2nd", "twin", "twin", "cycle", "slack"]:
        kettle.model.add(kettle.model.new_int_var(0, 9, name) >= kettle.station("pack"))
    kettle.save("kettle.lp")
    solver = highspy.Highs()
    assert solver.readModel("kettle.lp") == highspy.HighsStatus.kOk
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(62)
    assert "slack" in solver.getLp().col_names_


def test_a_solver_that_hangs_is_left_behind(monkeypatch):
    monkeypatch.setenv("HYBRID_STRICT", "0")
    monkeypatch.setattr(invocation, "_SECONDS_UNTIL_HUNG", 0)
    monkeypatch.setattr(invocation.cp_model.CpSolver, "solve", lambda *_: time.sleep(60))
    result = hybrid.solve(hybrid.read(KETTLE), stations=4, method="exact", workers=2, time_limit=0.3)
    assert result.stations and any("TimeoutError" in note for note in result.notes)


def test_cp_sat_has_one_worker_where_several_can_deadlock(monkeypatch):
    line, workers, solve = hybrid.read(KETTLE), set(), invocation.cp_model.CpSolver.solve

    def counting(solver, *arguments):
        workers.add(solver.parameters.num_workers)
        return solve(solver, *arguments)

    monkeypatch.setattr(invocation.cp_model.CpSolver, "solve", counting)
    monkeypatch.setattr(invocation, "sys", type("sys", (), {"platform": "darwin", "modules": {"pyarrow": None}}))
    hybrid.solve(line, stations=4, method="exact", workers=2)
    assert workers == {1}


def test_style_sheets_have_their_type_whatever_the_registry_says(tmp_path):
    from hybrid.app.server.routes import build_app

    mimetypes.add_type("text/plain", ".css")
    build_app(None, "key", 1)
    assert mimetypes.guess_type("app.css")[0] == "text/css"


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a signal")
def test_ctrl_c_during_the_imports_prints_nothing():
    script = (
        "import os, runpy, signal, sys\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "sys.addaudithook(lambda event, of: event == 'import' and of[0] == 'numpy' and os.kill(os.getpid(), 2))\n"
        "runpy.run_module('hybrid', run_name='__main__')"
    )
    ended = subprocess.run([sys.executable, "-c", script, "--version"], capture_output=True, text=True, check=False)
    assert (ended.returncode, ended.stderr) == (-signal.SIGINT, "")


def desk():
    return hybrid.read(MODELS / "desk.csv", orders=MODELS / "desk_orders.csv")


def test_a_plan_for_an_available_time_makes_the_demand():
    line = desk()
    plan = hybrid.solve(line, available_time=27_000, time_limit=2)
    assert plan.shortfall is None and plan.rules.buffer in (1, 2) and "makes all 240" in plan.summary()
    assert hybrid.simulate(line, plan).pace < 1.003 * 27_000 / 240
    assert hybrid.certify(line, plan, time_limit=1).verdict == plan.status
    assert hybrid.solve(line, available_time=60_000, stations=6, time_limit=1).rules.buffer is None


def test_operators_are_added_where_no_buffer_is_enough():
    line = read("task,time,predecessors,variation\na,10,,60%\nb,10,a,60%\nc,10,b,60%\nd,10,c,60%\n", demand=100)
    plan = hybrid.solve(line, available_time=2010, time_limit=2)
    assert (plan.status, plan.lower_bound, plan.shortfall) == ("feasible", 2, None) and len(plan.stations) > 2
    assert hybrid.simulate(line, plan).pace < 20.1
    assert hybrid.certify(line, plan, time_limit=1).verdict == "feasible"


def test_too_few_operators_are_headed_by_what_they_make():
    line = hybrid.read(KETTLE)
    plan = hybrid.solve(line, stations=4, available_time=20_000)
    assert (plan.status, plan.gap) == ("feasible", 0)
    for answer in (plan, hybrid.certify(line, plan), hybrid.simulate(line, plan), hybrid.sequence(line, plan)):
        assert answer.summary().startswith(f"It makes {answer.shortfall.units} of 400 units")
        assert "optimal" not in answer.summary().lower()


@pytest.mark.parametrize("goal", [{"cycle_time": 21}, {"available_time": 84}])
def test_a_heavy_day_is_sequenced_and_says_what_it_makes(goal):
    def day(*options):
        orders = [hybrid.Order(id=k, options=own.split()) for k, own in enumerate(options)]
        return read("task,time,predecessors,option\na,20,,\nb,4,a,LID\nc,18,b,\n", orders=orders)

    plan = hybrid.solve(day("LID", "", "", ""), **goal)
    heavy = day("LID", "LID", "LID", "LID")
    assert "makes all 4 orders in their time" in hybrid.sequence(day("", "", "", ""), plan).summary()
    assert hybrid.sequence(heavy, plan).shortfall.pace == hybrid.simulate(heavy, plan).shortfall.pace == 22
    if "available_time" in goal:
        assert hybrid.report(heavy, plan).summary().startswith("It makes 3 of 4 units")


def test_a_start_keeps_its_takt_time_rules_and_orders_and_little_moves():
    line, orders = MODELS / "desk.csv", MODELS / "desk_orders.csv"
    brief = ("--time-limit", 1, "--output")
    assert run("solve", line, "--orders", orders, "--cycle-time", 115, "--walk", 2, *brief, "a.json") == 0
    assert run("solve", line, "--start", "a.json", *brief, "b.json") == 0
    first, kept = (hybrid.Result.model_validate_json(Path(name).read_text()) for name in ("a.json", "b.json"))
    for again in (kept, hybrid.solve(hybrid.read(line), start=first, time_limit=1)):
        assert (again.takt_time, again.rules.walk, again.variants) == (115, 2, first.variants)
        assert len(again.rebalancing.moves) <= 2
    hybrid.save(hybrid.read(line), again, "again.csv")
    dropped = hybrid.solve(desk(), start=first, keep_conditions=False, time_limit=0.3)
    assert (dropped.takt_time, dropped.rules.walk, len(dropped.stations)) == (None, 0, len(first.stations))


def test_operations_stay_whole_under_a_takt_time():
    line = read("task,time,predecessors,operation\npick,5,,Motor\nfit,10,pick,Motor\nget,2,fit,Lid\nshut,3,get,Lid\n")
    plan = hybrid.solve(line, cycle_time=16)
    assert (plan.status, plan.within, plan.costs["operation"], plan.cycle_time) == ("optimal", "takt", 0, 15)
    assert hybrid.solve(line, cycle_time=16, tidy=False).cycle_time == hybrid.solve(line, stations=2).cycle_time == 10


def test_tidying_leaves_the_time_that_the_demand_needs():
    rows = "task,time,predecessors,operation,variation\npick,5,,Motor,30%\nfit,10,pick,Motor,30%\nshut,5,fit,Lid,30%\n"
    plan = hybrid.solve(read(rows, demand=100), available_time=1500, buffer=0, time_limit=2)
    assert (plan.status, plan.shortfall, plan.cycle_time) == ("optimal", None, 10)


TESTER = "task,time,machine time,workplace,predecessors\n1,20,,,\n2,7,42,Tester,1\n3,4,,Tester,2\n4,20,,,3\n"


def test_tasks_that_name_one_workplace_are_one_machine_at_one_place():
    line = read(TESTER)
    refused = hybrid.solve(line, cycle_time=51)
    assert refused.status == "infeasible" and "Tester needs 53" in refused.summary()
    by_hand = read(TESTER.replace("42", ""), columns={"workplace": "workplace"})
    assert hybrid.solve(by_hand, stations=2, layout="straight").cycle_time == 31
    split = {"stations": [{"front": ["1", "2"]}, {"front": ["3", "4"]}]}
    assert [broken.rule for broken in hybrid.check(by_hand, split)] == ["workplace"]
    tasks = [task.but(allowed_stations=(k // 2 + 1,)) for k, task in enumerate(by_hand.tasks)]
    assert hybrid.solve(hybrid.Line(tasks=tasks), stations=2).conflict[0].rule == "workplace"


UNORDERED = "task,name,time (s)\n1,Place housing,10\n2,Fit motor,25\n3,Pack,10\n"
OPTIONS = "task,time,predecessors,option,strain\na,10,,,1\nb,20,a,MOTOR,4\nc,15,a,not MOTOR,4\nd,10,b c,,1\n"


def test_named_tasks_without_an_order_are_asked_about():
    with pytest.raises(InputError, match=r"precedence='listed'.*precedence='none'"):
        hybrid.solve(read(UNORDERED), stations=2, layout="straight")
    cycles = [
        hybrid.solve(read(UNORDERED, precedence=own), 2, layout="straight").cycle_time for own in ("listed", "none")
    ]
    assert cycles == [35, 25]
    assert run("solve", "line.csv", "--stations", 2, "--precedence", "none", "-o", "plan.json") == 0
    assert run("solve", "line.csv", "--start", "plan.json") == 0


@pytest.mark.parametrize(
    "text", ["time\n10\n25\n10\n", "task,time\n1,10\n2,25\n", "task,time,predecessors\ncut,25,\nsew,9,\n"]
)
def test_a_bare_list_or_an_empty_column_of_arcs_needs_no_question(text):
    assert hybrid.solve(read(text), stations=2).cycle_time == 25


def test_options_need_orders_or_take_rates():
    with pytest.raises(InputError, match="give orders= or take_rates="):
        hybrid.solve(read(OPTIONS), stations=2)


@pytest.mark.parametrize(
    ("text", "options", "heaviest"),
    [
        ("task,time,frequency,predecessors\na,10,1,\nbox,200,1/50,a\nc,10,1,box\n", {}, 200),
        ("task,time,predecessors,option\na,10,,\nb,100,a,RARE\nc,10,b,\n", {"take_rates": {"RARE": 0.004}}, 100),
        ("task,time,option\n1,10,\n2,70,A and not B\n3,9,B\n", {"take_rates": {"A": 0.01, "B": 0.99}}, 70),
    ],
)
def test_the_peak_is_that_of_the_worst_real_unit(text, options, heaviest):
    line = read(text, demand=100, **options)
    assert hybrid.solve(line, stations=3, peak=heaviest - 1).status == "infeasible"
    assert hybrid.solve(line, stations=3, peak=heaviest).status == "optimal"
    alone = {"stations": [{"front": [task.id for task in line.tasks]}]}
    assert hybrid.certify(line, alone, peak=heaviest).verdict == "invalid"


def test_members_of_a_family_exclude_each_other_and_the_list_says_that_it_is_invented():
    tops = "task,time,predecessors,option\na,10,,\nb,20,a,Top=oak\nc,20,a,Top=glass\nd,10,b c,\n"
    line = read(tops, take_rates={"Top=oak": 0.6, "Top=glass": 0.4})
    plan = hybrid.solve(line, stations=1, peak=40, sequence=True, time_limit=1)
    assert (plan.status, plan.variants) == ("optimal", {"Top=oak": 600, "Top=glass": 400})
    for answer, name in [(plan, "plan.csv"), (plan, "plan.svg"), (plan, "plan.json"), (plan.launch, "list.csv")]:
        hybrid.save(line, answer, name)
        assert "invented" in Path(name).read_text(encoding="utf-8")
    with pytest.raises(InputError, match="more than 100%"):
        hybrid.solve(read(tops, take_rates={"Top=oak": 0.6, "Top=glass": 0.6}), stations=1)


def test_an_ergonomic_score_counts_for_the_worst_unit():
    def solved(column, **keywords):
        line = read(OPTIONS.replace("strain", column), take_rates={"MOTOR": 0.5}, resources=[column])
        return hybrid.solve(line, stations=1, limits={column: 6}, **keywords)

    assert solved("strain").status == "optimal"
    assert solved("strain", per_unit={"strain": "all"}).status == "infeasible"
    assert "per_unit={'area': 'worst'}" in solved("area").summary()
