"""Files that other tools write: spaced text, foreign JSON, and a goal stated beside the tasks. All are invented."""

import pytest

import hybrid
from tests.reading.files import facts, workbook
from tests.reading.test_shapes import BODY, FULL, LINE

FOREIGN = {
    "spaces": "task time predecessors\n1 5 -\n2 4.5 -\n3 3 1,2\n4 2 3\n",
    "spaces, with lists to the end of the row": "id time preds\n1 5\n2 4.5\n3 3 1 2\n4 2 3\n",
    "aligned": (
        "Task  Name        Time  Predecessors\n1     Glue base   5\n2     Press in    4.5\n"
        "3     Trim        3     1 2\n4     Pack it     2     3\n"
    ),
    "units under the header": "task,time,predecessors\n,s,\n" + BODY,
    "comments": "task,time,predecessors\n" + BODY + "\n# time: in seconds, as in 5\n",
    "records": (
        '[{"Task": 1, "Duration": 5}, {"Task": 2, "Duration": 4.5}, '
        '{"Task": 3, "Duration": 3, "depends_on": [1, 2]}, {"Task": 4, "Duration": 2, "depends_on": [3]}]'
    ),
    "our keys but one": (
        '{"tasks": [{"id": 1, "time": 5}, {"id": 2, "time": 4.5}, '
        '{"id": 3, "time": 3, "preds": [1, 2]}, {"id": 4, "time": 2, "preds": [3]}]}'
    ),
    "records by id": (
        '{"operations": {"a": {"time": 5, "next": ["c"]}, "b": {"time": 4.5, "next": ["c"]}, '
        '"c": {"time": 3, "next": ["d"]}, "d": {"time": 2}}}'
    ),
    "maps": '{"times": {"1": 5, "2": 4.5, "3": 3, "4": 2}, "precedence": [[1, 3], [2, 3], [3, 4]]}',
    "parallel lists": '{"ids": [1, 2, 3, 4], "times": [5, 4.5, 3, 2], "predecessors": [[], [], [1, 2], [3]]}',
}
ALB = "<number of tasks>\n2\n{}<task times>\n1 10{}\n2 20{}\n<precedence relations>\n1,2\n<end>\n"


@pytest.mark.parametrize("name", FOREIGN)
def test_foreign_shapes(inspect, name):
    assert facts(inspect(FOREIGN[name]).line) == LINE


def test_a_bare_list_of_times(inspect):
    assert facts(inspect("5\n4.5\n3\n2\n").line) == (LINE[0], [])


def test_a_fault_in_foreign_json_names_its_entry(inspect):
    with pytest.raises(hybrid.InputError, match=r"'steps', entry 2.*'soon'"):
        inspect('{"steps": [{"id": 1, "duration": 5}, {"id": 2, "duration": "soon"}, {"id": 3, "duration": 1}]}')


def test_faults_in_our_json_are_told_in_plain_words_and_once(inspect):
    tasks = ", ".join(f'{{"id": "{k}", "time": 1, "current_station": "x"}}' for k in range(100))
    with pytest.raises(hybrid.InputError, match=r"give a whole number\n.*first of 100 faults") as raised:
        inspect(f'{{"format_version": 1, "tasks": [{tasks}]}}')
    assert len(raised.value.problems) == 1


def test_an_unknown_layout_gets_one_sentence(inspect):
    with pytest.raises(hybrid.InputError, match="hybrid template") as raised:
        inspect("alpha,beta\nred,green\nblue,green\nblue,black\ngrey,white\n")
    assert len(raised.value.problems) == 1


@pytest.mark.parametrize("encoding", ["cp1251", "koi8_r", "cp866", "utf-8"])
def test_cyrillic_code_pages(tmp_path, encoding):
    text = "Номер;Операция;Время, с\n1;Установить основание;5\n2;Закрепить стойку винтами;4,5\n"
    (path := tmp_path / "line.csv").write_bytes(text.encode(encoding))
    assert [task.name for task in hybrid.read(path).tasks] == ["Установить основание", "Закрепить стойку винтами"]


@pytest.mark.parametrize(
    ("above", "takt_time", "stations"),
    [
        ("Takt time,8\n\n", 8, None),
        ("Cycle time: 8\nStations: 3\n\n", 8, 3),
        ("Takt time (min),0.15\n\n", 9, None),
        ("Number of stations,3\n\n", None, 3),
        ("Cycle time,14.5\n\n", None, None),  # A study's own sum is no target.
        ("Takt time,8\nTakt time,9\n\n", None, None),
    ],
)
def test_a_stated_goal(inspect, above, takt_time, stations):
    line = inspect(above + "task,time (s),predecessors\n" + BODY).line
    assert (facts(line), line.takt_time, line.station_count) == (LINE, takt_time, stations)


def test_a_stated_goal_is_used_only_if_none_is_given(tmp_path):
    line = hybrid.read(workbook(tmp_path / "line.xlsx", Settings="Takt time|8\nStations|3", Tasks=FULL))
    stated = hybrid.solve(line)
    assert (stated.takt_time, len(stated.stations)) == (8, 2)
    assert "own takt time of 8" in stated.notes[0]
    assert hybrid.solve(line, 3).takt_time is None
    assert len(hybrid.solve(line.model_copy(update={"takt_time": None})).stations) == 3
    assert hybrid.Line.model_validate_json(line.model_dump_json()) == line


def test_an_alb_file_may_state_its_goal_and_variances(inspect):
    line = inspect(ALB.format("<cycle time>\n25\n", " 4", " 1")).line
    assert (line.takt_time, [task.variation for task in line.tasks]) == (25, pytest.approx([0.2, 0.05]))


def test_the_times_of_announced_workers_are_no_variances(inspect):
    with pytest.raises(hybrid.InputError, match="announces workers"):
        inspect(ALB.format("<number of workers>\n2\n", " 12", " 22"))


def test_the_optional_columns_of_the_template_are_read(tmp_path):
    hybrid.template(path := tmp_path / "line.csv")
    text = path.read_text(encoding="utf-8-sig")
    optional = text.splitlines()[0].split(",")[5:]
    assert all(f"# {name} is optional" in text for name in optional)
    filled = text.replace("1,Place housing,,14,14", "1,Place housing,,14,14,50%,10%,2,5%,1-2,front,a,b,1")
    path.write_text(filled)
    first = hybrid.read(path).tasks[0]
    assert (float(first.time["Basic"]), float(first.variation), first.allowed_stations) == (15.4, 0.05, (1, 2))
