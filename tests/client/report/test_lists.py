"""The lists as drivers read them, on the page and on paper."""

import re
from copy import deepcopy
from dataclasses import replace

import pytest

from fairrota.v1.rotation_pb2 import WEEKDAY_MONDAY, WEEKDAY_SUNDAY, WEEKDAY_WEDNESDAY
from fairrota_client.tables.times import format_time, parse_time
from tests.client.report.conftest import texts

WEEK_ROWS = ".rotating tbody tr:not(.title, .heads)"


def test_a_duty_has_its_times_and_its_kinds_colour_and_mark(report, town):
    page = report(town)
    assert texts(page, "#lists .keep .legend span")[0] == "Eearly: starts before 6:00"

    def background(locator):
        return locator.first.evaluate("node => getComputedStyle(node).backgroundColor")

    colours = set()
    for kind, text in (
        ("early", "N1015:10–12:09E"),
        ("late", "N30415:55–0:06L"),
        ("split", "N1037:45–17:04S"),
    ):
        colours.add(colour := background(page.locator(f"#lists .keep .swatch.{kind}")))
        assert background(page.locator(".rotating td", has_text=text)) == colour
    assert len(colours | {background(page.locator(".rotating td", has_text="N102"))}) == 4


@pytest.mark.parametrize(
    ("first_day", "title"), [(WEEKDAY_MONDAY, "Mon"), (WEEKDAY_WEDNESDAY, "Wed"), (WEEKDAY_SUNDAY, "Sun")]
)
def test_weekly_hours_are_those_that_the_rules_count(report, client, town, first_day, title):
    plan = deepcopy(town)
    plan.summary.rules.week_start = first_day
    page = report(plan)
    assert texts(page, ".heads th")[1] == title
    shown = texts(page, f"{WEEK_ROWS} td:nth-child(9)")
    evaluation = client.evaluate(plan.problem.duties, plan.roster, plan.summary.rules)
    measured = {measure.name: measure.value for measure in evaluation.measures}
    weeks = list(map(parse_time, shown))
    mean = sum(weeks) / len(weeks)
    spread = (sum((week - mean) ** 2 for week in weeks) / len(weeks)) ** 0.5
    assert (min(weeks), max(weeks)) == (measured["shortest_week"], measured["longest_week"])
    assert spread == pytest.approx(measured["week_spread"])

    first = plan.lists[0]
    page.fill("#search input", next(one.driver for one in first.drivers if one.start_week == 1))
    card = texts(page, "#found tbody td:last-child")
    assert card == shown[: len(card)] != []
    monday = 2 + (WEEKDAY_MONDAY - first_day) % 7
    assert texts(page, f"{WEEK_ROWS} td:nth-child({monday})")[0].startswith(first.weeks[0].days[0])


def test_a_list_of_several_turns_of_its_subcycle_is_shown_whole(report, town):
    longer = deepcopy(town.lists[0])
    turn = len(longer.weeks)
    longer.weeks.extend(town.lists[0].weeks)
    for holder in town.lists[0].drivers:
        longer.drivers.add(driver=f"late {holder.start_week}", start_week=turn + holder.start_week)
    page = report(replace(town, lists=(longer,)))
    assert texts(page, f"{WEEK_ROWS} th") == [str(week) for week in range(1, 2 * turn + 1)]
    assert texts(page, f"{WEEK_ROWS} a")[turn:] == [f"late {week}" for week in range(1, turn + 1)]


def test_a_fixed_list_shows_the_right_one_of_the_duties_that_share_an_id(report, fixed_town):
    page = report(fixed_town)
    duties = {(duty.day_type, duty.id): duty for duty in fixed_town.problem.duties}
    held = [(each, entry) for each in fixed_town.lists for entry in each.entries if entry.duty]
    assert len({entry.period_type for _, entry in held}) == 3
    rows = dict(zip(texts(page, ".fixed tbody th"), texts(page, ".fixed tbody tr"), strict=True))
    for each, entry in held:
        assert (
            f"{entry.duty}{format_time(duties[entry.period_type, entry.duty].start_minute)}–"
            in rows[each.name]
        )
    for driver in fixed_town.roster.drivers:
        weeks = driver.weeks[:2]
        days = ("Mo", "Tu", "We", "Th", "Fr", "Sa", "Su")
        off = (
            " ".join(day for day, cell in zip(days, week.days, strict=True) if cell == "off")
            for week in weeks
        )
        assert " · ".join(off) in " ".join(rows[driver.driver].split())


@pytest.mark.parametrize("plan", ["town", "fixed_town"])
def test_the_bid_sheet_has_only_the_lists_and_a_box_for_each(report, request, plan):
    plan = request.getfixturevalue(plan)
    page = report(plan)
    assert not page.locator(".bidder:visible").count()
    page.get_by_role("link", name="Bid sheet").click()
    page.get_by_role("heading", name="Bid sheet").wait_for()
    assert 1 <= len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) <= 3
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 703, "height": 900})
    assert page.evaluate("() => document.documentElement.scrollWidth") <= 703
    assert page.locator(".work tbody .bidder:visible").count() == len(plan.lists)
    assert page.locator("thead .legend:visible").count() == page.locator("#lists details").count()
    assert not page.locator("#measures:visible, #hours:visible, .planner:visible").count()
    page.emulate_media(media="screen")
    page.get_by_role("link", name="Hours").click()
    page.locator("#hours").wait_for()
