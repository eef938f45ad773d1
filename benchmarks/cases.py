"""Case tables, and the product's runs on them, which go through its batch runner."""

import csv
import json
import tempfile
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

import hybrid
from hybrid.solving.effort import Effort
from hybrid.solving.pipeline import answer
from hybrid.solving.question import ask

CORES = 2
TABLES = Path(__file__).with_name("tables")
PUBLISHED = ("straight1_scholl", "straight2_scholl", "straight1_otto100", "straight2_alwabp", "straight2_setups")


@dataclass(frozen=True)
class Case:
    data: Path
    row: dict[str, str]

    @property
    def name(self) -> str:
        return f"{Path(self.row['file']).stem} {self.row['stations'] or self.row['cycle']}"

    @property
    def stations(self) -> int:
        return int(self.row["stations"])

    @property
    def reference(self) -> float:
        return float(Fraction(self.row["upper"]))

    @property
    def goal(self) -> dict[str, Any]:
        """The keywords of `solve`."""
        aim = {"stations": self.stations} if self.row["stations"] else {"cycle_time": self.row["cycle"]}
        return {"layout": self.row["layout"], **aim}

    def value(self, result: hybrid.Result) -> float:
        """What the case minimises."""
        return result.cycle_time if self.row["stations"] else len(result.stations)

    def excess(self, result: hybrid.Result) -> float:
        """How far the result is above the reference, as a part of it."""
        return self.value(result) / self.reference - 1

    def line(self) -> hybrid.Line:
        return hybrid.read(self.data / self.row["file"])


def cases(data: Path, table: str) -> list[Case]:
    with open(TABLES / f"{table}.csv", newline="", encoding="utf-8") as file:
        return [Case(data, row) for row in csv.DictReader(file)]


def write_table(path: Path, rows: list[dict[str, str]]) -> Path:
    with open(path, "w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return path


def run_product(chosen: list[Case], **options: Any) -> tuple[hybrid.BatchSummary, list[dict[str, Any]]]:
    """One case at a time on both cores. The records are in the order of the cases."""
    with tempfile.TemporaryDirectory() as folder:
        table, runs = write_table(Path(folder, "cases.csv"), [case.row for case in chosen]), Path(folder, "runs.jsonl")
        summary = hybrid.batch(table, runs, data=chosen[0].data, workers=CORES, processes=1, **options)
        return summary, sorted(map(json.loads, runs.read_text().splitlines()), key=lambda record: record["row"])


def print_row(*cells: object, header: bool = False) -> None:
    """A row of a Markdown table, ready for docs/benchmarks.md."""
    print("| " + " | ".join(map(str, cells)) + " |" + ("\n|" + "---|" * len(cells)) * header, flush=True)


def solve_without(parts: list[str], line: hybrid.Line, goal: dict[str, Any], effort: Effort) -> hybrid.Result:
    """Solve with these engines or stages switched off. Their time goes to the others."""
    return answer(ask(line, goal), replace(effort.start(), without=frozenset(parts)))
