"""Skill matrices as plants keep them, and the benchmark files that have a time for each operator."""

import random
from fractions import Fraction
from pathlib import Path

import pytest

import hybrid
from tests.reading.files import workbook

LINE = "task,name,time,predecessors,skill\n1,Cut,20,,cut\n2,Seam,40,1,weld\n3,Rim,30,2,Weld\n4,Wrap,50,3,pack\n"
EXPECTED = {"Ann": [1, "4/5", "4/5", 0], "Ben": [0, "6/5", "6/5", "1/2"]}
MARKED = {"Ann": [1, 1, 1, 0], "Ben": [0, 1, 1, 1]}


def inspected(matrix, line=LINE, **options):
    Path("line.csv").write_text(line, encoding="utf-8")
    Path("team.csv").write_text(matrix, encoding="utf-8")
    return hybrid.inspect("line.csv", team="team.csv", **options)


def assert_team(line, expected):
    found = {one.name: [one.efficiency_at(task) for task in line.tasks] for one in line.team}
    assert found == {name: list(map(Fraction, values)) for name, values in expected.items()}


@pytest.fixture(autouse=True)
def in_an_empty_folder(folder):
    """Each test writes its own files."""


@pytest.mark.parametrize(
    "matrix",
    [
        "Operator,cut,weld,pack\nAnn,100%,80%,\nBen,,120%,50%",
        ",cut,WELD,pack\nAnn,100,80,\nBen,-,120,50",
        "Name;cut;weld;pack\nAnn;1;0,8;0\nBen;no;1,2;0,5",
        "```csv\nOperator,cut,weld,pack\nAnn,100%,80%,\nBen,,120%,50%\n```\n",
        "cut,weld,pack,Shift,Remark,Operator\n100%,80%,,early,,Ann\n,120%,50%,late,new,Ben",
        "Skill,Ann,Ben\ncut,1,\nweld,0.8,1.2\npack,,0.5",
        "Operator,Ann,Ben\ncut,1,\nweld,0.8,1.2\npack,,0.5",
        "x,Ann,Ben\ncut,100,\nweld,80,120\npack,,50",
        "Task,Name,Time,Ann,Ben\n1,Cut,20,100%,\n2,Seam,40,80%,120%\n3,Rim,30,80%,120%\n4,Wrap,50,,50%",
        "Worker,1,2,3,4\nAnn,20,50,37.5,\nBen,Inf,100/3,25,100",
        "Worker,Task 1,Task 2,Op 3,4: Wrap\nAnn,20 s,50 s,37.5 s,\nBen,,120%,25 s,1:40",
        "Line 3,,,,,\nDate,May,,,,\n\nNo,Employee name,Cut,Seam,Rim,Wrap\n"
        "1,Ann,100,80,80,\n2,Ben,,120,120,50\n,Total,1,2,2,1",
        "Operator,Metal,,Other\n,cut,weld,pack\nAnn,100%,80%,\nBen,,120%,50%",
        "operator,operation,efficiency\nAnn,cut,100\nAnn,weld,80\nBen,weld,120\nBen,pack,50\nBen,paint,70",
        "Name,Skill,Efficiency %\nAnn,cut,100\n,weld,80\nBen,weld,120\n,pack,50",
        "Task ID,Worker,Time\n1,Ann,20\n2,Ann,50\n3,Ann,37.5\n2,Ben,100/3\n3,Ben,25\n4,Ben,100",
        '[{"name": "Ann", "skills": {"weld": 0.8, "pack": 0}},'
        '{"name": "Ben", "skills": {"1": 0, "weld": 1.2, "4": 0.5}}]',
    ],
)
def test_each_layout_gives_the_same_team(matrix):
    assert_team(inspected(matrix).line, EXPECTED)


@pytest.mark.parametrize(
    "matrix",
    [
        "Operator,cut,weld,pack\nAnn,x,X,\nBen,,x,x",
        "Operator,cut,weld,pack\nAnn,1,1,0\nBen,0,1,1",
        "Operator,cut,weld,pack\nAnn,yes,yes,no\nBen,N,✓,✓",
        "operator,skill\nAnn,cut\nAnn,weld\nBen,weld\nBen,pack",
    ],
)
def test_marks(matrix):
    assert_team(inspected(matrix).line, MARKED)


def test_a_mark_is_worth_the_general_efficiency_and_a_station_ties():
    line = inspected("Operator,Efficiency,Station,cut,weld,pack\nAnn,80,,x,x,\nBen,,2,,90%,x").line
    assert_team(line, {"Ann": ["4/5"] * 3 + [0], "Ben": [0, "9/10", "9/10", 1]})
    assert [one.station for one in line.team] == [None, 2]


def test_a_name_that_could_head_times_is_known_by_its_cells():
    found = inspected("Task,SAM,Min,Sam\n1,20,x,90%\n2,40,,x\n3,30,x,x\n4,50,x,")
    assert found.team == ("Min", "Sam")


