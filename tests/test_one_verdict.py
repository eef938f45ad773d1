"""A question goes in by every door, is saved in every form, and gets one verdict from whatever opens it again."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

import hybrid
from hybrid.app.state.project import Options
from hybrid.app.state.wording import option_texts
from hybrid.solving.question import ask
from tests import brute, generated
from tests.conftest import ROOT
from tests.workbench import Client, running_server

QUICKLY = {"workers": 1, "work_limit": 0.02}
REQUESTS = (
    generated.random_request,
    generated.staffed_request,
    generated.cell_request,
    generated.running_request,
    generated.tidy_request,
    generated.order_request,
)
LIST_RULES = ("at_most", "head", "latest", "units")


def only(options, *names):
    return {name: options[name] for name in names if options.get(name) is not None}


def headcount_in(options):
    return only(options, "operators") or only(options, "stations") or {"operators": 3}


def by_solve(line, options):
    return options, hybrid.solve(line, **options, **QUICKLY)


def by_sweep(line, options):
    ((aim, count),) = headcount_in(options).items()
    shared = only(options, "tidy", "avoid", "absent", "available_time")
    found = hybrid.sweep(line, **{aim: [count, count + 1]}, layouts=[options["layout"]], **shared, **QUICKLY)
    return {aim: count, "layout": options["layout"], **shared}, found.results[0]


def by_trade(line, options):
    shared = (only(options, "cycle_time") or headcount_in(options)) | only(options, "absent") | {"tidy": True}
    found = hybrid.sweep(line, within=[0, "5%"], layouts=[options["layout"]], **shared, **QUICKLY)
    return {"within": "5%", "layout": options["layout"], **shared}, found.results[1]


def by_batch(line, options):
    case = (only(options, "cycle_time") or headcount_in(options)) | only(options, "layout")
    Path("cases.csv").write_text(f"file,{','.join(case)}\nline.json,{','.join(map(str, case.values()))}\n")
    hybrid.batch("cases.csv", "runs.jsonl", processes=1, work_limit=0.02)
    record = json.loads(Path("runs.jsonl").read_text())
    return case, hybrid.Result.model_validate({name: record[name] for name in hybrid.Result.model_fields})


def by_workbench(line, options):
    options = only(options, *Options.model_fields.keys() - {"units", "absent", "method"})
    options |= {"tidy": True} if "avoid" in options else {}
    options = {name: own for name, own in options.items() if name not in LIST_RULES or options.get("sequence")}
    with running_server(Path("projects")) as address:
        (client := Client(address)).bring(Path("line.json").read_bytes(), "line.json")
        texts = option_texts(Options.model_validate(options | {"time_limit": 0.2}))
        client.do("SetOptions", options=texts)
        if not client.search(kind="solve")["plan"]:
            return options, None
        return options, hybrid.Result.model_validate_json(client.file("plan.json"))


DOORS = (by_solve, by_sweep, by_trade, by_workbench, by_solve, by_sweep, by_batch)


@pytest.mark.parametrize(
    "seed", [*brute.seeds(12), *(pytest.param(k, marks=pytest.mark.slow) for k in range(1000, 1014))]
)
def test_every_door_asks_the_same_and_every_form_gets_one_verdict(seed, folder):
    request = REQUESTS[seed % len(REQUESTS)](seed)
    own = {name: value for name, value in request.options.items() if name not in ("absent", "variation", "buffer")}
    hybrid.export(ask(request.line, own).line.but(team=request.line.team), "line.json")  # it has the rules now
    line = hybrid.read("line.json")
    options = only(request.options, *Options.model_fields.keys() - {"method"})
    if sum(line.demand.values()) > 1 and "cycle_time" not in options and seed % 4 == 1:
        options["available_time"] = Fraction(round(line.total_time * sum(line.demand.values())) + 1, 3)
    asked, result = DOORS[seed % len(DOORS)](line, options)
    solved = hybrid.solve(line, **asked, **QUICKLY)
    if not result or not result.stations or not solved.stations:
        assert not result or "infeasible" not in (result.status, solved.status) or result.stations == solved.stations
        return
    assert result.conditions.differences(solved.conditions).keys() <= ({"stations"} if line.team else set())
    assert (result.objective, result.line_digest) == (solved.objective, solved.line_digest)

    for suffix in ("json", "csv", "xlsx"):
        hybrid.save(line, plan := as_result(result), f"plan.{suffix}")
    verdicts = [reopened(line, form, plan) for form in (plan, plan.to_frame(), "plan.json", "plan.csv", "plan.xlsx")]
    assert verdicts[1:] == verdicts[:-1]


def as_result(point):
    return hybrid.Result(**{name: getattr(point, name) for name in hybrid.Result.model_fields})


def reopened(line, form, result):
    """Checks that each command finds the plan's own question, and returns what has to be the same for every form."""
    assert hybrid.check(line, form) == ()
    verdict = hybrid.certify(line, form, **QUICKLY)
    again = hybrid.report(line, form, time_limit=0.01, workers=1)
    assert (verdict.stations, verdict.objective, verdict.cost) == (result.stations, result.objective, result.cost)
    assert (again.stations, again.conditions) == (result.stations, result.conditions)
    assert (again.launch and again.launch.order) == (result.launch and result.launch.order)
    assert verdict.verdict != "improvable" or "optimal" not in (result.status, again.status)
    assert verdict.verdict != "optimal" or not result.meet_takt
    if not result.simulates:
        assert verdict.shortfall == again.shortfall == result.shortfall
    notes = [*verdict.notes, *again.notes, *hybrid.simulate(line, form).notes]
    notes += hybrid.sequence(line, form, **QUICKLY).notes
    assert [note for note in notes if "not as they were" in note or "was made for" in note] == []
    kept = hybrid.solve(line, start=form, keep_conditions=True, **QUICKLY).conditions
    from_the_start = {"moves counted from", "transfers counted from", "weights", "within"}
    assert result.conditions.differences(kept).keys() <= from_the_start | ({"stations"} if line.team else set())
    return result.avoid or verdict.verdict, verdict.lower_bound


