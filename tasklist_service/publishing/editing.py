"""Checking edits, making them, and repairing the schedule around them."""

from collections.abc import Generator, Iterable
from datetime import date, timedelta
from typing import NamedTuple

from tasklist_service.cancellation import Signal
from tasklist_service.checking.effect import Difference, Effect, effect_of
from tasklist_service.checking.findings import Fault
from tasklist_service.model.schedule.draft import Draft, Task
from tasklist_service.model.schedule.edits.absences import AddAbsences
from tasklist_service.model.schedule.edits.base import Barred, Edits, make_edits
from tasklist_service.model.schedule.schedule import Period, Schedule
from tasklist_service.publishing.open_duties import open_duties
from tasklist_service.rules.book import Rulebook
from tasklist_service.search.dated.call_ins import OpenDuty
from tasklist_service.search.dated.dealing import Dealing
from tasklist_service.search.dated.parameters import DatedParameters
from tasklist_service.search.dated.stages import Found, Progress, search_dates


class Edited(NamedTuple):
    """A schedule after some edits, what they did, and the duties that a repair had to leave open."""

    schedule: Schedule
    effect: Effect
    open_duties: list[OpenDuty]


def check_edits(schedule: Schedule, edits: Edits, book: Rulebook, cancelled: Signal) -> Effect:
    """Return what some edits would do. They are really made, on a copy, so the two cannot differ."""
    try:
        return edit(schedule, edits, book, cancelled).effect
    except Barred as barred:
        return Effect.of_barred(barred)


def edit(schedule: Schedule, edits: Edits, book: Rulebook, cancelled: Signal) -> Edited:
    """Make some edits, whether or not they keep the rules."""
    edited = make_edits(schedule, edits, cancelled)
    return Edited(edited, effect_of(schedule, edited, book, cancelled), [])


def edit_and_repair(
    schedule: Schedule, edits: Edits, book: Rulebook, parameters: DatedParameters, cancelled: Signal
) -> Edited:
    """Make some edits, then cover the duties that they leave open and mend the rules that they break."""
    edited = make_edits(schedule, edits, cancelled)
    dealing = None
    if loose := loose_dates(edited, Difference(schedule, edited).dates, edits, parameters):
        chosen = {cell for each in edits.values() for cell in each.chosen()}
        in_breach = people_in_breach(schedule, edited, edits, book, cancelled)
        draft = Draft(schedule, edited, Task(loose, (), chosen, in_breach, repair=True), book.reach)
        draft.set_aside_given_up(schedule)
        dealing = repaired(draft, book, parameters, cancelled)
        edited = draft.write_back(dealing.grid.entries())
    effect = effect_of(schedule, edited, book, cancelled)
    opened = {(case.date, case.duty) for case in effect.broken if case.fault is Fault.DUTY_OPEN}
    if not opened:
        return Edited(edited, effect, [])
    period = Period(min(opened)[0], max(opened)[0])
    left_open = open_duties(edited, book, period, parameters, cancelled, dealing, opened)
    return Edited(edited, effect, list(left_open))


def repaired(draft: Draft, book: Rulebook, parameters: DatedParameters, cancelled: Signal) -> Dealing:
    """Search a draft to the end, with no word of progress."""
    search: Generator[Progress, None, Found] = search_dates(draft, book, parameters, cancelled)
    try:
        while True:
            next(search)
    except StopIteration as end:
        found: Found = end.value
        return found.dealing


def reach_of_calls(book: Rulebook, parameters: DatedParameters) -> int:
    """Return how many days from an edit's dates a call may read.

    An absence touches duties up to two days before it, chains change days near those, and rules see more.
    """
    return 2 + parameters.chain_reach + book.reach


def loose_dates(
    schedule: Schedule, touched: Iterable[date], edits: Edits, parameters: DatedParameters
) -> set[date]:
    """Return the dates that a search may change for the sake of some that were touched.

    The days before a sick call, and up to a duty that has been worked, are past even if they are not frozen.
    """
    first = min((each.first_to_come() for each in edits.values()), default=date.min)
    reach = timedelta(parameters.chain_reach)
    near = {each for when in touched for each in schedule.period.within(when - reach, when + reach).dates()}
    return {when for when in near if when >= first and not schedule.is_frozen(when)}


def people_in_breach(
    before: Schedule, after: Schedule, edits: Edits, book: Rulebook, cancelled: Signal
) -> set[int]:
    """Return who breaks a rule through some edits. Taking work away for an absence breaks none."""
    if all(isinstance(each, AddAbsences) for each in edits.values()):
        return set()
    return {
        after.numbers[case.driver] for case in effect_of(before, after, book, cancelled).broken if case.driver
    }