def test_a_roster_has_no_gaps():
    assert_team(inspected("name,efficiency\nAnn,0.5\nBen,").line, {"Ann": ["1/2"] * 4, "Ben": [1] * 4})
    assert_team(inspected("Operator\nAnn\nBen").line, {"Ann": [1] * 4, "Ben": [1] * 4})


@pytest.mark.parametrize(
    ("cells", "meaning"),
    [
        ("3,2,1\nBen,,4,1", "1=0,2=80%,3=100%,4=120%"),
        ("3,2,1\nBen,,4,1", {"1": 0, "2": 0.8, "3": "100", 4: Fraction(6, 5)}),
        ("U,L,I\nBen,,O,I", "I=0,L=80,U=100,O=120"),
    ],
)
def test_levels_are_asked_about(cells, meaning):
    matrix = f"Operator,cut,weld,pack\nAnn,{cells}"
    with pytest.raises(hybrid.InputError, match=r"team\.csv.*look like levels.*team_cells"):
        inspected(matrix)
    assert_team(inspected(matrix, team_cells=meaning).line, {"Ann": EXPECTED["Ann"], "Ben": [0, "6/5", "6/5", 0]})


def test_times_that_could_be_percentages_are_asked_about():
    line = "task,time,predecessors\na,90,\nb,110,a\n"
    matrix = "Operator,a,b\nAnn,80,120\nBen,110,90"
    with pytest.raises(hybrid.InputError, match=r"(?s)row 2, column B.*team_cells='times'.*82% to 122%"):
        inspected(matrix, line)
    assert inspected(matrix, line, team_cells="times").line.team[0].skills["a"] == Fraction(9, 8)
    assert inspected(matrix, line, team_cells="percent").line.team[0].skills["a"] == Fraction(4, 5)


@pytest.mark.parametrize(
    ("matrix", "words"),
    [
        ("Operator,cut,weld\nAnn,90%,fast\n", "row 2, column C: Ann: 'fast' is no efficiency"),
        (
            "Operator,cut,weld\nAnn,90,80\nBen,0.9,70\nCy,85,90\nDi,95,85",
            "row 3, column B: Ben: '0.9' would be an efficiency of 1%",
        ),
        ("Operator,cut,weld\nAnn,x,x\nann,x,\n", "row 3, column A: ann is also at row 2"),
        ("Operator,cut,weld\nAnn,x,x\nBen,x,x\n,x,\n", "row 4, column A: the operator has no name"),
        ("Operator,cut,weld\nAnn,20 s,x\n", "an own time needs a task"),
        ("Operator,drill,paint\nAnn,x,x\n", "names no task of the line and no skill"),
        ("operator,skill,efficiency\nAnn,cut,90\nAnn,cut,80\n", "row 3, column C: Ann: cut is given twice"),
        (",1,2\n1,80%,90%\n2,70%,60%\n", "the rows or the columns could be the people"),
        ("Operator,cut,weld\n", "names 0 people"),
    ],
)
def test_a_fault_is_named_with_its_place(matrix, words):
    with pytest.raises(hybrid.InputError) as error:
        inspected(matrix)
    assert str(error.value).startswith("team.csv: ")
    assert words in str(error.value)


def test_what_the_matrix_does_not_cover_is_said():
    line = "task,time,predecessors,skill\na,5,,cut\nb,5,a,paint\nc,5,b,\nd,5,c,cut + weld\n"
    found = inspected("Operator,cut,weld,shift\nAnn,90%,70%,early\nBen,x,,late", line)
    assert_team(found.line, {"Ann": ["9/10", 0, 1, "7/10"], "Ben": [1, 0, 1, 0]})
    assert [("'paint'" in warning, "cover c" in warning) for warning in found.warnings] == [
        (True, False),
        (False, True),
    ]
    assert any("'shift'" in note for note in found.notes)


def test_a_column_of_numbers_is_a_skill_only_by_choice():
    Path("line.csv").write_text("task,time,predecessors,skill,machine\na,5,,2,saw\nb,5,a,3,press\n")
    first = hybrid.read("line.csv").tasks[0]
    assert (first.skill, first.resources) == (None, {"skill": 2})
    assert [task.skill for task in hybrid.read("line.csv", columns={"skill": "machine"}).tasks] == ["saw", "press"]


def rows_of(text):
    return [row.split(",") for row in text.splitlines()]


def test_a_sheet_of_the_workbook():
    matrix = rows_of("Task,Ann,Ben\n1,100,\n2,80,120\n3,80,120\n4,,50")
    workbook("book.xlsx", **{"Skill matrix": matrix, "Tasks": rows_of(LINE), "Late": rows_of("Operator\nCy")})
    found = hybrid.inspect("book.xlsx")
    assert_team(found.line, EXPECTED)
    assert (found.sheets, found.team) == (("Tasks", "Skill matrix"), ("Ann", "Ben"))
    assert [one.name for one in hybrid.read("book.xlsx", team="late").team] == ["Cy"]
    assert hybrid.read("book.xlsx", team="").team == ()
    Path("line.csv").write_text(LINE)
    assert_team(hybrid.read("line.csv", team="book.xlsx"), EXPECTED)


