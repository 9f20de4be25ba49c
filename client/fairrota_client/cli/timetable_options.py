"""The options with which `publish` is told what runs on each date."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from fairrota.v1.publishing_pb2 import PublishRosterRequest
from fairrota_client.cli.column_options import Headings
from fairrota_client.files.days import weekdays
from fairrota_client.publishing.holiday_rows import COLUMNS
from fairrota_client.publishing.holidays import read_holidays
from fairrota_client.result import Plan

TIMETABLE_COLUMNS = COLUMNS


@dataclass(frozen=True)
class TimetableOptions:
    holidays: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Dates on which the Sunday duties, or others, run.")
    ] = None

    def lay_on(self, request: PublishRosterRequest, plan: Plan, headings: Headings) -> dict[date, str]:
        """Add to a request that has its dates. Gives the holidays' names."""
        period = _with_margin(request)
        holidays = (
            read_holidays(self.holidays, plan.problem.duties, period, headings) if self.holidays else []
        )
        for holiday in holidays:
            request.holidays.add(date=holiday.date.isoformat(), runs_as=weekdays([holiday.runs_as])[0])
        return {holiday.date: holiday.name for holiday in holidays}

    @property
    def sources(self) -> dict[str, object]:
        """For `blaming`."""
        return {"holidays": self.holidays}


def _with_margin(request: PublishRosterRequest) -> tuple[date, date]:
    """A holiday on the day before or after the period bears on the rest at its ends."""
    first, last = (date.fromisoformat(text).toordinal() for text in (request.first_date, request.last_date))
    return date.fromordinal(max(1, first - 1)), date.fromordinal(min(last + 1, date.max.toordinal()))
