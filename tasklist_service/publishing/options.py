"""Ranked ways to cover a duty, and ranked partners for a swap. The check has allowed each that is offered."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from enum import Enum
from itertools import islice
from typing import NamedTuple

import numpy as np

from service_kit.errors import InvalidInput
from service_kit.fields import require
from tasklist_service.cancellation import Signal, until
from tasklist_service.checking.effect import EntryChange
from tasklist_service.model.duties import RESERVE
from tasklist_service.model.schedule.draft import Draft, Task
from tasklist_service.model.schedule.edits.base import (
    Edit,
    Edits,
    day_to_edit,
    employed_on,
    make_edits,
    running_duty,
)
from tasklist_service.model.schedule.edits.work import Assign, Swap
from tasklist_service.model.schedule.schedule import Schedule
from tasklist_service.publishing.editing import check_edits, loose_dates, repaired
from tasklist_service.rules.book import Rulebook
from tasklist_service.search.dated.dealing import Dealing
from tasklist_service.search.dated.options import Deal, by_call_in, by_trade, from_reserve, partners
from tasklist_service.search.dated.parameters import DatedParameters


class CoverKind(Enum):
    """How a duty is covered, the best first, numbered as in the contract."""

    RESERVE = 1
    TRADE = 2
    CALL_IN = 3


class Option(NamedTuple):
    """Edits that break no rule, the person who takes the duty or is the partner, and what would change."""

    person: str
    edits: Sequence[Edit]
    changes: Sequence[EntryChange]


class Covers(NamedTuple):
    """The ways to cover a duty. `giving_up` frees it first, where it still has a driver."""

    duty: str
    giving_up: Sequence[Edit]
    options: list[tuple[CoverKind, Option]]


class CoverQuestion(NamedTuple):
    """At `most` so many ways are wanted to cover a duty after some edits: by default, the one they open."""

    edits: Edits
    when: date
    duty: str
    most: int


def find_cover(
    schedule: Schedule, asked: CoverQuestion, book: Rulebook, parameters: DatedParameters, cancelled: Signal
) -> Covers:
    """Return the best ways to cover a duty, with the best of each kind among them if there is room."""
    when = asked.when
    edited = make_edits(schedule, asked.edits, cancelled)
    duty = _duty_to_cover(schedule, edited, asked)
    name = edited.duties.ids[duty]
    holders = np.flatnonzero(edited.day(when).entries == duty).tolist()
    giving_up = [Assign(when, edited.ids[holder], RESERVE) for holder in holders]
    edited = make_edits(edited, {f"duty[{at}]": each for at, each in enumerate(giving_up)}, cancelled)
    require(not edited.is_frozen(when), "date", f"{when} is frozen: assign the duty to whoever worked it")

    chosen = {cell for each in (*asked.edits.values(), *giving_up) for cell in each.chosen()}
    task = Task({when}, chosen=chosen, repair=True)
    dealing = Dealing(Draft(edited, edited, task, book.reach), book, parameters, cancelled)
    day, entry = dealing.draft.span.day_of(when), dealing.draft.in_draft(duty)
    found: dict[CoverKind, list[Option]] = {}
    for kind, deals in zip(CoverKind, (from_reserve, by_trade, by_call_in), strict=True):
        wanted = max(1, asked.most - sum(map(len, found.values())))
        candidates = (_as_edits(dealing.draft, when, deal) for deal in deals(dealing, day, entry))
        found[kind] = list(islice(_allowed(edited, candidates, book, cancelled), wanted))
    if not found[CoverKind.RESERVE] and not found[CoverKind.TRADE] and dealing.idle(day).any():
        loose = loose_dates(edited, [when], asked.edits, parameters) | {when}
        longer = _longer_trade(
            edited, when, duty, Task(loose, chosen=chosen, repair=True), book, parameters, cancelled
        )
        found[CoverKind.TRADE] = list(_allowed(edited, longer, book, cancelled))

    places = [(kind, place) for kind, options in found.items() for place in range(len(options))]
    kept = set(sorted(places, key=lambda each: each[1] > 0)[: asked.most])
    return Covers(
        name, giving_up, [(kind, found[kind][place]) for kind, place in places if (kind, place) in kept]
    )


def find_swaps(
    schedule: Schedule,
    name: str,
    dates: Sequence[date],
    count: int,
    book: Rulebook,
    parameters: DatedParameters,
    cancelled: Signal,
) -> list[Option]:
    """Return up to `count` partners with whom a person could swap all that they have on some dates."""
    require(dates, "dates", "a swap needs a date")
    for position, when in enumerate(dates):
        day = day_to_edit(schedule, when, f"dates[{position}]")
        employed_on(schedule, day, when, name)
        require(not schedule.is_frozen(when), f"dates[{position}]", f"{when} is frozen")
    dealing = Dealing(
        Draft(schedule, schedule, Task(dates, repair=True), book.reach), book, parameters, cancelled
    )
    days = sorted(set(map(dealing.draft.span.day_of, dates)))
    others = (schedule.ids[other] for other in partners(dealing, schedule.numbers[name], days))
    candidates = ((other, [Swap(name, other, tuple(dates))]) for other in others)
    return list(islice(_allowed(schedule, candidates, book, cancelled), count))


def _duty_to_cover(before: Schedule, edited: Schedule, asked: CoverQuestion) -> int:
    day, duties = day_to_edit(edited, asked.when), edited.duties
    if asked.duty:
        duty = running_duty(edited, day, asked.duty)
        if duty is None:
            raise InvalidInput("duty", f"no duty {asked.duty[:200]!r} runs on {asked.when}")
        return duty
    opened = np.setdiff1d(day.open_duties(duties), before.day(asked.when).open_duties(duties))
    require(len(opened) == 1, "duty", f"the edits leave {len(opened)} duties open on {asked.when}: name one")
    return int(opened[0])


def _as_edits(draft: Draft, when: date, deal: Deal) -> tuple[str, list[Assign]]:
    ids = draft.schedule.ids
    edits = [Assign(when, ids[person], draft.duties[entry].id) for person, entry in deal.items()]
    return edits[0].person, edits


def _longer_trade(
    schedule: Schedule,
    when: date,
    duty: int,
    task: Task,
    book: Rulebook,
    parameters: DatedParameters,
    cancelled: Signal,
) -> Iterator[tuple[str, list[Assign]]]:
    """Yield the cover that a repair finds, if any, which may move several drivers on several dates."""
    draft = Draft(schedule, schedule, task, book.reach)
    draft.cover_only(when, duty)
    entries = repaired(draft, book, parameters, cancelled).grid.entries()
    takers = np.flatnonzero(entries[:, draft.span.day_of(when)] == draft.in_draft(duty)).tolist()
    edits = []
    for person, day in np.argwhere(entries != draft.entries).tolist():
        entry = entries[person, day]
        word = draft.duties[entry].id if entry >= 0 else RESERVE
        edits.append(Assign(draft.span.date_of(day), schedule.ids[person], word))
    if takers:
        yield schedule.ids[takers[0]], edits


def _allowed(
    schedule: Schedule, candidates: Iterable[tuple[str, Sequence[Edit]]], book: Rulebook, cancelled: Signal
) -> Iterator[Option]:
    for person, edits in until(cancelled, candidates):
        effect = check_edits(
            schedule, {f"edits[{at}]": each for at, each in enumerate(edits)}, book, cancelled
        )
        if not effect.broken:
            yield Option(person, edits, effect.changes)
