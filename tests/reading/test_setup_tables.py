"""From-to tables of setups, in each form and from each source."""

import pandas as pd
import pytest
import xlsxwriter

import hybrid
from hybrid import InputError, SetupTable
from hybrid.output.line_files import alb_bytes, line_workbook
from tests import brute
from tests.brute_setups import with_setups

LINE = "task,time (s),predecessors,position\nA,5,,hood\nB,6,A,boot\nC,7,A,hood\n"
OF_TASKS = SetupTable(forward={"A": {"B": 2}, "B": {"A": "3/2"}})
OF_LABELS = SetupTable(column="position", forward={"hood": {"boot": 4}, "boot": {"hood": 3}})


@pytest.fixture
def read(folder):
    def with_table(text, name="setups.csv", line=LINE):
        (folder / "line.csv").write_text(line)
        (folder / name).write_text(text)
        return hybrid.read("line.csv", setup_table=name)

    return with_table


@pytest.mark.parametrize(
    ("text", "table"),
    [
        ("from,to,time\nA,B,2\nB,A,1.5\n", OF_TASKS),
        ("Changeovers\n\nTo;From;Remark;Setup (s)\nb;a;x;2\nA;B;;1,5\n", OF_TASKS),
        ("from,to,time (min)\nA,B,1/30\nB,A,0.025\n", OF_TASKS),
        (",A,B\nA,-,2\nB,1.5,\n", OF_TASKS),
        ("to \\ from,A,B\nA,,1.5\nB,2,\n", OF_TASKS),
        ("from,to,forward,backward\nA,B,2,\nB,A,1.5,9\n", OF_TASKS.revised(backward={"B": {"A": 9}})),
        ("position,Hood,Boot\nHood,,4\nBoot,3,\n", OF_LABELS),
        ("from position,to position,seconds\nhood,boot,4\nboot,hood,3\n", OF_LABELS),
    ],
)
def test_forms_of_a_table(read, text, table):
    assert read(text).setup_tables == (table,)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("from,to,time\nA,B,2\nA,Z,1\n", "setups.csv: row 3, column B: no task has the id 'Z'"),
        ("from,to,time\nhood,boot,2\nhood,bot,1\n", "row 3, column B: no task has the position 'bot'; did you mean"),
        ("from,to,time\nA,B,-2\n", "row 2, column C: .*negative"),
        ("from,to,time\nA,B,2\nA,B,3\n", "row 3, column C: this pair has another time"),
        (",hood,boot\nhood,,4\nboot,,\n", "one side of its diagonal"),
        (",A,,C\nA,,4,1\nB,1,,2\nC,2,1,\n", "row 1, column C: no task has the id ''"),
        ("A,B,2\nB,C,3\n", "cannot be read as setups; head its columns"),
    ],
)
def test_a_fault_is_named_with_its_place(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_names_that_are_both_ids_and_labels_are_a_question(read):
    line = "task,time,predecessors,spot\n1,5,,2\n2,6,1,1\n"
    with pytest.raises(InputError, match="may be between 'task' and 'spot'"):
        read("from,to,time\n1,2,4\n", line=line)
    assert read("from spot,to spot,time\n1,2,4\n", line=line).setup_tables[0].column == "spot"


def test_json_and_a_frame_serve_as_the_second_file(read):
    rows = '[{"from": "A", "to": "B", "time": 2}, {"from": "B", "to": "A", "time": 1.5}]'
    assert read(rows, "setups.json").setup_tables == (OF_TASKS,)
    frame = pd.DataFrame({"from": ["A", "B"], "to": ["B", "A"], "time": [2, 1.5]})
    assert hybrid.read("line.csv", setup_table=frame).setup_tables == (OF_TASKS,)


def test_sheets_of_the_workbook_are_found_by_their_names(folder):
    sheets = {"Line": LINE, "Set-up times": ",A,B\nA,,2\nB,1.5,", "Setups backward": ",A,B\nA,1,\nB,,"}
    with xlsxwriter.Workbook("line.xlsx") as book:
        for name, text in (sheets | {"Reach": ",hood,boot\nhood,,4\nboot,3,"}).items():
            sheet = book.add_worksheet(name)
            for k, row in enumerate(text.splitlines()):
                sheet.write_row(k, 0, row.split(","))
    line = hybrid.read("line.xlsx")
    assert (line.setup_tables, len(line.arcs)) == ((OF_TASKS.revised(backward={"A": {"A": 1}}),), 2)
    assert hybrid.read("line.xlsx", setup_table="Reach").setup_tables == (OF_LABELS,)
    assert hybrid.read("line.xlsx", setup_table="").setup_tables == ()


def test_a_saved_plan_remembers_the_second_file(read, run):
    read("from,to,time\nA,B,2\nA,C,2\n")
    assert run("solve", "line.csv", "--stations", 1, "--setup-table", "setups.csv", "-o", "plan.csv").status == 0
    assert run("certify", "line.csv", "plan.csv", "--json").json["cycle_time"] == 20
    assert hybrid.certify(hybrid.read("line.csv"), "plan.csv").cycle_time == 20


@pytest.mark.parametrize("seed", brute.seeds(12))
def test_a_lines_own_files_keep_its_setups(seed, tmp_path):
    line = with_setups(brute.random_line(seed, least=4), seed)
    (tmp_path / "line.xlsx").write_bytes(line_workbook(line))
    (tmp_path / "line.json").write_text(line.model_dump_json())
    for again in map(hybrid.read, tmp_path.iterdir()):
        assert again.rules == line.rules
        assert list(map(pairs_of, again.setup_tables)) == list(map(pairs_of, line.setup_tables))


def pairs_of(table):
    ways = (table.forward, table.forward if table.backward is None else table.backward)
    return table.column, [{(one, two): way[one][two] for one in way for two in way[one]} for way in ways]


def test_an_alb_file_has_each_direction_by_itself(tmp_path):
    text = (
        "<number of tasks>\n2\n<task times>\n1 5\n2 6\n<precedence relations>\n1,2\n<setup times forward>\n1,2:3\n<end>"
    )
    (path := tmp_path / "line.alb").write_text(text)
    line = hybrid.read(path)
    assert line.setup_tables == (SetupTable(forward={"1": {"2": 3}}, backward={}),)
    path.write_bytes(alb_bytes(line))
    assert hybrid.read(path).setup_tables == line.setup_tables
