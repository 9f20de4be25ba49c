"""Rest between one duty and the next."""

from collections.abc import Iterator
from dataclasses import dataclass

from tasklist_service.model.diary import Diary
from tasklist_service.model.duties import DAY, Duty, DutyTable, clock, name_days
from tasklist_service.rules.base import Breach, Need, Rule, require_minutes
from tasklist_service.rules.frame import Frame
from tasklist_service.rules.shapes import Priority, RestJoint, Shape, breach


@dataclass(frozen=True)
class Rest(Rule):
    """The one rule that always binds: even with no least rest, a driver's duties may not overlap."""

    name = "rest"
    needs_times = True
    binds = True

    min_rest_minutes: int = 11 * 60

    def __post_init__(self) -> None:
        require_minutes(self.min_rest_minutes, "min_rest_minutes", 1)

    @property
    def words(self) -> str:
        least = self.min_rest_minutes
        return f"At least {clock(least)} of rest between duties" if least else "No two duties overlap"

    def shapes(self, frame: Frame) -> Iterator[Shape]:
        least = self.min_rest_minutes
        yield RestJoint(Priority.RULE, lambda rest: breach(least - rest), enough=least)

    def check(self, diary: Diary) -> Iterator[Breach]:
        for day, duty, following, days_apart, _, rest, _ in diary.joints:
            if rest is not None and rest < self.min_rest_minutes:
                due = clock(self.min_rest_minutes)
                short = f"leaves {clock(rest)} of rest before {following.id}, where {due} is due"
                fault = short if rest >= 0 else f"overlaps {following.id} by {clock(-rest)}"
                yield Breach(day, days_apart + 1, f"duty {duty.id} {fault}", duty.id)

    def allows(self, duty: Duty, following: Duty) -> bool:
        """Whether one driver may work these duties on neighbouring days."""
        if duty.end is None or following.start is None:
            return True
        return DAY + following.start - duty.end >= self.min_rest_minutes

    def least_drivers(self, table: DutyTable) -> Need:
        """Two neighbouring days need a driver for each duty, less one for each pair that rest allows."""
        return max(self._need(table, day, (day + 1) % 7) for day in range(7))

    def _need(self, table: DutyTable, day: int, next_day: int) -> Need:
        today = sorted(table.by_day[day].values(), key=lambda duty: duty.end or 0)
        tomorrow = sorted(table.by_day[next_day].values(), key=lambda duty: (duty.start is None, duty.start))
        # Whoever may follow a duty may follow any that ends sooner, so the greedy matching is the largest.
        pairs = 0
        for following in tomorrow:
            pairs += pairs < len(today) and self.allows(today[pairs], following)
        return Need(
            len(today) + len(tomorrow) - pairs,
            f"with {clock(self.min_rest_minutes)} of rest, {pairs or 'none'} of the {len(tomorrow)} duties "
            f"on {name_days((next_day,))} can go to drivers who work the {len(today)} on {name_days((day,))}",
        )
