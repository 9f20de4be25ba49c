"""The pages, in headless Chromium."""

import re
from copy import deepcopy
from datetime import timedelta
from itertools import islice

import pytest

from fairrota.v1.evaluation_pb2 import MEASURE_UNIT_MINUTES
from fairrota.v1.tasklist_service_pb2 import LIST_STYLE_ROTATING, SearchOptions, TaskListProblem
from fairrota_client import load_plan, read_duties, read_present, read_problem, read_roster
from fairrota_client.report import write_candidates
from tests.client.report.conftest import HOSTILE, build, texts
from tests.outside import EXAMPLES, shared


def shown_weeks(page):
    return page.locator("#found tbody tr").evaluate_all(
        "rows => rows.map(row => [...row.cells].slice(1, 8).map(cell => cell.firstChild.data))"
    )


def test_the_chapters_report_has_its_figures(report, chapter):
    page = report(chapter)
    assert texts(page, "h1") == ["Roster for 33 drivers"]
    assert texts(page, "#rules.not-checked td") == ["not checked", "kept"]
    assert "the duties have no start and end" in page.inner_text("#rules")
    assert "over 42 weeks, against a target of 1545.3 h" in page.inner_text("#hours")
    assert chapter.summary.claim in page.inner_text("#claim")
    assert set(texts(page, ".notice")) > set(chapter.summary.evaluation.notices) != set()
    assert texts(page, "#weekends .meter")[::3] == ["26", "15"]
    assert [len(texts(page, f".cycle:nth-child({n}) tbody tr")) for n in (1, 2)] == [6, 7]
    assert texts(page, ".cover tbody tr:first-child td") == ["25", "25", "25", "25", "25", "21", "18"]
    assert sorted(texts(page, "#lists tbody th"), key=int) == [str(n) for n in range(1, 34)]
    bars = page.locator("#hours-plot path").evaluate_all("paths => paths.map(p => p.getAttribute('d'))")
    assert [path.count("M") for path in bars] == [25, 8]
    assert not page.locator(".change, #broken").count()


def test_present_lists_are_compared_with_the_list_holders(report, chapter, client):
    duties = chapter.problem.duties
    company = read_present(EXAMPLES / "chapter" / "published-lists.csv", duties, drivers=33)["company"]
    page = report(chapter, client.evaluate(duties, company))
    after = f"{chapter.summary.evaluation.lists.total_deviation_minutes / 60:.1f} h"
    assert texts(page, "#evenness .before > *")[:3] == ["Present: list holders", "25", "1547.8 h"]
    assert texts(page, "#evenness .before + tr > *")[:3] == ["List holders", "25", f"better {after}"]
    assert texts(page, ".change") == ["better"] * 3
    assert texts(page, "#rules tbody tr:last-child td") == ["not checked", "kept"]


def test_a_present_roster_is_compared_with_the_whole_crew(report, chapter, client):
    duties = chapter.problem.duties
    page = report(chapter, client.evaluate(duties, read_roster(EXAMPLES / "chapter" / "example-roster.csv")))
    assert texts(page, "#evenness .before > *")[:3] == ["Present: whole crew", "33", "387.0 h"]
    assert page.locator("#measures .change").count() == page.locator("[data-measure]").count()


def test_any_measure_is_shown_once_with_the_services_words_and_its_change(report, town):
    plan, present = deepcopy(town), deepcopy(town.summary.evaluation)
    for evaluation, value in ((present, 90), (plan.summary.evaluation, 75)):
        for name, more_is_better in (("meal", True), ("walk", False)):
            words = {"label": name.title(), "meaning": f"Time to {name}."}
            evaluation.measures.add(
                name=name, value=value, unit=MEASURE_UNIT_MINUTES, more_is_better=more_is_better, **words
            )
    page = report(plan, present)
    assert texts(page, "[data-measure=meal] > *") == ["Meal", "1:30 h", "1:15 h", "worse", "Time to meal."]
    assert texts(page, "[data-measure=walk] .change") == ["better"]
    assert set(texts(page, "[data-measure]:not([data-measure=meal], [data-measure=walk]) .change")) == {
        "same"
    }
    labels = texts(page, "[data-measure] > :first-child")
    assert labels[: len(present.measures)] == [measure.label for measure in present.measures]
    assert len(set(labels)) == len(labels)


def test_each_depot_is_shown_against_its_own_target(report, client, town):
    duties = town.problem.duties
    plan = build(client, duties, client.choose_rotation(duties, per_depot=True), LIST_STYLE_ROTATING)
    evaluation, page = plan.summary.evaluation, report(plan)
    targets = [f"{depot.target_minutes / 60:.1f} h" for depot in evaluation.depots]
    assert texts(page, "#evenness .part td:nth-child(3)") == targets
    assert len(set(targets)) == 2
    assert f"{evaluation.target_minutes / 60:.1f} h" not in page.inner_text("#hours")
    page.locator("#hours-plot svg").click(position={"x": 2, "y": 20})
    furthest_under = min(evaluation.drivers, key=lambda one: one.deviation_minutes)
    assert texts(page, "#found h2") == [f"Driver {furthest_under.driver}"]


@pytest.mark.parametrize("style", ["fixed", "rotating"])
def test_a_plan_of_format_1_claims_no_rule(report, style):
    page = report(load_plan(shared(f"released/format-1/{style}")))
    assert "does not say which rules were checked" in page.inner_text("#rules.not-checked")
    assert "kept" not in page.inner_text("main")
    assert texts(page, ".tiles dt")[0] == "Hours range"
    assert "on these days off" in page.inner_text("#claim")
    assert "5:10–12:09" in page.inner_text("#lists")


