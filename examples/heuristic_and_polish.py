"""Balance a large line: the heuristics find a balance, and CP-SAT polishes it."""

from pathlib import Path

import hybrid

line = hybrid.read(Path(__file__).parents[1] / "models" / "washer.csv")
result = hybrid.solve(line, stations=60, time_limit=3)

print(result)
print(f"Found by {result.found_by}; the polish gained {result.polish_gain:g} s; efficiency {result.efficiency:.1%}.")
