"""Early, late, night and split duties."""

from dataclasses import asdict, dataclass
from enum import StrEnum

from service_kit.fields import require
from tasklist_service.model.duties import DAY, Duty, clock


class DutyKind(StrEnum):
    EARLY = "early"
    LATE = "late"
    NIGHT = "night"
    SPLIT = "split"


@dataclass(frozen=True)
class DutyKinds:
    """A duty may be of several kinds. One without times is of none."""

    early_before_minutes: int = 6 * 60
    late_after_minutes: int = 22 * 60
    night_from_minutes: int = 23 * 60
    night_until_minutes: int = 6 * 60
    night_least_minutes: int = 3 * 60
    split_unpaid_minutes: int = 2 * 60

    def __post_init__(self) -> None:
        for field, minutes in asdict(self).items():
            require(0 <= minutes <= 2 * DAY, field, "must be 0 to 48 hours")

    def has(self, kind: DutyKind, duty: Duty) -> bool:
        if duty.start is None or duty.end is None:
            return False
        match kind:
            case DutyKind.EARLY:
                return duty.start < self.early_before_minutes
            case DutyKind.LATE:
                return duty.end > self.late_after_minutes
            case DutyKind.NIGHT:
                return self._at_night(duty.start, duty.end) >= max(1, self.night_least_minutes)
            case DutyKind.SPLIT:
                return duty.end - duty.start - duty.paid >= self.split_unpaid_minutes

    def meaning(self, kind: DutyKind) -> str:
        night = f"{clock(self.night_from_minutes)} and {clock(self.night_until_minutes)}"
        return {
            DutyKind.EARLY: f"starts before {clock(self.early_before_minutes)}",
            DutyKind.LATE: f"ends after {clock(self.late_after_minutes)}",
            DutyKind.NIGHT: f"has {clock(self.night_least_minutes)} or more between {night}",
            DutyKind.SPLIT: f"has {clock(self.split_unpaid_minutes)} or more unpaid",
        }[kind]

    def _at_night(self, start: int, end: int) -> int:
        length = (self.night_until_minutes - self.night_from_minutes) % DAY
        dusks = range(self.night_from_minutes % DAY - DAY, end, DAY)
        return sum(max(0, min(end, dusk + length) - max(start, dusk)) for dusk in dusks)
