"""python -m benchmarks DATA [NAME ...] prints the tables of docs/benchmarks.md. Run nothing else beside it."""

import argparse
import os
from pathlib import Path

from benchmarks import ablation, costs, limits, orders, quality, records, running, setups, speed, tight_rules
from benchmarks.data_folder import all_lines

BENCHMARKS = {
    function.__name__: function
    for function in (
        quality.peers, quality.sets, quality.methods, quality.steadiness, setups.setups, records.records,
        ablation.engines, quality.ga, quality.rules, quality.pace,
        tight_rules.tight_rules, costs.costs, orders.orders, orders.crowding, running.planning, running.simulator,
        speed.decoder, speed.startup, speed.large, limits.limits_of_size, speed.team, speed.cells, speed.benches,
        speed.reading, speed.page, speed.workbench, speed.studies, speed.driver,
    )
}  # fmt: skip


def main() -> None:
    listing = "\n".join(f"  {name:16}{function.__doc__}" for name, function in BENCHMARKS.items())
    parser = argparse.ArgumentParser(description=__doc__, epilog=listing, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path, help="the folder of the public lines: scholl/, otto/, alwabp/ and setups/")
    parser.add_argument("names", nargs="*", metavar="NAME", help="by default, all")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - BENCHMARKS.keys():
        parser.error(f"no such benchmark: {', '.join(unknown)}")
    os.environ["HYBRID_STRICT"] = "1"  # an engine that fails must not pass for a slow one
    with all_lines(arguments.data) as data:
        for name in arguments.names or BENCHMARKS:
            print(f"\n## {name}\n", flush=True)
            BENCHMARKS[name](data)


if __name__ == "__main__":
    main()
