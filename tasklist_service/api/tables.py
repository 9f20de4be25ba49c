"""Duties and rosters, which several calls take."""

from collections.abc import Iterable, Sequence

from fairrota.v1 import duty_pb2, roster_pb2, rotation_pb2
from service_kit.fields import inside, require
from tasklist_service.cancellation import Signal, never, until
from tasklist_service.limits import check_limit
from tasklist_service.model.duties import DAY, Duty, DutyTable, name_days, usual_subset
from tasklist_service.model.roster import Driver, Kind, Roster


def read_duties(
    messages: Sequence[duty_pb2.Duty], subset_window: int, cancelled: Signal = never
) -> DutyTable:
    field = "duties"
    check_limit("max_duties", len(messages), field)
    duties = []
    for position, message in enumerate(until(cancelled, messages)):
        with inside(f"{field}[{position}]"):
            duties.append(read_duty(message, subset_window))
    with inside(field):
        return DutyTable(tuple(duties))


def read_duty(message: duty_pb2.Duty, subset_window: int) -> Duty:
    require(all(1 <= day <= 7 for day in message.days), "days", "each must be Monday to Sunday")
    days = tuple(sorted({day - 1 for day in message.days}))
    start = message.start_minute if message.HasField("start_minute") else None
    end = message.end_minute if message.HasField("end_minute") else None
    if start is not None and end is not None and 0 <= end < start:
        end += DAY
    check_limit("max_name_length", len(message.subset), "subset")
    return Duty(
        id=message.id,
        day_type=message.day_type or name_days(days),
        days=days,
        paid=message.paid_minutes,
        depot=message.depot,
        start=start,
        end=end,
        shift=message.shift,
        subset=message.subset or usual_subset(message.depot, message.shift, start, subset_window),
        needs=frozenset(message.needs),
        season=message.season,
    )


def write_duty(duty: Duty) -> duty_pb2.Duty:
    """Return a duty as its message, with the day type and the subset that were worked out for it."""
    return duty_pb2.Duty(
        id=duty.id,
        day_type=duty.day_type,
        days=[rotation_pb2.Weekday.ValueType(day + 1) for day in duty.days],
        depot=duty.depot,
        paid_minutes=duty.paid,
        start_minute=duty.start,
        end_minute=duty.end,
        shift=duty.shift,
        subset=duty.subset,
        needs=sorted(duty.needs),
        season=duty.season,
    )


def read_roster(message: roster_pb2.Roster, cancelled: Signal = never) -> Roster:
    with inside("roster"):
        check_limit("max_drivers", len(message.drivers), "drivers")
        check_limit("max_roster_days", 7 * sum(len(driver.weeks) for driver in message.drivers), "drivers")
        cells: dict[str, str] = {}
        drivers = []
        for position, driver in enumerate(until(cancelled, message.drivers)):
            with inside(f"drivers[{position}]"):
                drivers.append(_read_driver(driver, cells))
        return Roster(tuple(drivers))


def _read_driver(message: roster_pb2.DriverRoster, cells: dict[str, str]) -> Driver:
    """`cells` keeps one copy of each text, for a roster repeats few ids very often."""
    require(0 <= message.kind < len(Kind), "kind", "is not a kind of driver")
    require(message.subcycle >= 0, "subcycle", "must not be negative")
    days: list[str] = []
    for position, week in enumerate(message.weeks):
        texts = week.days[:]
        require(len(texts) == 7, f"weeks[{position}].days", "a week needs seven cells")
        days += map(cells.setdefault, texts, texts)
    subcycle = message.subcycle - 1 if message.subcycle else None
    return Driver(message.driver, Kind(message.kind), subcycle, tuple(days))


def write_weeks(days: Sequence[str]) -> Iterable[roster_pb2.RosterWeek]:
    return [roster_pb2.RosterWeek(days=days[monday : monday + 7]) for monday in range(0, len(days), 7)]


def write_kind(kind: Kind) -> roster_pb2.DriverKind.ValueType:
    return roster_pb2.DriverKind.ValueType(kind.value)


def write_driver(driver: Driver) -> roster_pb2.DriverRoster:
    return roster_pb2.DriverRoster(
        driver=driver.name,
        kind=write_kind(driver.kind),
        subcycle=0 if driver.subcycle is None else driver.subcycle + 1,
        weeks=write_weeks(driver.days),
    )
