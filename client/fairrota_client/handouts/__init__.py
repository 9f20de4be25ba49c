"""What a publication hands out: listings, pages and calendars, made from an `Edition` by `export`."""

from fairrota_client.handouts.edition import Edition, File
from fairrota_client.handouts.exporting import HeadStart, export, head_start
from fairrota_client.handouts.ical.calendars import KeptCalendar
from fairrota_client.handouts.ical.found import read_calendars
from fairrota_client.handouts.listings.dated import DATED_COLUMNS, VACANT, DatedRow, dated_rows, describe
from fairrota_client.handouts.listings.to_do import start_moved
from fairrota_client.handouts.listings.volumes import Volume, volumes
from fairrota_client.handouts.publications import write_publication
from fairrota_client.handouts.stale import Stale, stale_between, stale_offers

__all__ = [
    "DATED_COLUMNS",
    "VACANT",
    "DatedRow",
    "Edition",
    "File",
    "HeadStart",
    "KeptCalendar",
    "Stale",
    "Volume",
    "dated_rows",
    "describe",
    "export",
    "head_start",
    "read_calendars",
    "stale_between",
    "stale_offers",
    "start_moved",
    "volumes",
    "write_publication",
]
