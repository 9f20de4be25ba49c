"""The client's calls on a schedule, each taking the last one's answer as it is."""

import pytest

from fairrota.v1.schedule_calls_pb2 import COVER_KIND_RESERVE, PublishScheduleRequest
from fairrota.v1.schedule_edits_pb2 import Edit
from tests.publishing.cases import WEEKDAYS, driver, duty

DAY = "2027-01-06"
SICK = Edit(add_absence={"driver": "1", "first_date": DAY, "last_date": DAY})


@pytest.fixture
def schedule(client):
    crew = [driver("1", "fixed", "a " * 5 + "off off"), driver("2", "relief", "reserve " * 5 + "off off")]
    request = PublishScheduleRequest(
        duties=[duty("a", WEEKDAYS, start=6)],
        roster={"drivers": crew},
        first_date="2027-01-04",
        last_date="2027-01-10",
    )
    return client.publish_schedule(request).schedule


def moves(changes):
    return [(each.driver, each.before, each.after) for each in changes]


def test_a_sick_call_is_checked_and_then_repaired(client, schedule):
    assert [case.rule_name for case in client.check_edits(schedule, [SICK]).broken] == ["cover"]
    repaired = client.edit_schedule(schedule, [SICK], repair=True)
    assert moves(repaired.effect.changes) == [("1", "a", "absent"), ("2", "reserve", "a")]
    report = client.measure_schedule(repaired.schedule, DAY, DAY, skip_measures=True)
    assert [(each.paid_minutes, each.credited_minutes) for each in report.people] == [(0, 480), (480, 0)]


def test_a_cover_that_was_found_is_made(client, schedule):
    (option,) = client.find_cover(schedule, DAY, edits=[SICK], count=1).options
    assert (option.kind, option.driver) == (COVER_KIND_RESERVE, "2")
    assert client.edit_schedule(schedule, option.edits).effect.allowed


def test_a_swap_that_was_found_is_made(client, schedule):
    (option,) = client.find_swaps(schedule, "1", [DAY]).options
    made = client.edit_schedule(schedule, option.edits)
    assert moves(made.effect.changes) == [("1", "a", "reserve"), ("2", "reserve", "a")]
