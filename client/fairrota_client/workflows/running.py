"""The start of a record from a roster that is already running, which comes in exactly as it stands."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path

from fairrota.v1.duty_pb2 import Duty
from fairrota.v1.publishing_pb2 import DatedWork, PublishRosterRequest
from fairrota.v1.schedule_calls_pb2 import PublishedSchedule, PublishScheduleRequest
from fairrota.v1.schedule_pb2 import PersonAbsence
from fairrota_client.errors import BadInput
from fairrota_client.inputs.people.drivers import DRIVER_COLUMNS, driver_finder, read_holders
from fairrota_client.inputs.people.person import Holder, Person
from fairrota_client.inputs.rosters.dated import DATED_ROSTER_COLUMNS, RosterDay, read_dated_roster
from fairrota_client.model.plan import Plan
from fairrota_client.model.publication import ABSENT, NO_DUTY, Day, days_of_request
from fairrota_client.notices import abridged, notice
from fairrota_client.record.contents import Contents
from fairrota_client.record.saved_publication import DAYS_CARRIED, SavedPublication
from fairrota_client.record.store import Dates
from fairrota_client.tables.folding import fold
from fairrota_client.workflows.depot.editor import Editor
from fairrota_client.workflows.depot.reports import shifted
from fairrota_client.workflows.errors import naming_sources
from fairrota_client.workflows.options.columns import Headings
from fairrota_client.workflows.options.publishing import PublishOptions
from fairrota_client.workflows.options.rules import with_crew
from fairrota_client.workflows.options.timetable import TIMETABLE_COLUMNS
from fairrota_client.workflows.options.values import iso_date
from fairrota_client.workflows.progress import OnProgress, Progress


class RunningRoster:
    """A call of PublishSchedule that takes over the roster at `path`. Later dates follow the plan's lines."""

    def __init__(self, path: Path, options: PublishOptions, plan: Plan) -> None:
        self._path, self._options, self._plan = path, options, plan
        roster_headings, driver_headings, timetable_headings = options.column_options.split(
            DATED_ROSTER_COLUMNS, DRIVER_COLUMNS if options.drivers_file else (), TIMETABLE_COLUMNS
        )
        duties = (*plan.problem.duties, *plan.year.other_duties)
        read = read_dated_roster(path, duties, roster_headings)
        self.period = first, last = _period(read, options, path)
        lines = [each.driver for each in plan.roster.drivers]
        self._holders = _read_holders(options.drivers_file, lines, driver_headings)
        named = {holder.line: holder.person for holder in self._holders}
        self._work = _by_line((day for day in read if first <= str(day.date) <= last), lines, named)
        if missing := [line for line in lines if line not in self._work]:
            raise BadInput(
                f"{path}: has no row for these drivers of the plan: {abridged(missing)}; "
                "add one for each, with off for the days on which the line is not worked"
            )
        _check_one_driver_each(day for own in self._work.values() for day in own)
        self._people = {line: _person(self._work[line], named.get(line, Person())) for line in lines}
        self._request = PublishRosterRequest(
            duties=plan.problem.duties,
            rules=options.rules.over_plan(plan),
            roster=plan.roster,
            first_date=first,
            last_date=last,
            week_one=options.week_one and iso_date(options.week_one, "--week-one"),
            time_zone=options.time_zone,
            worked=_nothing_before(first, lines),
        )
        notice(f"{path}: the work before {first} is not known, so no rule was checked against it.")
        self._holiday_names = options.timetable.lay_on(self._request, plan, timetable_headings)

    def send(self, editor: Editor, on_progress: OnProgress) -> tuple[PublishedSchedule, Contents]:
        """Give the service's answer, and the contents that it makes."""
        on_progress(Progress("Taking over the roster"))
        days = days_of_request(self._request)
        cells = {line: list(_cells(own, days)) for line, own in self._work.items()}
        imported = SavedPublication(
            self._request, days, cells, credited={}, people={}, holiday_names={}
        ).revision()
        with naming_sources({f"imported.{field}": source for field, source in self._sources().items()}):
            answer = editor.client.publish_schedule(PublishScheduleRequest(imported=imported))
        # An import has no fields for these, and as edits they would have the service mend the days.
        schedule = answer.schedule
        schedule.absences.extend(away for line, own in self._work.items() for away in _absences(line, own))
        contracts = {holder.line: holder.contract for holder in self._holders if holder.contract}
        for person in schedule.people:
            if contract := contracts.get(person.id):
                del person.contracts[:]
                person.contracts.append(contract)
        answer.report.CopyFrom(editor.client.measure_schedule(schedule, *self.period, skip_measures=True))
        return answer, Contents(
            schedule=schedule,
            first_date=self.period[0],
            last_date=self.period[1],
            people={line: person for line, person in self._people.items() if person != Person()},
            holiday_names={day: name for day, name in self._holiday_names.items() if name},
            single_absences=list(schedule.absences),
            country=self._options.timetable.country or "",
            plan_rules=with_crew(self._plan.summary.rules, ()),
        )

    def _sources(self) -> dict[str, object]:
        """Give the file or flag behind each field of the import."""
        options = self._options
        return {
            **dict.fromkeys(("first_date", "last_date", "handed_out"), self._path),
            "week_one": "--week-one",
            "time_zone": "--time-zone",
            "roster": options.plan_folder / "roster.csv",
            **options.timetable.sources,
            **options.rules.sources(),
        }


