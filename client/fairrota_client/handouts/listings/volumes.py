"""How the tables with a row for everyone on every date are split, once they are too long to open."""

from datetime import date, timedelta
from typing import NamedTuple

from fairrota_client.handouts.edition import Edition
from fairrota_client.handouts.period import Period

# The rows that Excel and LibreOffice hold below a heading.
SPREADSHEET_ROWS = 2**20 - 1
# A year, with some weeks to spare, stays in one file whatever the crew.
FEWEST_DAYS = 400


class Volume(NamedTuple):
    """Some dates, and the paths of their dates.csv and employee_run_dates.txt."""

    dated_path: str
    runs_path: str
    first: date
    last: date

    @property
    def dates(self) -> Period:
        return Period(self.first, self.last)


def volumes(edition: Edition) -> list[Volume]:
    """Give the volumes by date. The last has the latest dates, and is the only one for most depots."""
    period = edition.period
    days = max(FEWEST_DAYS, SPREADSHEET_ROWS // max(1, len(edition.crew.lines)))
    first = period.first
    if edition.splits_tables and len(period) > days:
        first = period.last - timedelta(days - 1)
    earlier = [
        Volume(
            f"earlier/dates-{part.first}.csv",
            f"earlier/employee_run_dates-{part.first}.txt",
            part.first,
            part.last,
        )
        for part in Period(period.first, first - timedelta(1)).parts(days)
    ]
    return [*earlier, Volume("dates.csv", "employee_run_dates.txt", first, period.last)]
