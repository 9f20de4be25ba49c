"""The handouts of a `Publication`, which is first put in the terms of a schedule."""

from collections.abc import Hashable, Mapping
from datetime import date
from pathlib import Path

from fairrota.v1.duty_pb2 import Duty
from fairrota.v1.publishing_pb2 import PublishedDriver
from fairrota.v1.schedule_edits_pb2 import EntryChange
from fairrota.v1.schedule_pb2 import Balance, Schedule
from fairrota_client.handouts.edition import Edition, File
from fairrota_client.handouts.exporting import export
from fairrota_client.handouts.ical.found import read_calendars
from fairrota_client.inputs.people.person import Person
from fairrota_client.model.publication import NO_DUTY, Publication

_WORDS = {word: -1 - number for number, word in enumerate(NO_DUTY)}
# A publication knows neither who has been told, nor an absence's kind and its credit on each date.
_ONLY_OF_A_RECORD = ("to_tell.csv", "payroll_absences.csv")


def write_publication(
    folder: Path,
    publication: Publication,
    people: Mapping[str, Person],
    holiday_names: Mapping[date, str],
    earlier: Path | None,
) -> None:
    """Write every handout into an empty folder. The calendars update those in the folder `earlier`."""
    edition = Edition(
        schedule=_as_schedule(publication),
        people=people,
        holiday_names=holiday_names,
        open_duties=publication.open_duties,
        changes=_changes(publication),
        splits_tables=False,
    )
    for made in export(edition, calendars=read_calendars(earlier, edition) if earlier else {}):
        if isinstance(made, File) and made.path not in _ONLY_OF_A_RECORD:
            (folder / made.path).parent.mkdir(exist_ok=True)
            (folder / made.path).write_bytes(made.content)


def _as_schedule(publication: Publication) -> Schedule:
    """Make a schedule in which each driver holds a line, whose cycle is their work in the period."""
    request = publication.request
    schedule = Schedule(
        first_date=request.first_date,
        last_date=request.last_date,
        rules=request.rules,
        time_zone=request.time_zone,
        gtfs_times=request.gtfs_times,
    )
    entries = _add_days(schedule, publication)
    contracts = {member.driver: member.weekly_minutes for member in request.rules.crew}
    carried = {work.driver: work for work in request.carried}
    cycles = []
    for driver in publication.drivers:
        balance = _balance(driver, contracts.get(driver.driver, 1))
        person = schedule.people.add(id=driver.driver, balance=balance)
        person.tenures.add(line=driver.driver)
        if work := carried.get(driver.driver):
            person.carried.paid_minutes = work.paid_minutes
            person.carried.credited_minutes = work.credited_minutes
            person.carried.holidays_worked = work.holidays_worked
        cycles.append([of_day[cell] for of_day, cell in zip(entries, driver.days, strict=True)])
        schedule.lines.add(name=driver.driver, cycle=cycles[-1])
    for day, column in zip(schedule.days, zip(*cycles, strict=True), strict=True):
        day.entries.extend(column)
    _add_handed_out(schedule, publication, entries)
    return schedule


def _add_days(schedule: Schedule, publication: Publication) -> list[dict[str, int]]:
    """Add the days with their duties, and give for each the entry that each of its cells stands for."""
    known: dict[Hashable, tuple[int, dict[str, int]]] = {}
    entries = []
    for day in publication.days:
        if day.timetable not in known:
            positions = {name: at for at, name in enumerate(day.duties, start=len(schedule.duties))}
            known[day.timetable] = len(schedule.duty_sets), _WORDS | positions
            schedule.duties.extend(day.duties.values())
            schedule.duty_sets.add(duties=positions.values())
        duty_set, of_day = known[day.timetable]
        schedule.days.add(date=str(day.date), holiday=day.is_holiday, duty_set=duty_set)
        entries.append(of_day)
    return entries


def _add_handed_out(schedule: Schedule, publication: Publication, entries: list[dict[str, int]]) -> None:
    """Note each change as untold. Of a duty that no longer runs, or had other times, only the id is known."""
    numbers = {day.date: number for number, day in enumerate(schedule.days)}
    for position, driver in enumerate(publication.drivers):
        for change in driver.changes:
            number = numbers[change.date]
            entry = entries[number].get(change.before)
            if entry is None or change.before == change.after:
                entry = len(schedule.duties)
                schedule.duties.append(Duty(id=change.before, day_type="former"))
            schedule.days[number].handed_out.people.append(position)
            schedule.days[number].handed_out.values.append(entry)


def _balance(driver: PublishedDriver, contract_minutes: int) -> Balance:
    return Balance(
        paid_minutes=driver.paid_minutes,
        credited_minutes=driver.credited_minutes,
        holidays_worked=driver.holidays_worked,
        holidays_released=driver.holidays_released,
        days_absent=driver.days_absent,
        days_changed=driver.days_changed,
        contract_minutes=contract_minutes,
    )


def _changes(publication: Publication) -> list[EntryChange]:
    return [
        EntryChange(
            date=change.date,
            driver=driver.driver,
            before=change.before,
            after=change.after,
            start_moved_minutes=publication.far_starts.get((driver.driver, change.date)),
            far_start=(driver.driver, change.date) in publication.far_starts,
        )
        for driver in publication.drivers
        for change in driver.changes
    ]
