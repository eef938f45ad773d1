"""Solve a small line exactly, with CP-SAT alone."""

from pathlib import Path

import hybrid

line = hybrid.read(Path(__file__).parents[1] / "models" / "kettle.csv")
result = hybrid.solve(line, stations=4, method="exact")

print(result)
for number, station in enumerate(result.stations, 1):
    print(f"station {number}: load {station.load:g} s, front {station.front}, back {station.back}")
