"""Generated whole requests: each answer is judged by the tests' own code, and each export is read back."""

import itertools
import os
import time
from statistics import fmean
from xml.etree import ElementTree

import pytest

import hybrid
from hybrid.data.lines.line import has_setups
from hybrid.reading.formats.saved_plan import as_assignment
from tests import brute, brute_cells, brute_costs, brute_crews, brute_orders
from tests.brute_setups import setups_by_station
from tests.generated import (
    bench_request,
    cell_request,
    order_request,
    random_request,
    running_request,
    setup_request,
    staffed_request,
    tidy_request,
)

SECONDS = float(os.environ.get("HYBRID_REQUEST_SECONDS", "0"))
QUICK_SEEDS = 28


@pytest.mark.parametrize("seed", range(QUICK_SEEDS))
def test_a_request(seed, tmp_path):
    check_request(seed, tmp_path)


@pytest.mark.parametrize("seed", range(10))
def test_a_staffed_request(seed, tmp_path):
    check_staffed_request(seed, tmp_path)


@pytest.mark.parametrize("seed", range(8))
def test_a_request_with_machines(seed, tmp_path):
    check_cell_request(seed, tmp_path)


@pytest.mark.parametrize("seed", range(8))
def test_a_request_for_a_running_line(seed, tmp_path):
    check_running_request(seed, tmp_path)


@pytest.mark.parametrize("seed", brute.seeds(12))
def test_a_request_with_a_cost(seed, tmp_path):
    check_tidy_request(seed, tmp_path)


