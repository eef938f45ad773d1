"""Work that no limit would stop is not begun."""

from unittest import mock

from hybrid import Line, Rules, Task
from hybrid.engines.search import shortest_cycle
from hybrid.engines.search.question import Question
from hybrid.problem.building import build_problem
from hybrid.solving.request import Effort


def with_the_bend_in_doubt():
    """The back task at station 3 comes first, so station 3 must be the bend, though ten operators could have more."""
    tasks = [
        Task(id="a", time=4, leg="back", allowed_stations=[3]),
        Task(id="b", time=4, leg="front", predecessors=["a"]),
        Task(id="c", time=1, allowed_stations=[1, 8]),
    ]
    return build_problem(Line(tasks=tasks, rules=Rules(parallel=2)), "u", 1).with_headcount(10)


def test_bends_are_not_searched_once_time_is_up_nor_ruled_out():
    question = Question(with_the_bend_in_doubt())
    with mock.patch.object(shortest_cycle, "_checked_search", wraps=shortest_cycle._checked_search) as search:
        hurried = shortest_cycle.find_shortest_cycle(question, Effort(work_limit=1).start().part(0.0))
    assert search.call_count == 1
    assert not hurried.ruled_out
    assert 0 < hurried.lower <= shortest_cycle.find_shortest_cycle(question, Effort(work_limit=5).start()).cycle == 4


def test_a_start_keeps_its_bend_though_time_is_up():
    problem = with_the_bend_in_doubt()
    start = shortest_cycle.find_shortest_cycle(Question(problem), Effort(work_limit=5).start()).balance
    hurried = shortest_cycle.find_shortest_cycle(Question(problem, start=start), Effort(work_limit=1).start().part(0.0))
    assert hurried.cycle == 4