def test_a_sheet_that_only_has_such_a_name_is_no_team():
    workbook("book.xlsx", Tasks=rows_of(LINE), Operators=rows_of("Shift,Hours\nEarly,eight"))
    found = hybrid.inspect("book.xlsx")
    assert (found.team, found.left_out) == ((), ("sheet 'Operators'",))
    assert "is not used as the team" in found.warnings[0]
    workbook("book.xlsx", Skills=rows_of(LINE), Notes=[["None."]])
    assert hybrid.inspect("book.xlsx").tasks == 4


@pytest.mark.parametrize("end", ["", "-1 -1\r\n"])
def test_a_benchmark_file_with_a_time_for_each_operator(end):
    Path("line.txt").write_bytes(f"3\r\n4 2\r\n3 Inf\r\n5 10\r\n1 2\r\n2 3\r\n{end}".encode())
    found = hybrid.inspect("line.txt")
    assert (found.format, found.line.arcs) == ("alwabp", [("1", "2"), ("2", "3")])
    assert [task.time for task in found.line.tasks] == [2, 3, 5]
    assert_team(found.line, {"1": ["1/2", 1, 1], "2": [1, 0, "1/2"]})


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("3\n4 2\n3 Inf\n", "announces 3 tasks but has 2 rows"),
        ("2\n4 2 1\n3 Inf\n1 2\n", "row 3: task 2: the first task has 3 times"),
        ("2\n4 2\nInf Inf\n1 2\n", "row 3: task 2: every time is Inf"),
        ("2\n4 2\n1 Inf\n1 3\n", "row 4: the arc 1 3 names task 3"),
    ],
)
def test_a_faulty_benchmark_file(text, words):
    Path("line.txt").write_text(text)
    with pytest.raises(hybrid.InputError, match=words):
        hybrid.read("line.txt")


def test_a_line_with_its_team_reads_back():
    line = inspected("Operator,Station,cut,weld,pack\nAnn,1,100%,80%,\nBen,,,120%,50%").line
    Path("line.json").write_text(line.model_dump_json())
    assert hybrid.read("line.json") == line


def test_a_mangled_matrix_is_read_or_refused():
    pieces = ["Operator", "Task", "Name", "skill", "Efficiency", "Station", "cut", "weld", "1", "2", "Ann", "Ben"]
    pieces += ["x", "", "", "80", "0.5", "90%", "3 s", "-4", "1e999", "1/0", "#N/A", "0", "Total", "1,250"]
    read = 0
    for seed in range(400):
        rng = random.Random(seed)
        rows = rows_of(rng.choice(["Operator,cut,weld\nAnn,80,\nBen,x,90", "Operator,Task,Time\nAnn,1,20\nBen,2,30"]))
        for _ in range(rng.randint(1, 4)):
            row = rng.choice(rows)
            row[rng.randrange(4) :] = rng.choices(pieces, k=rng.randrange(3))
        try:
            read += bool(inspected("\n".join(map(";".join, rows))).team)
        except hybrid.InputError as error:
            assert str(error).startswith("team.csv: ")
    assert read > 40


@pytest.mark.parametrize(
    "matrix",
    [
        'Operator,Skills\nAnn,"cut, weld"\nBen,weld; pack',
        "Name,Tasks\nAnn,1-3\nBen,2 3 4",
        "Operator,Osaaminen,Shift\nAnn,cut+weld,early\nBen,weld+pack+paint,late",
    ],
)
def test_skills_that_are_listed_in_one_cell(matrix):
    assert_team(inspected(matrix).line, MARKED)


def test_an_efficiency_beside_a_list_of_skills_is_the_persons_own():
    line = inspected("Name;Skills;Efficiency\nAnn;cut,weld;80%\nBen;pack;120%").line
    assert_team(line, {"Ann": ["4/5", "4/5", "4/5", 0], "Ben": [0, 0, 0, "6/5"]})
    assert line.team[0].efficiency == Fraction(4, 5)


def test_skills_that_the_line_does_not_know_are_pointed_out():
    found = inspected("Operator,Skills\nAnn,paint\nBen,polish", "task,time,pred\n1,5,\n2,7,1")
    assert "anyone may do anything" in found.warnings[0]


@pytest.mark.parametrize(
    "matrix",
    [
        "ID,Name,cut,weld,pack\nE1,Ann,x,x,\nE2,Ann,,x,x",
        "ID,Operator,Skill\nE1,Ann,cut\n,,weld\nE2,Ann,weld\nE2,Ann,pack",
    ],
)
def test_two_people_of_one_name_are_told_apart_by_their_numbers(matrix):
    assert_team(inspected(matrix).line, {"Ann (E1)": MARKED["Ann"], "Ann (E2)": MARKED["Ben"]})


def test_numbers_of_rows_do_not_split_a_person():
    assert_team(inspected("ID,Operator,Skill\n1,Ann,cut\n2,Ann,weld\n3,Ben,weld\n4,Ben,pack").line, MARKED)
