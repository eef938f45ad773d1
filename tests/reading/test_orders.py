"""Options beside the tasks, and the forms that a list of orders comes in."""

from fractions import Fraction
from pathlib import Path

import pytest
from openpyxl import Workbook

import hybrid
from hybrid import InputError
from hybrid.output.line_files import line_workbook

TASKS = "task,time,option\nframe,10,\nmat,20,HEAT\nfan,40,heat & VENT\nhide,80,leather\n"
MIX = [{"HEAT"}, {"HEAT"}, {"HEAT", "VENT", "leather"}, set()]


def read(orders, tasks=TASKS, **options):
    Path("line.csv").write_text(tasks)
    Path("orders.csv").write_text(orders)
    return hybrid.inspect("line.csv", orders="orders.csv", **options)


@pytest.mark.parametrize(
    "orders",
    [
        "Order,HEAT,VENT,leather\na,1,0,0\nb,1,0,0\nc,1,1,1\nd,0,0,0\n",
        "Orders for Monday\n\nSales order;heat;Vent;Trim\na;x;;cloth\nb;x;;cloth\nc;x;x;Leather\nd;;;cloth\n",
        'id,options\na,HEAT\nb,HEAT\nc,"HEAT, VENT, leather"\nd,\n',
        "Options,Qty\nHEAT,2\nHEAT+VENT+leather,1\n-,1\nVENT,0\nTotal,4\n",
        '[{"id": "a", "options": ["HEAT"]}, {"id": "b", "options": ["HEAT"]},'
        ' {"id": "c", "options": ["HEAT", "VENT", "leather"]}, {"id": "d", "options": []}]',
    ],
)
def test_each_form_gives_the_same_mix(folder, orders):
    line = read(orders).line
    assert [set(order.options) & {"HEAT", "VENT", "leather"} for order in line.orders] == MIX
    assert line.total_time == 10 + 15 + 10 + 20


def test_orders_of_models_set_the_demand(folder):
    tasks = "task,Small (s),Large (s),option\ndemand,1,1,\nframe,10,30,\nmat,4,8,HEAT\n"
    line = read("Order,Model,HEAT,Quantity\na,small,1,3\nb,Large,0,1\n", tasks).line
    assert (line.demand, line.total_time) == ({"Small": 3, "Large": 1}, 18)
    assert [order.id for order in line.orders] == ["a/1", "a/2", "a/3", "b"]
    with pytest.raises(InputError, match="did you mean 'Large'"):
        read("Order,Model,HEAT\na,Larg,1\nb,Small,0\n", tasks)


@pytest.mark.parametrize(
    ("orders", "words"),
    [
        ("Order,HEAT,VNET,leather\na,1,0,0\n", "'VENT' .did you mean 'VNET'"),
        ("Order,HEAT,VENT,leather\na,1,2,0\n", "orders.csv: row 2, column C: '2' does not say yes or no"),
        ("Order,HEAT,VENT,leather\na,1,0,0\na,0,0,0\n", "row 3, column A: 'a' is already used in row 2"),
        ("Order,HEAT,VENT,leather,Qty\na,1,0,0,1.5\n", "row 2, column E: '1.5' is no Qty"),
        ("Order,HEAT,VENT,leather,Qty\na,1,0,0,5001\n", "5,001 orders"),
        ("Order,HEAT,VENT,leather\na,inf,0,0\n", "'inf' does not say yes or no"),
        ("Order\n", "no list of orders"),
    ],
)
def test_a_fault_is_named_with_its_place(folder, orders, words):
    with pytest.raises(InputError, match=words):
        read(orders)


def test_options_without_a_mix_are_not_passed_over(folder):
    Path("line.csv").write_text(TASKS)
    found = hybrid.inspect("line.csv")
    assert found.total_time == 150
    assert "neither orders nor take rates" in found.warnings[0]
    plan = {"stations": [{"front": [task.id for task in found.line.tasks]}]}
    assert "neither orders nor take rates" in " ".join(hybrid.report(found.line, plan).notes)


def test_take_rates_come_from_a_column_a_file_or_an_option_and_orders_win(folder):
    rates = {"HEAT": Fraction(1, 2), "VENT": Fraction(1, 5), "leather": Fraction(1, 4)}
    assert read("Option,Take rate\nHEAT,50%\nvent,20%\nleather,25%\n").line.take_rates == rates
    assert hybrid.read("line.csv", take_rates=rates).total_time == 10 + 10 + 4 + 20
    beside = "task,time,option,take rate\nframe,10,,\nmat,20,HEAT,50%\n"
    assert read("Order,HEAT\na,1\n", beside).total_time == 30
    assert hybrid.read("line.csv").total_time == 20


def test_a_workbook_has_its_orders_on_a_sheet(folder):
    book = Workbook()
    for row in TASKS.splitlines():
        book.active.append(row.split(","))
    sheet = book.create_sheet("Orders")
    for row in (["Order", "HEAT", "VENT", "leather"], ["a", 1, 0, 0], ["b", 0, 0, 1]):
        sheet.append(row)
    book.save("line.xlsx")
    assert hybrid.read("line.xlsx").total_time == 60
    assert hybrid.read("line.xlsx", orders="").total_time == 150


def test_the_lines_own_workbook_reads_back(folder, desk):
    tasks = [desk.tasks[0].model_copy(update={"every": 20, "resources": {"ergo": 2}}), *desk.tasks[1:]]
    rules = {"limits": {"ergo": 5}, "per_unit": {"ergo": "mean"}}
    line = hybrid.Line(**{**dict(desk), "tasks": tasks, "rules": rules, "take_rates": {"TRAY": 0.5}})
    Path("own.xlsx").write_bytes(line_workbook(line))
    assert hybrid.read("own.xlsx") == line
