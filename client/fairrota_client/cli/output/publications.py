"""A publication on the terminal."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from fairrota.v1.evaluation_pb2 import WORK_RULE_DUTY_OPEN, Evaluation
from fairrota.v1.publishing_pb2 import DatedViolation
from fairrota_client.cli.output.evaluations import print_rules
from fairrota_client.cli.output.terminal import out, print_facts
from fairrota_client.display.wording import counted, hours
from fairrota_client.errors import NoAnswer
from fairrota_client.handouts.to_do import start_moved
from fairrota_client.inputs.people.person import Person
from fairrota_client.model.publication import Publication
from fairrota_client.notices import notice
from fairrota_client.tables.times import format_time
from fairrota_client.workflows.schedules import Published

_MOST_LINES, _MOST_NAMES = 20, 3


def conclude(published: Published) -> None:
    """Say what was saved. It is no answer if a duty is open or a rule is broken."""
    publication, people = published.publication, published.people
    summary, left_open = publication.summary, len(publication.open_duties)
    broken = summary.violation_count - left_open
    print_facts(_facts(publication, published.is_revision))
    print_rules(Evaluation(rules=summary.rules, violation_count=summary.violation_count))
    for words in summary.notices:
        notice(words)
    changes = list(_changes(publication, people))
    _print_list("To be told:", "bold", changes, len(changes))
    if not published.is_revision:
        far = list(_far_from_roster(published))
        _print_list("Starts far from the roster's:", "bold yellow", far, len(far))
    _print_list("Open duties:", "bold red", list(_open_duties(publication, people)), left_open)
    print_cases([case for case in summary.violations if case.rule != WORK_RULE_DUTY_OPEN], broken)
    written = ["index.html", "dates.csv", "hours.csv", "employee_run_dates.txt", "calendars/"]
    if changes:
        written.append("changes.csv")
    if left_open:
        written.append("open_duties.csv")
    out.print(f"\nSaved in {published.folder}: {', '.join(written)}")
    faults = []
    if left_open:
        faults.append(f"leave {left_open} of their duties open, listed in open_duties.csv")
    if broken:
        faults.append(f"break a rule in {counted(broken, 'case')}, listed in publication.json")
    if not publication.keeps_rules:
        raise NoAnswer(f"the published dates {', and '.join(faults)}")


def print_cases(cases: Iterable[DatedViolation], count: int, heading: str = "Broken rules:") -> None:
    lines = []
    for case in cases:
        where = f"{case.date}, driver {case.driver}" if case.driver else case.date
        lines.append(f"{where}: {case.description}")
    _print_list(heading, "bold red", lines, count)


def _print_list(heading: str, style: str, lines: Sequence[str], count: int) -> None:
    if count:
        out.print(f"\n{heading}", style=style)
    for line in lines[:_MOST_LINES]:
        out.print(f"  {line}")
    if more := count - len(lines[:_MOST_LINES]):
        out.print(f"  and {more} more")


def _called(driver: str, people: Mapping[str, Person]) -> str:
    name = people.get(driver, Person()).name
    return f"{driver} ({name})" if name else driver


def _changes(publication: Publication, people: Mapping[str, Person]) -> Iterator[str]:
    for driver in publication.drivers:
        for change in driver.changes:
            news = change.after
            if change.after == change.before:
                news += " has changed"
            elif change.before:
                news += f" instead of {change.before}"
            if moved := publication.far_starts.get((driver.driver, change.date)):
                news += f"; FAR START, {start_moved(moved)}"
            yield f"{change.date}, driver {_called(driver.driver, people)}: {news}"


def _far_from_roster(published: Published) -> Iterator[str]:
    for entry in published.far_from_roster:
        driver = _called(entry.driver, published.people)
        moved = start_moved(entry.start_moved_minutes)
        yield f"{entry.date}, driver {driver}: {entry.after} starts {moved} than {entry.before}"


def _open_duties(publication: Publication, people: Mapping[str, Person]) -> Iterator[str]:
    frozen_until = publication.request.frozen_until
    for duty in publication.open_duties[:_MOST_LINES]:
        names = ", ".join(_called(driver, people) for driver in duty.could_be_asked[:_MOST_NAMES])
        advice = f"you could ask driver {names}" if names else "nobody who is off could take it"
        advice = "the date is frozen" if duty.date <= frozen_until else advice
        yield f"{duty.date}: nobody works duty {duty.duty}; {advice}"


def _facts(publication: Publication, is_revision: bool) -> Iterator[tuple[str, object]]:
    request, summary, totals = publication.request, publication.summary, publication.totals
    so_far = " so far" if request.carried else ""
    yield "Period", f"{request.first_date} to {request.last_date}, {counted(len(publication.days), 'day')}"
    yield "Week 1", f"begins on Monday {summary.week_one}"
    yield "Frozen until", request.frozen_until
    if request.holidays:
        outside = len(request.holidays) - len(summary.holidays)
        yield "Holidays", f"{len(summary.holidays)}{f', and {outside} outside the period' if outside else ''}"
        turns = sorted(Counter(total.holidays_worked for total in totals).items())
        yield f"Holidays worked{so_far}", ", ".join(f"{n} by {counted(many, 'driver')}" for n, many in turns)
    if away := [driver.days_absent for driver in publication.drivers if driver.days_absent]:
        yield "Absences", f"{counted(sum(away), 'working day')} of {counted(len(away), 'driver')}"
    paid = [total.paid_minutes + total.credited_minutes for total in totals]
    spread = f"{hours(min(paid))} to {hours(max(paid))}, mean {hours(sum(paid) / len(paid))}"
    if any(total.credited_minutes for total in totals):
        spread += ", with absences credited"
    yield f"Hours{so_far}", spread
    now, before = (
        summary.evenness.total_deviation_minutes,
        summary.evenness_before_trades.total_deviation_minutes,
    )
    traded = f", from {hours(before)} before trading floating and relief days" if before != now else ""
    yield "Total deviation", f"{hours(now)}{traded}"
    if summary.HasField("shortest_rest_minutes"):
        yield "Shortest rest", format_time(max(0, summary.shortest_rest_minutes))
    if is_revision:
        told = [len(driver.changes) for driver in publication.drivers if driver.changes]
        yield "Changes", f"{counted(sum(told), 'day')} of {counted(len(told), 'driver')}" if told else "none"
    elif summary.own_duties_moved:
        yield "Own duties moved", f"{summary.own_duties_moved}, for cover or to keep the rules"
