"""Holidays from a GTFS calendar_dates.txt, which adds services to dates and removes them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path

from fairrota.v1.duty_pb2 import Duty
from fairrota_client.feeds.gtfs import Feed, is_added, usual_days
from fairrota_client.inputs.holidays.rows import DatedRows
from fairrota_client.notices import notice
from fairrota_client.tables.days import DAY_NAMES, SUNDAY, Days, days_of, is_day_type, parse_days
from fairrota_client.tables.folding import fold
from fairrota_client.tables.table import Row


def exception_holidays(
    dated: DatedRows, path: Path, duties: Sequence[Duty]
) -> Iterator[tuple[date, int | None]]:
    """Give each date that differs from its day of the week, with the day whose duties run, if any."""
    services = {fold(name): days for name, days in usual_days(Feed([path.parent])).items() if days}
    services |= {fold(duty.day_type): days_of(duty) for duty in duties}

    def days(row: Row) -> Days:
        name = row.parse("day_type", str)
        return services.get(fold(name)) or (parse_days(name) if is_day_type(name) else ())

    if unknown := [row for _, row in dated if not days(row)]:
        names = ", ".join(dict.fromkeys(row["day_type"] for row in unknown))
        if len(unknown) == len(dated):
            advice = "put the feed's calendar.txt beside this file"
            raise unknown[0].error("service_id", f"no day type of the duties is any of {names}; {advice}")
        notice(f"{path}: the days of these services are unknown, so their rows are not read: {names}.")
    added: dict[date, list[Row]] = defaultdict(list)
    removed: dict[date, list[Row]] = defaultdict(list)
    for day, row in dated:
        if not is_added(row):
            if day.weekday() in days(row):
                removed[day].append(row)
        elif days(row):
            added[day].append(row)
    only_removed = []
    for day in sorted(added.keys() | removed.keys()):
        if any(day.weekday() in days(row) for row in added[day]):
            continue
        if added[day]:
            yield day, _day_in_common(day, added[day], [days(row) for row in added[day]])
        elif any(SUNDAY in days(row) for row in removed[day]):
            yield day, None
        else:
            only_removed.append(day)
            yield day, SUNDAY
    if only_removed:
        notice(
            f"{path}: on {len(only_removed)} of its dates, such as {only_removed[0]}, a service is removed "
            "and no known one is added. None of that day's duties run then, and Sunday's do. "
            "To follow the feed to the letter, give it as --seasons."
        )


def _day_in_common(day: date, rows: Sequence[Row], days: Sequence[Days]) -> int:
    if common := set(days[0]).intersection(*days):
        return SUNDAY if SUNDAY in common else min(common)
    both = " and ".join(dict.fromkeys(DAY_NAMES[each[0]] for each in days))
    raise rows[-1].error(
        "service_id",
        f"{day} gets the services of both {both}, and can run only one day's; give the feed as --seasons",
    )
