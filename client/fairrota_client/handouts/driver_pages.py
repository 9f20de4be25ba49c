"""A page for each driver, with the period week by week."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, partial
from html import escape
from pathlib import Path

from fairrota_client.handouts.duty_clock import span_of
from fairrota_client.handouts.printing import OPENINGS, Printer, as_changed
from fairrota_client.model.publication import Day
from fairrota_client.tables.days import RESERVE
from fairrota_client.tables.times import format_time

_MOST_OPEN_SHOWN = 3


def write_driver_pages(folder: Path, printer: Printer, names: Sequence[str]) -> None:
    folder.mkdir()
    weeks = _Weeks(printer)
    for line, (driver, name) in enumerate(zip(printer.publication.drivers, names, strict=True)):
        depot = printer.home_depots[line]
        printer.write(
            "driver",
            folder / name,
            driver=driver,
            person=printer.people[line],
            depot=depot,
            rows="".join(weeks.rows(line, depot)),
            has_offers=driver.driver in weeks.offers,
        )


class _Weeks:
    """Lays out drivers' weeks. `offers` has, by driver and date, the open duties they could be asked for."""

    def __init__(self, printer: Printer) -> None:
        self._printer, self._weeks = printer, printer.weeks()
        self._dates = [
            f"<time>{day.date.day} {day.date:%b}</time>" + (f"<em>{escape(name)}</em>" if name else "")
            for day, name in zip(printer.days, printer.holidays, strict=True)
        ]
        self._texts = {
            depot: printer.by_day(partial(self._text, depot)) for depot in set(printer.home_depots)
        }
        self._paid, self._hours = printer.by_day(self._paid_minutes), cache(format_time)
        self.offers: dict[str, dict[int, list[str]]] = defaultdict(lambda: defaultdict(list))
        for number, duties in printer.open_duties.items():
            for duty in duties:
                for driver in duty.could_be_asked:
                    self.offers[driver][number].append(duty.duty)

    def rows(self, line: int, depot: str) -> Iterator[str]:
        """Each week's cells, and its paid time."""
        driver = self._printer.publication.drivers[line]
        entries = list(driver.days)
        cells = [
            f"{OPENINGS.get(entry, '<td>')}{label}{text(entry)}"
            for entry, label, text in zip(entries, self._dates, self._texts[depot], strict=True)
        ]
        paid = [minutes(entry) for minutes, entry in zip(self._paid, entries, strict=True)]
        for number in self._printer.changed[line]:
            cells[number] = as_changed(cells[number])
        for number, duties in self.offers.get(driver.driver, {}).items():
            cells[number] += _offered(duties)
        for week in self._weeks:
            days = slice(max(0, week.start), week.stop)
            days_before, days_after = max(0, -week.start), max(0, week.stop - len(cells))
            row = "<td>" * days_before + "".join(cells[days]) + "<td>" * days_after
            yield f'<tr>{row}<td class="paid">{self._hours(sum(paid[days]))}\n'

    def _text(self, home: str, day: Day, entry: str) -> str:
        """A cell's HTML, which names the depot only where it is not the driver's usual one."""
        if (duty := day.duties.get(entry)) is None:
            return f"<b>{entry.capitalize()}</b>"
        times = "–".join(self._printer.clock.wall(day.date, minute) for minute in span_of(duty) or ())
        return f"<b>{escape(entry)}</b>{times}" + (
            f"<em>{escape(duty.depot)}</em>" if duty.depot != home else ""
        )

    def _paid_minutes(self, day: Day, entry: str) -> int:
        if entry == RESERVE:
            return self._printer.publication.request.rules.reserve_paid_minutes
        return day.duties[entry].paid_minutes if entry in day.duties else 0


def _offered(duties: Sequence[str]) -> str:
    more = len(duties) - _MOST_OPEN_SHOWN
    names = escape(", ".join(duties[:_MOST_OPEN_SHOWN]))
    if more > 0:
        names += f" and {more} more"
    return f"<mark>Open: {names}</mark>"
