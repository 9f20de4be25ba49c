"""A record's changes, and what follows from them, on the terminal."""

from collections.abc import Iterable, Sequence
from itertools import islice

from fairrota.v1.evaluation_pb2 import WORK_RULE_DUTY_OPEN
from fairrota.v1.publishing_pb2 import DatedViolation, OpenDuty
from fairrota.v1.schedule_edits_pb2 import EntryChange
from fairrota_client.cli.output.terminal import out
from fairrota_client.display.wording import counted
from fairrota_client.errors import NoAnswer
from fairrota_client.handouts import Edition, start_moved
from fairrota_client.record.changes import Kind
from fairrota_client.workflows.depot.people import called
from fairrota_client.workflows.depot.results import Recorded

MOST_LINES, _MOST_NAMES = 20, 3


def conclude_changes(recorded: Recorded) -> None:
    """Say what was recorded. It is no answer if that leaves a duty open or breaks a rule."""
    edition, report = recorded.edition, recorded.report
    made = [change for change in recorded.made if change.kind is not Kind.JOIN]
    for change in made:
        out.print(f"Change {change.number}: {change.what}.")
    if not made:
        out.print("Nothing has changed.")
    entries = [entry for change in made for entry in change.entries]
    print_news("Changed:", entries, edition)
    opened = {(case.date, case.duty) for case in recorded.new_cases if case.rule == WORK_RULE_DUTY_OPEN}
    print_open_duties([each for each in report.open_duties if (each.date, each.duty) in opened], edition)
    broken = [case for case in recorded.new_cases if case.rule != WORK_RULE_DUTY_OPEN]
    print_cases(broken, len(broken), edition)
    if older := report.violation_count - len(recorded.new_cases):
        out.print(
            f"\n{counted(older, 'earlier case')} of an open duty or a broken rule: see publication.json."
        )
    if faults := faults_of(len(opened), len(broken)):
        raise NoAnswer(f"the change is recorded, and the dates now {faults}")


def faults_of(left_open: int, broken: int) -> str:
    faults = []
    if left_open:
        faults.append(f"leave {left_open} of their duties open, listed in open_duties.csv")
    if broken:
        faults.append(f"break a rule in {counted(broken, 'case')}, listed in publication.json")
    return ", and ".join(faults)


def news(entry: EntryChange, edition: Edition) -> str:
    """Say what a driver now has on a date."""
    words = entry.after or "not employed"
    if entry.after == entry.before:
        words += " has changed"
    elif entry.before:
        words += f" instead of {entry.before}"
    if entry.far_start:
        words += f"; FAR START, {start_moved(entry.start_moved_minutes)}"
    return f"{entry.date}, driver {called(edition, entry.driver, entry.date)}: {words}"


def print_news(heading: str, entries: Sequence[EntryChange], edition: Edition) -> None:
    print_list(heading, "bold", [news(entry, edition) for entry in entries[:MOST_LINES]], len(entries))


def print_open_duties(duties: Sequence[OpenDuty], edition: Edition) -> None:
    lines = []
    for duty in duties[:MOST_LINES]:
        names = ", ".join(called(edition, driver, duty.date) for driver in duty.could_be_asked[:_MOST_NAMES])
        advice = f"you could ask driver {names}" if names else "nobody who is off could take it"
        advice = "the date is frozen" if duty.date <= edition.schedule.frozen_until else advice
        lines.append(f"{duty.date}: nobody works duty {duty.duty}; {advice}")
    print_list("Open duties:", "bold red", lines, len(duties))


def print_cases(
    cases: Iterable[DatedViolation], count: int, edition: Edition, heading: str = "Broken rules:"
) -> None:
    lines = []
    for case in islice(cases, MOST_LINES):
        where = f"{case.date}, driver {called(edition, case.driver, case.date)}" if case.driver else case.date
        lines.append(f"{where}: {case.description}")
    print_list(heading, "bold red", lines, count)


def print_list(heading: str, style: str, lines: Sequence[str], count: int | None = None) -> None:
    """Print the first few of `count` lines, if there are any."""
    count = len(lines) if count is None else count
    if count:
        out.print(f"\n{heading}", style=style)
    for line in lines[:MOST_LINES]:
        out.print(f"  {line}")
    if more := count - len(lines[:MOST_LINES]):
        out.print(f"  and {more} more")
