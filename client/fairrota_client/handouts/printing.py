"""What the printed handouts share. Each page is one file, with no script, that fetches nothing.

A city's year has a million cells, so cells are joined from escaped texts and only the frames are templates.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date, datetime
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from fairrota.v1.publishing_pb2 import OpenDuty
from fairrota_client.handouts.duty_clock import DutyClock, by_day
from fairrota_client.inputs.people.person import Person
from fairrota_client.model.publication import NO_DUTY, Day, Publication
from fairrota_client.tables.times import format_time

T = TypeVar("T")

# How a cell begins, where it has no duty.
OPENINGS = {entry: f'<td class="{entry}">' for entry in NO_DUTY}


class Printer:
    """Writes a publication's pages.

    `titles` and `changed` are by driver, and `holidays` and `open_duties` by the number of the date.
    """

    def __init__(
        self, publication: Publication, people: Sequence[Person], holiday_names: Mapping[date, str]
    ) -> None:
        from jinja2 import Environment, PackageLoader, StrictUndefined

        self.publication, self.people, self.days = publication, people, publication.days
        self.clock = DutyClock(publication.request)
        self.titles = [
            f"{driver.driver} {person.name}" if person.name not in ("", driver.driver) else driver.driver
            for driver, person in zip(publication.drivers, people, strict=True)
        ]
        self.holidays = [
            (holiday_names.get(day.date) or "Holiday") if day.is_holiday else "" for day in self.days
        ]
        numbers = {day.date.isoformat(): number for number, day in enumerate(self.days)}
        self.changed = [{numbers[each.date] for each in driver.changes} for driver in publication.drivers]
        self.open_duties: dict[int, list[OpenDuty]] = defaultdict(list)
        for duty in publication.open_duties:
            self.open_duties[numbers[duty.date]].append(duty)
        self._environment = Environment(
            loader=PackageLoader(__package__),
            autoescape=True,
            auto_reload=False,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        self._environment.filters.update(long_date=long_date, hours=format_time)
        self._environment.globals.update(
            first=self.days[0].date, last=self.days[-1].date, issued=datetime.now().astimezone()
        )

    def write(self, page: str, path: Path, **values: Any) -> None:
        path.write_bytes(self._environment.get_template(f"{page}.html").render(**values).encode())

    @cached_property
    def home_depots(self) -> list[str]:
        """The depot at which each driver works most. For one with no duty, it is the largest depot."""
        timetables = {day.timetable: day.duties for day in self.days}
        depots = {key: {name: duty.depot for name, duty in each.items()} for key, each in timetables.items()}
        by_date = [depots[day.timetable] for day in self.days]
        largest = _commonest((duty.depot for duty in self.publication.request.duties), "")
        return [
            _commonest(map(dict.get, by_date, driver.days), largest) for driver in self.publication.drivers
        ]

    def by_day(self, render: Callable[[Day, str], T]) -> list[Callable[[str], T]]:
        return by_day(self.days, lambda day: self.clock.wall_setting(day.date), render)

    def weeks(self) -> list[range]:
        """The numbers of each week's dates, from Monday. The first and last may reach beyond the period."""
        return [range(day, day + 7) for day in range(-self.days[0].date.weekday(), len(self.days), 7)]


def _commonest(depots: Iterable[str | None], otherwise: str) -> str:
    return next((depot for depot, _ in Counter(depots).most_common() if depot is not None), otherwise)


def long_date(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def as_changed(cell: str) -> str:
    return cell.replace("<td", "<td data-changed", 1)