def test_a_plan_that_meets_the_takt_time_gives_way_to_none_that_misses_it(desk):
    plan = hybrid.solve(desk, available_time=27_000, meet_takt=True, workers=1, work_limit=2)
    verdict = hybrid.certify(desk, plan, workers=1, work_limit=1)
    assert (plan.shortfall, verdict.shortfall) == (None, None)
    assert verdict.verdict == "feasible" or (verdict.better.meet_takt and not verdict.better.shortfall)
    assert "A better balance" not in " ".join(hybrid.report(desk, plan, time_limit=0.1).notes)


def test_certify_says_that_the_demand_is_missed_as_solve_does(desk):
    plan = hybrid.solve(desk, 4, available_time=27_000, **QUICKLY)
    assert plan.shortfall.in_words(desk.unit) in hybrid.certify(desk, plan, workers=1, work_limit=0.01).summary()


def test_a_start_keeps_the_rules_of_its_list(desk):
    first, last = desk.orders[-1].id, desk.orders[-2].id
    rules = {"at_most": {"MOTOR": (2, 3)}, "head": (first,), "latest": {last: 3}}
    today = hybrid.solve(desk, 6, sequence=True, **rules, workers=1, work_limit=0.3)
    launch = hybrid.solve(desk, start=today, keep_conditions=True, sequence=True, workers=1, work_limit=0.3).launch
    assert {name: getattr(launch, name) for name in rules} == rules
    assert (launch.orders[0], last in launch.orders[:3]) == (first, True)


def test_a_tidy_start_stays_tidy_and_weighs_its_moves():
    line = hybrid.read(ROOT / "models" / "bicycle_jobs.csv")
    today = hybrid.solve(line, 8, tidy=True, workers=1, work_limit=0.3)
    changed = line.with_demand({"Classic": 40, "City": 80, "Cargo": 80})
    kept, tidy = (
        hybrid.solve(changed, start=today, **own, **QUICKLY) for own in ({"keep_conditions": True}, {"tidy": True})
    )
    assert (kept.conditions, kept.stations) == (tidy.conditions, tidy.stations)
    assert not hybrid.solve(changed, start=today, keep_conditions=True, tidy=False, **QUICKLY).avoid


def test_a_frame_keeps_the_layout_and_the_empty_stations(kettle):
    straight = hybrid.solve(kettle, 4, layout="straight")
    assert hybrid.certify(kettle, straight.to_frame()).verdict == "optimal"
    assert len(hybrid.certify(kettle, hybrid.solve(kettle, 14).to_frame()).stations) == 14


def test_a_takt_time_from_the_available_time_follows_the_demand(kettle):
    today = hybrid.solve(kettle.with_demand({"Basic": 300, "Deluxe": 100}), available_time=27_000)
    busier = kettle.with_demand({"Basic": 400, "Deluxe": 100})
    assert hybrid.solve(busier, start=today, keep_conditions=True).takt_time == 54


def test_an_unknown_keyword_is_refused(kettle):
    with pytest.raises(TypeError, match="unexpected keyword argument 'timelimit'"):
        hybrid.solve(kettle, 4, timelimit=1)
