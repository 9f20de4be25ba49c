"""The stages of a search on real dates, in their order."""

from collections.abc import Generator
from typing import NamedTuple

from tasklist_service.cancellation import Signal
from tasklist_service.model.schedule.days import Ints
from tasklist_service.model.schedule.draft import Draft
from tasklist_service.rules.book import Rulebook
from tasklist_service.search.dated.chains import cover_by_chains
from tasklist_service.search.dated.cover import bring_starts_near, cover_by_swaps, cover_from_reserve
from tasklist_service.search.dated.dealing import Dealing
from tasklist_service.search.dated.holidays import settle_holidays, share_holidays
from tasklist_service.search.dated.hours import even_hours
from tasklist_service.search.dated.making_room import cover_by_making_room
from tasklist_service.search.dated.parameters import DatedParameters


class Progress(NamedTuple):
    """What a search is doing, and an estimate of the share of that stage that is done."""

    stage: str
    done: float


class Found(NamedTuple):
    """A finished search, whose grid holds its entries, and the entries before any was traded for hours."""

    dealing: Dealing
    before_trades: Ints


def search_dates(
    draft: Draft, book: Rulebook, parameters: DatedParameters, cancelled: Signal
) -> Generator[Progress, None, Found]:
    """Share the holidays, cover the duties, mend the rules and even the hours, yielding progress."""
    share_holidays(draft)
    dealing = Dealing(draft, book, parameters, cancelled)
    for words, stage in (
        ("Sharing out the holidays", settle_holidays),
        ("Covering from reserve", cover_from_reserve),
        ("Swapping for cover and rules", cover_by_swaps),
        ("Making room for cover", cover_by_making_room),
        ("Swapping over several dates", cover_by_chains),
        ("Bringing starts near", bring_starts_near),
    ):
        yield from (Progress(words, done) for done in stage(dealing))
    before_trades = dealing.grid.entries()
    yield from (Progress("Evening the hours", done) for done in even_hours(dealing))
    return Found(dealing, before_trades)
