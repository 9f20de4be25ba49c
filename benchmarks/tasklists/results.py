"""What the search reaches on real tables within a time limit, on a warm service, with 11 h of rest.

Each cell gives the least and the greatest over the seeds.
"""

from benchmarks.markdown import header, row
from benchmarks.tasklists.cases import load, search, span
from fairrota_client import Client

CASES = [
    ("chapter", "fixed", 5),
    ("chapter", "rotating", 5),
    ("lynchburg", "rotating", 10),
    ("spring-creek", "fixed", 20),
    ("spring-creek", "rotating", 10),
    ("brooklyn", "fixed", 40),
    ("brooklyn", "rotating", 40),
]


def report(client: Client, seeds: range) -> None:
    header(
        *("Table", "Style", "Limit", "Drivers", "Lists", "Broken rules", "Deviation, h", "Range, h"),
        *("Range, %", "Own duty, %", "Same next day, %", "Away, %"),
    )
    for name, style, seconds in CASES:
        if not (problem := load(client, name)):
            continue
        summaries = [search(client, problem, style, seconds, seed).summary for seed in seeds]
        figures = [summary.evaluation for summary in summaries]
        row(
            *(name, style, f"{seconds} s", figures[0].crew.drivers),
            span((summary.lists for summary in summaries), 0),
            span((each.violation_count for each in figures), 0),
            span((each.crew.total_deviation_minutes / 60 for each in figures), 1),
            span((each.crew.range_minutes / 60 for each in figures), 2),
            span((100 * each.crew.range_minutes / each.target_minutes for each in figures), 3),
            span((100 * each.own_duty_share for each in figures), 2) if style == "fixed" else "",
            span((100 * each.same_duty_next_day_share for each in figures), 1),
            span((100 * each.away_from_depot_share for each in figures), 2),
        )
