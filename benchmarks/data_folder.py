"""The lines of the case tables: public ones from the user's folder, and mixed-model ones on their graphs."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import hybrid

_PUBLIC = ("scholl", "otto", "alwabp", "setups")
_MIXED_TIMES = Path(__file__).with_name("mixed_times")


@contextmanager
def all_lines(public: Path) -> Iterator[Path]:
    """A folder that has every file which the tables name, as far as `public` has its graph."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for part in _PUBLIC:
            if (public / part).is_dir():
                shutil.copytree(public / part, folder / part, copy_function=shutil.copyfile)
        (folder / "mixed").mkdir()
        graphs = {path.stem.lower(): path for part in ("scholl", "otto") for path in folder.glob(f"{part}/*")}
        for times in _MIXED_TIMES.glob("*.csv"):
            if times.stem in graphs:
                (folder / "mixed" / times.name).write_text(_with_arcs(times, hybrid.read(graphs[times.stem])))
        yield folder


def _with_arcs(times: Path, graph: hybrid.Line) -> str:
    cells = {"task": "predecessors", "demand": "", **{task.id: " ".join(task.predecessors) for task in graph.tasks}}
    rows = (row.partition(",") for row in times.read_text().splitlines())
    return "".join(f"{first},{cells[first]},{others}\n" for first, _, others in rows)
