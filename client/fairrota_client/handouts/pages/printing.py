"""What the pages share.

A city's year has a million cells, so cells are joined from escaped texts and only the frames are templates.
"""

import re
from collections.abc import Callable
from datetime import date
from functools import cache, partial
from html import escape
from typing import Any

from fairrota_client.handouts.clock import DutyClock, shared_by
from fairrota_client.handouts.days import Day
from fairrota_client.handouts.edition import Edition, File, Previous
from fairrota_client.handouts.work import NOT_EMPLOYED, Work
from fairrota_client.tables.times import format_time

CHANGED = "<td data-changed"
_ISSUED = re.compile(rb'<small class="issued">[^<]*')


class Printer:
    def __init__(self, edition: Edition, previous: Previous) -> None:
        from jinja2 import Environment, PackageLoader, StrictUndefined

        self.edition, self.previous = edition, previous
        self.clock = DutyClock(edition.schedule)
        self._environment = Environment(
            loader=PackageLoader(__package__),
            autoescape=True,
            auto_reload=False,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        self._environment.filters.update(long_date=long_date, hours=format_time)
        issued = f"Issued {long_date(edition.issued)}, {edition.issued:%H:%M}"
        self._environment.globals.update(period=edition.period, issued=issued)

    def file(self, template: str, path: str, old: bytes | None, **values: Any) -> File:
        """Make a page. One that reads as the `old` one does keeps the time at which that was issued."""
        content = self._environment.get_template(f"{template}.html").render(**values).encode()
        if old and _ISSUED.sub(b"", old) == _ISSUED.sub(b"", content):
            return File(path, old)
        return File(path, content)

    def by_depot(
        self, render: Callable[[str, Day, Work], str]
    ) -> Callable[[str, Day], Callable[[Work], str]]:
        """Cache what `render` gives for a home depot, a day and some work, across the days that are alike."""
        shared = cache(
            lambda home: shared_by(lambda day: self.clock.wall_setting(day.date), partial(render, home))
        )
        return lambda home, day: shared(home)(day)


def opening(work: Work) -> str:
    """Give the tag that begins a cell."""
    return "<td>" if work.is_duty or work is NOT_EMPLOYED else f'<td class="{work.name}">'


def remarks(duty: Work, home: str) -> str:
    """Give a duty's depot if it is not the `home` one, and how it differs from the timetable."""
    words = [duty.depot if duty.depot != home else "", duty.note]
    return "".join(f"<em>{escape(word)}</em>" for word in words if word)


def as_changed(cell: str) -> str:
    return cell.replace("<td", CHANGED, 1)


def long_date(day: date) -> str:
    return f"{day.day} {day:%B %Y}"
