"""Results that improve on a published table. Each better balance is kept in a file that `certify` checks."""

import json
from pathlib import Path

import hybrid
from benchmarks.cases import CORES, PUBLISHED, Case, cases, print_row

RECORDS = Path(__file__).with_name("records")


def records(data: Path) -> None:
    """The cases that the published tables leave open, at 10 s each. It writes the better balances to records/."""
    print_row("Set", "Case", "Published", "Found", header=True)
    for table in PUBLISHED:
        for case in (case for case in cases(data, table) if case.row["lower"] != case.row["upper"]):
            result = hybrid.solve(case.line(), **case.goal, time_limit=10, workers=CORES)
            value = case.value(result)
            if value < case.reference:
                path_of(table, case).parent.mkdir(parents=True, exist_ok=True)
                path_of(table, case).write_text(json.dumps(_balance_of(result)) + "\n")
            if value < case.reference or (result.status == "optimal" and value == case.reference):
                found = f"{value:g}, proven" if result.status == "optimal" else f"{value:g}"
                print_row(f"`{table}`", case.name, f"{case.row['lower']} to {case.row['upper']}", found)


def path_of(table: str, case: Case) -> Path:
    return RECORDS / table / f"{case.name.replace(' ', '-')}.json"


def _balance_of(result: hybrid.Result) -> dict[str, object]:
    tasks_and_people = {"__all__": {"front", "operator_names"} if result.team else {"front"}}
    return result.model_dump(
        mode="json", include={"layout": True, "takt_time": True, "stations": tasks_and_people}, exclude_none=True
    )
