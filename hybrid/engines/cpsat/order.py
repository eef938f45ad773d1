"""The order of the tasks within their places, and the setups that follow from it. Every task has to be free."""

from collections import defaultdict
from itertools import permutations, product

import numpy as np
from ortools.sat.python.cp_model import IntVar

from hybrid.engines.cpsat.variables import Terms, Variables, total
from hybrid.problem.places import opposite
from hybrid.problem.setups import ANY_WAY_UP, BACKWARD, FORWARD


def setups_by_station(v: Variables) -> dict[int, Terms]:
    """State the order, and return the terms of each station's setups."""
    problem, model, setups = v.problem, v.model, v.problem.rules.setups
    at_stations: dict[int, Terms] = defaultdict(list)
    if not setups:
        return at_stations
    v.ranks = v.ranks or [model.new_int_var(0, problem.size - 1, "") for _ in range(problem.size)]
    for rank, task in enumerate(problem.route(v.whole_hint).tolist() if v.whole_hint else ()):
        model.add_hint(v.ranks[task], rank)
    for earlier, later in problem.arcs.tolist():
        model.add(v.ranks[earlier] < v.ranks[later])
    paid: dict[int, Terms] = defaultdict(list)
    for gets, weight in zip(setups.groups, setups.weights, strict=True):
        tasks = np.flatnonzero(gets).tolist()
        for task, steps, literal in (*_loops(v, tasks), *_turns(v, tasks)):
            paid[task] += [(weight * steps, literal)] if steps else []
    for task, terms in paid.items():
        most = int(setups.most_steps[task]) * sum(setups.weights)
        shares = []
        for station, front, back in v.by_station({task: most}):
            shares.append(model.new_int_var(0, most, ""))
            model.add(shares[-1] <= total(front + back))
            at_stations[station].append((1, shares[-1]))
        model.add(sum(shares) == total(terms))
    return at_stations


def _loops(v: Variables, tasks: list[int]) -> list[tuple[int, int, IntVar]]:
    """State which task comes before each in its loop, on a unit with these tasks. Return the steps of each choice."""
    problem, model, setups = v.problem, v.model, v.problem.rules.setups
    assert setups
    later, earlier = _reach(v, tasks)
    is_first, is_last = ({task: model.new_bool_var("") for task in tasks} for _ in range(2))
    ways_in, ways_out = ({task: [own[task]] for task in tasks} for own in (is_first, is_last))
    returns_in, returns_out = ({task: [~own[task]] for task in tasks} for own in (is_first, is_last))
    occupied = _one_first_task_a_place(v, is_first)
    stations = {task: {v.station_of[place] for place in v.choices[task]} for task in tasks}
    crosses = {task: model.new_bool_var("") for task in tasks if problem.layout == "u"}  # its other leg has tasks
    for task, literal in crosses.items():
        for place, there in v.at(task).items():
            across = opposite(place, problem.stations)
            model.add(literal == (occupied.get(across, 0) if across != place else 0)).only_enforce_if(there)
    choices = []
    for one, two in product(tasks, tasks):
        v.check_time()
        if stations[one].isdisjoint(stations[two]):
            continue
        steps = setups.steps[:, setups.kinds[one], setups.kinds[two]].tolist()
        if one != two and two not in earlier[one] and later[one].isdisjoint(earlier[two]):
            forward = model.new_bool_var("")
            model.add(v.place[one] == v.place[two]).only_enforce_if(forward)
            model.add(v.ranks[one] < v.ranks[two]).only_enforce_if(forward)
            ways_out[one].append(forward)
            ways_in[two].append(forward)
            choices.append((two, steps[FORWARD], forward))
        if crosses or two not in later[one]:
            backward = model.new_bool_var("")
            model.add(v.place[one] == v.place[two]).only_enforce_if([backward, *([~crosses[one]] if crosses else [])])
            if crosses:
                model.add(v.place[one] + v.place[two] == problem.places - 1).only_enforce_if([backward, crosses[one]])
            returns_out[one].append(backward)
            returns_in[two].append(backward)
            choices.append((two, steps[BACKWARD], backward))
    for literals in (ways_in, ways_out, returns_in, returns_out):
        for own in literals.values():
            model.add_exactly_one(own)
    return choices


def _one_first_task_a_place(v: Variables, is_first: dict[int, IntVar]) -> dict[int, IntVar]:
    """State that the tasks of a place form one chain. Return by place whether it has any."""
    model, begins_at = v.model, defaultdict(list)
    for task, literal in is_first.items():
        begins = {place: model.new_bool_var("") for place in v.choices[task]}
        model.add(sum(begins.values()) == literal)
        for place, own in begins.items():
            model.add_implication(own, v.at(task)[place])
            begins_at[place].append(own)
    occupied = {place: model.new_bool_var("") for place in begins_at}
    for place, begins_here in begins_at.items():
        model.add(sum(begins_here) == occupied[place])
    for task in is_first:
        for place, there in v.at(task).items():
            model.add_implication(there, occupied[place])
    return occupied


def _turns(v: Variables, tasks: list[int]) -> list[tuple[int, int, IntVar]]:
    """State the route through the tasks that have an orientation. Return the steps of each arc that turns the unit."""
    model, setups, start = v.model, v.problem.rules.setups, v.problem.size
    assert setups
    oriented = [task for task in tasks if setups.orientations[task] != ANY_WAY_UP]
    later, earlier = _reach(v, oriented)
    arcs = [(start, task, model.new_bool_var("")) for task in oriented if not earlier[task]]
    arcs += [(task, start, model.new_bool_var("")) for task in oriented if not later[task]]
    turns = []
    for one, two in permutations(oriented, 2):
        v.check_time()
        if two not in earlier[one] and later[one].isdisjoint(earlier[two]):
            arcs.append((one, two, follows := model.new_bool_var("")))
            model.add(v.place[one] <= v.place[two]).only_enforce_if(follows)
            model.add(v.ranks[one] < v.ranks[two]).only_enforce_if(follows)
            turns.append((two, setups.turn * int(setups.orientations[one] != setups.orientations[two]), follows))
    if arcs:
        model.add_circuit(arcs)
    return turns


def _reach(v: Variables, tasks: list[int]) -> list[dict[int, set[int]]]:
    """Return each task's descendants among these tasks, and then its ancestors."""
    closures = v.problem.closures.descendants.sets, v.problem.closures.ancestors.sets
    return [
        {one: {two for two in tasks if sets[one, two >> 6] >> (two & 63) & 1} for one in tasks} for sets in closures
    ]
