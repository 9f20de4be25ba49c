"""A plan as a formatted workbook."""

from collections.abc import Iterator

from fairrota.v1.evaluation_pb2 import Evaluation
from fairrota_client.display import plans
from fairrota_client.display.wording import DAY_TITLES
from fairrota_client.inputs.rosters.files import kind_name
from fairrota_client.model.plan import Plan
from fairrota_client.report import days_off
from fairrota_client.report.workbook.lists import write_lists
from fairrota_client.report.workbook.sheets import CLOCK, HOURS, SIGNED_HOURS, Heading, PlainRow, open_book
from fairrota_client.report.workbook.summary import write_summary
from fairrota_client.tables.days import days_of, name_days
from fairrota_client.tables.formats.text import StrPath
from fairrota_client.tables.times import DAY


def write_workbook(plan: Plan, path: StrPath, present: Evaluation | None = None) -> None:
    """Write a plan's workbook. `present` is the measure of the work now in use, to compare it with."""
    width = min(30, max(9, 3 + max(len(duty.id) for duty in plan.problem.duties)))
    days = [Heading(day, width, is_day=True) for day in DAY_TITLES]
    with open_book(path, sum(len(driver.weeks) for driver in plan.roster.drivers)) as book:
        write_summary(book, plan, present)
        if not plan.keeps_rules:
            headings = [Heading("Driver"), Heading("Week"), Heading("Day"), Heading("Case", 100)]
            book.table("Broken rules", headings, _violations(plan))
        cycle = [Heading("Subcycle"), Heading("Depot", 18), Heading("Drivers per week", 18), Heading("Week")]
        book.table("Rotation", [*cycle, *days], _rotation(plan), frozen=4)
        write_lists(book, plan, width)
        who = [Heading("Driver"), Heading("Kind"), Heading("Subcycle")]
        book.table("Roster", [*who, Heading("Week"), *days], _roster(plan), frozen=4)
        paid = [Heading(name, number_format=HOURS) for name in ("Hours", "Target")]
        paid.append(Heading("Deviation (h)", 14, SIGNED_HOURS))
        counts = [Heading("Weekends off", 15), Heading("Reserve days", 15)]
        book.table("Drivers", [*who, Heading("Subset", 22), *paid, *counts], _drivers(plan))
        naming = [Heading("Duty", width), Heading("Day type"), Heading("Depot", 18), Heading("Shift")]
        times = [Heading(name, number_format=CLOCK) for name in ("Start", "End", "Hours")]
        book.table("Duties", [*naming, Heading("Subset"), *times], _duties(plan))


def _violations(plan: Plan) -> Iterator[PlainRow]:
    for case in plan.summary.evaluation.violations:
        yield case.driver, case.week, DAY_TITLES[case.day - 1] if case.day else "", case.description


def _rotation(plan: Plan) -> Iterator[PlainRow]:
    for cycle in days_off.cycles(plans.rotation(plan)):
        for number, week in enumerate(cycle.subcycle.weeks, start=1):
            yield cycle.number, cycle.subcycle.depot, cycle.subcycle.drivers_per_week, number, *week.days


def _roster(plan: Plan) -> Iterator[PlainRow]:
    for driver in plan.roster.drivers:
        who = driver.driver, kind_name(driver.kind), driver.subcycle
        for number, week in enumerate(driver.weeks, start=1):
            yield *who, number, *week.days


def _drivers(plan: Plan) -> Iterator[PlainRow]:
    for driver, figures in zip(plan.roster.drivers, plan.summary.evaluation.drivers, strict=True):
        who = driver.driver, kind_name(driver.kind), driver.subcycle, figures.subset
        worked, deviation = figures.paid_minutes / 60, figures.deviation_minutes / 60
        paid = worked, worked - deviation, deviation
        yield *who, *paid, figures.weekends_off, figures.reserve_days


def _duties(plan: Plan) -> Iterator[PlainRow]:
    for duty in plan.problem.duties:
        times = (
            (duty.start_minute / DAY, duty.end_minute / DAY) if duty.HasField("start_minute") else ("", "")
        )
        yield (
            duty.id,
            name_days(days_of(duty)),
            duty.depot,
            duty.shift,
            duty.subset,
            *times,
            duty.paid_minutes / DAY,
        )
