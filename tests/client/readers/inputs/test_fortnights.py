"""A row with several weeks reads as those weeks do in rows of their own."""

import pytest

from fairrota_client import BadInput, read_duties, read_roster, read_rotation

WEEK = "mon,tue,wed,thu,fri,sat,sun"
A, B, C, D = (f"{duty}1,{duty}2,off,{duty}4,{duty}5,{duty}6,off" for duty in "ABCD")


def weeks_of(path, **options):
    drivers = read_roster(path, **options).drivers
    return {each.driver: [",".join(week.days) for week in each.weeks] for each in drivers}


@pytest.mark.parametrize(
    "header",
    [
        f"driver,{WEEK},{WEEK}",
        "driver,M,T,W,T,F,S,S,M,T,W,T,F,S,S",
        "Fahrer,Mo,Di,Mi,Do,Fr,Sa,So,Mo,Di,Mi,Do,Fr,Sa,So",
        f",Week 1,,,,,,,Week 2,,,,,,\ndriver,{WEEK},{WEEK}",
        "driver," + ",".join(f"{day} {week}" for week in (1, 2) for day in WEEK.split(",")),
    ],
)
def test_each_set_of_days_is_the_drivers_next_week(saved, caplog, header):
    assert weeks_of(saved(f"{header}\n1,{A},{B}\n2,{C},{D}")) == {"1": [A, B], "2": [C, D]}
    assert ["each row was read as 2 weeks" in each for each in caplog.messages] == [True]


def test_three_weeks_may_have_their_hours_between_them(saved):
    text = f"driver,{WEEK},hours,{WEEK},hours,{WEEK}\n1,{A},39,{B},38,{C}"
    assert weeks_of(saved(text)) == {"1": [A, B, C]}


@pytest.mark.parametrize("days", [WEEK, "sun,mon,tue,wed,thu,fri,sat"])
def test_numbered_rows_follow_one_another(saved, days):
    plain = weeks_of(saved(f"driver,week,{days}\n1,1,{A}\n1,2,{B}\n1,3,{C}\n1,4,{D}"))
    assert weeks_of(saved(f"driver,week,{days},{days}\n1,2,{C},{D}\n1,1,{A},{B}")) == plain


def test_a_rota_starts_one_driver_on_each_line(saved):
    text = f"line,{WEEK},{WEEK}\n1,{A},{B}\n2,{C},{D}"
    assert weeks_of(saved(text)) == {"1": [A, B, C, D], "2": [C, D, A, B]}


def test_a_rotation_keeps_every_week(saved):
    (subcycle,) = read_rotation(saved(f"subcycle,drivers,week,{WEEK},{WEEK}\n1,2,1,{A},{B}")).subcycles
    assert [",".join(week.days) for week in subcycle.weeks] == [A, B]


def test_a_week_that_is_only_written_twice_is_one_week(saved):
    assert weeks_of(saved(f"driver,{WEEK},{WEEK}\n1,{A},{A}")) == {"1": [A]}


def test_the_hours_of_each_day_are_no_second_week(saved):
    path = saved(f"driver,{WEEK},{WEEK}\n1,{A},8:00,7:30,,8:00,8:00,8:00,")
    with pytest.raises(BadInput, match="could be either"):
        read_roster(path)
    chosen = {day: f"#{place}" for place, day in enumerate(WEEK.split(","), 2)}
    assert weeks_of(path, columns=chosen) == {"1": [A]}


def test_an_empty_day_is_named_with_its_week(saved):
    with pytest.raises(BadInput, match="row 2, column mon of week 2: is empty"):
        read_roster(saved(f"driver,{WEEK},{WEEK}\n1,{A},{B[2:]}"))


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (read_roster, f"driver,{WEEK},mon,tue\n1,{A},B1,B2"),
        (read_roster, f"driver,{WEEK},driver,{WEEK}\n1,{A},2,{B}"),
        (read_duties, "Mon-Fri\nduty,hours,,duty,hours\n1,8:00,,3,7:00\nSaturday,,,4,7:00\n2,8:00,,5,7:00"),
    ],
)
def test_blocks_that_are_in_doubt_are_refused_with_no_option_that_drops_one(saved, read, text):
    with pytest.raises(BadInput, match=r"stand again|side by side") as refused:
        read(saved(text))
    assert "--column" not in str(refused.value)
