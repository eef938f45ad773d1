"""Balance a large line: the genetic algorithm finds a balance, and CP-SAT polishes it from that warm start."""

from pathlib import Path

import hybrid

line = hybrid.read(Path(__file__).parents[1] / "models" / "washer.csv")
result = hybrid.solve(line, stations=60, method="hybrid", time_limit=3)

if start := result.warm_start:  # there is none if the GA reaches the bound by itself
    print(f"The GA's best cycle time:  {start.cycle_time:.2f} s")
    print(f"CP-SAT polished it to:     {start.polished_cycle_time:.2f} s")
print(f"No balance is better than: {result.lower_bound:.2f} s")
