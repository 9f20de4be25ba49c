"""Prints each part's figures as a Markdown table. All of them take about 50 minutes on two cores."""

import argparse

from benchmarks.tasklists import depots, growth, overtime, results
from benchmarks.tasklists.race import report as race
from fairrota_client import Client

PARTS = {
    "results": results.report,
    "overtime": overtime.report,
    "depots": depots.report,
    "race": race.report,
    "growth": growth.report,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.tasklists", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; all by default")
    parser.add_argument("--seeds", type=int, default=3, help="how many seeds to run (3)")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")
    with Client() as client:
        for part in arguments.parts or PARTS:
            print(f"\n## {part}", flush=True)
            PARTS[part](client, range(arguments.seeds))


if __name__ == "__main__":
    main()
