"""The invented lines that come with the package."""

from pathlib import Path
from typing import NamedTuple


class Sample(NamedTuple):
    about: str
    stations: int  # a number to try
    team: str | None = None  # the file of its skill matrix
    orders: str | None = None  # the file of its orders


SAMPLES = {
    "kettle.csv": Sample("12 tasks and two models", 4),
    "kettle_rules.csv": Sample("the same with rules, and today's stations", 4),
    "bicycle_jobs.csv": Sample("58 tasks and three models, with operations and tools", 10),
    "washer_jobs.csv": Sample("290 tasks and five models, with operations and tools", 40),
    "polo.csv": Sample("a sewing line with a team of eight", 8, "polo_team.csv"),
    "desk.csv": Sample("a desk with six options, and a day's orders", 6, orders="desk_orders.csv"),
    "blender.csv": Sample("31 tasks with tools, turns and a tester, to arrange as a U", 4),
    "shaft_cell.csv": Sample("a cell of machines, with walking", 3),
}


def samples_folder() -> Path:
    """Return the folder of the samples. A wheel has the samples inside the package. In a clone they are in models/."""
    package = Path(__file__).parents[1]
    return package / "samples" if (package / "samples").is_dir() else package.parent / "models"
