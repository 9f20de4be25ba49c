"""Making the handouts: all of them, or only those that a change has made stale."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import NamedTuple

from fairrota_client.handouts.crew import Crew
from fairrota_client.handouts.edition import Edition, File, Previous
from fairrota_client.handouts.ical.calendars import Calendars, KeptCalendar
from fairrota_client.handouts.listings import dated, payroll, to_do
from fairrota_client.handouts.listings.splicing import Splicer
from fairrota_client.handouts.listings.volumes import volumes
from fairrota_client.handouts.pages.driver import DriverPages
from fairrota_client.handouts.pages.printing import Printer, load_templates
from fairrota_client.handouts.pages.wall import Wall
from fairrota_client.handouts.stale import Stale


class HeadStart(NamedTuple):
    """The part of an export that needs no open duties, and so can be made while those are being found."""

    crew: Crew
    tables: list[File]


def head_start(edition: Edition, previous: Previous, stale: Stale) -> HeadStart:
    """Begin the export of an edition, given what is `stale` apart from its open duties."""
    load_templates()
    splicer = Splicer(edition, stale.dates & edition.period, previous)
    return HeadStart(edition.crew, list(_tables_of_work(splicer)))


def _tables_of_work(splicer: Splicer) -> Iterator[File]:
    for volume in volumes(splicer.edition):
        if volume.dates & splicer.stale:
            yield splicer.file(volume.dated_path, dated.DATES, volume.dates)
            yield splicer.file(volume.runs_path, dated.RUNS, volume.dates)
    yield payroll.hours(splicer.edition)


def export(
    edition: Edition,
    *,
    calendars: Mapping[str, bytes] = MappingProxyType({}),
    previous: Previous = lambda _: None,
    stale: Stale | None = None,
    begun: HeadStart | None = None,
) -> Iterator[File | KeptCalendar]:
    """Yield every handout, or with `stale` only those that may differ from the `previous` ones.

    Either way a file has the same bytes. `calendars` has the state of each `KeptCalendar` yielded so far.
    """
    if begun:
        edition = replace(edition, known_crew=begun.crew)
    period, crew = edition.period, edition.crew
    dates = period if stale is None else stale.dates & period
    drivers = [driver for driver in crew.drivers if stale is None or driver.id in stale.people]
    splicer = Splicer(edition, dates, previous)
    yield from begun.tables if begun else _tables_of_work(splicer)
    yield to_do.changes(edition)
    if not dates:
        return
    yield splicer.file("payroll_absences.csv", payroll.ABSENCES, period)
    yield splicer.file("to_tell.csv", to_do.TO_TELL, period)
    open_duties = splicer.file("open_duties.csv", to_do.OPEN_DUTIES, period)
    yield open_duties

    printer = Printer(edition, previous)
    wall = Wall(printer)
    yield from wall.sheets(dates, set(drivers))
    yield wall.index(to_do.open_by_depot(open_duties))
    pages, issuer = DriverPages(printer), Calendars(edition, calendars)
    for driver in drivers:
        yield pages.page(driver, dates)
        yield from issuer.calendar(driver, dates)
    if stale is None:
        yield from issuer.of_former_drivers()
        issuer.warn()
        dated.warn(edition)
    else:
        only_offered = stale.offered - stale.people
        yield from (pages.page(driver, dates) for driver in crew.drivers if driver.id in only_offered)
