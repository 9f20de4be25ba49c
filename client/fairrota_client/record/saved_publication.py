"""A saved publication in the terms of PublishRoster, whose caller keeps the dates and totals itself.

The workflows use it only to hand a publication that has no record to the service, which makes one of it.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from pathlib import Path

from fairrota.v1.duty_pb2 import Duty
from fairrota.v1.publishing_pb2 import CarriedWork, DatedWork, PublicationSummary, PublishRosterRequest
from fairrota_client.inputs.people.person import Person
from fairrota_client.model.plan import Plan
from fairrota_client.model.publication import ABSENT, NO_DUTY, Day
from fairrota_client.notices import notice
from fairrota_client.record.json_files import parse_json, read_json
from fairrota_client.tables.days import RESERVE

# No rule looks further back than this, so no more of the days worked are carried on.
DAYS_CARRIED = 7 * 27

Cells = Mapping[str, Sequence[Duty | str]]


@dataclass(frozen=True)
class SavedPublication:
    """A publication as its folder now has it.

    `cells[driver][n]` is what dates.csv has for `days[n]`: a duty, or "off", "reserve" or "absent".
    `request` is what was asked for, and `credited` each driver's minutes for absence in the period.
    """

    request: PublishRosterRequest
    days: Sequence[Day]
    cells: Cells
    credited: Mapping[str, int]
    people: Mapping[str, Person]
    holiday_names: Mapping[date, str]

    def revision(self) -> PublishRosterRequest:
        """The same request again, with what was handed out. Change in it whatever has changed."""
        request = PublishRosterRequest()
        request.CopyFrom(self.request)
        request.handed_out.CopyFrom(self.handed_out())
        return request

    def handed_out(self) -> DatedWork:
        holidays = [str(day.date) for day in self.days if day.is_holiday]
        return _dated_work(self.days[0].date, self.cells, holidays, self._open_duties())

    def _open_duties(self) -> Iterator[tuple[date, Duty]]:
        for day, cells in zip(self.days, zip(*self.cells.values(), strict=True), strict=True):
            worked = {cell.id for cell in cells if not isinstance(cell, str)}
            yield from ((day.date, duty) for name, duty in day.duties.items() if name not in worked)

    def carry_into(self, request: PublishRosterRequest) -> None:
        """Give a request the week 1, time zone, totals and days worked that precede its first date."""
        request.week_one = request.week_one or self.request.week_one
        request.time_zone = request.time_zone or self.request.time_zone
        first = date.fromisoformat(request.first_date)
        stop = min(max(0, (first - self.days[0].date).days), len(self.days))
        if worked := self._worked(stop, first):
            request.worked.CopyFrom(worked)
        del request.carried[:]
        if not (stop or self.request.carried):
            return
        drivers = [driver.driver for driver in request.roster.drivers]
        if new := [driver for driver in drivers if driver not in self.cells]:
            notice(f"Driver {new[0]} is not in the earlier publication, so hours are counted afresh for all.")
        else:
            totals = {work.driver: work for work in self.totals(stop)}
            request.carried.extend(totals[driver] for driver in drivers)

    def totals(self, stop: int) -> list[CarriedWork]:
        """The work of earlier periods and of this one's first `stop` days. Credit goes by the days away."""
        earlier = {work.driver: work for work in self.request.carried}
        holidays = [number for number, day in enumerate(self.days[:stop]) if day.is_holiday]
        totals = []
        for driver, cells in self.cells.items():
            before = earlier.get(driver, CarriedWork())
            words = [cell for cell in cells[:stop] if isinstance(cell, str)]
            paid = sum(cell.paid_minutes for cell in cells[:stop] if isinstance(cell, Duty))
            paid += words.count(RESERVE) * self.request.rules.reserve_paid_minutes
            away = words.count(ABSENT)
            away_in_all = away and sum(isinstance(cell, str) and cell == ABSENT for cell in cells)
            credited = away and self.credited[driver] * away // away_in_all
            totals.append(
                CarriedWork(
                    driver=driver,
                    paid_minutes=before.paid_minutes + paid,
                    holidays_worked=before.holidays_worked
                    + sum(isinstance(cells[n], Duty) for n in holidays),
                    credited_minutes=before.credited_minutes + credited,
                )
            )
        return totals

    def _worked(self, stop: int, following: date) -> DatedWork | None:
        """The first `stop` days, after those that this publication itself was carried on from."""
        before, first = self.request.worked, self.days[0].date
        if not stop:
            return before if before.drivers and before.first_date < str(following) else None
        cells = {driver: list(own[:stop]) for driver, own in self.cells.items()}
        holidays = [str(day.date) for day in self.days[:stop] if day.is_holiday]
        rows = {driver.driver: driver.entries for driver in before.drivers}
        length = len(before.drivers[0].entries) if rows else 0
        if stop < DAYS_CARRIED and before.first_date == str(first - timedelta(length)):
            meanings: list[Duty | str] = [*before.duties, *reversed(NO_DUTY)]
            for driver, own in cells.items():
                own[:0] = [meanings[entry] for entry in rows.get(driver, [-1] * length)]
            first, stop, holidays = first - timedelta(length), stop + length, [*before.holidays, *holidays]
        skipped = max(0, stop - DAYS_CARRIED)
        first += timedelta(skipped)
        kept = {driver: own[skipped:] for driver, own in cells.items()}
        return _dated_work(first, kept, [day for day in holidays if day >= str(first)])


