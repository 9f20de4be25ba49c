"""A publication on the terminal."""

from collections import Counter
from collections.abc import Iterator

from fairrota.v1.evaluation_pb2 import WORK_RULE_DUTY_OPEN, Evaluation
from fairrota.v1.schedule_pb2 import Balance
from fairrota_client.cli.output.evaluations import print_rules
from fairrota_client.cli.output.records import (
    MOST_LINES,
    faults_of,
    print_cases,
    print_list,
    print_news,
    print_open_duties,
)
from fairrota_client.cli.output.terminal import out, print_facts
from fairrota_client.display.wording import counted, hours
from fairrota_client.errors import NoAnswer
from fairrota_client.handouts import Edition, start_moved
from fairrota_client.notices import notice
from fairrota_client.tables.times import format_time
from fairrota_client.workflows.depot.people import called
from fairrota_client.workflows.depot.results import Published

Facts = Iterator[tuple[str, object]]


def conclude(published: Published) -> None:
    """Say what was saved. It is no answer if a duty is open or a rule is broken."""
    edition, report = published.recorded.edition, published.recorded.report
    left_open = len(report.open_duties)
    broken = report.violation_count - left_open
    print_facts([*_dates(edition), *_work(edition), *_outcome(published)])
    print_rules(Evaluation(rules=report.rules, violation_count=report.violation_count))
    for words in report.notices:
        notice(words)
    print_news("To be told:", edition.changes, edition)
    if not published.is_revision:
        far = list(_far_from_roster(published))
        print_list("Starts far from the roster's:", "bold yellow", far, len(published.far_from_roster))
    print_open_duties(report.open_duties, edition)
    print_cases([case for case in report.violations if case.rule != WORK_RULE_DUTY_OPEN], broken, edition)
    written = ["index.html", "dates.csv", "hours.csv", "employee_run_dates.txt", "calendars/"]
    if edition.changes:
        written.append("changes.csv")
    if left_open:
        written.append("open_duties.csv")
    out.print(f"\nSaved in {published.recorded.folder}: {', '.join(written)}")
    if faults := faults_of(left_open, broken):
        raise NoAnswer(f"the published dates {faults}")


def _far_from_roster(published: Published) -> Iterator[str]:
    for entry in published.far_from_roster[:MOST_LINES]:
        driver = called(published.recorded.edition, entry.driver, entry.date)
        moved = start_moved(entry.start_moved_minutes)
        yield f"{entry.date}, driver {driver}: {entry.after} starts {moved} than {entry.before}"


def _dates(edition: Edition) -> Facts:
    period, schedule = edition.period, edition.schedule
    yield "Period", f"{period.first} to {period.last}, {counted(len(period), 'day')}"
    yield "Week 1", f"begins on Monday {schedule.week_one}"
    yield "Frozen until", schedule.frozen_until
    if holidays := schedule.timetable.holidays:
        within = sum(edition.first_date <= each.date <= edition.last_date for each in holidays)
        outside = len(holidays) - within
        yield "Holidays", f"{within}{f', and {outside} outside the period' if outside else ''}"


def _work(edition: Edition) -> Facts:
    is_carried = edition.earlier or any(person.carried != Balance() for person in edition.schedule.people)
    so_far = " so far" if is_carried else ""
    totals = list(map(edition.total_of, edition.crew.drivers))
    if edition.schedule.timetable.holidays:
        turns = sorted(Counter(total.holidays for total in totals).items())
        yield f"Holidays worked{so_far}", ", ".join(f"{n} by {counted(many, 'driver')}" for n, many in turns)
    if away := list(filter(None, (edition.figures_of(each).days_absent for each in edition.crew.drivers))):
        yield "Absences", f"{counted(sum(away), 'working day')} of {counted(len(away), 'driver')}"
    if paid := [total.paid + total.credited for total in totals]:
        spread = f"{hours(min(paid))} to {hours(max(paid))}, mean {hours(sum(paid) / len(paid))}"
        if any(total.credited for total in totals):
            spread += ", with absences credited"
        yield f"Hours{so_far}", spread


def _outcome(published: Published) -> Facts:
    report, search = published.recorded.report, published.recorded.search
    if report.HasField("evenness"):
        now, before = (
            each.total_deviation_minutes for each in (report.evenness, search.evenness_before_trades)
        )
        is_traded = search.HasField("evenness_before_trades") and before != now
        traded = f", from {hours(before)} before trading floating and relief days" if is_traded else ""
        yield "Total deviation", f"{hours(now)}{traded}"
    if report.HasField("shortest_rest_minutes"):
        yield "Shortest rest", format_time(max(0, report.shortest_rest_minutes))
    if published.is_revision:
        changes = published.recorded.edition.changes
        drivers = counted(len({change.driver for change in changes}), "driver")
        yield "Changes", f"{counted(len(changes), 'day')} of {drivers}" if changes else "none"
    elif search.own_duties_moved:
        yield "Own duties moved", f"{search.own_duties_moved}, for cover or to keep the rules"
