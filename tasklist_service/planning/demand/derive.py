"""The one entry point of this folder: duties and rules in, each crew's days-off problems out."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from service_kit.fields import require
from tasklist_service.cancellation import Signal, never, until
from tasklist_service.limits import check_limit
from tasklist_service.model.duties import DutyTable
from tasklist_service.model.members import Member
from tasklist_service.model.rotation import Rotation
from tasklist_service.planning.days_off.moving import is_worth_moving
from tasklist_service.planning.days_off.problem import DaysOffProblem, Demand
from tasklist_service.planning.days_off.rules import days_off_rules, only_shift, rules_for_added_drivers
from tasklist_service.planning.demand.absence import AbsenceRate
from tasklist_service.planning.demand.counting import by_depot, count_demand, shortfalls, unrested_changes
from tasklist_service.planning.demand.given_crew import for_counted_drivers, for_named_drivers
from tasklist_service.planning.demand.needs import CrewNeeds
from tasklist_service.planning.demand.posing import posed_problems
from tasklist_service.planning.demand.result import CrewDemand, DerivedDemand, PosedProblem
from tasklist_service.planning.demand.spares import WorkingWeek
from tasklist_service.rules.book import Rulebook

# The default rules forbid a change of shift where under this share of the pairs of duties allow the rest.
DEFAULT_RESTED_SHARE = 0.5


@dataclass(frozen=True)
class DemandRequest:
    """The work to be staffed, and all that the caller says of the crews.

    With no `days_off_rules` the default ones hold. With no named `people` and 0 `drivers`, the crew is the
    smallest possible. `least_drivers` is by depot. With an earlier `rotation`, only the drivers whom it
    lacks are sought, and nothing else that is said of the crews applies.
    """

    table: DutyTable
    book: Rulebook
    people: Mapping[str, Member] = field(default_factory=dict)
    days_off_rules: DaysOffProblem | None = None
    per_depot: bool = False
    least_drivers: Mapping[str, int] = field(default_factory=dict)
    rotation: Rotation | None = None
    drivers: int = 0
    absence: AbsenceRate | None = None

    def __post_init__(self) -> None:
        shifts = {duty.shift for duty in self.table.duties}
        if any(shifts):
            self._require_of_each_duty("shift", "as others have one")
        check_limit("max_shifts", len(shifts), "duties")
        if self.rotation:
            return
        rules = self.days_off_rules or DaysOffProblem()
        self._check_drivers(rules)
        self._check_depots(rules)
        self._check_people()
        check_limit("max_shifts", len(rules.demand), "days_off_rules.demand")
        for row in rules.demand:
            check_limit("max_name_length", len(row.shift), "days_off_rules.demand")
        self._check_least_drivers(rules)

    @property
    def depots(self) -> set[str]:
        """The depots that have a crew. One crew for all duties has the empty name."""
        return {duty.depot for duty in self.table.duties} if self.per_depot else {""}

    def _require_of_each_duty(self, name: str, reason: str) -> None:
        for position, duty in enumerate(self.table.duties):
            lack = f"duty {duty.id!r} ({duty.day_type}) needs a {name}, {reason}"
            require(getattr(duty, name), f"duties[{position}].{name}", lack)

    def _check_drivers(self, rules: DaysOffProblem) -> None:
        if self.drivers:
            clash = "cannot go with a crew for each depot, a named crew or one in the problem"
            require(not (self.per_depot or self.people or rules.gives_the_crew), "drivers", clash)
            require(self.drivers > 0, "drivers", "must not be negative")
            check_limit("max_drivers", self.drivers, "drivers")

    def _check_depots(self, rules: DaysOffProblem) -> None:
        if self.per_depot:
            clash = "gives one crew, so the depots cannot each have their own"
            require(rules.rotation.drivers is None, "days_off_rules.rotation.drivers", clash)
            self._require_of_each_duty("depot", "if each depot is to have its own crew")
            check_limit("max_subcycles", len(self.depots), "per_depot")

    def _check_people(self) -> None:
        with_duties = {duty.depot for duty in self.table.duties}
        for position, person in enumerate(self.people.values()):
            if person.depot or self.per_depot:
                lack = f"driver {person.name!r} needs a depot that has duties"
                require(person.depot in with_duties, f"rules.crew[{position}].depot", lack)
        if self.people and self.per_depot:
            staffed = {person.depot for person in self.people.values()}
            for depot in sorted(with_duties):
                require(depot in staffed, "rules.crew", f"has no driver for the depot {depot!r}")

    def _check_least_drivers(self, rules: DaysOffProblem) -> None:
        depots = self.depots
        for depot, drivers in self.least_drivers.items():
            require(not rules.gives_the_crew, "least_drivers", "days_off_rules already give the crew")
            require(depot in depots, "least_drivers", f"there is no crew for the depot {depot[:40]!r}")
            require(drivers >= 0, "least_drivers", "must not be negative")
        check_limit("max_drivers", sum(self.least_drivers.values()), "least_drivers")


def derive(request: DemandRequest, cancelled: Signal = never) -> DerivedDemand:
    """Counts the duties of each crew, and poses the problems whose rotations would staff them."""
    book, table = request.book, request.table
    if request.rotation:
        return _what_is_lacking(request.rotation, table, book, cancelled)

    rules = days_off_rules(request.days_off_rules, book)
    shift = only_shift(rules)
    rested_share = 0.0 if request.days_off_rules else DEFAULT_RESTED_SHARE
    crews: list[CrewDemand] = []
    forbidden_by_crew = []
    for depot, own in until(cancelled, _duties_by_crew(request).items()):
        needs = CrewNeeds(own, book, cancelled)
        check_limit("max_drivers", needs.least.drivers, "rules")
        forbidden = list(unrested_changes(own.duties, book.rest.min_rest_minutes, rested_share))
        forbidden_by_crew.append(set(forbidden))
        demand = count_demand(own.duties, shift)
        crews += _demands_at(depot, request, rules.forbidding(forbidden), demand, needs)
    if not is_worth_moving(book):
        return DerivedDemand(tuple(crews))

    forbidden_everywhere = sorted(set.intersection(*forbidden_by_crew))
    common = rules.with_demand(count_demand(table.duties, shift)).forbidding(forbidden_everywhere)
    if request.people:
        common = common.with_days_off(sorted({7 - person.days for person in request.people.values()}))
    return DerivedDemand(tuple(crews), common)


def _duties_by_crew(request: DemandRequest) -> dict[str, DutyTable]:
    if not request.per_depot:
        return {"": request.table}
    return {depot: DutyTable(tuple(own)) for depot, own in by_depot(request.table.duties).items()}


def _demands_at(
    depot: str, request: DemandRequest, rules: DaysOffProblem, demand: Demand, needs: CrewNeeds
) -> list[CrewDemand]:
    week = WorkingWeek.under(rules, request.book)
    for_absence = request.absence.least_drivers(demand, week) if request.absence else 0
    check_limit("max_drivers", for_absence, "absence")

    people = [person for person in request.people.values() if depot in ("", person.depot)]
    if people:
        crews = for_named_drivers(depot, rules, demand, needs, people)
    elif 0 < request.drivers < max(needs.least.drivers, week.least_drivers(demand)):
        # These are too few, so each works as many days as the rules allow.
        drivers = Counter({math.floor(week.most_days): request.drivers})
        crews = for_counted_drivers(depot, rules, demand, needs, drivers, "drivers")
    else:
        if request.drivers:
            rules = rules.with_drivers(request.drivers)
        least_drivers = max(for_absence, request.least_drivers.get(depot, 0))
        crew = CrewDemand(
            depot,
            posed_problems(rules, demand, needs, least_drivers),
            demand,
            least_drivers=needs.least.drivers,
            most_drivers=needs.most,
            eased_by_drivers=() if rules.gives_the_crew else needs.eased_by_drivers,
        )
        crews = [crew]

    if request.absence:
        notices = (*crews[0].notices, request.absence.notice(demand, for_absence, week))
        crews[0] = replace(crews[0], drivers_for_absence=for_absence, notices=notices)
    return crews


def _what_is_lacking(
    rotation: Rotation, table: DutyTable, book: Rulebook, cancelled: Signal
) -> DerivedDemand:
    rules = rules_for_added_drivers(book)
    crews = []
    for depot, lacking in until(cancelled, shortfalls(rotation, table)):
        crews.append(CrewDemand(depot, (PosedProblem(rules.with_demand(lacking)),), lacking))
    return DerivedDemand(tuple(crews))