def _dated_work(
    first: date, cells: Cells, holidays: Sequence[str], open_duties: Iterable[tuple[date, Duty]] = ()
) -> DatedWork:
    work = DatedWork(first_date=str(first), holidays=holidays)
    by_identity: dict[int, int] = {}
    by_content: dict[bytes, int] = {}

    def entry(cell: Duty | str) -> int:
        if isinstance(cell, str):
            return -1 - NO_DUTY.index(cell)
        if id(cell) not in by_identity:
            by_identity[id(cell)] = by_content.setdefault(cell.SerializeToString(), len(work.duties))
            if len(by_content) > len(work.duties):
                work.duties.append(cell)
        return by_identity[id(cell)]

    for driver, own in cells.items():
        work.drivers.add(driver=driver, entries=map(entry, own))
    for day, duty in open_duties:
        work.open_duties.add(date=str(day), duty=entry(duty))
    return work


def likely_request(record: PublishRosterRequest, plan: Plan) -> PublishRosterRequest:
    """Rebuild the request of a publication of the first release, which saved none."""
    request = PublishRosterRequest(duties=plan.problem.duties, rules=plan.summary.rules, roster=plan.roster)
    request.MergeFrom(record)
    del request.carried[:]
    return request


def completed(saved: SavedPublication, record: PublishRosterRequest, path: Path) -> SavedPublication:
    """Add to a publication of the first release what follows from `record`, the file at `path`."""
    return _as_it_ran(_with_carried(saved, record), path)


def _with_carried(saved: SavedPublication, record: PublishRosterRequest) -> SavedPublication:
    """What was carried into the period is what its totals have beyond its own work."""
    carried = saved.totals(len(saved.days))
    for work, total in zip(carried, record.carried, strict=True):
        work.paid_minutes = max(0, total.paid_minutes - work.paid_minutes)
        work.holidays_worked = max(0, total.holidays_worked - work.holidays_worked)
        work.credited_minutes = 0
    if any(work.paid_minutes for work in carried):
        saved.request.carried.extend(carried)
    return saved


def _as_it_ran(saved: SavedPublication, record: Path) -> SavedPublication:
    """Keep only the duties that were worked or listed as open, as the plan may have gained some since."""
    listed = parse_json(read_json(record), PublicationSummary(), record).violations
    left_open = {(case.date, case.duty) for case in listed if not case.driver}
    days = []
    for day, cells in zip(saved.days, zip(*saved.cells.values(), strict=True), strict=True):
        ran = {name: duty for name, duty in day.duties.items() if (str(day.date), name) in left_open}
        days.append(replace(day, duties=ran | {cell.id: cell for cell in cells if not isinstance(cell, str)}))
    return replace(saved, days=days)
