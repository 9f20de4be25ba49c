"""A plan as a formatted workbook."""

from collections.abc import Iterator

from fairrota_client.files.days import name_days
from fairrota_client.files.duties import days_of
from fairrota_client.files.rosters import kind_name
from fairrota_client.files.text import StrPath
from fairrota_client.report import days_off, lists, summary
from fairrota_client.report.sheets import CLOCK, HOURS, SIGNED_HOURS, Book, Heading, Row, open_book
from fairrota_client.report.wording import DAY_TITLES
from fairrota_client.result import Plan

_DAY = 24 * 60
_PAID = (Heading("Hours", number_format=HOURS), Heading("Deviation (h)", 14, SIGNED_HOURS))


def write_workbook(plan: Plan, path: StrPath) -> None:
    width = min(30, max(9, 3 + max(len(duty.id) for duty in plan.problem.duties)))
    days = [Heading(day, width, is_day=True) for day in DAY_TITLES]
    with open_book(path) as book:
        book.cover("Summary", summary.title(plan), _remarks(plan), _figures(plan))
        if not plan.keeps_rules:
            headings = [Heading("Driver"), Heading("Week"), Heading("Day"), Heading("Case", 100)]
            book.table("Broken rules", headings, _violations(plan))
        cycle = [Heading("Subcycle"), Heading("Depot", 18), Heading("Drivers per week", 18), Heading("Week")]
        book.table("Rotation", [*cycle, *days], _rotation(plan), frozen=4)
        _write_lists(book, plan, days, width)
        who = [Heading("Driver"), Heading("Kind"), Heading("Subcycle")]
        book.table("Roster", [*who, Heading("Week"), *days], _roster(plan), frozen=4)
        counts = [Heading("Weekends off", 15), Heading("Reserve days", 15)]
        book.table("Drivers", [*who, Heading("Subset", 22), *_PAID, *counts], _drivers(plan))
        naming = [Heading("Duty", width), Heading("Day type"), Heading("Depot", 18), Heading("Shift")]
        times = [Heading(name, number_format=CLOCK) for name in ("Start", "End", "Hours")]
        book.table("Duties", [*naming, Heading("Subset"), *times], _duties(plan))


def _remarks(plan: Plan) -> list[str]:
    return [summary.subtitle(plan), summary.verdict(plan), summary.quality(plan), *plan.summary.notices]


def _figures(plan: Plan) -> list[Row]:
    figures = [*summary.headlines(plan), *summary.steadiness(plan.summary.evaluation)]
    return [(figure.label, figure.value, figure.detail) for figure in figures]


def _violations(plan: Plan) -> Iterator[Row]:
    for case in plan.summary.evaluation.violations:
        yield case.driver, case.week, DAY_TITLES[case.day - 1] if case.day else "", case.description


def _rotation(plan: Plan) -> Iterator[Row]:
    for cycle in days_off.cycles(plan.problem.rotation):
        for number, week in enumerate(cycle.subcycle.weeks, start=1):
            yield cycle.number, cycle.subcycle.depot, cycle.subcycle.drivers_per_week, number, *week.days


def _write_lists(book: Book, plan: Plan, days: list[Heading], width: int) -> None:
    naming = [Heading("List"), Heading("Kind"), Heading("Subset", 22), Heading("Subcycle")]
    naming += [Heading("Driver"), Heading("Start week", 13)]
    names = lists.period_types(plan.lists)
    work = [Heading(name, max(width, len(name) + 4), is_day=True) for name in names] or days
    book.table("Lists", [*naming, *work, *_PAID], _lists(plan, names))


def _lists(plan: Plan, period_types: list[str]) -> Iterator[Row]:
    for each in plan.lists:
        entries = lists.entries(each, period_types)
        fixed = [("(floating)" if entry.floating else entry.duty) if entry else "" for entry in entries]
        for driver in sorted(each.drivers, key=lambda driver: driver.start_week):
            naming = (
                each.name,
                kind_name(each.kind),
                each.subset,
                each.subcycle,
                driver.driver,
                driver.start_week,
            )
            work = each.weeks[driver.start_week - 1].days if each.weeks else fixed
            yield *naming, *work, each.paid_minutes / 60, each.deviation_minutes / 60


def _roster(plan: Plan) -> Iterator[Row]:
    for driver in plan.roster.drivers:
        who = driver.driver, kind_name(driver.kind), driver.subcycle
        for number, week in enumerate(driver.weeks, start=1):
            yield *who, number, *week.days


def _drivers(plan: Plan) -> Iterator[Row]:
    for driver, figures in zip(plan.roster.drivers, plan.summary.evaluation.drivers, strict=True):
        who = driver.driver, kind_name(driver.kind), driver.subcycle, figures.subset
        paid = figures.paid_minutes / 60, figures.deviation_minutes / 60
        yield *who, *paid, figures.weekends_off, figures.reserve_days


def _duties(plan: Plan) -> Iterator[Row]:
    for duty in plan.problem.duties:
        times = (
            (duty.start_minute / _DAY, duty.end_minute / _DAY) if duty.HasField("start_minute") else ("", "")
        )
        yield (
            duty.id,
            name_days(days_of(duty)),
            duty.depot,
            duty.shift,
            duty.subset,
            *times,
            duty.paid_minutes / _DAY,
        )
