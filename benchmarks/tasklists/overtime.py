"""The overtime that steady weeks save, where it is owed after 40 hours in a week.

Both rosters have the same crew and equal hours. One is planned with `--aim hours`, which minds only the
total of each driver's hours; the other with the default aims and the pay rule. The floor is what would be
owed if every week were the mean week.
"""

from datetime import timedelta

from benchmarks.markdown import header, row
from benchmarks.tasklists.cases import load
from fairrota.v1 import duty_pb2
from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota_client import Client

CASES = {"spring-creek": 20, "brooklyn": 60}
PAY = duty_pb2.WorkRules(pay={"overtime_after_minutes": 40 * 60})
HOURS_ONLY = duty_pb2.WorkRules(aims={"aim": duty_pb2.AIM_HOURS})


def report(client: Client, seeds: range) -> None:
    header("Overtime, hours a year", "Equal hours alone", "With the pay rule", "Floor", "Saved")
    for name, seconds in CASES.items():
        if not (problem := load(client, name)):
            continue
        options, yearly = pb.SearchOptions(time_limit=timedelta(seconds=seconds), seed=seeds[0]), []
        for rules in (HOURS_ONLY, PAY):
            roster = client.plan(problem.duties, rules, pb.LIST_STYLE_ROTATING, options).roster
            measures = client.evaluate(problem.duties, roster, PAY).measures
            overtime = next(each for each in measures if each.name == "overtime")
            to_a_year = 52 * len(roster.drivers) / 60
            yearly.append(overtime.value * to_a_year)
        figures = *yearly, overtime.floor * to_a_year, yearly[0] - yearly[1]
        row(name, *(f"{figure:,.0f}" for figure in figures))
