"""A roster against the crew that the operator has."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from service_kit.fields import require
from tasklist_service.checking.evaluation.checks import RuleCheck
from tasklist_service.checking.evaluation.figures import Fault, Violation
from tasklist_service.model.duties import OFF, RESERVE, DutyTable
from tasklist_service.model.members import Member
from tasklist_service.model.roster import Roster
from tasklist_service.rules.book import Rulebook
from tasklist_service.rules.hard.qualifications import Qualifications

CONTRACT_DAYS = "contract_days"


def require_the_crew(roster: Roster, members: Mapping[str, Member]) -> None:
    """Where a crew is given, the roster's drivers are just its members."""
    names = {driver.name for driver in roster.drivers}
    for position, driver in enumerate(roster.drivers if members else ()):
        require(
            driver.name in members,
            f"roster.drivers[{position}].driver",
            f"{driver.name!r} is not in the crew",
        )
    for position, name in enumerate(members):
        require(name in names, f"rules.crew[{position}].driver", f"{name!r} is not in the roster")


def weekly_targets(table: DutyTable, book: Rulebook, roster: Roster, depots: Sequence[str]) -> list[float]:
    """Each driver's part of all paid time, in proportion to contract. `depots` is empty for one crew."""
    crews = depots or [""] * len(roster.drivers)
    parts = [book.members[driver.name].minutes if book.members else 1 for driver in roster.drivers]
    work: Counter[str] = Counter()
    sizes: Counter[str] = Counter()
    for duty in table.duties:
        work[duty.depot if depots else ""] += duty.paid * len(duty.days) * roster.horizon
    for driver, crew, part in zip(roster.drivers, crews, parts, strict=True):
        sizes[crew] += part
        if book.reserve_paid:
            work[crew] += book.reserve_paid * driver.days.count(RESERVE) * roster.horizon // driver.weeks
    return [work[crew] / roster.horizon * part / sizes[crew] for crew, part in zip(crews, parts, strict=True)]


def wrong_weeks(roster: Roster, members: Mapping[str, Member]) -> Iterator[Violation]:
    for driver in roster.drivers if members else ():
        due = members[driver.name].days
        for week in range(driver.weeks):
            if (days := 7 - driver.days[7 * week : 7 * week + 7].count(OFF)) != due:
                words = (
                    f"driver {driver.name}, week {week + 1}: {days} working days, not the contract's {due}"
                )
                yield Violation(Fault.OTHER, CONTRACT_DAYS, words, week, driver=driver.name)


def crew_checks(table: DutyTable, members: Mapping[str, Member], cases: int) -> Iterator[RuleCheck]:
    if members:
        yield RuleCheck(CONTRACT_DAYS, "Every week has the contract's working days", cases)
    yield from unknown_qualifications(table, members)


def unknown_qualifications(table: DutyTable, members: Mapping[str, Member]) -> Iterator[RuleCheck]:
    if not members and any(duty.needs for duty in table.duties):
        yield RuleCheck(Qualifications.name, Qualifications.words, unchecked="no crew says who holds what")
