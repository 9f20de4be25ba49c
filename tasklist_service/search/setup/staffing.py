"""Who works which line, where the caller names the crew."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import TypeVar

from service_kit.fields import require
from tasklist_service.model.duties import OFF
from tasklist_service.model.members import Member, in_common, teams
from tasklist_service.model.problem import Crew
from tasklist_service.model.roster import from_week
from tasklist_service.model.rotation import Rotation, Subcycle
from tasklist_service.rules.book import Rulebook
from tasklist_service.search.parameters import BALANCED
from tasklist_service.search.setup.layout import seats
from tasklist_service.search.setup.qualified import enough_qualified
from tasklist_service.search.setup.replan import Seating

T = TypeVar("T")
FIELD = "problem.rules.crew"


def working_days(subcycle: Subcycle) -> int | None:
    """In each of its weeks; None if they differ."""
    counts = {7 - subcycle.days[monday : monday + 7].count(OFF) for monday in range(0, len(subcycle.days), 7)}
    return counts.pop() if len(counts) == 1 else None


def members_of(crew: Crew, book: Rulebook) -> list[Member]:
    """Those of its depot, once it is certain that the rotation has a place for each."""
    members = [member for member in book.members.values() if crew.depot in ("", member.depot)]
    if book.members:
        places: Counter[int | None] = Counter()
        for subcycle in crew.rotation.subcycles:
            places[working_days(subcycle)] += subcycle.drivers
        require(None not in places, FIELD, "a contract has the same days each week, and a subcycle does not")
        contracts = Counter(member.days for member in members)
        for days in sorted(contracts.keys() | {days for days in places if days is not None}):
            lack = f"has {contracts[days]} drivers of {days} days a week, and the rotation has {places[days]}"
            require(
                contracts[days] == places[days], FIELD, lack + (f" at {crew.depot}" if crew.depot else "")
            )
    return members


def interleaved(groups: Sequence[Sequence[T]]) -> list[T]:
    """In an order of which any stretch has about its share of each group."""
    places = (((place + 0.5) / len(group), each) for group in groups for place, each in enumerate(group))
    return [each for _, each in sorted(places, key=lambda pair: pair[0])]


def pooled_teams(members: Sequence[Member]) -> list[list[Member]]:
    """The teams in turn, of which one too small for a subcycle joins a neighbour of the same working days."""
    pools: list[list[Member]] = []
    for team in teams(members):
        last = pools[-1] if pools else []
        if last and last[0].days == team[0].days and min(len(last), len(team)) < BALANCED.least_team:
            last += team
        else:
            pools.append(team)
    return pools


def team_rotations(crew: Crew, members: Sequence[Member]) -> list[Rotation]:
    """For each of `pooled_teams`, a fair sample of the weeks that have its working days."""
    subcycles, in_teams = crew.rotation.subcycles, pooled_teams(members)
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
    crew: Crew, members: Sequence[Member], seating: Seating, *, own_lines: bool, cut_by_team: bool
) -> tuple[Member, ...]:
    """Name every place in `seating`, and return what each line's drivers have in common.

    Earlier drivers keep their places. Subcycles that were cut for each team in turn go to them. On any
    others, drivers on their own lines are spread over the starting weeks, so that no date lacks a team.
    """
    subcycles, by_name = crew.rotation.subcycles, {member.name: member for member in members}
    lines = seats(crew.rotation, own_lines)
    days = [working_days(subcycle) for subcycle in subcycles]
    for (line, start), name in list(seating.names.items()):
        if name not in by_name or by_name[name].days != days[lines[line].subcycle]:
            del seating.names[line, start]
    seated = set(seating.names.values())
    waiting = teams(member for member in members if member.name not in seated)
    queues: dict[int | None, list[Member]] = defaultdict(list)
    in_turn = [member for team in waiting for member in team]
    for member in reversed(interleaved(waiting) if own_lines and not cut_by_team else in_turn):
        queues[member.days].append(member)
    kept = {line for line, _ in seating.names}
    staffed = []
    for line, seat in enumerate(lines):
        starts = [seat.start] if own_lines else range(subcycles[seat.subcycle].weeks)
        for start in starts:
            if (line, start) not in seating.names:
                seating.names[line, start] = queues[days[seat.subcycle]].pop().name
        staffed.append(in_common([by_name[seating.names[line, start]] for start in starts]))
    if own_lines:
        weeks = crew.rotation.horizon
        cycles = ((subcycles[seat.subcycle], seat.start) for seat in lines)
        places = [from_week(cycle.days, start) * (weeks // cycle.weeks) for cycle, start in cycles]
        staffed = enough_qualified(crew, places, staffed, kept)
        seating.names.update({(line, seat.start): staffed[line].name for line, seat in enumerate(lines)})
    return tuple(staffed)
