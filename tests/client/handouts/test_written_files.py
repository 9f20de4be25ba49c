"""A publication's files, read back by other programs' parsers."""

import re
from datetime import UTC, date, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest
import vobject

from fairrota_client.handouts.crew import file_names
from fairrota_client.publishing import Person, save_publication
from tests.publishing.cases import SATURDAY, SUNDAY, WEEKDAYS, driver, duty, request, rows

HOSTILE = [
    "<script>alert(1)</script>",
    "=1+1",
    "../x",
    "a,b;c",
    "two\nlines",
    "END:VEVENT\r\nBEGIN:VTODO",
    'C:\\New\\n "x"',
    "ñ" * 150,
]


def events(path):
    return vobject.readOne(path.read_bytes().decode()).vevent_list


def one_driver(client, tmp_path, duties, week, **more):
    save_publication(client.publish(request(duties, [driver("1", "fixed", week)], **more)), tmp_path)
    return events(tmp_path / "calendars" / "1.ics")


@pytest.mark.parametrize(
    ("saturday", "start", "end"),
    [
        (date(2027, 3, 13), datetime(2027, 3, 14, 3, tzinfo=UTC), datetime(2027, 3, 14, 10, tzinfo=UTC)),
        (date(2027, 11, 6), datetime(2027, 11, 7, 2, tzinfo=UTC), datetime(2027, 11, 7, 11, tzinfo=UTC)),
    ],
)
@pytest.mark.parametrize("end_minute", [30 * 60, 6 * 60])
def test_a_night_duty_across_a_clock_change(client, tmp_path, saturday, start, end, end_minute):
    night = duty("n", SATURDAY, start=22)
    night.end_minute = end_minute
    week, zone = "off off off off off n off", "America/New_York"
    (event,) = one_driver(client, tmp_path, [night], week, first=saturday, days=2, time_zone=zone)
    assert (event.dtstart.value, event.dtend.value) == (start, end)
    assert event.dtend.value.astimezone(ZoneInfo(zone)).hour == 6


def test_without_a_zone_times_float_and_without_times_events_last_all_day(client, tmp_path):
    duties = [duty("late", (1,), start=24.5), duty("any", (2,))]
    late, untimed, reserve = one_driver(client, tmp_path, duties, "late any reserve off off off off")
    assert (late.dtstart.value, late.dtend.value) == (
        datetime(2027, 1, 5, 0, 30),
        datetime(2027, 1, 5, 8, 30),
    )
    assert (untimed.dtstart.value, untimed.dtend.value) == (date(2027, 1, 5), date(2027, 1, 6))
    assert [event.summary.value for event in (late, untimed, reserve)] == ["Duty late", "Duty any", "Reserve"]


def test_a_date_published_again_keeps_its_uid(client, tmp_path):
    crew = [duty("a", WEEKDAYS)], "a a a a a off off"
    before, after = (one_driver(client, tmp_path, *crew, holidays=days) for days in ([], [2]))
    assert [event.uid.value for event in before] == [event.uid.value for event in after]
    assert len({event.uid.value for event in after}) == 5
    assert after[2].summary.value == "Off (Holiday)"


def test_tods_names_each_run_by_its_service_and_on_a_holiday_by_sundays(client, tmp_path):
    duties = [duty("7@wk", WEEKDAYS, day_type="wk"), duty("7", SUNDAY, day_type="su")]
    asked = request(duties, [driver("1", "fixed", "7@wk " * 5 + "off 7")], days=2, holidays=[1])
    save_publication(client.publish(asked), tmp_path, people={"1": Person("D-A", "0042")})
    assert (tmp_path / "employee_run_dates.txt").read_text() == (
        "date,service_id,run_id,employee_id\n20270104,wk,7,0042\n20270105,su,7,0042\n"
    )


@pytest.mark.parametrize("name", HOSTILE)
def test_hostile_names_stay_text(client, tmp_path, name):
    who = driver(name, "fixed", "off " * 7)
    who.weeks[0].days[0] = who.weeks[0].days[6] = name
    duties = [duty(name, (1,), start=8, depot=name), duty(name, SUNDAY, start=8, depot=name)]
    publication = client.publish(request(duties, [who], days=1, holidays=[0]))
    out = tmp_path / "out"
    save_publication(publication, out, people={name: Person(name)}, holiday_names={date(2027, 1, 4): name})

    shown = f"'{name}" if name.startswith("=") else name
    (row,), (total,) = rows(out / "dates.csv"), rows(out / "hours.csv")
    assert {row[column] for column in ("driver", "name", "duty", "depot", "holiday")} == {shown}
    assert total["driver"] == total["name"] == shown
    (run,) = rows(out / "employee_run_dates.txt")
    assert run["run_id"] == run["employee_id"] == re.sub(r"[\r\n]+", " ", name)

    (calendar,) = tmp_path.rglob("*.ics")
    assert calendar == out / "calendars" / total["calendar"]
    (event,) = events(calendar)
    assert event.location.value == name.replace("\r", "")
    assert event.summary.value == f"Duty {name} ({name})".replace("\r", "")
    assert max(map(len, calendar.read_bytes().split(b"\r\n"))) <= 75


def test_file_names_are_safe_and_distinct_on_any_system():
    names = file_names(["a/b", "A:B", "a-b", "a-b_2", "..", "CON", "", "driver", "off", "𠀀" * 200])
    assert len({name.casefold() for name in names}) == len(names)
    assert all(re.fullmatch(r"[^\W_][\w-]*\.ics", name) and len(name.encode()) < 255 for name in names)
    assert "CON.ics" not in names


def test_a_failure_leaves_the_earlier_publication_whole(client, tmp_path, monkeypatch):
    one_driver(client, tmp_path, [duty("a", WEEKDAYS)], "a a a a a off off")
    before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    def interrupted(path, content, write=Path.write_bytes):
        write(path, content)
        if path.suffix == ".ics":
            raise KeyboardInterrupt

    monkeypatch.setattr(Path, "write_bytes", interrupted)
    with pytest.raises(KeyboardInterrupt):
        one_driver(client, tmp_path, [duty("b", WEEKDAYS)], "b b b b b off off")
    assert {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()} == before
