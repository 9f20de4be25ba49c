"""Duties."""

from dataclasses import dataclass
from functools import cached_property

from service_kit.errors import InvalidInput
from service_kit.fields import require
from tasklist_service.limits import check_limit

DAY = 24 * 60
DAY_NAMES = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
OFF, RESERVE, ABSENT = "off", "reserve", "absent"


def clock(minutes: float) -> str:
    """Minutes as `7:05`."""
    hours, rest = divmod(round(abs(minutes)), 60)
    return f"{'-' if minutes < 0 else ''}{hours}:{rest:02}"


def name_days(days: tuple[int, ...]) -> str:
    """The usual name of some days: `weekday`, `friday`, `mon-thu` or `mon+wed`."""
    if len(days) == 1:
        return ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")[days[0]]
    if days == (0, 1, 2, 3, 4):
        return "weekday"
    if days and days[-1] - days[0] == len(days) - 1:
        return f"{DAY_NAMES[days[0]]}-{DAY_NAMES[days[-1]]}"
    return "+".join(DAY_NAMES[day] for day in days)


@dataclass(frozen=True, slots=True)
class Duty:
    """One driver's work on one day. `end` is on the clock of `start`, so it may pass 24:00."""

    id: str
    day_type: str
    days: tuple[int, ...]
    paid: int
    depot: str = ""
    start: int | None = None
    end: int | None = None
    shift: str = ""
    subset: str = ""
    needs: frozenset[str] = frozenset()
    season: str = ""

    def __post_init__(self) -> None:
        for field in ("id", "day_type", "depot", "shift", "season"):
            check_limit("max_name_length", len(getattr(self, field)), field)
        require(self.id.strip(), "id", "a duty needs an id")
        reserved = self.id.strip().lower() in (OFF, RESERVE)
        require(not reserved, "id", f"a roster uses {self.id!r} for a day with no duty: rename the duty")
        require(self.days, "days", f"duty {self.id!r} runs on no day")
        require(0 <= self.paid <= DAY, "paid_minutes", f"duty {self.id!r} must be paid 0 to 24 hours")
        if self.start is None or self.end is None:
            missing = "start_minute" if self.start is None else "end_minute"
            require(self.start == self.end, missing, f"duty {self.id!r} needs both start and end, or neither")
        else:
            require(0 <= self.start < 2 * DAY, "start_minute", f"duty {self.id!r} must start before 48:00")
            span = self.end - self.start
            require(0 <= span <= DAY, "end_minute", f"duty {self.id!r} must end within 24 hours of its start")


def usual_subset(depot: str, shift: str, start: int | None, window: int) -> str:
    """The compatible subset of a duty that names none. A `window` of minutes splits them by start."""
    parts = [depot, shift]
    if window and start is not None:
        opens = start - start % window
        parts.append(f"{clock(opens)}-{clock(opens + window)}")
    return " ".join(filter(None, parts)) or "all"


@dataclass(frozen=True)
class DutyTable:
    """The duties of a week. Errors point into the request's list, as `[3].id`."""

    duties: tuple[Duty, ...]

    def __post_init__(self) -> None:
        require(self.duties, "", "there are no duties")
        check_limit("max_duties", len(self.duties), "")
        for position, duty in enumerate(self.duties):
            for day in duty.days:
                if self.by_day[day][duty.id] is not duty:
                    raise InvalidInput(
                        f"[{position}].id", f"duty {duty.id!r} runs twice on {name_days((day,))}"
                    )

    @cached_property
    def by_day(self) -> tuple[dict[str, Duty], ...]:
        """Each day's duties, by id."""
        return tuple({duty.id: duty for duty in self.duties if day in duty.days} for day in range(7))

    @cached_property
    def weekly_minutes(self) -> int:
        return sum(duty.paid * len(duty.days) for duty in self.duties)

    @cached_property
    def has_times(self) -> bool:
        return any(duty.start is not None for duty in self.duties)
