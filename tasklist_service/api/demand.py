"""DeriveDemand, from its request to its response."""

import math
from collections import Counter

from fairrota.v1.demand_pb2 import CrewDemand, DeriveDemandRequest, DeriveDemandResponse, PosedProblem
from fairrota.v1.problem_pb2 import PatternProblem
from service_kit.errors import InvalidInput
from service_kit.fields import inside, require
from tasklist_service.api.requests import read_rotation
from tasklist_service.api.rules import read_rules
from tasklist_service.api.tables import read_duties
from tasklist_service.cancellation import Signal, until
from tasklist_service.limits import check_limit
from tasklist_service.model.duties import DutyTable
from tasklist_service.planning.demand import days_off
from tasklist_service.planning.demand.absence import Absence
from tasklist_service.planning.demand.counting import Demand, count_demand, grouped, require_each, shortfalls
from tasklist_service.planning.demand.crew import CrewNeeds
from tasklist_service.planning.demand.given import for_contracts, for_days
from tasklist_service.planning.demand.problems import is_crew_given, posed_problems
from tasklist_service.rules.book import Rulebook


def derive_demand(request: DeriveDemandRequest, cancelled: Signal) -> DeriveDemandResponse:
    book = read_rules(request.rules)
    table = read_duties(request.duties, book.subset_window, cancelled)
    if any(duty.shift for duty in table.duties):
        require_each(table, "shift", "as others have one")
    check_limit("max_shifts", len({duty.shift for duty in table.duties}), "duties")
    if request.HasField("rotation"):
        return _what_is_lacking(request, table, book, cancelled)

    given = request.days_off_rules if request.HasField("days_off_rules") else None
    rules = days_off.rules_for(given, book)
    if request.drivers:
        is_alone = not (request.per_depot or book.members or is_crew_given(rules))
        require(
            is_alone, "drivers", "cannot go with a crew for each depot, a named crew or one in the problem"
        )
        require(request.drivers > 0, "drivers", "must not be negative")
        check_limit("max_drivers", request.drivers, "drivers")
    shift = days_off.only_shift(rules)
    crews, forbidden = [], []
    for depot, own in until(cancelled, _crews(request, table, book).items()):
        needs, demand = CrewNeeds(own, book, cancelled), count_demand(own.duties, shift)
        check_limit("max_drivers", needs.least.drivers, "rules")
        forbidden.append(days_off.unrested_changes(own.duties, book, by_default=given is None))
        crews += _demands(request, depot, days_off.problem_of(rules, demand, forbidden[-1]), demand, needs)
    everywhere = sorted(set(forbidden[0]).intersection(*forbidden))
    common = days_off.problem_of(rules, count_demand(table.duties, shift), everywhere)
    if book.members:
        common.patterns.days_off[:] = sorted({7 - member.days for member in book.members.values()})
    return DeriveDemandResponse(crews=crews, days_off_rules=common if days_off.may_move(book) else None)


def _demands(
    request: DeriveDemandRequest, depot: str, rules: PatternProblem, demand: Demand, needs: CrewNeeds
) -> list[CrewDemand]:
    book, week = needs.book, days_off.working_week(rules, needs.book)
    absence, for_absence = None, 0
    if request.HasField("absence"):
        with inside("absence"):
            absence = Absence(request.absence.rate, request.absence.max_open_share)
        for_absence = absence.least_drivers(demand, week)
        check_limit("max_drivers", for_absence, "absence")
    if members := [member for member in book.members.values() if depot in ("", member.depot)]:
        crews = for_contracts(rules, demand, needs, members, depot)
    elif 0 < request.drivers < max(needs.least.drivers, week.least_drivers(demand)):
        crews = for_days(
            rules, demand, needs, Counter({math.floor(week.most_days): request.drivers}), "drivers"
        )
    else:
        if request.drivers:
            rules.rotation.drivers = request.drivers
        asked = max(for_absence, request.least_drivers.get(depot, 0))
        crew = CrewDemand(
            depot=depot,
            problems=posed_problems(rules, demand, needs, asked),
            duties=rules.demand,
            least_drivers=needs.least.drivers,
            most_drivers=needs.most,
            eased_by_drivers=() if is_crew_given(rules) else needs.eased_by_drivers(),
        )
        crews = [crew]
    if absence:
        crews[0].drivers_for_absence = for_absence
        crews[0].notices.append(absence.words(demand, for_absence, week))
    return crews


def _crews(request: DeriveDemandRequest, table: DutyTable, book: Rulebook) -> dict[str, DutyTable]:
    """Each crew's duties, once all that the request says of the crews is checked."""
    rules, crews = request.days_off_rules, {"": table}
    if request.per_depot:
        one_crew = "gives one crew, so the depots cannot each have their own"
        require(not rules.rotation.HasField("drivers"), "days_off_rules.rotation.drivers", one_crew)
        require_each(table, "depot", "if each depot is to have its own crew")
        depots = grouped(table.duties, "depot")
        check_limit("max_subcycles", len(depots), "per_depot")
        crews = {depot: DutyTable(tuple(own)) for depot, own in depots.items()}
    depots_with_duties = {duty.depot for duty in table.duties}
    for position, member in enumerate(book.members.values()):
        known = member.depot in depots_with_duties or not (member.depot or request.per_depot)
        require(
            known, f"rules.crew[{position}].depot", f"driver {member.name!r} needs a depot that has duties"
        )
    for depot in (
        crews.keys() - {"", *(member.depot for member in book.members.values())} if book.members else ()
    ):
        raise InvalidInput("rules.crew", f"has no driver for the depot {depot!r}")
    check_limit("max_days_off_bytes", len(crews) * rules.ByteSize(), "days_off_rules")
    check_limit("max_shifts", len(rules.demand), "days_off_rules.demand")
    for row in rules.demand:
        check_limit("max_name_length", len(row.shift), "days_off_rules.demand")
    for depot, drivers in request.least_drivers.items():
        require(not is_crew_given(rules), "least_drivers", "days_off_rules already give the crew")
        require(depot in crews, "least_drivers", f"there is no crew for the depot {depot[:40]!r}")
        require(drivers >= 0, "least_drivers", "must not be negative")
    check_limit("max_drivers", sum(request.least_drivers.values()), "least_drivers")
    return crews


def _what_is_lacking(
    request: DeriveDemandRequest, table: DutyTable, book: Rulebook, cancelled: Signal
) -> DeriveDemandResponse:
    is_alone = not (request.HasField("days_off_rules") or request.per_depot or request.least_drivers)
    require(is_alone, "rotation", "goes with none of days_off_rules, per_depot and least_drivers")
    with inside("rotation"):
        rotation = read_rotation(request.rotation)
    rules = days_off.newcomers_rules(book)
    return DeriveDemandResponse(
        crews=(
            CrewDemand(
                depot=depot,
                problems=[PosedProblem(problem=days_off.problem_of(rules, lacking))],
                duties=days_off.write_demand(lacking),
            )
            for depot, lacking in until(cancelled, shortfalls(rotation, table))
        )
    )
