"""Who works which line, where the caller names the crew."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import chain

from service_kit.errors import InvalidInput
from service_kit.fields import require
from tasklist_service.model.duties import OFF
from tasklist_service.model.members import Member, in_common, teams
from tasklist_service.model.problem import Crew
from tasklist_service.model.rotation import Rotation, Subcycle
from tasklist_service.search.parameters import Parameters
from tasklist_service.search.setup.arrangements import Arrangement, interleaved
from tasklist_service.search.setup.qualified import enough_qualified
from tasklist_service.search.setup.replan import Seating

FIELD = "problem.rules.crew"


def working_days(subcycle: Subcycle) -> int | None:
    """The working days that each of its weeks has, or None if they differ."""
    counts = {7 - subcycle.days[monday : monday + 7].count(OFF) for monday in range(0, len(subcycle.days), 7)}
    return counts.pop() if len(counts) == 1 else None


def members_of(crew: Crew, people: Mapping[str, Member]) -> list[Member]:
    """The people of the crew's depot, once it is certain that its rotation has a place for each."""
    if not people:
        return []
    members = [member for member in people.values() if crew.depot in ("", member.depot)]
    places: Counter[int] = Counter()
    for subcycle in crew.rotation.subcycles:
        days = working_days(subcycle)
        if days is None:
            raise InvalidInput(FIELD, "a contract has the same days each week, and a subcycle does not")
        places[days] += subcycle.drivers
    contracts = Counter(member.days for member in members)
    where = f" at {crew.depot}" if crew.depot else ""
    for days in sorted(contracts.keys() | places.keys()):
        lack = f"has {contracts[days]} drivers of {days} days a week, and the rotation has {places[days]}"
        require(contracts[days] == places[days], FIELD, lack + where)
    return members


def pooled_teams(members: Sequence[Member], least_team: int) -> list[list[Member]]:
    """The teams in turn, of which one too small for a subcycle joins a neighbour of the same working days."""
    pools: list[list[Member]] = []
    for team in teams(members):
        last = pools[-1] if pools else []
        if last and last[0].days == team[0].days and min(len(last), len(team)) < least_team:
            last += team
        else:
            pools.append(team)
    return pools


def team_rotations(crew: Crew, members: Sequence[Member], parameters: Parameters) -> list[Rotation]:
    """For each of `pooled_teams`, a fair sample of the weeks that have its working days."""
    subcycles, in_teams = crew.rotation.subcycles, pooled_teams(members, parameters.least_team)
    if len(in_teams) < 2:
        return [crew.rotation]
    weeks = {}
    for days in {member.days for member in members}:
        alike = [[each] * each.drivers_per_week for each in subcycles if working_days(each) == days]
        cycles = interleaved(alike)
        weeks[days] = iter(
            [each.days[day : day + 7] for each in cycles for day in range(0, len(each.days), 7)]
        )
    in_turn = [member for team in in_teams for member in team]
    places = [next(weeks[member.days]) for member in in_turn]
    week_of = dict(zip(enough_qualified(crew, places, in_turn), places, strict=True))
    return [Rotation(tuple(Subcycle(1, week_of[each], crew.depot) for each in team)) for team in in_teams]


def staff(
    crew: Crew, arrangement: Arrangement, members: Sequence[Member], seating: Seating, cut_by_team: bool
) -> tuple[Member, ...]:
    """Name every place in `seating`, and return what each line's drivers have in common.

    Earlier drivers keep their places. Subcycles that were cut for each team in turn go to them.
    """
    subcycles, by_name = crew.rotation.subcycles, {member.name: member for member in members}
    lines = arrangement.seats(crew.rotation)
    days = [working_days(subcycle) for subcycle in subcycles]
    for (line, start), name in list(seating.names.items()):
        if name not in by_name or by_name[name].days != days[lines[line].subcycle]:
            del seating.names[line, start]
    seated = set(seating.names.values())
    waiting = teams(member for member in members if member.name not in seated)
    queues: dict[int | None, list[Member]] = defaultdict(list)
    in_turn = list(chain(*waiting)) if cut_by_team else arrangement.in_seating_order(waiting)
    for member in reversed(in_turn):
        queues[member.days].append(member)
    kept = {line for line, _ in seating.names}
    staffed = []
    for line, seat in enumerate(lines):
        for start in seat.starts:
            if (line, start) not in seating.names:
                seating.names[line, start] = queues[days[seat.subcycle]].pop().name
        staffed.append(in_common([by_name[seating.names[line, start]] for start in seat.starts]))
    if reseated := arrangement.reseated(crew, staffed, kept):
        staffed = reseated
        seating.names.update({(line, seat.start): staffed[line].name for line, seat in enumerate(lines)})
    return tuple(staffed)
