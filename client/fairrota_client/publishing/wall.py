"""The grids for a depot's wall: drivers down the side and dates along the top, two weeks to a table."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from fairrota.v1.duty_pb2 import Duty
from fairrota_client.publishing.calendars import file_names
from fairrota_client.publishing.printing import Printer, cell

_WEEKS_A_TABLE, _TABLES_A_SHEET = 2, 2


@dataclass(frozen=True)
class Sheet:
    """One file, small enough for a browser to print."""

    name: str
    first: date
    last: date
    open_duties: int


@dataclass(frozen=True)
class _Table:
    first: date
    last: date
    dates: list[tuple[date, str]]
    open_duties: list[list[str]]
    rows: list[tuple[str, str]]


def write_wall(folder: Path, printer: Printer) -> dict[str, list[Sheet]]:
    """Gives each depot's sheets. A driver stands under the depot at which they work most."""
    folder.mkdir()
    lines: dict[str, list[int]] = defaultdict(list)
    for line, depot in enumerate(printer.home_depots):
        lines[depot].append(line)
    depots = sorted(
        lines.keys() | {duty.depot for number in printer.open_duties for duty in _open(printer, number)}
    )
    sheets: dict[str, list[Sheet]] = {depot: [] for depot in depots}
    fortnights = [range(each[0].start, each[-1].stop) for each in _batches(printer.weeks(), _WEEKS_A_TABLE)]
    for depot, stem in zip(depots, file_names([depot or "all" for depot in depots], ""), strict=True):
        for batch in _batches(fortnights, _TABLES_A_SHEET):
            tables = [_table(printer, depot, lines[depot], numbers) for numbers in batch]
            first, last = tables[0].first, tables[-1].last
            count = sum(len(each) for table in tables for each in table.open_duties)
            sheets[depot].append(sheet := Sheet(f"{stem}-{first}.html", first, last, count))
            printer.write("wall", folder / sheet.name, depot=depot, sheet=sheet, tables=tables)
    return sheets


def _batches(items: Sequence[range], size: int) -> Iterator[Sequence[range]]:
    return (items[start : start + size] for start in range(0, len(items), size))


def _open(printer: Printer, number: int) -> list[Duty]:
    return [printer.days[number].duties[each.duty] for each in printer.open_duties.get(number, ())]


def _table(printer: Printer, depot: str, lines: Sequence[int], weeks: range) -> _Table:
    numbers = range(max(0, weeks.start), min(weeks.stop, len(printer.days)))
    dates = [(printer.days[number].date, printer.holidays[number]) for number in numbers]
    open_duties = [
        [_duty(printer, day, duty, depot) for duty in _open(printer, number) if duty.depot == depot]
        for number, (day, _) in zip(numbers, dates, strict=True)
    ]
    rows = [(printer.titles[line], "".join(_cells(printer, depot, line, numbers))) for line in lines]
    return _Table(dates[0][0], dates[-1][0], dates, open_duties, rows)


def _cells(printer: Printer, depot: str, line: int, numbers: range) -> Iterator[str]:
    entries, changed = (
        printer.publication.drivers[line].days[numbers.start : numbers.stop],
        printer.changed[line],
    )
    for number, entry in zip(numbers, entries, strict=True):
        day = printer.days[number]
        if (duty := day.duties.get(entry)) is None:
            yield cell(entry, entry, number in changed)
        else:
            yield cell(_duty(printer, day.date, duty, depot), "", number in changed)


def _duty(printer: Printer, day: date, duty: Duty, depot: str) -> str:
    start = printer.clock.wall(day, duty.start_minute) if duty.HasField("start_minute") else ""
    elsewhere = f"<em>{printer.escaped(duty.depot)}</em>" if duty.depot != depot else ""
    return f"<b>{printer.escaped(duty.id)}</b>{start}{elsewhere}"
