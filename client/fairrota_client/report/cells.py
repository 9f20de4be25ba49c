"""A roster's cells as a driver reads them: with their times, their kinds and each week's paid time."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from fairrota.v1.duty_pb2 import Duty
from fairrota.v1.roster_pb2 import RosterWeek
from fairrota_client.display.plans import week_start
from fairrota_client.display.wording import DAY_TITLES, clock
from fairrota_client.model.plan import Plan
from fairrota_client.tables.days import OFF, RESERVE, parse_days
from fairrota_client.tables.times import DAY

# Background and text. A duty of several kinds has the first one's colour, and the marks of them all.
COLOURS = {
    "night": ("#39446f", "#ffffff"),
    "split": ("#f8cfc4", "#17242f"),
    "early": ("#fdeca6", "#17242f"),
    "late": ("#cfd9f7", "#17242f"),
    OFF: ("#e9f3ec", "#3c6b4b"),
    RESERVE: ("#eceff2", "#566472"),
}


@dataclass(frozen=True)
class Kind:
    """An entry of the legend."""

    name: str
    meaning: str
    mark: str = ""


@dataclass(frozen=True, eq=False)
class Cell:
    """A day of a roster as it is shown. `colour` is a key of COLOURS or empty, and `paid` is in minutes."""

    name: str
    colour: str = ""
    times: str = ""
    marks: str = ""
    paid: int = 0


@dataclass(frozen=True)
class Week:
    cells: Sequence[Cell]
    paid: int


class RosterCells:
    """Gives a plan's cells, in weeks that begin on the rules' first day. Week 1 has the first Monday."""

    def __init__(self, plan: Plan) -> None:
        self.week_start = week_start(plan)
        self.day_titles = DAY_TITLES[self.week_start :] + DAY_TITLES[: self.week_start]
        kinds = [kind for kind in plan.summary.evaluation.kinds if kind.duties]
        members = {Kind(kind.kind, kind.meaning, kind.kind[:1].upper()): set(kind.duties) for kind in kinds}
        self.legend = list(members)
        if any(driver.reserve_days for driver in plan.summary.evaluation.drivers):
            self.legend.append(Kind(RESERVE, "at work, with no duty"))
        self._by_day = [{OFF: Cell(OFF, OFF), RESERVE: Cell(RESERVE, RESERVE)} for _ in range(7)]
        self._by_id: dict[str, list[tuple[Duty, Cell]]] = defaultdict(list)
        for place, duty in enumerate(plan.problem.duties):
            cell = _cell(duty, [kind for kind, duties in members.items() if place in duties])
            self._by_id[duty.id].append((duty, cell))
            for day in duty.days:
                self._by_day[day - 1][duty.id] = cell

    def cell(self, name: str, day: int) -> Cell:
        """The cell on a weekday, Monday being 0. A duty that does not run then has only its name."""
        return self._by_day[day].get(name) or self._by_day[day].setdefault(name, Cell(name))

    def entry(self, name: str, period_type: str) -> Cell:
        """The cell of a fixed list's entry. Ids repeat across day types, so the period type decides."""
        namesakes = self._by_id[name]
        if len(namesakes) == 1:
            return namesakes[0][1]
        return next((cell for duty, cell in namesakes if _runs_in(duty, period_type)), Cell(name))

    def weeks(self, roster_weeks: Iterable[RosterWeek]) -> list[Week]:
        cells = [self.cell(name, day) for week in roster_weeks for day, name in enumerate(week.days)]
        lead = -self.week_start % 7
        cells = cells[-lead:] + cells[:-lead]
        weeks = (cells[first : first + 7] for first in range(0, len(cells), 7))
        return [Week(week, sum(cell.paid for cell in week)) for week in weeks]


def _runs_in(duty: Duty, period_type: str) -> bool:
    """A period type is named after a day type or its own days, and then its shift if there are several."""
    days = period_type.removesuffix(f" {duty.shift}")
    with suppress(ValueError):
        return days == duty.day_type or parse_days(days)[0] + 1 in duty.days
    return False


def _cell(duty: Duty, kinds: Sequence[Kind]) -> Cell:
    names = [kind.name for kind in kinds]
    colour = next((name for name in COLOURS if name in names), "")
    return Cell(duty.id, colour, _times(duty), "".join(kind.mark for kind in kinds), duty.paid_minutes)


def _times(duty: Duty) -> str:
    """Write a duty's times. Only an end after midnight reads as on a clock: a start would lose its day."""
    if not duty.HasField("start_minute"):
        return ""
    start, end = duty.start_minute, duty.end_minute
    return f"{clock(start)}–{clock(end % DAY if start < DAY < end else end)}"
