"""Columns of text are kept as labels, and an operation's tasks are listed together."""

import random

import pytest

import hybrid
from hybrid.data.lines.labels import known_columns
from hybrid.data.lines.precedence import order_of_work
from tests import brute


def test_text_columns_are_kept_and_leave_the_digest_alone(inspect):
    bare = inspect("task,time,predecessors\na,3,\nb,4,a\nc,5,a\n").line
    found = inspect("task,time,predecessors,Tool,Remark\na,3,,Driver,\nb,4,a,driver,=1+1\nc,5,a,-,\n")
    assert [task.kinds for task in found.line.tasks] == [{"Tool": "Driver"}, {"Tool": "Driver", "Remark": "=1+1"}, {}]
    assert (found.columns["Tool"], found.left_out) == ("labels", ())
    assert found.line.digest() == bare.digest()


def test_models_that_disagree_on_a_label_keep_the_first(inspect):
    text = "model,demand,task,time,part\nA,1,a,3,bolt\nA,1,b,2,\nB,2,a,4,screw\nB,2,b,2,nut\n"
    assert [task.kinds for task in inspect(text).line.tasks] == [{"part": "bolt"}, {"part": "nut"}]


def test_numbers_name_operations_but_not_tools():
    line = brute.line_of([1, 1], resources={"a": {"Operation": 10, "tools": 2}}, kinds={"b": {"Part No.": "x"}})
    assert known_columns(line.tasks) == {"operation": "Operation", "part": "Part No."}


def test_a_station_lists_each_operation_in_one_piece():
    kinds = {task: {"operation": label} for task, label in zip("abcde", "xyxyx", strict=True)}
    line = brute.line_of([1] * 5, "ac bd de", kinds=kinds)
    assert hybrid.solve(line, 1).stations[0].front == tuple("bdace")


@pytest.mark.parametrize("seed", brute.seeds(30))
def test_that_order_keeps_precedence_whatever_the_operations(seed):
    rng, line = random.Random(seed), brute.random_line(seed, 12)
    tasks = [task.model_copy(update={"kinds": {"operation": rng.choice("xyz")}}) for task in line.tasks]
    order = order_of_work(tasks)
    assert sorted(order) == sorted(task.id for task in tasks)
    assert all(order.index(a) < order.index(b) for a, b in line.arcs)


@pytest.mark.parametrize(("last", "labels"), [("lamp", ["lamp", "bell", "lamp"]), ("horn", [None] * 3)])
def test_a_column_of_operations_that_serves_as_the_names_has_labels_too_if_some_repeat(inspect, last, labels):
    tasks = inspect(f"task,Operation,time\na,lamp,3\nb,bell,4\nc,{last},5\n").line.tasks
    assert [task.name for task in tasks] == ["lamp", "bell", last]
    assert [task.kinds.get("Operation") for task in tasks] == labels
