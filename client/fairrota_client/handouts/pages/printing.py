"""What the pages share.

A city's year has a million cells, so cells are joined from escaped texts and only the frames are templates.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from functools import cache, partial
from html import escape
from typing import TYPE_CHECKING, Any, TypeVar

from fairrota_client.handouts.clock import DutyClock, shared_by
from fairrota_client.handouts.days import Day
from fairrota_client.handouts.edition import Edition, File, Previous
from fairrota_client.handouts.work import NOT_EMPLOYED, Work
from fairrota_client.tables.times import format_time

if TYPE_CHECKING:
    from jinja2 import Environment

T = TypeVar("T")

CHANGED = "<td data-changed"
_ISSUED = re.compile(rb'<small class="issued">[^<]*')


class Printer:
    def __init__(self, edition: Edition, previous: Previous) -> None:
        self.edition, self.previous = edition, previous
        self._clock = DutyClock(edition.schedule)
        self.wall_time = cache(self._clock.wall)
        self._issued = f"Issued {long_date(edition.issued)}, {edition.issued:%H:%M}"

    def file(self, template: str, path: str, old: bytes | None, **values: Any) -> File:
        """Make a page. One that reads as the `old` one does keeps the time at which that was issued."""
        content = _templates().get_template(f"{template}.html").render(issued=self._issued, **values).encode()
        if old and _ISSUED.sub(b"", old) == _ISSUED.sub(b"", content):
            return File(path, old)
        return File(path, content)

    def by_depot(self, render: Callable[[str, Day, Work], T]) -> Callable[[str, Day], Callable[[Work], T]]:
        """Cache what `render` gives for a home depot, a day and some work, across the days that are alike."""
        shared = cache(
            lambda home: shared_by(lambda day: self._clock.wall_setting(day.date), partial(render, home))
        )
        return lambda home, day: shared(home)(day)


def load_templates() -> None:
    """Compile the templates now, and not when the first page needs them."""
    for name in ("driver", "wall", "index"):
        _templates().get_template(f"{name}.html")


@cache
def _templates() -> "Environment":
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        auto_reload=False,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(long_date=long_date, hours=format_time)
    return environment


def opening(work: Work) -> str:
    """Give the tag that begins a cell."""
    return "<td>" if work.is_duty or work is NOT_EMPLOYED else f'<td class="{work.name}">'


def remarks(duty: Work, home: str) -> str:
    """Give a duty's depot if it is not the `home` one, and how it differs from the timetable."""
    words = [duty.depot if duty.depot != home else "", duty.note]
    return "".join(f"<em>{escape(word)}</em>" for word in words if word)


def as_body(rows: Iterable[str]) -> str:
    return f"<tbody>{''.join(f'<tr>{row}' for row in rows)}</tbody>"


def rows_in(page: bytes | None) -> Iterator[list[str]]:
    """Read back the rows of each `as_body` in a page. Users' text is escaped, so it holds no tag."""
    for table in (page or b"").decode().split("<tbody>")[1:]:
        yield table.partition("</tbody>")[0].split("<tr>")[1:]


def as_changed(cell: str) -> str:
    return cell.replace("<td", CHANGED, 1)


def long_date(day: date) -> str:
    return f"{day.day} {day:%B %Y}"