def test_many_subcycles_are_summed_up(report, town):
    plan = deepcopy(town)
    first = plan.problem.rotation.subcycles[0]
    plan.summary.rotation.subcycles.extend([first] * 300)
    page = report(plan)
    drivers = 300 * first.drivers_per_week * len(first.weeks)
    assert texts(page, "#weekends tbody > * > :nth-child(-n + 2)") == [
        f"300 subcycles of {len(first.weeks)} weeks",
        str(drivers),
    ]
    assert not page.locator(".cycle").count()


def test_finding_a_driver_by_name_duty_link_and_bar(report, town):
    page = report(town)
    driver = town.roster.drivers[4]
    page.fill("#search input", driver.driver)
    assert shown_weeks(page) == [list(week.days) for week in driver.weeks]

    page.fill("#search input", "n101")
    workers = [one.driver for one in town.roster.drivers if any("N101" in week.days for week in one.weeks)]
    assert texts(page, "#found p button") == workers
    page.fill("#search input", "nobody")
    assert "No driver or duty" in page.inner_text("#found")

    for _ in range(2):
        page.get_by_role("button", name="Close").click()
        page.locator("#lists").get_by_role("link", name="7", exact=True).click()
        page.get_by_role("heading", name="Driver 7").wait_for()

    page.keyboard.press("Escape")
    page.locator("#hours-plot svg").click(position={"x": 2, "y": 20})
    least_busy = min(town.summary.evaluation.drivers, key=lambda one: one.paid_minutes)
    assert texts(page, "#found h2") == [f"Driver {least_busy.driver}"]


def test_hostile_names_stay_text_and_broken_rules_are_listed(report, hostile):
    page = report(hostile)
    assert page.locator("#rules.broken").is_visible()
    assert len(texts(page, "#broken li")) == hostile.summary.evaluation.violation_count > 20
    for driver in hostile.roster.drivers[: len(HOSTILE) + 1]:
        page.evaluate("name => { location.hash = 'driver=' + encodeURIComponent(name) }", driver.driver)
        page.wait_for_function(
            "name => found.querySelector('h2')?.textContent === name", arg=f"Driver {driver.driver}"
        )
        assert shown_weeks(page) == [list(week.days) for week in driver.weeks]
    assert set(HOSTILE) <= set(texts(page, "#lists a"))
    assert (page.locator("script").count(), page.locator("img").count()) == (2, 0)


def test_printing_fits_the_paper_and_can_be_one_driver_alone(report, chapter):
    page = report(chapter)
    page.fill("#search input", "3")
    assert 2 <= len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) <= 6
    page.evaluate("() => { window.print = () => {} }")
    page.get_by_role("button", name="Print").click()
    page.emulate_media(media="print")
    assert [page.is_visible(part) for part in ("#found", "#hours", "nav")] == [True, False, False]


@pytest.mark.parametrize(("media", "width"), [("print", 703), ("screen", 1280), ("screen", 390)])
def test_nothing_runs_off_the_page(report, town, media, width):
    page = report(town, town.summary.evaluation)
    page.emulate_media(media=media)
    page.set_viewport_size({"width": width, "height": 900})
    assert page.evaluate("() => document.documentElement.scrollWidth") <= width


def test_candidates_side_by_side(visit, client, tmp_path):
    problem = read_problem(EXAMPLES / "problems" / "one-shift.toml")
    problem.demand[0].shift = HOSTILE[0]
    with client.rotations(problem) as stream:
        candidates = list(islice(stream, 3))
    write_candidates(problem, candidates, tmp_path / "candidates.html")
    page = visit(tmp_path / "candidates.html")
    assert texts(page, "#measures tbody td:nth-child(4)") == [str(each.figures.value) for each in candidates]
    assert texts(page, "#measures tbody td:nth-child(4).best") == ["58", "58"]
    assert len({article.bounding_box()["y"] for article in page.locator("article").all()}) == 1
    assert texts(page, ".spares tbody th") == [HOSTILE[0]] * 3
    assert not page.locator("script").count()


def test_each_shift_has_its_mark_and_its_cover(report, client):
    duties = read_duties(EXAMPLES / "town" / "duties.csv")
    for duty in duties:
        duty.shift = "morning" if duty.start_minute < 660 else "midday"
    page = report(build(client, duties, client.choose_rotation(duties), min_rest_minutes=0))
    assert set(texts(page, ".grid tbody td")) == {"MO", "MI", "off"}
    mondays = [
        sum(duty.shift == shift and 1 in duty.days for duty in duties) for shift in ("midday", "morning")
    ]
    assert texts(page, ".cover tbody tr:first-child td:nth-child(2)") == list(map(str, mondays))
    assert "No two duties overlap" in page.inner_text("#rules")


def test_a_large_crews_lists_start_folded(report, client, town):
    copies = 250 // len(town.roster.drivers) + 1
    problem = TaskListProblem(rotation=town.problem.rotation)
    for subcycle in problem.rotation.subcycles:
        subcycle.drivers_per_week *= copies
    for copy in range(copies):
        for duty in town.problem.duties:
            problem.duties.append(duty)
            problem.duties[-1].id += f"-{copy}"
    plan = client.build_lists(problem, search=SearchOptions(time_limit=timedelta(seconds=0.5)))
    page = report(plan)
    assert not page.locator("#lists tbody tr:visible").count()
    page.get_by_role("button", name="Open all").click()
    assert page.locator("#lists tbody tr:visible").count() == len(plan.roster.drivers)
