"""After a re-plan's search: its outcome in the caller's own terms, with what changed and why."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from tasklist_service.model.duties import OFF, RESERVE, DutyTable
from tasklist_service.model.options import Replan
from tasklist_service.model.problem import Problem
from tasklist_service.model.result import TaskList
from tasklist_service.model.roster import Driver, Kind, Roster, shortest_cycle
from tasklist_service.search.refit.days_off import Why
from tasklist_service.search.refit.lines import lists_of
from tasklist_service.search.result.outcome import Outcome

MOST_NAMED = 12


@dataclass(frozen=True)
class Account:
    """What was done to the caller's `replan` before the search.

    `successors` has, by joiner, the leaver whose line they took. `chosen` are the leavers whom the caller did
    not name, and `moved` has a reason for each of a driver's days off that moved.
    """

    replan: Replan
    table: DutyTable
    successors: Mapping[str, str] = field(default_factory=dict)
    chosen: Sequence[str] = ()
    moved: dict[str, list[Why]] = field(default_factory=dict)

    def words(self, roster: Roster) -> Iterator[str]:
        """Yield what differs between the earlier roster and this one, and why."""
        before = {driver.name: driver for driver in self.replan.roster.drivers}
        after = {driver.name: driver for driver in roster.drivers}
        yield from self._of_the_crew(before, after)
        if locked := self.replan.locked:
            days = sum(map(len, locked.values()))
            yield f"Locked days were kept, {days} in all: {_drivers(locked)}."
        yield from self._of_days_off(before)
        yield from self._of_work([(driver, after[name]) for name, driver in before.items() if name in after])

    def _of_the_crew(self, before: Mapping[str, Driver], after: Mapping[str, Driver]) -> Iterator[str]:
        if self.chosen:
            yield f"The smaller crew loses those who are easiest to cover for: {_drivers(self.chosen)}."
        explained = {*after, *self.chosen, *self.successors.values()}
        if left := [name for name in before if name not in explained]:
            yield f"Left the crew, or found no place with their days off: {_drivers(left)}."
        if self.successors:
            pairs = [f"{joiner} from {leaver}" for joiner, leaver in self.successors.items()]
            yield f"Took over the line of a driver who left: {_drivers(pairs)}."
        if joined := [name for name in after if name not in before and name not in self.successors]:
            yield f"Joined the crew, on a new line: {_drivers(joined)}."

    def _of_days_off(self, before: Mapping[str, Driver]) -> Iterator[str]:
        moved = {name: reasons for name, reasons in self.moved.items() if reasons and name in before}
        for why in Why:
            if counts := [f"{name} ({each.count(why)})" for name, each in moved.items() if why in each]:
                yield f"Days off changed {why.value}, so many for each: {_drivers(counts)}."
        if moved:
            yield (
                "The roster has these days off, and the rotation has not. They were held to the work rules, "
                "and not to a pattern problem's."
            )

    def _of_work(self, stayed: Sequence[tuple[Driver, Driver]]) -> Iterator[str]:
        """Count the working days of a mean week that changed, and those whose duty is gone."""
        worked = changed = gone = 0.0
        shares = {}
        for old, new in stayed:
            length = math.lcm(len(old.days), len(new.days))
            pairs = zip(
                old.days * (length // len(old.days)), new.days * (length // len(new.days)), strict=True
            )
            lost = [(day, was) for day, (was, now) in enumerate(pairs) if was not in (now, OFF)]
            worked += 1 - old.days.count(OFF) / len(old.days)
            changed += len(lost) / length
            gone += (
                sum(was != RESERVE and was not in self.table.by_day[day % 7] for day, was in lost) / length
            )
            if lost:
                shares[old.name] = len(lost) / length
        if not shares:
            return
        causes = [f"{_percent(gone / worked)} as the duty no longer runs"] if gone else []
        if changed - gone > 1e-9:
            round_locks = " round the locks" if self.replan.locked or self.replan.pinned else ""
            aim = f"to cover the duties{round_locks}, keep the rules or even out the hours"
            causes.append(f"{_percent((changed - gone) / worked)} {aim}")
        names = sorted(shares, key=lambda name: -shares[name])
        yield (
            f"Of the working days of those who stay, these changed: {', and '.join(causes)}. "
            f"Most changed first: {_drivers(names)}."
        )


@dataclass(frozen=True)
class Refit:
    """What a re-plan's search is given. `origins` has the caller's subcycle for each of the problem's."""

    problem: Problem
    replan: Replan
    origins: Sequence[int]
    account: Account

    def restored(self, outcome: Outcome) -> Outcome:
        """The search's outcome, on the caller's rotation and against the caller's earlier roster."""
        drivers = [
            replace(each, subcycle=self.origins[each.subcycle or 0]) for each in outcome.roster.drivers
        ]
        lists, changes = list(outcome.lists), list(self.account.words(outcome.roster))
        if self.problem.rotation.has_own_lines:
            lists = self._shared_again(lists)
            changes += self._of_lists(lists)
        names = {each.name for each in lists}
        return replace(
            outcome,
            order=replace(outcome.order, replan=self.account.replan),
            roster=Roster(tuple(drivers)),
            lists=tuple(replace(each, subcycle=self.origins[each.subcycle]) for each in lists),
            off_target=tuple(each for each in outcome.off_target if each.name in names),
            changes=tuple(changes),
        )

    def _shared_again(self, lists: Sequence[TaskList]) -> list[TaskList]:
        """Join the own lines of drivers who still work the same weeks in turn, one starting on each."""
        alone = {
            each.drivers[0][0]: each
            for each in lists
            if each.kind is Kind.ROTATING and len(each.drivers) == 1
        }
        order = {driver.name: place for place, driver in enumerate(self.replan.roster.drivers)}
        joined: dict[str, TaskList | None] = {}
        for starts in lists_of((name, each.days) for name, each in alone.items()):
            if all(starts.values()):
                first = min(starts, key=lambda start: order.get(starts[start], len(order)))
                drivers = tuple((starts[(first + week) % len(starts)], week) for week in range(len(starts)))
                leader = alone[starts[first]]
                joined |= dict.fromkeys(alone[name].name for name in starts.values())
                joined[leader.name] = replace(leader, drivers=drivers, days=shortest_cycle(leader.days))
        return list(filter(None, (joined.get(each.name, each) for each in lists)))

    def _of_lists(self, lists: Sequence[TaskList]) -> Iterator[str]:
        earlier = lists_of((driver.name, driver.days) for driver in self.account.replan.roster.drivers)
        shared = Counter(
            name for each in earlier if sum(map(bool, each.values())) > 1 for name in each.values()
        )
        alone = (
            each.drivers[0][0] for each in lists if each.kind is Kind.ROTATING and len(each.drivers) == 1
        )
        if parted := [name for name in alone if name in shared]:
            yield f"On lists of their own, as those who shared one now differ: {_drivers(parted)}."


def _percent(share: float) -> str:
    return f"{share:.1%}" if share >= 0.001 else "under 0.1%"


def _drivers(names: Iterable[str]) -> str:
    """The first few of some drivers, in words."""
    names = list(names)
    more = f" and {len(names) - MOST_NAMED} more" if len(names) > MOST_NAMED else ""
    return f"{'driver' if len(names) == 1 else 'drivers'} {', '.join(names[:MOST_NAMED])}{more}"