def _period(days: Sequence[RosterDay], options: PublishOptions, path: Path) -> Dates:
    """Give the file's first and last date, or those of the options, which must lie among them."""
    dates = sorted({str(day.date) for day in days})
    first = iso_date(options.first_date or dates[0], "--from")
    last = iso_date(options.last_date or dates[-1], "--to")
    for flag, when in (("--from", first), ("--to", last)):
        if when not in dates:
            raise BadInput(
                f"{flag}: {path} has no {when}; leave {flag} out, and add later dates with `fairrota extend`"
            )
    if last < first:
        raise BadInput(f"--to: {last} is before the first date, {first}")
    if (first, last) != (dates[0], dates[-1]):
        notice(f"{path}: runs from {dates[0]} to {dates[-1]}, of which only {first} to {last} was taken.")
    return first, last


def _nothing_before(first_date: str, lines: Iterable[str]) -> DatedWork:
    """Have everyone away before the first date, or else the plan would stand in for what they worked."""
    work = DatedWork(first_date=shifted(first_date, -DAYS_CARRIED))
    for line in lines:
        work.drivers.add(driver=line, entries=[-1 - NO_DUTY.index(ABSENT)] * DAYS_CARRIED)
    return work


def _read_holders(path: Path | None, lines: Sequence[str], headings: Headings) -> list[Holder]:
    holders = read_holders(path, lines, headings) if path else []
    for holder in holders:
        if holder.first_date or holder.last_date:
            raise BadInput(
                f"{holder.place}: a running roster has one person on each line; leave out from and to, "
                "and give the dates to `fairrota amend --drivers` afterwards"
            )
    return holders


def _by_line(
    days: Iterable[RosterDay], lines: Sequence[str], named: Mapping[str, Person]
) -> dict[str, list[RosterDay]]:
    """Give each driver's days to the line that has their name or employee id, or is called as they are."""
    find = driver_finder(lines, named)
    work: dict[str, list[RosterDay]] = {}
    for driver, group in groupby(days, key=lambda day: day.driver):
        own = list(group)
        try:
            line = find(driver)
        except ValueError as error:
            raise BadInput(
                f"{own[0].place}: {error}. Each driver needs a line of the plan: say whose is which with "
                "--drivers, in the columns driver and name or employee_id"
            ) from None
        if line in work:
            raise BadInput(
                f"{own[0].place}: {driver!r} is driver {line} of the plan, as is {work[line][0].driver!r}; "
                "give each line one row"
            )
        work[line] = own
    return work


def _check_one_driver_each(days: Iterable[RosterDay]) -> None:
    """Refuse a duty that two drivers have on one date."""
    seen: dict[tuple[object, str], RosterDay] = {}
    for day in days:
        first = seen.setdefault((day.date, day.work), day)
        if first is not day and day.work not in NO_DUTY:
            raise BadInput(
                f"{day.place}: driver {first.driver} also has duty {day.work!r} on {day.date}; "
                "leave it to one of them, and write reserve or off for the other"
            )


def _person(days: Sequence[RosterDay], named: Person) -> Person:
    """Give a line's one person, as the roster and the drivers file say between them."""
    person = named
    for day in days:
        for field, value in vars(day.person).items():
            known = getattr(person, field)
            if not value or value == day.driver:
                continue
            if known and fold(known) != fold(value):
                raise BadInput(
                    f"{day.place}: driver {day.driver} is both {value!r} and {known!r}; correct one of them"
                )
            person = replace(person, **{field: known or value})
    return person


def _cells(own: Sequence[RosterDay], days: Sequence[Day]) -> Iterator[Duty | str]:
    """Yield a driver's duty on each date, or the word for having none."""
    by_date = {day.date: day for day in own}
    for day in days:
        cell = by_date.get(day.date)
        if cell is None:
            raise BadInput(
                f"{own[0].place}: driver {own[0].driver} has nothing for {day.date}; add it, "
                "with off for a day off, or give --from and --to"
            )
        if cell.work not in NO_DUTY and cell.work not in day.duties:
            raise BadInput(
                f"{cell.place}: no duty {cell.work!r} of the plan runs on {day.date:%A} {day.date}; "
                "correct the cell, or say what runs then with --holidays or --seasons"
            )
        yield day.duties.get(cell.work, cell.work)


def _absences(line: str, own: Sequence[RosterDay]) -> Iterator[PersonAbsence]:
    """Yield each run of days away. The file does not say which were foreseen, so the night before stands."""
    for (work, kind), group in groupby(own, key=lambda day: (day.work, day.absence_kind)):
        if work == ABSENT:
            dates = [str(day.date) for day in group]
            yield PersonAbsence(
                driver=line, first_date=dates[0], last_date=dates[-1], kind=kind, unforeseen=True
            )
