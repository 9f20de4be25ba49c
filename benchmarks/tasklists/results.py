"""What the search reaches on real tables within a time limit, on a warm service, with the default rules.

Tables with an operator's own days off keep them, as in `fairrota lists`. The others get `fairrota plan`.
Each cell gives the least and the greatest over the seeds.
"""

from collections.abc import Sequence
from datetime import timedelta

from benchmarks.markdown import header, row
from benchmarks.tasklists.cases import OWN_ROTATIONS, STYLES, load, span
from fairrota.v1 import evaluation_pb2 as evaluation_pb
from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota.v1.duty_pb2 import WorkRules
from fairrota_client import Client, read_roster

CASES = [
    ("chapter", "fixed", 5),
    ("spring-creek", "fixed", 20),
    ("brooklyn", "fixed", 40),
    ("lynchburg", "rotating", 10),
    ("spring-creek", "rotating", 20),
    ("brooklyn", "rotating", 60),
    ("oslo", "rotating", 20),
]
UNITS = {
    evaluation_pb.MEASURE_UNIT_MINUTES: (", h", 1 / 60),
    evaluation_pb.MEASURE_UNIT_SHARE: (", %", 100),
    evaluation_pb.MEASURE_UNIT_SHARE_GAP: (", points", 100),
    evaluation_pb.MEASURE_UNIT_COUNT: ("", 1),
}


def solved(
    client: Client,
    name: str,
    problem: pb.TaskListProblem,
    style: str,
    seconds: float,
    seed: int,
    rules: WorkRules | None = None,
) -> pb.TaskListSummary:
    options = pb.SearchOptions(time_limit=timedelta(seconds=seconds), seed=seed)
    if name in OWN_ROTATIONS:
        return client.build_lists(problem, STYLES[style], options).summary
    return client.plan(problem.duties, rules, STYLES[style], options).summary


def report(client: Client, seeds: range) -> None:
    header(
        *("Table", "Style", "Limit", "Drivers", "Lists", "Broken rules", "Horizon, weeks"),
        *("Deviation, h", "Lower bound, h", "Range, %"),
    )
    rotating: dict[str, list[evaluation_pb.Evaluation]] = {}
    for name, style, seconds in CASES:
        if not (problem := load(client, name)):
            continue
        summaries = [solved(client, name, problem, style, seconds, seed) for seed in seeds]
        figures = [summary.evaluation for summary in summaries]
        row(
            *(name, style, f"{seconds} s", figures[0].crew.drivers),
            span((summary.lists for summary in summaries), 0),
            span((each.violation_count for each in figures), 0),
            span((each.horizon_weeks for each in figures), 0),
            span((each.crew.total_deviation_minutes / 60 for each in figures), 1),
            span((summary.lower_bound_minutes / 60 for summary in summaries), 1),
            span((100 * each.crew.range_minutes / each.target_minutes for each in figures), 3),
        )
        if style == "rotating":
            rotating[name] = figures
        if name == "oslo":
            own = read_roster(OWN_ROTATIONS[name] / "roster.csv", problem.duties)
            rotating["oslo's own"] = [client.evaluate(problem.duties, own)]
    _comfort(rotating)


def _comfort(evaluations: dict[str, Sequence[evaluation_pb.Evaluation]]) -> None:
    header("Rotating lists", *evaluations)
    row("Broken rules", *(span((each.violation_count for each in its), 0) for its in evaluations.values()))
    every = {each.name: each for its in evaluations.values() for each in its[0].measures}
    for name, measure in every.items():
        unit, factor = UNITS[measure.unit]
        columns = (
            [factor * each.value for evaluation in its for each in evaluation.measures if each.name == name]
            for its in evaluations.values()
        )
        digits = 2 if name == "hours_range" else 1
        row(measure.label + unit, *(span(values, digits) if values else "" for values in columns))
