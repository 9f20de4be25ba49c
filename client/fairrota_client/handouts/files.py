"""What drivers are handed of a publication: a calendar and a page each, and the grids for the wall."""

from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path

from fairrota_client.handouts.calendars import write_calendars
from fairrota_client.handouts.driver_pages import write_driver_pages
from fairrota_client.handouts.printing import Printer
from fairrota_client.handouts.sent_calendars import sent_calendars
from fairrota_client.handouts.wall import write_wall
from fairrota_client.inputs.people.person import Person
from fairrota_client.model.publication import Publication


def write_handouts(
    folder: Path,
    publication: Publication,
    people: Sequence[Person],
    holiday_names: Mapping[date, str],
    earlier: Path | None,
) -> list[str]:
    """Write the handouts, and give the calendars' names in the drivers' order.

    `earlier` is the folder of the publication that this one replaces.
    """
    sent = sent_calendars(earlier) if earlier else []
    calendars = write_calendars(folder / "calendars", publication, people, holiday_names, sent)
    printer = Printer(publication, people, holiday_names)
    pages = [Path(name).with_suffix(".html").name for name in calendars]
    write_driver_pages(folder / "drivers", printer, pages)
    sheets = write_wall(folder / "wall", printer)
    drivers = list(zip(printer.titles, pages, calendars, strict=True))
    printer.write("index", folder / "index.html", sheets=sheets, drivers=drivers)
    return calendars
