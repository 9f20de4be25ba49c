"""Plan the worked example of Esclapés (2000), chapter 7, through both services, and compare.

python examples/demo.py [--out DIR] [--time-limit SECONDS]
"""

import argparse
from datetime import timedelta
from pathlib import Path

from fairrota.v1 import tasklist_service_pb2 as lists
from fairrota.v1.candidate_pb2 import Candidate
from fairrota.v1.evaluation_pb2 import Evaluation
from fairrota.v1.pattern_service_pb2 import STRATEGY_ENUMERATE, RotationOptions
from fairrota_client import Client, read_duties, read_present, read_problem, save_plan
from fairrota_client.report import write_report

EXAMPLES = Path(__file__).parent
CHAPTERS_CHOICE = "2*6+3*7"


def find_rotation(client: Client) -> Candidate:
    """The decomposition that the chapter chose, so that all hours are over the same 42 weeks."""
    problem = read_problem(EXAMPLES / "problems/one-shift.toml")
    with client.rotations(problem, RotationOptions(strategy=STRATEGY_ENUMERATE)) as stream:
        for candidate in stream:
            figures = candidate.figures
            print(f"  {figures.drivers} drivers as {figures.decomposition}, value {figures.value}")
            if figures.decomposition == CHAPTERS_CHOICE:
                return candidate
    raise SystemExit(f"{CHAPTERS_CHOICE} was not among the candidates")


def print_comparison(evaluations: dict[str, Evaluation]) -> None:
    print(f"\n{'Hours over 42 weeks':28}{'List holders':^28}{'Whole crew':^20}")
    print(f"{'':28}{'number':>8}{'deviation':>11}{'range':>8}{'deviation':>12}{'range':>8}")
    for name, each in evaluations.items():
        holders, crew = each.lists, each.crew
        row = f"{name:28}{holders.drivers:8}"
        row += f"{holders.total_deviation_minutes / 60:11.1f}{holders.range_minutes / 60:8.1f}"
        if crew.drivers:
            row += f"{crew.total_deviation_minutes / 60:12.1f}{crew.range_minutes / 60:8.1f}"
        print(row)
    print(
        "\nDeviation sums the drivers' distances from the target, an equal share;"
        "\nrange is most hours less fewest."
        "\nThe chapter does not give its relief drivers' work. Nor does it print its duties' hours:"
        "\nthose used here are a reconstruction that reproduces its published deviations."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("out/demo"))
    parser.add_argument("--time-limit", type=float, default=5, help="seconds for each style")
    arguments = parser.parse_args()
    search = lists.SearchOptions(time_limit=timedelta(seconds=arguments.time_limit))
    duties = read_duties(EXAMPLES / "chapter/duties.csv")

    with Client() as client:
        client.start()
        print("Pattern service: days off for 25 weekday, 21 Saturday and 18 Sunday duties", flush=True)
        candidate = find_rotation(client)
        print(
            f"Task-list service: lists on {CHAPTERS_CHOICE} (a first start compiles the search)", flush=True
        )
        problem = lists.TaskListProblem(rotation=candidate.rotation, duties=duties)
        fixed = client.build_lists(problem, lists.LIST_STYLE_FIXED, search)
        rotating = client.build_lists(problem, lists.LIST_STYLE_ROTATING, search)
        published = read_present(EXAMPLES / "chapter/published-lists.csv", duties, drivers=33)
        company, grasp = (client.evaluate(duties, published[name]) for name in ("company", "grasp"))

    print_comparison(
        {
            "The company's lists": company,
            "The chapter's GRASP": grasp,
            "fairrota, fixed lists": fixed.summary.evaluation,
            "fairrota, rotating lists": rotating.summary.evaluation,
        }
    )
    save_plan(fixed, arguments.out, also=lambda folder: write_report(fixed, folder / "report.html", company))
    print(f"\nThe fixed lists are in {arguments.out}; open {arguments.out / 'report.html'}.")


if __name__ == "__main__":
    main()
