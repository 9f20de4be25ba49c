"""What breaks no rule, but a planner would want to be told."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from statistics import fmean

from tasklist_service.model.diary import Diary
from tasklist_service.rules.book import Rulebook

LONGEST_USUAL_BLOCK = 6
# Shares of weekends off that differ by more than this are shared badly.
WIDEST_USUAL_GAP = 0.2


def roster_notices(book: Rulebook, diaries: Sequence[Diary], longest_block: int) -> Iterator[str]:
    if longest_block > LONGEST_USUAL_BLOCK:
        yield (
            f"Some drivers work {longest_block} days in a row. When the days off are planned, "
            f"max_days_in_a_row in the rules, or work_days in a problem file, sets a limit."
        )
    contracts = defaultdict(list)
    for diary in diaries:
        contracts[diary.member.days if diary.member else None].append(diary)
    yield from islice(filter(None, map(_unshared_weekends, contracts.values())), 1)
    if book.preset:
        yield book.preset.notice


def _unshared_weekends(diaries: Sequence[Diary]) -> str | None:
    """Return a notice if drivers who work as many days a week share their weekends off badly."""
    shares = [fmean(diary.weekends_off) for diary in diaries]
    least, most = min(shares), max(shares)
    if most - least <= WIDEST_USUAL_GAP:
        return None
    lucky, unlucky = (
        sum(diary.drivers for diary, share in zip(diaries, shares, strict=True) if share == extreme)
        for extreme in (most, least)
    )
    return (
        f"Weekends are shared badly: {most:.0%} of them are off for {lucky} of the drivers, and "
        f"{least:.0%} for {unlucky}. When the days off are planned, max_weekend_gap in a problem file "
        "sets a limit."
    )