@pytest.mark.parametrize("seed", brute.seeds(10))
def test_a_request_with_orders(seed, tmp_path):
    check_order_request(seed, tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("seed", brute.seeds(16))
def test_a_request_with_setups(seed, tmp_path):
    check_setup_request(seed, tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("seed", sorted({*brute.seeds(8), 59}))  # that one has rounded times
def test_a_request_for_benches(seed, tmp_path):
    check_bench_request(seed, tmp_path)


@pytest.mark.skipif(not SECONDS, reason="set HYBRID_REQUEST_SECONDS to try further requests for that long")
@pytest.mark.parametrize("half", [0, 1])
def test_further_requests(half, tmp_path):
    end, faults = time.monotonic() + SECONDS, []
    for done, seed in enumerate(itertools.count(QUICK_SEEDS + half, 2)):
        if time.monotonic() > end:
            print(f"{done} requests")
            break
        try:
            checks = (
                check_request,
                check_staffed_request,
                check_cell_request,
                check_running_request,
                check_tidy_request,
                check_order_request,
                check_setup_request,
                check_bench_request,
            )
            checks[seed // 2 % len(checks)](seed, tmp_path)
        except Exception as error:
            faults.append(f"seed {seed}: {error!r:.300}")
    assert not faults, "\n".join(faults)


def check_request(seed, folder):
    request = random_request(seed)
    result = hybrid.solve(request.line, **request.options)
    line = as_solved(request)
    check_claims(line, request, result)
    check_record(result)
    if result.stations:
        check_balance(line, request.options, result)
        check_exports(request.line, result, folder)


def check_staffed_request(seed, folder):
    request = staffed_request(seed)
    options = request.options
    result = hybrid.solve(request.line, **options)
    line = as_solved(request)
    judge = brute_crews.CrewJudge(line, options["layout"])
    check_record(result)
    if request.planted:
        cycle, headcount, _ = judge.of_balance(request.planted)
        assert result.status != "infeasible"
        assert result.lower_bound <= (headcount if "cycle_time" in options else float(cycle))
    if result.stations:
        cycle, headcount, _ = judge.of_balance(result)
        assert result.cycle_time == float(cycle)
        assert cycle <= options.get("cycle_time", cycle)
        assert headcount <= options.get("operators", headcount)
        value = headcount if "cycle_time" in options else result.cycle_time
        assert result.lower_bound == value if result.status == "optimal" else result.lower_bound <= value
        assert (result.launch is not None) == ("sequence" in options)
        check_exports(request.line, result, folder)


def check_cell_request(seed, folder):
    request = cell_request(seed)
    options = request.options
    result = hybrid.solve(request.line, **options)
    line = as_solved(request)
    check_record(result)
    if request.planted:
        cycle = brute_cells.CellJudge(line, options["stations"], options["layout"]).of_balance(request.planted)[0]
        assert result.status != "infeasible"
        assert result.lower_bound <= float(cycle)
    if result.stations:
        if line.tasks[0].position:
            judge = brute_cells.CellJudge(line, len(result.stations), options["layout"])
            assert result.cycle_time == float(judge.of_balance(result)[0])
        assert result.cycle_time <= float(options.get("cycle_time", result.cycle_time))
        check_exports(request.line, result, folder)


def answer_to(request):
    """The result, which is stored whole and does not deny a planted balance."""
    result = hybrid.solve(request.line, **request.options)
    check_record(result)
    assert not (request.planted and result.status == "infeasible")
    return result


def check_running_request(seed, folder):
    request = running_request(seed)
    result = answer_to(request)
    if result.stations:
        assert result.cycle_time <= float(request.options.get("cycle_time", result.cycle_time))
        check_exports(request.line, result, folder)
        run = hybrid.simulate(request.line, result, seed=1)
        hybrid.save(request.line, run, folder / "run.html")
        assert run.pace >= run.cycle_time
        if result.launch:
            errors = run.pace_error + (result.launch.pace_error or 0)
            assert run.pace == pytest.approx(result.launch.pace, abs=3 * errors + 0.002 * run.pace)


def check_tidy_request(seed, folder):
    request = tidy_request(seed)
    result = answer_to(request)
    if result.stations:
        line = request.line.model_copy(update={"tasks": as_solved(request).tasks, "rules": result.rules})
        assert brute_costs.keeps_line_wide_rules(line, result)
        assert result.cost_bound <= result.cost == brute_costs.cost(brute_costs.counts_of(line, result), result.avoid)
        assert result.cycle_time <= result.cycle_cap <= float(request.options.get("cycle_time", result.cycle_cap))
        assert not result.shortest or result.cost <= result.shortest.cost
        check_exports(request.line, result, folder)


def check_order_request(seed, folder):
    request = order_request(seed)
    result = answer_to(request)
    if result.stations:
        assert hybrid.check(brute_orders.as_models(request.line), result) == ()
        assert not (result.meet_takt and result.status == "optimal")
        check_exports(request.line, result, folder)
    if launch := result.launch:
        by_id = {order.id: order for order in request.line.orders}
        assert sorted(launch.orders) == sorted(by_id)
        assert launch.broken_ratios == brute_orders.broken_ratios(list(map(by_id.get, launch.orders)), launch.at_most)
        hybrid.save(request.line, launch, folder / "list.html")


def check_setup_request(seed, folder):
    request = setup_request(seed)
    result = answer_to(request)
    if result.stations:
        if not result.variants and has_setups(request.line):
            assert [own.setups for own in result.stations] == list(map(float, setups_by_station(request.line, result)))
        check_exports(request.line, result, folder)


def check_bench_request(seed, folder):
    request = bench_request(seed)
    try:
        found = hybrid.arrange(request.line, **request.options)
    except hybrid.InputError as refusal:
        assert "each bench needs a task" in str(refusal)
        return
    assert hybrid.Arrangement.model_validate_json(found.model_dump_json()).summary() == found.summary()
    if found.line:
        assert sorted(task.id for task in found.line.tasks) == sorted(task.id for task in request.line.tasks)
        assert (
            found.lower_bound
            <= found.labour
            == pytest.approx(fmean(len(own.stations) * own.cycle_time for own in found.results))
        )
        for name in ("floor.html", "cell.xlsx", "cell.json"):
            hybrid.save(request.line, found, folder / name)
        for point in found.results:
            assert point.cycle_time <= (point.takt_time or point.cycle_time)
            assert hybrid.check(hybrid.read(folder / "cell.json"), point) == ()


def check_record(result):
    """It is stored whole, and no moment of its search claimed what the answer disproves."""
    assert hybrid.Result.model_validate_json(result.model_dump_json()) == result
    if result.stations and result.objective == "cycle_time":
        for moment in (moment for moment in result.history if moment.stage == "cycle_time"):
            assert (moment.lower_bound or 0) <= result.cycle_time * (1 + 1e-6)
            assert moment.best >= result.lower_bound * (1 - 1e-6)


def as_solved(request):
    """The line with the rules and the start that the options give."""
    options = request.options
    stations = options["start"]["stations"] if "start" in options else []
    homes = {task: k for k, station in enumerate(stations, 1) for task in station["front"] + station["back"]}
    return hybrid.Line(
        tasks=[task.model_copy(update={"current_station": homes.get(task.id)}) for task in request.line.tasks],
        demand=request.line.demand,
        rules={name: options[name] for name in hybrid.Rules.model_fields.keys() & options.keys() - {"whole"}},
        team=[one for one in request.line.team if one.name not in options.get("absent", ())],
    )


def check_claims(line, request, result):
    """No bound is above a balance that is known: the planted one, or on a tiny line the best."""
    options, layout = request.options, request.options["layout"]
    if request.planted:
        count = len(request.planted.stations)
        cycle = brute.Judge(line, count, layout).of_balance(request.planted)
        assert result.status != "infeasible"
        assert result.lower_bound <= (count if "cycle_time" in options else float(cycle))
    if len(line.tasks) <= 5 and options.get("stations", 9) <= 4:
        best = brute.shortest_cycle(line, options["stations"], layout)
        assert result.status in (("infeasible", "unknown") if best is None else ("optimal", "feasible", "unknown"))
        assert best is None or result.lower_bound <= float(best)
    assert bool(result.stations) == (result.status in ("optimal", "feasible"))


def check_balance(line, options, result):
    count = len(result.stations)
    cycle = brute.Judge(line, count, options["layout"]).of_balance(result)
    assert float(cycle) == result.cycle_time
    assert cycle <= options.get("cycle_time", cycle)
    assert count == options.get("stations", count)
    value = count if "cycle_time" in options else result.cycle_time
    assert result.lower_bound == value if result.status == "optimal" else result.lower_bound <= value
    assert (result.rebalancing is not None) == ("start" in options)
    assert (result.launch is not None) == ("sequence" in options)
    if result.launch:
        assert result.launch.pace == float(brute.pace(line, result, result.launch.order))
        assert len(result.launch.order) <= options.get("units", 200)


def leaves_room_for(result, better):
    """A status of "optimal" speaks of the objective, so a cheaper balance may still exist, down to the cost's bound."""
    if result.status == "feasible":
        return True
    is_no_shorter = result.objective != "cycle_time" or better.cycle_time >= result.cycle_time
    return bool(result.avoid) and is_no_shorter and result.cost_bound <= better.cost < result.cost


def check_exports(line, result, folder):
    for suffix in ("json", "csv", "xlsx", "html", "svg"):
        hybrid.save(line, result, folder / f"plan.{suffix}")
    for suffix in ("json", "csv", "xlsx"):
        stored = as_assignment(folder / f"plan.{suffix}", line)
        assert stored.placements == tuple(result.placements())
        assert (stored.stations, stored.layout, stored.takt_time) == (
            len(result.stations),
            result.layout,
            result.takt_time,
        )
        assert (stored.rules or hybrid.Rules(), stored.demand) == (result.rules, line.demand)
    verdict = hybrid.certify(line, folder / "plan.csv", workers=1, work_limit=0.02)
    assert verdict.stations == result.stations
    assert verdict.verdict != "improvable" or leaves_room_for(result, verdict.better)
    assert ElementTree.parse(folder / "plan.svg").getroot().tag.endswith("svg")
