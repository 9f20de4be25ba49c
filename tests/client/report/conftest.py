import os
import shutil
from collections import Counter
from copy import deepcopy

import pytest
from playwright.sync_api import sync_playwright

from fairrota.v1.tasklist_service_pb2 import (
    LIST_STYLE_FIXED,
    LIST_STYLE_ROTATING,
    SearchOptions,
    TaskListProblem,
)
from fairrota_client import Client, read_duties, read_rotation
from fairrota_client.report import write_report
from tests.outside import EXAMPLES

HOSTILE = [
    "</script><script>alert(1)</script>",
    "=1+1",
    "../x",
    "a,b",
    "two\nlines",
    "<r><t>&</r>",
    "\"'><img src=x>",
]


@pytest.fixture(scope="package")
def client(pattern_server, tasklist_server):
    with Client(pattern_server.address, tasklist_server.address) as client:
        yield client


def build(client, duties, rotation, style=LIST_STYLE_FIXED, **rules):
    problem = TaskListProblem(rotation=rotation, duties=duties, rules=rules)
    return client.build_lists(problem, style, SearchOptions(work=1))


@pytest.fixture(scope="package")
def chapter(client):
    folder = EXAMPLES / "chapter"
    return build(client, read_duties(folder / "duties.csv"), read_rotation(folder / "rotation.csv"))


@pytest.fixture(scope="package")
def town(client):
    duties = read_duties(EXAMPLES / "town" / "duties.csv")
    return build(client, duties, client.choose_rotation(duties), LIST_STYLE_ROTATING)


@pytest.fixture(scope="package")
def fixed_town(client, town):
    """Its duties are numbered anew on each day type, so that ids repeat."""
    duties, numbers = deepcopy(list(town.problem.duties)), Counter()
    for duty in duties:
        numbers[duty.day_type] += 1
        duty.id = str(numbers[duty.day_type])
    return build(client, duties, town.problem.rotation)


@pytest.fixture(scope="package", params=[LIST_STYLE_FIXED, LIST_STYLE_ROTATING])
def hostile(client, town, request):
    """The town with hostile names everywhere, and a cap on hours that it must break."""
    duties = read_duties(EXAMPLES / "town" / "duties.csv")
    for duty, name in zip(duties, HOSTILE, strict=False):
        duty.id = duty.depot = name
    plan = build(client, duties, town.problem.rotation, request.param, max_week_minutes=20 * 60)
    names = dict(zip((driver.driver for driver in plan.roster.drivers), [*HOSTILE, "off"], strict=False))
    holders = (holder for each in plan.lists for holder in each.drivers)
    for named in (*plan.roster.drivers, *plan.summary.evaluation.drivers, *holders):
        named.driver = names.get(named.driver, named.driver)
    return plan


@pytest.fixture(scope="package")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        stop = pytest.fail if os.environ.get("FAIRROTA_REQUIRE_CHROMIUM") else pytest.skip
        stop("the report's browser tests need chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def visit(browser):
    """Opens a page. Any console message, script error, dialog or request for another file fails the test."""
    page, faults, opened = browser.new_page(), [], set()
    page.set_default_timeout(10_000)
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: request.url in opened or faults.append(request.url))

    def visit(path):
        opened.add(path.as_uri())
        page.goto(path.as_uri())
        return page

    yield visit
    page.close()
    assert faults == []


@pytest.fixture
def report(visit, tmp_path):
    def report(plan, present=None):
        write_report(plan, tmp_path / "report.html", present)
        return visit(tmp_path / "report.html")

    return report


def texts(page, selector):
    return [text.strip() for text in page.locator(selector).all_text_contents()]
