"""Random lines in random shapes read back equal, and mangled files raise nothing but InputError."""

import os
import random
import time
from contextlib import suppress

import pytest

import hybrid
from tests import brute
from tests.reading.files import delimited, facts, workbook
from tests.reading.test_refusals import AMBIGUOUS, FAULTY
from tests.reading.test_shapes import BOOKS, TEXTS

WORDS = [
    ("task", "time", "predecessors", "successors", "demand", "none"),
    ("Task ID", "Duration (s)", "Immediate Predecessor(s)", "nextTasks", "Mix", "-"),
    ("Vorgang", "Zeit [s]", "Vorgänger", "Nachfolger", "Bedarf", "keine"),
    ("工序", "作业时间", "紧前工序", "紧后工序", "需求", "无"),
]


def written(line, rng, folder):
    task, time_, predecessors, successors, demand, none = rng.choice(WORDS)
    style = rng.choice([str, "OP{:02}".format, lambda k: chr(64 + k), lambda k: str(10 * k)])
    name = {one.id: style(k + 1) for k, one in enumerate(line.tasks)}
    in_book, separator, forwards = rng.random() < 0.15, rng.choice(",;\t|"), rng.random() < 0.3
    glue, wrap, blank = (
        rng.choice([" ", ",", ", ", ";", "、", " / "]),
        rng.choice(["{}", "[{}]"]),
        rng.choice(["", none, "0"]),
    )

    def number(value):
        return float(value) if in_book else str(float(value)).replace(".", "," if separator == ";" else ".")

    def links(one):
        others = [b for a, b in line.arcs if a == one.id] if forwards else one.predecessors
        return wrap.format(glue.join(name[other] for other in others)) if others else blank

    columns = [
        [successors if forwards else predecessors, *map(links, line.tasks), ""],
        ["Skill level", *(rng.randint(1, 3) for _ in line.tasks), ""],
        *([model, *(number(t.time[model]) for t in line.tasks), int(count)] for model, count in line.demand.items()),
        *([] if line.demand else [[time_, *(number(t.time) for t in line.tasks), number(line.total_time)]]),
    ]
    rng.shuffle(columns)
    rows = [list(row) for row in zip([task, *name.values(), demand if line.demand else "Total"], *columns, strict=True)]
    rows[0] = [
        rng.choice([str, str.upper])(cell) if len(cell) > 1 and cell != "nextTasks" else cell for cell in rows[0]
    ]
    rows = [["Line 7, March"], []][: rng.choice([0, 2])] + rows
    if in_book:
        return workbook(folder / "line.xlsx", Cover="A cover", Data=[[None, *row] for row in rows])
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", *["gb18030"] * (task == "工序")])
    return delimited(folder / "line.csv", rows, separator, encoding, rng.choice(["\n", "\r\n", "\r"]))


@pytest.mark.parametrize("seed", range(250))
def test_a_random_line_in_a_random_shape(seed, tmp_path):
    line = brute.random_line(seed, 14, least=2)
    read = hybrid.read(written(line, random.Random(seed), tmp_path))
    assert (facts(read), read.demand) == (facts(line), line.demand)


def mangled(data, rng, others):
    data = bytearray(data)
    pieces = [
        b",",
        b";",
        b'"',
        b"\n",
        b"\0",
        b"-",
        b".",
        b"%",
        b":",
        b"/",
        b"0",
        b"1e9",
        b"9" * 30,
        b"\xff",
        "²٣İ".encode(),
        b"[",
        b" ",
    ]
    for _ in range(rng.choice([1, 1, 2, 4, 12])):
        at, other = rng.randrange(len(data) + 1), rng.choice(others)
        start = rng.randrange(len(other) + 1)
        data[at : at + rng.choice([0, 0, 1, 3, 20])] = rng.choice(
            [b"", rng.choice(pieces), other[start : start + rng.randint(1, 30)]]
        )
    return bytes(data)


def test_fuzzing_yields_only_input_errors(tmp_path, kettle, monkeypatch):
    """For a longer run, set HYBRID_FUZZ_SECONDS."""
    from hybrid.reading.containers.delimited import delimited_sheet
    from hybrid.reading.formats import any_file, saved_plan

    def sheets(data):  # calamine is not ours to fuzz: its sheets are made here from text
        parts = data[4:].decode(errors="replace").replace("\0", "").split("\f")
        return [type(s)(s.rows, name) for name, s in zip("ABCDEFGH", map(delimited_sheet, parts), strict=False)]

    monkeypatch.setattr(any_file, "workbook_sheets", sheets)
    monkeypatch.setattr(saved_plan, "workbook_sheets", sheets)
    result = hybrid.solve(kettle, 3)
    hybrid.save(kettle, result, exported := tmp_path / "balance.csv")
    texts = [
        *TEXTS.values(),
        *(case[0] for case in FAULTY + AMBIGUOUS),
        kettle.model_dump_json(),
        result.model_dump_json(),
    ]
    texts += [
        "PK\x03\x04" + "\f".join(book.values())
        for book in BOOKS.values()
        if all(isinstance(s, str) for s in book.values())
    ]
    seeds = [text if isinstance(text, bytes) else text.encode() for text in texts if len(text) < 5000] + [
        exported.read_bytes()
    ]
    seconds = float(os.environ.get("HYBRID_FUZZ_SECONDS", "0"))
    rng, end, rounds, accepted = random.Random(seconds), time.monotonic() + seconds, 0, 0
    options = [{}] * 6 + [
        {"demand": {"A": 1, "B": 2}},
        {"models": ["A"]},
        {"columns": {"time": "B"}},
        {"resources": ["time"]},
    ]
    while (rounds := rounds + 1) < 2500 or time.monotonic() < end:
        (path := tmp_path / "fuzzed").write_bytes(mangled(rng.choice(seeds), rng, seeds))
        with suppress(hybrid.InputError):
            accepted += bool(hybrid.read(path, **rng.choice(options)))
        with suppress(hybrid.InputError):
            saved_plan.as_assignment(path, kettle)
    assert 0.05 * rounds < accepted < rounds
