"""A page for each driver, with the period week by week."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from fairrota_client.files.days import RESERVE
from fairrota_client.files.times import format_time
from fairrota_client.publishing.duty_clock import span_of
from fairrota_client.publishing.printing import Printer, cell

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
            rows=list(weeks.rows(line, depot)),
            has_offers=driver.driver in weeks.offers,
        )


class _Weeks:
    """`offers` has, by driver and date, the open duties that they could be asked to work."""

    def __init__(self, printer: Printer) -> None:
        self._printer, self._weeks = printer, printer.weeks()
        self._dates = [
            f"<time>{day.date.day} {day.date:%b}</time>"
            + (f"<em>{printer.escaped(name)}</em>" if name else "")
            for day, name in zip(printer.days, printer.holidays, strict=True)
        ]
        self.offers: dict[str, dict[int, list[str]]] = defaultdict(lambda: defaultdict(list))
        for number, duties in printer.open_duties.items():
            for duty in duties:
                for driver in duty.could_be_asked:
                    self.offers[driver][number].append(duty.duty)

    def rows(self, line: int, depot: str) -> Iterator[tuple[str, str]]:
        """Each week's cells, and its paid time. A depot is named where it is not the driver's usual one."""
        printer, escaped = self._printer, self._printer.escaped
        driver, changed = printer.publication.drivers[line], printer.changed[line]
        entries, offers = list(driver.days), self.offers.get(driver.driver, {})
        reserve_paid = printer.publication.request.rules.reserve_paid_minutes
        for week in self._weeks:
            cells, paid = [], 0
            for number in week:
                if not 0 <= number < len(entries):
                    cells.append(cell(""))
                    continue
                day, entry, text = printer.days[number], entries[number], self._dates[number]
                if (duty := day.duties.get(entry)) is None:
                    text += f"<b>{entry.capitalize()}</b>{self._offered(offers.get(number, ()))}"
                    cells.append(cell(text, entry, number in changed))
                    paid += reserve_paid * (entry == RESERVE)
                    continue
                text += f"<b>{escaped(entry)}</b>"
                if span := span_of(duty):
                    text += f"{printer.clock.wall(day.date, span[0])}–{printer.clock.wall(day.date, span[1])}"
                if duty.depot != depot:
                    text += f"<em>{escaped(duty.depot)}</em>"
                cells.append(cell(text, "", number in changed))
                paid += duty.paid_minutes
            yield "".join(cells), format_time(paid)

    def _offered(self, duties: Sequence[str]) -> str:
        if not duties:
            return ""
        more = len(duties) - _MOST_OPEN_SHOWN
        names = ", ".join(map(self._printer.escaped, duties[:_MOST_OPEN_SHOWN]))
        return f"<mark>Open: {names}{f' and {more} more' if more > 0 else ''}</mark>"
