import shutil
from datetime import date

import pytest

from fairrota_client import BadInput, read_duties, read_tods
from fairrota_client.duties.files import duties_csv
from tests.outside import EXAMPLES

DUTIES = """\
duty,day_type,depot,start,end,hours,service_id
1@north-wk,weekday,north-garage,05:30,13:10,7:40,north-wk
2,weekday,north-garage,06:30,18:30,7:30,north-wk
1@south-wk,weekday,south-garage,17:00,24:40,7:40,south-wk
1,sat-sun,north-garage,12:00,19:30,7:30,weekend
"""


@pytest.fixture
def feed(tmp_path):
    return shutil.copytree(EXAMPLES / "tods", tmp_path / "feed")


def runs(duties):
    return {(duty.id, duty.day_type): "".join(map(str, duty.days)) for duty in duties}


def test_a_feed_gives_its_ordinary_week_from_a_folder_a_zip_or_its_events(feed, caplog):
    archive = shutil.make_archive(feed, "zip", feed.parent, feed.name)
    for path in (feed, archive, feed / "run_events.txt"):
        assert duties_csv(read_duties(path)) == DUTIES
    assert "4 of its 5 runs" in caplog.text
    assert "do not run in that week: match-day" in caplog.text


def test_the_imported_table_keeps_each_runs_service(feed, tmp_path):
    (tmp_path / "duties.csv").write_text(DUTIES)
    assert read_duties(tmp_path / "duties.csv") == read_tods(feed)


def test_a_named_week_has_its_exceptions(feed):
    assert runs(read_tods(feed, week=date(2027, 3, 27))) == {
        ("1@north-wk", "north-wk"): "1234",
        ("2", "north-wk"): "1234",
        ("1@south-wk", "south-wk"): "1234",
        ("1", "weekend"): "567",
        ("9", "match-day"): "6",
    }


def test_a_supplement_updates_and_deletes_rows(feed):
    (feed / "calendar_supplement.txt").write_text("service_id,friday\nsouth-wk,0\n")
    with (feed / "calendar_dates_supplement.txt").open("w") as file:
        file.write(
            "service_id,date,exception_type,TODS_delete\nnorth-wk,20270326,,1\nmatch-day,20270327,1,\n"
        )
    assert runs(read_tods(feed))["1@south-wk", "south-wk"] == "1234"
    assert runs(read_tods(feed, week=date(2027, 3, 27)))["2", "north-wk"] == "12345"


def test_the_longest_paid_gap_can_be_set(feed):
    assert [duty.paid_minutes for duty in read_tods(feed, max_paid_gap=0)] == [420, 450, 460, 450]


def test_the_calendar_may_be_in_a_feed_of_its_own(feed, tmp_path):
    (feed / "calendar.txt").rename(tmp_path / "calendar.txt")
    (feed / "calendar_dates.txt").rename(tmp_path / "calendar_dates.txt")
    assert duties_csv(read_tods(feed, gtfs=tmp_path)) == DUTIES
    with pytest.raises(BadInput, match=r"column service_id: '.*' is in no calendar"):
        read_tods(feed)


def test_a_service_that_the_calendar_only_cancels_is_not_dropped_in_silence(feed):
    calendar = feed / "calendar.txt"
    calendar.write_text(calendar.read_text().replace("north-wk", "north"))
    with pytest.raises(BadInput, match="'north-wk' is in no calendar"):
        read_tods(feed)


def test_refusals(feed, tmp_path):
    with pytest.raises(BadInput, match="no run is worked in the week of 2030-01-07"):
        read_tods(feed, week=date(2030, 1, 9))
    with pytest.raises(BadInput, match="is not a TODS feed"):
        read_duties(tmp_path)
    events = feed / "run_events.txt"
    events.write_text(events.read_text().replace("24:40:00", "00:40:00"))
    with pytest.raises(BadInput, match="column end_time: 00:40:00 is before the start"):
        read_tods(feed)


def test_the_standards_first_version_is_named(tmp_path):
    (tmp_path / "run_events.txt").write_text("run_event_id,piece_id,event_type,event_time,event_duration\n")
    with pytest.raises(BadInput, match=r"is an ODS 1\.0 feed"):
        read_duties(tmp_path)


@pytest.mark.parametrize(
    ("event", "minutes", "is_paid"),
    [
        ("Unpaid break", 60, False),
        ("Meal (not paid)", 20, False),
        ("unbezahlte Pause", 30, False),
        ("Paid break", 65, True),
        ("PaidMeal", 120, True),
        ("Break", 60, True),
        ("Break", 65, False),
    ],
)
def test_an_events_own_words_say_whether_it_is_paid(feed, event, minutes, is_paid):
    back = f"{10 + minutes // 60}:{minutes % 60:02}:00"
    (feed / "run_events.txt").write_text(
        "service_id,run_id,event_type,start_time,end_time\n"
        f"north-wk,1,Operator,06:00:00,10:00:00\nnorth-wk,1,{event},10:00:00,{back}\n"
        f"north-wk,1,Operator,{back},14:00:00\n"
    )
    assert read_tods(feed)[0].paid_minutes == (480 if is_paid else 480 - minutes)
