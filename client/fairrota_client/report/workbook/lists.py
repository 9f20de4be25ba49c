"""The workbook's lists, coloured by kind of duty, as a sheet that drivers can bid from."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from fairrota_client.display import plans
from fairrota_client.model.plan import Plan
from fairrota_client.report import lists
from fairrota_client.report.cells import Cell, RosterCells
from fairrota_client.report.lists import Offer
from fairrota_client.report.workbook.sheets import CLOCK, Book, Heading, Row, Styled
from fairrota_client.tables.times import DAY

# A page is broken between lists, so as to hold at most this many weeks.
_WEEKS_A_PAGE = 24
_CHOICE = Heading("My choice", 12)


def write_lists(book: Book, plan: Plan, width: int) -> None:
    roster_cells = RosterCells(plan)
    offers = [offer for subset in lists.subsets(lists.offers(plan, roster_cells)) for offer in subset.offers]
    width = max(width + 3, 14)
    legend = [
        Styled(f"{kind.mark} {kind.name}: {kind.meaning}".strip(), kind.name) for kind in roster_cells.legend
    ]
    above: list[Row] = [[plans.how_lists_work(plan)], ["", "", *legend]]
    naming = [Heading("List", 9), Heading("Subset", 18)]
    if any(offer.task_list.weeks for offer in offers):
        days = [Heading(title, width) for title in roster_cells.day_titles]
        hours = [Heading("Hours", 11, CLOCK), Heading("Start week", 9), Heading("Driver", 9)]
        headings = [*naming, *days, *hours, _CHOICE]
        rows, breaks = _rotating(offers), _page_breaks(offers)
    else:
        names = lists.period_types(offers)
        weeks = [Heading(f"{word} week", 12, CLOCK) for word in ("Mean", "Shortest", "Longest")]
        room = max((len(offer.days_off_text) for offer in offers), default=0) // 2 + 6
        cycle = [
            Heading("Days off, week by week", min(100, max(24, room))),
            Heading("Subcycle"),
            Heading("Start week", 9),
        ]
        entries = [Heading(name, max(width, len(name) + 4)) for name in names]
        headings = [*naming, *entries, *weeks, *cycle, Heading("Driver", 9), _CHOICE]
        rows, breaks = _fixed(offers, names), []
    book.bid_sheet("Lists", above, headings, rows, breaks)


def _cell(cell: Cell, note: str = "") -> Styled:
    first = "  ".join(filter(None, (cell.name, cell.marks, note)))
    return Styled(f"{first}\n{cell.times}" if cell.times else first, cell.colour or "duty")


def _rotating(offers: Sequence[Offer]) -> Iterator[tuple[Row, bool]]:
    """Give a row for each week of each list, and whether a list begins there."""
    for offer in offers:
        for number, (week, driver) in enumerate(zip(offer.weeks, offer.starters, strict=True), start=1):
            naming = offer.task_list.name, offer.task_list.subset
            yield (*naming, *map(_cell, week.cells), week.paid / DAY, number, driver, ""), number == 1


def _fixed(offers: Sequence[Offer], period_types: Sequence[str]) -> Iterator[tuple[Row, bool]]:
    for offer in offers:
        floats = "relief" if offer.is_relief else "floating"
        work = {
            name: floats if entry.floating else _cell(cell, "borrowed" if entry.borrowed else "")
            for name, (entry, cell) in offer.entries.items()
        }
        each, driver = offer.task_list, offer.task_list.drivers[0]
        weeks = (
            minutes / DAY for minutes in (round(offer.mean_week), offer.shortest_week, offer.longest_week)
        )
        cycle = Styled(offer.days_off_text, "duty"), each.subcycle, driver.start_week
        entries = (work.get(name, "") for name in period_types)
        yield (each.name, each.subset, *entries, *weeks, *cycle, driver.driver, ""), True


def _page_breaks(offers: Sequence[Offer]) -> list[int]:
    """The numbers of rows after which a page ends."""
    breaks, last = [0], 0
    for end in accumulate(len(offer.weeks) for offer in offers):
        if end - breaks[-1] > _WEEKS_A_PAGE and last > breaks[-1]:
            breaks.append(last)
        last = end
    return breaks[1:]
