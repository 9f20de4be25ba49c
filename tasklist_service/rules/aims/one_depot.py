"""Aim: one depot, and one compatible subset."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from tasklist_service.model.diary import Diary
from tasklist_service.rules.base import Aim, Measure, Unit, mean_over_drivers
from tasklist_service.rules.frame import Frame
from tasklist_service.rules.shapes import Home, Permit, Priority, Shape


@dataclass(frozen=True)
class OneDepot(Aim):
    name = "one_depot"
    place = 90
    outranks_hours = False
    serves_hours_aim = True

    def shapes(self, frame: Frame) -> Iterator[Shape]:
        yield Home(Priority.AIM, self.weight)
        homes = [member.depot if member else "" for member in frame.members]
        if any(homes):
            depots = [each.duty.depot if each.duty else None for each in frame.activities]
            yield Permit.of(Priority.AIM, homes, depots, self._away_from_own)

    def _away_from_own(self, home: str, depot: str | None) -> float:
        """Return the cost on top of Home, which alone would let a driver settle at another depot."""
        return self.weight * bool(home and depot is not None and depot != home)

    def measures(self, diaries: Sequence[Diary]) -> Iterator[Measure]:
        if len({duty.depot for diary in diaries for duty in diary.worked}) > 1:
            away = mean_over_drivers(diaries, (_days_away(diary) / len(diary) for diary in diaries))
            worked = mean_over_drivers(diaries, (len(diary.worked) / len(diary) for diary in diaries))
            meaning = "Duties that a driver with a list works away from their usual depot."
            yield Measure("away_from_depot", "Away from depot", meaning, away / worked, Unit.SHARE)


def _days_away(diary: Diary) -> int:
    return 0 if diary.relief else sum(duty.depot != diary.depot for duty in diary.worked)
