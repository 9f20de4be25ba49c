"""The measure of a whole roster."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean

import numpy as np

from service_kit.fields import require
from tasklist_service.cancellation import Signal, never, until
from tasklist_service.checking.evaluation.cells import DAY_OFF, ON_RESERVE, Cells, Ints
from tasklist_service.checking.evaluation.diaries import list_cycles
from tasklist_service.checking.evaluation.figures import DriverFigures, Evaluation
from tasklist_service.checking.evaluation.notices import roster_notices
from tasklist_service.checking.evaluation.violations import find_violations
from tasklist_service.model.duties import RESERVE, DutyTable
from tasklist_service.model.members import Member
from tasklist_service.model.roster import Kind, Roster
from tasklist_service.rules.base import Measure, Unit
from tasklist_service.rules.book import Rulebook


def evaluate_roster(
    table: DutyTable,
    book: Rulebook,
    roster: Roster,
    cancelled: Signal = never,
    depots: Sequence[str] = (),
    people: Mapping[str, Member] | None = None,
) -> Evaluation:
    """Check and measure a roster. `depots` has each driver's, where each depot has a crew of its own."""
    people = people or {}
    require_the_crew(roster, people)
    cells, crews = Cells(table, roster, book.reserve_paid), depots or [""] * len(roster.drivers)
    weekly = _weekly_targets(table, book, people, roster, depots)
    targets = [target * roster.horizon for target in weekly]
    drivers = _driver_figures(cells, crews, targets)
    by_crew = defaultdict(list)
    for crew, target in zip(crews, targets, strict=True):
        by_crew[crew].append(target)
    cycles = list_cycles(table, book, people, roster, crews, weekly, cancelled)
    diaries = [cycle.diary for cycle in cycles]
    violations, checks = find_violations(cells, cycles, book, cancelled)
    overnight = (joint.rest for diary in diaries for joint in diary.joints if joint.days_apart == 1)
    longest_block = _longest_work_block(cells)
    return Evaluation(
        horizon=roster.horizon,
        target=fmean(targets),
        drivers=drivers,
        checks=checks,
        violations=violations,
        measures=(
            *(each for aim in until(cancelled, book.aims) for each in aim.measures(diaries)),
            *_own_duty(cells),
        ),
        notices=tuple(roster_notices(book, diaries, longest_block)),
        depot_targets={crew: fmean(own) for crew, own in by_crew.items() if depots},
        shortest_rest=min((rest for rest in overnight if rest is not None), default=None),
        longest_work_block=longest_block,
    )


def usual_depots(table: DutyTable, roster: Roster) -> list[str]:
    """The depot that each driver works most; none for a driver without duties."""
    cells = Cells(table, roster)
    names, depots = cells.labelled(duty.depot for duty in table.duties)
    drivers, usual, _ = _commonest(cells.driver, depots)
    depot_of = dict(zip(drivers.tolist(), usual.tolist(), strict=True))
    return [names[depot_of[place]] if place in depot_of else "" for place in range(len(roster.drivers))]


def require_the_crew(roster: Roster, people: Mapping[str, Member]) -> None:
    """Refuse a roster whose drivers are not just those of the crew, where one is given."""
    if not people:
        return
    for position, driver in enumerate(roster.drivers):
        field = f"roster.drivers[{position}].driver"
        require(driver.name in people, field, f"{driver.name!r} is not in the crew")
    names = {driver.name for driver in roster.drivers}
    for position, name in enumerate(people):
        require(name in names, f"rules.crew[{position}].driver", f"{name!r} is not in the roster")


def _weekly_targets(
    table: DutyTable, book: Rulebook, people: Mapping[str, Member], roster: Roster, depots: Sequence[str]
) -> list[float]:
    """Return each driver's part of a week's paid time, in proportion to their contract."""
    crews = depots or [""] * len(roster.drivers)
    parts = [people[driver.name].minutes if people else 1 for driver in roster.drivers]
    work: Counter[str] = Counter()
    sizes: Counter[str] = Counter()
    for duty in table.duties:
        work[duty.depot if depots else ""] += duty.paid * len(duty.days) * roster.horizon
    for driver, crew, part in zip(roster.drivers, crews, parts, strict=True):
        sizes[crew] += part
        if book.reserve_paid:
            work[crew] += book.reserve_paid * driver.days.count(RESERVE) * roster.horizon // driver.weeks
    return [work[crew] / roster.horizon * part / sizes[crew] for crew, part in zip(crews, parts, strict=True)]


def _driver_figures(
    cells: Cells, crews: Sequence[str], targets: Sequence[float]
) -> tuple[DriverFigures, ...]:
    names, subsets = cells.labelled(duty.subset for duty in cells.table.duties)
    drivers, usual, _ = _commonest(cells.driver, subsets)
    subset_of = dict(zip(drivers.tolist(), usual.tolist(), strict=True))
    off = cells.duty == DAY_OFF
    free_weekend = np.zeros_like(off)
    free_weekend[5::7] = off[5::7] & off[6::7]
    paid, weekends, reserve = (
        cells.per_driver(values).tolist() for values in (cells.paid, free_weekend, cells.duty == ON_RESERVE)
    )
    return tuple(
        DriverFigures(
            name=driver.name,
            subset=names[subset_of[place]] if place in subset_of else "",
            paid=paid[place],
            deviation=paid[place] - targets[place],
            holds_list=driver.kind is not Kind.RELIEF,
            weekends_off=weekends[place],
            reserve_days=reserve[place],
            crew=crews[place],
        )
        for place, driver in enumerate(cells.roster.drivers)
    )


def _commonest(groups: Ints, values: Ints) -> tuple[Ints, Ints, Ints]:
    """Each group, its commonest value and that value's count. Negative values are left out."""
    base = max(values.max(), 0) + 1
    pairs, counts = np.unique((groups * base + values)[values >= 0], return_counts=True)
    order = np.lexsort((-counts, pairs // base))
    _, firsts = np.unique(pairs[order] // base, return_index=True)
    best = order[firsts]
    return pairs[best] // base, pairs[best] % base, counts[best]


def _own_duty(cells: Cells) -> Iterator[Measure]:
    _, day_types = cells.labelled(duty.day_type for duty in cells.table.duties)
    fixed = np.array([driver.kind is Kind.FIXED for driver in cells.roster.drivers])
    duties = np.where(fixed[cells.driver], cells.duty, -1)
    base = max(day_types.max(), 0) + 1
    entries, _, own = _commonest(cells.driver * base + day_types, duties)
    if worked := cells.per_driver(duties >= 0).sum():
        meaning = "Duties of drivers with a fixed list that are their usual one for the day type."
        share = float((own * cells.repeats[entries // base]).sum() / worked)
        yield Measure("own_duty", "Own duty", meaning, share, Unit.SHARE, more_is_better=True)


def _longest_work_block(cells: Cells) -> int:
    """The longest gap between days off, round each cycle; a cycle with no day off counts whole."""
    off = np.flatnonzero(cells.duty == DAY_OFF)
    drivers, firsts, counts = np.unique(cells.driver[off], return_index=True, return_counts=True)
    following = np.roll(off, -1)
    following[firsts + counts - 1] = off[firsts] + cells.lengths[drivers]
    endless = np.delete(cells.lengths, drivers)
    return int(max((following - off - 1).max(initial=0), endless.max(initial=0)))
