"""The data of the benchmarks. These tests need the public lines."""

import hybrid
from benchmarks.cases import PUBLISHED, cases
from benchmarks.data_folder import all_lines
from benchmarks.records import RECORDS, path_of


def test_the_mixed_lines_are_built_as_they_were_measured(shared):
    with all_lines(shared / "data") as data:
        for given in (shared / "data" / "mixed").iterdir():
            built, measured = hybrid.read(data / "mixed" / given.name), hybrid.read(given)
            assert (built.model_times(), built.demand, set(built.arcs)) == (
                measured.model_times(),
                measured.demand,
                set(measured.arcs),
            )


def test_each_record_is_valid_and_beats_its_table(shared):
    kept = [(path_of(table, case), case) for table in PUBLISHED for case in cases(shared / "data", table)]
    kept = [(path, case) for path, case in kept if path.exists()]
    assert sorted(path for path, _ in kept) == sorted(RECORDS.glob("*/*.json")) != []
    for path, case in kept:
        verdict = hybrid.certify(case.line(), path, cycle_time=case.row["cycle"] or None, work_limit=0.001, workers=1)
        assert (verdict.violations, verdict.layout) == ((), case.row["layout"])
        assert case.value(verdict) < case.reference
        assert len(verdict.stations) <= int(case.row["stations"] or case.reference)
